"""Mission files, read back by readers that are not ours."""

import json
import math
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import gpxpy
import numpy as np
import pytest
import shapely
from geographiclib.geodesic import Geodesic
from pymavlink import mavwp
from pymavlink.dialects.v20 import common as mavlink

ROOT = Path(__file__).parents[2]
LAKE = ROOT / "examples/maps/lake.geojson"
NAME = 'R&D <1> "fjörd"'


def plan(lake, outputs, *flags):
    """Gives the warnings."""
    command = [ROOT / "target/debug/coverage-planner", "plan", lake, "--backend=tsp", *flags]
    command += [f"--output={path}" for path in outputs]
    return subprocess.run(command, check=True, capture_output=True, text=True).stderr


def in_metres(shape):
    """About the lake's middle."""

    def place(east, north):
        line = Geodesic.WGS84.Inverse(60.005, 15.012, north, east)
        bearing = math.radians(line["azi1"])
        return line["s12"] * math.sin(bearing), line["s12"] * math.cos(bearing)

    return shapely.transform(shape, lambda places: np.array([place(*at) for at in places]))


def load(path):
    """Home, and the items."""
    loader = mavwp.MAVWPLoader()
    loader.load(str(path))
    return loader.wpoints[0], loader.wpoints[1:]


def line_of(items):
    return [(item.y, item.x) for item in items if item.command == mavlink.MAV_CMD_NAV_WAYPOINT]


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
    home, items = load(files["waypoints"])
    line = line_of(items)
    assert line[0] == line[-1] == (home.y, home.x) == route[0]
    assert len(line) <= len(route)
    apart = in_metres(shapely.LineString(line)).hausdorff_distance(
        in_metres(shapely.LineString(route))
    )
    assert apart < 0.25 * 40
    expected = (mavlink.MAV_CMD_NAV_WAYPOINT, mavlink.MAV_FRAME_GLOBAL_RELATIVE_ALT)
    speed = (mavlink.MAV_CMD_DO_CHANGE_SPEED, mavlink.MAV_FRAME_MISSION)
    assert {(item.command, item.frame) for item in items} == {expected, speed}


def test_plan_has_what_qgroundcontrols_format_requires(files):
    route = line_of(load(files["waypoints"])[1])
    stored = json.loads(files["plan"].read_text())
    mission = stored["mission"]
    assert (stored["fileType"], stored["version"], mission["version"]) == ("Plan", 1, 2)
    assert stored["groundStation"] and stored["geoFence"]["version"] == 2
    assert stored["rallyPoints"] == {"version": 2, "points": []}
    assert mission["plannedHomePosition"] == [60.003, 15.003, 0]
    assert {"globalPlanAltitudeMode", "cruiseSpeed", "hoverSpeed"} <= set(mission)
    assert mission["firmwareType"] == mavlink.MAV_AUTOPILOT_GENERIC
    assert mission["vehicleType"] == mavlink.MAV_TYPE_SURFACE_BOAT
    numbered = enumerate(mission["items"], 1)
    waypoints = [pair for pair in numbered if pair[1]["command"] != mavlink.MAV_CMD_DO_CHANGE_SPEED]
    for (number, item), (east, north) in zip(waypoints, route, strict=True):
        assert item == {
            "type": "SimpleItem",
            "autoContinue": True,
            "doJumpId": number,
            "command": mavlink.MAV_CMD_NAV_WAYPOINT,
            "frame": mavlink.MAV_FRAME_GLOBAL_RELATIVE_ALT,
            "params": [0, 4, 0, 0, north, east, 0],
        }


def test_the_fence_holds_the_outline_the_island_and_a_keep_out(tmp_path):
    rock = shapely.box(15.018, 60.004, 15.019, 60.005)
    (tmp_path / "rock.geojson").write_text(shapely.to_geojson(rock))
    plan(
        LAKE,
        [tmp_path / "m.plan"],
        "--radius=40",
        "--clearance=10",
        f"--keep-out={tmp_path}/rock.geojson",
    )
    rings = json.loads((tmp_path / "m.plan").read_text())["geoFence"]["polygons"]
    assert [ring["inclusion"] for ring in rings] == [True, False, False]
    outline, *holes = ([corner[::-1] for corner in ring["polygon"]] for ring in rings)
    water = shapely.from_geojson(LAKE.read_text()).difference(rock)
    assert (
        in_metres(shapely.Polygon(outline, holes).boundary).hausdorff_distance(
            in_metres(water.boundary)
        )
        < 2.6
    )


def test_arcs_become_long_chords_that_keep_the_clearance_and_the_coverage(tmp_path):
    island = shapely.Point(15.012, 60.005).buffer(0.0002, 4)
    pond = shapely.box(15.011, 60.0046, 15.013, 60.0054).difference(island)
    (tmp_path / "pond.geojson").write_text(shapely.to_geojson(pond))
    outputs = [tmp_path / "m.waypoints", tmp_path / "m.geojson"]
    flags = [
        "--radius=4",
        "--clearance=2",
        "--tracking-error=1",
        "--turn-radius=5",
        "--start=15.0113,60.0048",
    ]
    plan(tmp_path / "pond.geojson", outputs, *flags)
    items = load(outputs[0])[1]
    mission, planned = (
        in_metres(shapely.LineString(line_of(items))),
        in_metres(geojson_lines(outputs[1])[0]),
    )
    water = in_metres(pond)
    assert len(mission.coords) < 0.4 * len(planned.coords)
    assert np.hypot(*np.diff(mission.coords, axis=0).T).min() >= 2.5
    assert water.contains(mission) and mission.distance(water.boundary) >= 2.999
    assert (
        water.intersection(mission.buffer(4)).area
        > 0.995 * water.intersection(planned.buffer(4)).area
    )
    assert {item.param2 for item in items if item.command == mavlink.MAV_CMD_NAV_WAYPOINT} == {0.5}


@pytest.mark.parametrize("speed", [1, 2.5])
def test_a_long_mission_is_warned_of_and_splits_into_parts_that_join(tmp_path, speed):
    flags = ["--radius=5", "--clearance=2", "--turn-radius=8", f"--speed={speed}"]
    # The two plans are the same only if the clock cuts neither short.
    flags.append("--planning-time=600")
    assert "--max-items" in plan(LAKE, [tmp_path / "whole.waypoints"], *flags)
    assert "--max-items" not in plan(LAKE, [tmp_path / "m.waypoints"], *flags, "--max-items=300")
    count = len(list(tmp_path.glob("m_part*.waypoints")))
    parts = [load(tmp_path / f"m_part{number + 1}.waypoints")[1] for number in range(count)]
    joined = line_of(parts[0])[:1]
    for items in parts:
        assert len(items) < 300 and line_of(items)[0] == joined[-1]
        assert (items[1].command, items[1].param2) == (mavlink.MAV_CMD_DO_CHANGE_SPEED, speed)
        joined += line_of(items)[1:]
    assert count > 1 and joined == line_of(load(tmp_path / "whole.waypoints")[1])


def test_long_lanes_stay_in_the_water_though_they_bow_in_degrees(tmp_path):
    islets = [shapely.box(x, y, x + 0.3, y + 0.002) for x in (10.2, 11.2) for y in (70.05, 70.13)]
    sea = shapely.box(10, 70, 12, 70.2).difference(shapely.union_all(islets))
    (tmp_path / "sea.geojson").write_text(shapely.to_geojson(sea))
    plan(tmp_path / "sea.geojson", [tmp_path / "route.geojson"], "--radius=150")
    assert sea.contains(geojson_lines(tmp_path / "route.geojson")[0])
