"""Mission files, read back by readers that are not ours."""

import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import gpxpy
import pytest
import shapely
from geographiclib.geodesic import Geodesic
from pymavlink import mavwp
from pymavlink.dialects.v20 import common as mavlink

ROOT = Path(__file__).parents[2]
LAKE = ROOT / "examples/maps/lake.geojson"
NAME = 'R&D <1> "fjörd"'


def plan(lake, outputs, *flags):
    command = [ROOT / "target/debug/coverage-planner", "plan", lake, "--backend=tsp", *flags]
    subprocess.run([*command, *(f"--output={path}" for path in outputs)], check=True)


def geojson_lines(path):
    features = json.loads(path.read_text())["features"]
    return [shapely.geometry.shape(feature["geometry"]) for feature in features]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mission")
    endings = ["json", "geojson", "kml", "gpx", "plan", "waypoints"]
    paths = {ending: folder / f"{NAME}.{ending}" for ending in endings}
    plan(LAKE, paths.values(), "--radius=40", "--clearance=10", "--start=15.003,60.003")
    return paths


@pytest.fixture
def route(files):
    return list(geojson_lines(files["geojson"])[0].coords)


def test_geojson_lies_in_the_water_and_has_the_plans_length(files, route):
    assert shapely.from_geojson(LAKE.read_text()).contains(shapely.LineString(route))
    assert route[0] == route[-1] == (15.003, 60.003)
    steps = zip(route, route[1:], strict=False)
    length = sum(Geodesic.WGS84.Inverse(*a[::-1], *b[::-1])["s12"] for a, b in steps)
    stored = json.loads(files["json"].read_text())
    assert length == pytest.approx(stored["metrics"]["length"], rel=1e-6)
    assert len(route) < 1.2 * len(stored["routes"][0]["waypoints"])
    assert stored["origin"] == {"longitude": 15.012, "latitude": 60.005}


def test_gpx(files, route):
    gpx = gpxpy.parse(files["gpx"].read_text())
    assert [(point.longitude, point.latitude) for point in gpx.routes[0].points] == route
    assert gpx.name == NAME


def test_kml(files, route):
    document = ElementTree.parse(files["kml"]).find("{http://www.opengis.net/kml/2.2}Document")
    tuples = document.findtext("{*}Placemark/{*}LineString/{*}coordinates").split()
    assert [tuple(map(float, pair.split(","))) for pair in tuples] == route
    assert document.findtext("{*}name") == NAME


def test_waypoints(files, route):
    loader = mavwp.MAVWPLoader()
    loader.load(str(files["waypoints"]))
    home, *items = loader.wpoints
    assert [(item.y, item.x) for item in items] == route and (home.y, home.x) == route[0]
    expected = (mavlink.MAV_CMD_NAV_WAYPOINT, mavlink.MAV_FRAME_GLOBAL_RELATIVE_ALT)
    assert {(item.command, item.frame) for item in items} == {expected}


def test_plan_has_what_qgroundcontrols_format_requires(files, route):
    stored = json.loads(files["plan"].read_text())
    mission = stored["mission"]
    assert (stored["fileType"], stored["version"], mission["version"]) == ("Plan", 1, 2)
    assert stored["groundStation"] and stored["geoFence"]["version"] == 2
    assert stored["rallyPoints"] == {"version": 2, "points": []}
    assert mission["plannedHomePosition"] == [60.003, 15.003, 0]
    assert {"globalPlanAltitudeMode", "cruiseSpeed", "hoverSpeed"} <= set(mission)
    assert mission["firmwareType"] == mavlink.MAV_AUTOPILOT_GENERIC
    assert mission["vehicleType"] == mavlink.MAV_TYPE_SURFACE_BOAT
    for number, (item, (east, north)) in enumerate(zip(mission["items"], route, strict=True), 1):
        assert item == {
            "type": "SimpleItem",
            "autoContinue": True,
            "doJumpId": number,
            "command": mavlink.MAV_CMD_NAV_WAYPOINT,
            "frame": mavlink.MAV_FRAME_GLOBAL_RELATIVE_ALT,
            "params": [0, 0, 0, 0, north, east, 0],
        }


def test_long_lanes_stay_in_the_water_though_they_bow_in_degrees(tmp_path):
    islets = [shapely.box(x, y, x + 0.3, y + 0.002) for x in (10.2, 11.2) for y in (70.05, 70.13)]
    sea = shapely.box(10, 70, 12, 70.2).difference(shapely.union_all(islets))
    (tmp_path / "sea.geojson").write_text(shapely.to_geojson(sea))
    plan(tmp_path / "sea.geojson", [tmp_path / "route.geojson"], "--radius=150")
    assert sea.contains(geojson_lines(tmp_path / "route.geojson")[0])
