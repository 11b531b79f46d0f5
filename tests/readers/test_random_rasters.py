"""Rasters with their packing drawn at random must read as GDAL and netCDF4 themselves read them."""

import random
import re

import netCDF4
import numpy as np
import pyproj
import pytest
import rasterio
from test_current_files import EAST_NORTH, add, met, score
from test_depth_files import UTM, centres, run

SEEDS = range(24)
SHAPE = (30, 40)
UNITS = {"m": 1.0, "metre": 1.0, "ft": 0.3048, "US survey foot": 1200 / 3937, "fathom": 1.8288}
# Each with the metres to its unit, and whether it counts up.
VERTICAL_SYSTEMS = {
    5703: (1.0, True),
    5715: (1.0, False),
    6358: (1200 / 3937, False),
    6360: (1200 / 3937, True),
    8050: (0.3048, True),
    8051: (0.3048, False),
}
# In a block that may be left out, in a masked patch, on no data, and on three plain cells.
ASKED = [(20, 20), (3, 35), (5, 7), (0, 0), (12, 9), (29, 39)]


def floor(seed):
    """Metres. Two rows are deep enough for any start."""
    depths = np.random.default_rng(seed).uniform(3, 25, SHAPE)
    depths[8:10] = 50
    return depths


def draw_packing(draw, numbers):
    """A type, a scale and an offset that hold `numbers`."""
    kind = draw.choice(["int16", "uint16", "int32", "float32", "float64"])
    scale = draw.choice([0.01, 0.02, 0.25] if "int" in kind else [1, 0.5, 0.01])
    offset = float(np.floor(numbers.min())) - 1 if kind == "uint16" else draw.choice([0, 0, -7.5])
    return kind, scale, offset


def assert_agrees(folder, arguments, depths, crs=32631):
    to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform
    for row, column in ASKED:
        start = "{},{}".format(*to_degrees(*(UTM * (column + 0.5, row + 0.5))))
        said = run(folder, f"{arguments} --min-depth=40 --start={start}").stderr
        if np.ma.getmaskarray(depths)[row, column]:
            assert "has no depth" in said, (row, column)
        else:
            found = re.search(r"in ([\d.]+) m of water", said)
            assert found and float(found[1]) == pytest.approx(depths[row, column], abs=0.006), said


@pytest.mark.parametrize("seed", SEEDS)
def test_a_geotiff_reads_as_in_gdal(tmp_path, seed):
    draw, path = random.Random(seed), tmp_path / "floor.tif"
    system = draw.choice([None, None, None, *VERTICAL_SYSTEMS])
    unit_name = draw.choice(list(UNITS))
    unit, is_up = VERTICAL_SYSTEMS.get(system, (UNITS[unit_name], draw.random() < 0.5))
    numbers = floor(seed) / unit * (-1 if is_up else 1)
    kind, scale, offset = draw_packing(draw, numbers)
    stored = np.round((numbers - offset) / scale).astype(kind)
    nodata, mask = draw.choice([None, 0 if kind == "uint16" else -31000]), draw.random() < 0.4
    if nodata is not None:
        stored[5, 7] = nodata
    is_sparse, is_beside = draw.random() < 0.4, not system and draw.random() < 0.4
    options = {"tiled": True, "blockxsize": 16, "blockysize": 16, "sparse_ok": is_sparse}
    options |= {"compress": draw.choice(["none", "lzw", "deflate"]), "nodata": nodata}
    crs = f"EPSG:32631+{system}" if system else "EPSG:32631"

    with (
        rasterio.Env(GDAL_TIFF_INTERNAL_MASK=draw.random() < 0.5),
        rasterio.open(path, "w", "GTiff", 40, 30, 1, crs, UTM, kind, **options) as file,
    ):
        if not is_beside:
            file.scales, file.offsets = [scale], [offset]
        if not is_beside and not system:
            file.units = [unit_name]
        for block, window in file.block_windows():
            if not (is_sparse and block == (1, 1)):
                file.write(stored[window.toslices()], 1, window=window)
        if mask:
            file.write_mask(np.mgrid[:30, :40][1] < 34)
    if is_beside:
        notes = f"<Offset>{offset}</Offset><Scale>{scale}</Scale><UnitType>{unit_name}</UnitType>"
        band = f'<PAMRasterBand band="1">{notes}</PAMRasterBand>'
        path.with_suffix(".tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")

    with rasterio.open(path) as file:
        assert (file.scales[0], file.offsets[0]) == (scale, offset)
        meant = file.read(1, masked=True).astype(float) * file.scales[0] + file.offsets[0]
    # GDAL fills a block that is left out with 0, and lets a mask stand in for the no-data value.
    meant[20, 20] = np.ma.masked if is_sparse else meant[20, 20]
    meant[5, 7] = meant[5, 7] if nodata is None else np.ma.masked
    told = "" if system else f"--vertical={'up' if is_up else 'down'}"
    assert_agrees(tmp_path, f"floor.tif {told}", meant * unit * (-1 if is_up else 1))


def add_packed(file, draw, name, dimensions, numbers, hole, **attributes):
    """With no data at `hole`, marked in one of CF's ways."""
    kind, scale, offset = draw_packing(draw, numbers * 100)
    scale, offset = scale / 100, offset / 100
    if "int16" in kind:
        scale = max(scale, float(np.abs(numbers - offset).max()) / 25000)
    stored = np.round((numbers - offset) / scale).astype(kind)
    way = draw.choice(["_FillValue", "missing_value", "valid_max", "valid_range", "default"])
    blank = np.array(stored.max() + 77, kind)
    fill = blank if way == "_FillValue" else None
    variable = file.createVariable(name, kind, dimensions, fill_value=fill)
    variable.setncatts({"scale_factor": scale, "add_offset": offset, **attributes})
    if way == "default":
        blank = netCDF4.default_fillvals[np.dtype(kind).str[1:]]
    elif way != "_FillValue":
        limits = {"valid_max": stored.max(), "valid_range": [stored.min(), stored.max()]}
        variable.setncattr(way, np.array(limits.get(way, blank), kind))
    stored[hole] = blank
    variable.set_auto_maskandscale(False)
    variable[:] = stored


@pytest.mark.parametrize("seed", SEEDS)
def test_netcdf_depths_read_as_in_netcdf4(tmp_path, seed):
    draw = random.Random(seed)
    unit, positive = draw.choice(list(UNITS)), draw.choice(["up", "down"])
    sign, metres = -1 if positive == "up" else 1, draw.choice([1, 1000])
    crs = draw.choice([32631, 23031])
    mapping = pyproj.CRS(crs).to_cf()
    if crs == 32631 and draw.random() < 0.6:
        del mapping["crs_wkt"]
        mapping["false_easting"] /= metres
    with netCDF4.Dataset(tmp_path / "floor.nc", "w") as file:
        for name, values in zip("xy", centres(UTM), strict=True):
            add(file, name, (name,), values / metres, units="km" if metres > 1 else "m")
        file.createVariable("crs", "i4").setncatts(mapping)
        named = draw.choice(["crs", "crs: x y", "other: lat lon crs: x y"])
        about = {"units": unit, "positive": positive, "grid_mapping": named}
        add_packed(file, draw, "z", ("y", "x"), sign * floor(seed) / UNITS[unit], (5, 7), **about)
    with netCDF4.Dataset(tmp_path / "floor.nc") as file:
        meant = file["z"][:]
    assert meant.mask.sum() == 1
    assert_agrees(tmp_path, "floor.nc", sign * UNITS[unit] * meant, crs)


@pytest.mark.parametrize("seed", SEEDS)
def test_netcdf_currents_read_as_in_netcdf4(tmp_path, seed):
    draw, lons, lats = random.Random(seed), np.linspace(-6, -4, 9), np.linspace(59, 61, 9)
    with netCDF4.Dataset(tmp_path / "sea.nc", "w") as file:
        add(file, "lon", ("lon",), lons)
        add(file, "lat", ("lat",), lats)
        speeds = np.random.default_rng(seed).uniform(-1, 1, (2, 9, 9))
        for name, standard, own in zip("uv", EAST_NORTH, speeds, strict=True):
            about = {"units": "m/s", "standard_name": standard}
            add_packed(file, draw, name, ("lat", "lon"), own, np.s_[:3, :3], **about)
    with netCDF4.Dataset(tmp_path / "sea.nc") as file:
        meant = file["u"][:] + 1j * file["v"][:]
    assert meant.mask.sum() == 9 and "has no current" in score(tmp_path, lon=-5.8, lat=59.2).stderr
    found, _ = met(tmp_path, lon=lons[5], lat=lats[6])
    assert found == pytest.approx(meant[6, 5], abs=0.003)
