"""Files that GDAL has written, in systems that pyproj has converted to."""

import json
import re
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pyproj
import pytest
import rasterio
import shapely
from pyogrio import raw

PLANNER = Path(__file__).parents[2] / "target/debug/coverage-planner"
EARTH = pyproj.Geod(ellps="WGS84")
# With a place in each, and whether its datum is other than WGS84.
SYSTEMS = {
    "UTM north": (32610, -122.4, 37.8, False),
    "UTM south": (32756, 151.2, -33.85, False),
    "UTM across the 180th meridian": (32760, 179.9985, -16.9, False),
    "Web Mercator": (3857, 18.9, 69.6, False),
    "Antarctic stereographic": (3031, 166.6, -77.8, False),
    "RD New": (28992, 4.3, 51.9, True),
    "British National Grid": (27700, -4.15, 50.35, True),
    "Lambert-93": (2154, -4.49, 48.37, True),
    "Long Island, in US feet": (2263, -73.8, 40.6, True),
    "Arizona, in international feet": (2223, -111.5, 33.6, True),
    "New Zealand, north first": (2193, 174.8, -41.3, True),
    "Swiss LV95": (2056, 6.6, 46.45, True),
    "Gauss-Krueger": (31468, 11.3, 47.9, True),
    "California, HARN": (2872, -122.3, 37.8, True),
    "ED50 degrees": (4230, 3.0, 56.0, True),
}
# Several shifts of the same accuracy hold here, and pyproj picks another.
RIVAL_SHIFTS = ["ED50 degrees", "California, HARN"]
DRIVERS = {"shp": "ESRI Shapefile", "gpkg": "GPKG", "geojson": "GeoJSON"}
OUTLINE = [(0, 0), (400, 20), (420, 300), (-10, 280)]
ISLAND = [(150, 100), (250, 100), (200, 180)]


def run(folder, arguments):
    command = [PLANNER, *arguments.split(), "--radius=40", "--backend=mst"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def in_degrees(ring, longitude, latitude):
    east, north = np.array(ring, float).T
    origin = [np.full(len(ring), degrees) for degrees in (longitude, latitude)]
    return np.c_[EARTH.fwd(*origin, np.degrees(np.arctan2(east, north)), np.hypot(east, north))[:2]]


def convert(points, code):
    converter = pyproj.Transformer.from_crs(4326, code, always_xy=True)
    return np.c_[converter.transform(*np.array(points).T)]


def save(path, shapes, code, kind="Polygon", **options):
    blobs = [shape if isinstance(shape, bytes) else shape.wkb for shape in shapes]
    options |= {"driver": DRIVERS[path.suffix[1:]], "crs": f"EPSG:{code}", "geometry_type": kind}
    raw.write(path, np.array(blobs, object), [], [], **options)


def fence(path):
    """Each ring's corners, as longitude and latitude."""
    polygons = json.loads(path.read_text())["geoFence"]["polygons"]
    return [np.array(ring["polygon"])[:, ::-1] for ring in polygons]


def farthest(expected, found):
    def nearest(corner):
        return EARTH.inv(*np.tile(corner, (len(found), 1)).T, *found.T)[2].min()

    return max(map(nearest, expected))


def area_of(path):
    metrics = json.loads(path.read_text())["metrics"]
    return metrics["coverable_area"] + metrics["unreachable_area"]


@pytest.mark.parametrize("ending", DRIVERS)
@pytest.mark.parametrize("system", SYSTEMS)
def test_an_outline_lands_within_a_centimetre_of_where_pyproj_puts_it(tmp_path, system, ending):
    code, longitude, latitude, is_shifted = SYSTEMS[system]
    rings = [in_degrees(ring, longitude, latitude) for ring in (OUTLINE, ISLAND)]
    outline, island = (convert(ring, code) for ring in rings)
    save(tmp_path / f"lake.{ending}", [shapely.Polygon(outline, [island])], code)
    done = run(tmp_path, f"plan lake.{ending} -o out.plan -o out.json")
    assert done.returncode == 0, done.stderr
    stated = re.search(r"may lie ([\d.]+) m off", done.stderr)
    assert bool(stated) == is_shifted
    for expected, found in zip(rings, fence(tmp_path / "out.plan"), strict=True):
        assert farthest(expected, found) < (float(stated[1]) if system in RIVAL_SHIFTS else 0.01)
    true_area = shapely.Polygon(OUTLINE, [ISLAND]).area
    assert area_of(tmp_path / "out.json") == pytest.approx(true_area, rel=1e-4)


def test_layers_are_listed_and_chosen_and_each_has_its_own_system(tmp_path):
    lake, rock = in_degrees(OUTLINE, 9, 55), in_degrees([(100, 100)], 9, 55)
    for name, shape, code in [
        ("lake", shapely.Polygon(convert(lake, 32632)), 32632),
        ("rocks", shapely.Point(convert(rock, 3857)[0]), 3857),
        ("jetty", shapely.LineString(lake[:2]), 4326),
    ]:
        save(tmp_path / "site.gpkg", [shape], code, shape.geom_type, layer=name)
    refusal = run(tmp_path, "plan site.gpkg").stderr
    assert all(word in refusal for word in ["site.gpkg:NAME", "lake", "rocks", "jetty"])
    done = run(tmp_path, "plan site.gpkg:lake --keep-out site.gpkg:rocks -o out.plan")
    assert "jetty" in done.stderr and '"rocks"' not in done.stderr
    assert farthest(rock, fence(tmp_path / "out.plan")[1]) < 0.01


def test_a_zipped_shapefile_with_heights_keeps_its_holes_with_their_outlines(tmp_path):
    def ring(left, size):
        return [(5e5 + left + x * size, 6e6 + left + y * size, 7) for x, y in corners]

    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    parts = [
        shapely.Polygon(ring(left, 600 - 2 * left), [ring(left + 50, 500 - 2 * left)])
        for left in (0, 150)
    ]
    save(tmp_path / "moat.shp", [shapely.MultiPolygon(parts)], 32633, "MultiPolygon Z")
    with zipfile.ZipFile(tmp_path / "moat.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for file in tmp_path.glob("moat.[sdp]*"):
            archive.write(file, f"../Survey/{file.name.upper()}")
            archive.writestr(f"__MACOSX/._{file.name}", b"junk")
    assert run(tmp_path, "plan moat.zip -o out.json").returncode == 0
    on_the_grid = shapely.MultiPolygon(parts).area
    assert area_of(tmp_path / "out.json") == pytest.approx(on_the_grid / 0.9996**2, rel=1e-5)
    assert not (tmp_path.parent / "Survey").exists()


def water_and_land():
    """Water in the top left 30 x 20 pixels."""
    classes = np.zeros((40, 50), "uint8")
    classes[:20, :30] = 1
    return classes, {0: (230, 220, 180), 1: (156, 192, 249)}


@pytest.mark.parametrize(
    ("name", "code", "options"),
    [
        ("chart.tif", 3857, {"compress": "lzw"}),
        ("chart.tiff", 2263, {"compress": "deflate", "photometric": "palette"}),
        ("chart.TIF", 32618, {"compress": "zstd", "tiled": True, "interleave": "band"}),
        ("chart.tif", 32618, {"profile": "baseline", "tfw": "yes"}),
        ("chart.png", 3857, {"driver": "PNG", "worldfile": "yes"}),
    ],
)
def test_a_chart_lies_where_its_keys_or_sidecars_say(tmp_path, name, code, options):
    classes, colours = water_and_land()
    has_palette = "photometric" in options
    bands = (
        classes[None]
        if has_palette
        else np.array([*colours.values()], "uint8")[classes].transpose(2, 0, 1)
    )
    left, top = convert([(-73.8, 40.6)], code)[0]
    steps = rasterio.Affine(20, 2, left, 1, -20, top)
    options = {"driver": "GTiff", "crs": f"EPSG:{code}", "transform": steps} | options
    with rasterio.open(
        tmp_path / name, "w", width=50, height=40, count=len(bands), dtype="uint8", **options
    ) as file:
        if has_palette:
            file.write_colormap(1, colours)
        file.write(bands)
    done = run(tmp_path, f"plan {name} --water 9cc0f9 -o out.plan")
    assert done.returncode == 0, done.stderr
    corners = np.array([steps @ pixel for pixel in [(0, 0), (30, 0), (30, 20), (0, 20)]])
    expected = pyproj.Transformer.from_crs(code, 4326, always_xy=True).transform(*corners.T)
    assert farthest(np.c_[expected], fence(tmp_path / "out.plan")[0]) < 0.01
