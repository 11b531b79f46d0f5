"""Depth rasters that GDAL and netCDF4 have written."""

import json
import re
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pyproj
import pytest
import rasterio
from rasterio.transform import from_origin
from rasterio.windows import Window

PLANNER = Path(__file__).parents[2] / "target/debug/coverage-planner"
# Rows from the north. No two cells are alike, so a flip or a shift of one cell shows.
ROWS, COLUMNS = np.mgrid[0:30, 0:40]
DEPTHS = 2 + 0.4 * ROWS + 0.01 * COLUMNS
DEPTHS[20:] = 50
DEPTHS[5, 7] = np.nan
ASKED = [(0, 0), (3, 39), (19, 21)]
UTM = from_origin(5e5, 6e6, 20, 30)
DEGREES = from_origin(-4.01, 50.31, 0.0004, 0.0002)
FOOT = 0.3048


def run(folder, arguments):
    command = [PLANNER, "plan", *arguments.split(), "--radius=100", "--backend=mst"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def assert_reads_rightly(folder, file, crs, transform):
    """A start that is aground is told its depth. It is asked for near two corners of each cell."""
    to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform

    def said_at(row, column):
        start = "{},{}".format(*to_degrees(*(transform * (column, row))))
        return run(folder, f"{file} --min-depth=40 --start={start}").stderr

    for row, column in ASKED:
        for inset in (0.02, 0.98):
            said = said_at(row + inset, column + inset)
            depth = re.search(r"in ([\d.]+) m of water", said)
            assert depth, said
            assert float(depth[1]) == pytest.approx(DEPTHS[row, column], abs=0.004)
    assert "has no depth" in said_at(5.5, 7.5)


def write_tiff(path, bands, crs=32631, transform=UTM, dtype="float32", nodata=np.nan, **options):
    size = {"height": 30, "width": 40, "count": len(bands)}
    placed = {"crs": rasterio.CRS.from_user_input(crs), "transform": transform}
    file = rasterio.open(path, "w", dtype=dtype, nodata=nodata, **size, **placed, **options)
    numbers = np.array(bands) if "float" in dtype else np.round(bands)
    file.write(np.where(np.isnan(numbers), nodata, numbers).astype(dtype))
    return file


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"compress": "lzw", "predictor": 3, "tiled": True, "blockxsize": 16, "blockysize": 16},
        {"compress": "deflate", "dtype": "float64", "nodata": -3.4e38, "bigtiff": "yes"},
        {"compress": "zstd", "nodata": 1e6, "endianness": "big"},
    ],
)
def test_a_geotiff_is_read_however_it_is_packed(tmp_path, options):
    write_tiff(tmp_path / "floor.tif", [-DEPTHS], **options).close()
    assert_reads_rightly(tmp_path, "floor.tif --vertical=up", 32631, UTM)


def test_a_geotiff_in_degrees_with_scaled_whole_numbers_of_feet(tmp_path):
    packed = [(DEPTHS / FOOT - 5) / 0.01]
    with write_tiff(tmp_path / "floor.tif", packed, 4326, DEGREES, "int16", -32768) as file:
        file.scales, file.offsets, file.units = [0.01], [5], ["ft"]
        file.descriptions = ["Depth"]
        file.update_tags(AREA_OR_POINT="Point")
    assert_reads_rightly(tmp_path, "floor.tif", 4326, DEGREES)


def test_the_band_and_the_way_up_are_taken_from_the_file(tmp_path):
    with write_tiff(tmp_path / "bands.tif", [DEPTHS * 0, -DEPTHS]) as file:
        file.descriptions = ["Elevation uncertainty", "Elevation"]
    assert_reads_rightly(tmp_path, "bands.tif", 32631, UTM)
    assert "has no band" in run(tmp_path, "bands.tif:3").stderr
    write_tiff(tmp_path / "compound.tif", [DEPTHS], "EPSG:32631+5715").close()
    assert_reads_rightly(tmp_path, "compound.tif", 32631, UTM)
    write_tiff(tmp_path / "silent.tif", [DEPTHS]).close()
    assert "give --vertical" in run(tmp_path, "silent.tif").stderr


def write_netcdf(path, kind, axes, values, dtype="f4", **attributes):
    with netCDF4.Dataset(path, "w", format=kind) as file:
        for name, coordinates in axes.items():
            file.createDimension(name, len(coordinates))
            file.createVariable(name, "f8", [name])[:] = coordinates
        packing = {"zlib": True, "chunksizes": [8] * 2} if kind == "NETCDF4" else {}
        variable = file.createVariable("z", dtype, list(axes), fill_value=-32000, **packing)
        variable.setncatts(attributes)
        variable[:] = np.ma.array(np.nan_to_num(values), mask=np.isnan(values))
        file.createVariable("crs", "i4").crs_wkt = pyproj.CRS(32631).to_wkt()


def centres(transform):
    return (transform * (COLUMNS[0] + 0.5, 0))[0], (transform * (0, ROWS[:, 0] + 0.5))[1]


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF4"])
def test_netcdf_is_read_in_any_order_of_axes_and_packed(tmp_path, kind):
    lon, lat = centres(DEGREES)
    from_the_south = {"lat": lat[::-1], "lon": lon}
    height = {"standard_name": "height_above_mean_sea_level", "units": "m"}
    write_netcdf(tmp_path / "gebco.nc", kind, from_the_south, -DEPTHS[::-1], **height)
    assert_reads_rightly(tmp_path, "gebco.nc", 4326, DEGREES)
    turned = {"longitude": lon + 360, "latitude": lat}
    packed = {"scale_factor": 0.01, "add_offset": 20.0, "positive": "down"}
    write_netcdf(tmp_path / "model.nc", kind, turned, DEPTHS.T, "i2", **packed)
    assert_reads_rightly(tmp_path, "model.nc", 4326, DEGREES)


def test_a_projected_netcdf_is_placed_by_its_grid_mapping_and_an_uneven_one_is_refused(tmp_path):
    x, y = centres(UTM)
    about = {"grid_mapping": "crs", "positive": "down"}
    write_netcdf(tmp_path / "utm.nc", "NETCDF4", {"y": y, "x": x}, DEPTHS, **about)
    assert_reads_rightly(tmp_path, "utm.nc", 32631, UTM)
    uneven = {"y": y, "x": x + COLUMNS[0] ** 2}
    write_netcdf(tmp_path / "uneven.nc", "NETCDF4", uneven, DEPTHS, **about)
    assert "even grid" in run(tmp_path, "uneven.nc").stderr


def test_only_the_window_of_a_huge_raster_is_read(tmp_path):
    """Whole, it would take 14 GB."""
    size = {"width": 60_000, "height": 60_000, "count": 1, "dtype": "float32", "nodata": np.nan}
    placed = {"crs": "EPSG:32631", "transform": from_origin(5e5, 6e6, 1, 1)}
    sparse = {"tiled": True, "sparse_ok": True, "compress": "deflate", "bigtiff": "yes"}
    with rasterio.open(tmp_path / "huge.tif", "w", **size, **placed, **sparse) as file:
        file.write(np.full((1, 1000, 1000), -20, "float32"), window=Window(3e4, 3e4, 1000, 1000))
    corners = "530200 5969200, 530700 5969200, 530700 5969600, 530200 5969600, 530200 5969200"
    (tmp_path / "box.wkt").write_text(f"POLYGON (({corners}))")
    done = run(tmp_path, "huge.tif --crs=EPSG:32631 --area=box.wkt --min-depth=5 -o plan.json")
    assert done.returncode == 0, done.stderr
    metrics = json.loads((tmp_path / "plan.json").read_text())["metrics"]
    assert metrics["coverable_area"] == pytest.approx(500 * 400, rel=0.002)
    assert "give a smaller --area" in run(tmp_path, "huge.tif").stderr


def test_depths_with_no_unit_among_places_in_feet_need_to_be_told_theirs(tmp_path):
    state_plane = from_origin(1e6, 15e4, 60, 90)
    write_tiff(tmp_path / "floor.tif", [DEPTHS / FOOT], 2263, state_plane).close()
    assert "--depth-unit" in run(tmp_path, "floor.tif --vertical=down").stderr
    told = "floor.tif --vertical=down --depth-unit=feet"
    assert_reads_rightly(tmp_path, told, 2263, state_plane)

    with write_tiff(tmp_path / "floor.tif", [DEPTHS], 2263, state_plane) as file:
        file.units = ["m"]
    assert "leave out --depth-unit feet" in run(tmp_path, told).stderr


@pytest.mark.parametrize(("deepest", "is_blank"), [(50, True), (900, False)])
def test_999_is_no_data_unless_the_floor_comes_near_it(tmp_path, deepest, is_blank):
    depths = np.where(DEPTHS == 50, deepest, np.nan_to_num(DEPTHS, nan=999))
    write_tiff(tmp_path / "floor.tif", [depths]).close()
    x, y = UTM * (7.5, 5.5)
    said = run(tmp_path, f"floor.tif --vertical=down --crs=EPSG:32631 --start={x},{y}").stderr
    assert ("has no depth" in said) == is_blank
