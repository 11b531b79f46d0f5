"""Current forecasts that netCDF4 has written: in every layout that is read, and in others."""

import json
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pyproj
import pytest

PLANNER = Path(__file__).parents[2] / "target/debug/coverage-planner"
SPEED = 5
HOURS = np.array([0.0, 3, 6, 9])
LONS, LATS = np.linspace(-5.5, -4.5, 11), np.linspace(59.7, 60.3, 13)
ASKED = [(-5.03, 60.02, 1), (-4.83, 59.91, 7)]
EAST_NORTH = "eastward_sea_water_velocity", "northward_sea_water_velocity"
ALONG_GRID = "sea_water_x_velocity", "sea_water_y_velocity"
GEOD = pyproj.Geod(ellps="WGS84")


def current(lon, lat, hour, depth=0):
    """East + i north. It is linear, so interpolation is exact, and a shift or a flip shows."""
    east, north = (lon + 185) % 360 - 180, lat - 60
    return (0.3 + 0.8 * east + 0.02 * hour - 0.002 * depth) + 1j * (0.9 * north - 0.03 * hour - 0.1)


def score(folder, flags="", lon=-5.03, lat=60.02, hour=1):
    (folder / "box.wkt").write_text("POLYGON ((-50 -50, 50 -50, 50 50, -50 50, -50 -50))")
    (folder / "step.csv").write_text("x,y\n-1,0\n1,0\n")
    arguments = (
        f"score box.wkt step.csv --radius=20 --speed={SPEED} --origin={lon},{lat} -o step.json "
        f"--current-file=sea.nc --departure=2026-01-01T{hour:02}:00Z {flags}"
    )
    command = [PLANNER, *arguments.split()]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def met(folder, *arguments, **place):
    """The current, as the way over the ground less the way that is steered; and the warnings."""
    run = score(folder, *arguments, **place)
    assert run.returncode == 0, run.stderr
    route = json.loads((folder / "step.json").read_text())["routes"][0]
    return route["speeds"][0] - SPEED * np.exp(1j * route["headings"][0]), run.stderr


def assert_reads_rightly(folder, flags="", depth=0):
    for lon, lat, hour in ASKED:
        found, _ = met(folder, flags, lon=lon, lat=lat, hour=hour)
        assert found == pytest.approx(current(lon, lat, hour, depth), abs=0.002)


def assert_refuses(folder, *phrases, flags="", **place):
    run = score(folder, flags, **place)
    assert run.returncode == 1 and all(phrase in run.stderr for phrase in phrases), run.stderr


def new_file(folder, hours=HOURS, form="NETCDF4"):
    file = netCDF4.Dataset(folder / "sea.nc", "w", format=form)
    add(file, "time", ("time",), hours, units="hours since 2026-01-01 00:00:00")
    return file


def add(file, name, dimensions, values, kind="f8", fill=None, **attributes):
    for dimension, size in zip(dimensions, np.shape(values), strict=True):
        if dimension not in file.dimensions:
            file.createDimension(dimension, size)
    variable = file.createVariable(name, kind, dimensions, fill_value=fill)
    variable.setncatts(attributes)
    variable[...] = values


def add_pair(file, dimensions, flow, names="uv", standard=EAST_NORTH, units="m/s", **options):
    for name, meaning, values in zip(names, standard, (flow.real, flow.imag), strict=True):
        add(file, name, dimensions, values, standard_name=meaning, units=units, **options)


def regular(folder, lons=LONS, lats=LATS, hours=HOURS, depths=None, form="NETCDF4"):
    """The file with its axes, and the dimensions and the values for its current."""
    file = new_file(folder, hours, form)
    add(file, "lon", ("lon",), lons)
    add(file, "lat", ("lat",), lats)
    if depths is None:
        flow = current(lons, lats[:, None], hours[:, None, None])
        return file, ("time", "lat", "lon"), np.ma.array(flow)
    add(file, "z", ("z",), depths, units="m", positive="down" if sum(depths) > 0 else "up")
    flow = current(lons, lats[:, None], hours[:, None, None, None], np.abs(depths)[:, None, None])
    return file, ("time", "z", "lat", "lon"), np.ma.array(flow)


def write_regular(folder, layout=None, **options):
    file, dimensions, flow = regular(folder, **(layout or {}))
    with file:
        add_pair(file, dimensions, flow, **options)


@pytest.mark.parametrize(
    "layout",
    [
        {"form": "NETCDF3_CLASSIC"},
        {"form": "NETCDF3_64BIT_OFFSET", "lats": LATS[::-1]},
        {"lons": LONS + 360},
        {"lons": LONS[::-1], "lats": 59.5 + np.linspace(0, 1, 9) ** 2},
        {"hours": np.array([0.0, 2, 4, 8, 12])},
    ],
)
def test_a_regular_grid_is_read_whichever_way_its_axes_run(tmp_path, layout):
    write_regular(tmp_path, layout)
    assert_reads_rightly(tmp_path)


@pytest.mark.parametrize("order", [(1, 0, 2, 3), (3, 2, 1, 0), (2, 0, 3, 1)])
def test_axes_come_in_any_order_and_values_packed_in_centimetres(tmp_path, order):
    file, dimensions, flow = regular(tmp_path, depths=np.array([0.5, 20, 90]))
    packing = {"kind": "i2", "fill": -32767, "scale_factor": 0.01, "add_offset": 30.0}
    with file:
        turned = tuple(dimensions[axis] for axis in order)
        add_pair(file, turned, 100 * flow.transpose(order), units="cm s-1", **packing)
    assert_reads_rightly(tmp_path, "--current-depth=55", depth=55)


@pytest.mark.parametrize("first", [0, -180])
def test_a_grid_round_the_earth_is_read_across_its_seam(tmp_path, first):
    lons = first + np.arange(0, 360, 0.25)
    file, dimensions, flow = regular(tmp_path, lons)
    with file:
        add_pair(file, dimensions, np.sin(np.radians(40 * lons)) + 1j * flow.imag)
    for lon in (first - 0.1, first + 0.1):
        east = met(tmp_path, lon=(lon + 180) % 360 - 180)[0].real
        assert east == pytest.approx(np.sin(np.radians(40 * lon)), abs=0.002)


def projected(folder, system):
    """The file, the places of its nodes, and the current along its own x and y."""
    inverse = pyproj.Transformer.from_crs(system, system.geodetic_crs, always_xy=True).transform
    if system.is_geographic:
        inverse = pyproj.Transformer.from_crs(system, system.source_crs, always_xy=True).transform
    step = 0.05 if system.is_geographic else 5000
    x, y = (at + step * np.arange(-8, 9) for at in inverse(-5, 60, direction="INVERSE"))
    y, file = y[::-1], new_file(folder)
    lon, lat = inverse(*np.meshgrid(x, y))
    bearing = GEOD.inv(lon, lat, *inverse(*np.meshgrid(x + step / 1e3, y)))[0]
    if system.is_geographic:
        add(file, "x", ("x",), x, standard_name="grid_longitude", units="degrees")
        add(file, "y", ("y",), y, standard_name="grid_latitude", units="degrees")
    else:
        add(file, "x", ("x",), x / 1e3, standard_name="projection_x_coordinate", units="km")
        add(file, "y", ("y",), y / 1e3, standard_name="projection_y_coordinate", units="km")
    flow = current(lon, lat, HOURS[:, None, None]) / np.exp(1j * np.radians(90 - bearing))
    return file, (lon, lat), flow


POLAR = "+proj=stere +lat_0=90 +lon_0=58 +lat_ts=60 +R=6371000"


@pytest.mark.parametrize(
    "definition",
    [
        POLAR,
        "+proj=lcc +lat_0=63 +lon_0=15 +lat_1=63 +lat_2=63 +R=6371000",
        "EPSG:32631",
        "+proj=ob_tran +o_proj=longlat +o_lat_p=30 +o_lon_p=0 +lon_0=10 +R=6371000",
    ],
)
@pytest.mark.parametrize("left_out", ["", "crs_wkt"])
def test_components_along_a_projected_grid_are_turned(tmp_path, definition, left_out):
    system = pyproj.CRS(definition)
    file, _, flow = projected(tmp_path, system)
    with file:
        mapping = {key: value for key, value in system.to_cf().items() if key != left_out}
        file.createVariable("crs", "i4").setncatts(mapping)
        add_pair(file, ("time", "y", "x"), flow, standard=ALONG_GRID, grid_mapping="crs")
    assert_reads_rightly(tmp_path)


@pytest.mark.parametrize("standard", [EAST_NORTH, ALONG_GRID])
def test_a_curved_grid_goes_by_the_place_of_each_node(tmp_path, standard):
    file, (lon, lat), flow = projected(tmp_path, pyproj.CRS(POLAR))
    with file:
        add(file, "glam", ("y", "x"), lon % 360, units="degrees_east")
        add(file, "gphi", ("y", "x"), lat, units="degrees_north")
        flow = flow if standard == ALONG_GRID else current(lon, lat, HOURS[:, None, None])
        add_pair(file, ("time", "y", "x"), flow, standard=standard)
    assert_reads_rightly(tmp_path)


def write_roms(folder, transform):
    """A grid turned by 40 degrees over 100 m of water, with land from its column 14 on."""
    turn, shares = np.exp(0.7j), (np.arange(10) - 9.5) / 10
    stretched = -(shares**2)
    depths = -(20 * shares + 80 * stretched)
    if transform == 2:
        depths = -100 * (20 * shares + 100 * stretched) / 120

    def place(columns, rows):
        at = 4000 * turn * (columns - 8 + 1j * (rows[:, None] - 8))
        return pyproj.Proj(proj="aeqd", lon_0=-5, lat_0=60)(at.real, at.imag, inverse=True)

    def flow(columns, rows):
        hours = HOURS[:, None, None, None]
        return current(*place(columns, rows), hours, depths[:, None, None]) / turn

    nodes, faces, rho = np.arange(17.0), np.arange(16) + 0.5, ("eta_rho", "xi_rho")
    with new_file(folder) as file:
        for name, values in zip(("lon_rho", "lat_rho"), place(nodes, nodes), strict=True):
            add(file, name, rho, values)
        add(file, "mask_rho", rho, np.tile(nodes < 14, (17, 1)))
        add(file, "h", rho, np.full((17, 17), 100))
        add(file, "Cs_r", ("s_rho",), stretched)
        add(file, "hc", (), 20)
        terms = "s: s_rho C: Cs_r eta: zeta depth: h depth_c: hc"
        form = f"ocean_s_coordinate_g{transform}"
        add(file, "s_rho", ("s_rho",), shares, standard_name=form, formula_terms=terms)
        for name, values in (("u", flow(faces, nodes).real), ("v", flow(nodes, faces).imag)):
            dimensions = ("time", "s_rho", f"eta_{name}", f"xi_{name}")
            add(file, name, dimensions, values, long_name=f"{name}-momentum component", units="m/s")
    return place(np.array([15.0]), np.array([8.0]))


@pytest.mark.parametrize("transform", [1, 2])
def test_roms_is_unstaggered_turned_and_masked(tmp_path, transform):
    lon, lat = write_roms(tmp_path, transform)
    assert_reads_rightly(tmp_path, "--current-depth=40", depth=40)
    assert_reads_rightly(tmp_path, "--current-depth=10 --dive-depth=70", depth=40)
    assert_refuses(tmp_path, "has no current at", "land", lon=lon.item(), lat=lat.item())
    assert_refuses(tmp_path, "shallower than current_depth", flags="--current-depth=101")


def test_levels_that_follow_the_floor_with_no_formula_give_only_the_surface(tmp_path):
    file, dimensions, flow = regular(tmp_path)
    with file:
        add(file, "lev", ("lev",), [-0.9, -0.1])
        add_pair(file, ("lev", *dimensions), np.stack([0 * flow, flow]))
    assert_reads_rightly(tmp_path)
    assert_refuses(tmp_path, "not in metres", flags="--current-depth=0.5")


@pytest.mark.parametrize("depths", [[0, 10, 50, 200], [-200, -50, -10, 0]])
def test_a_depth_is_picked_or_a_dive_averaged_down_to_the_floor(tmp_path, depths):
    file, dimensions, flow = regular(tmp_path, depths=np.array(depths, float))
    flow[:, np.abs(depths) == 200, :, LONS > -4.95] = np.ma.masked
    with file:
        add_pair(file, dimensions, flow, fill=1e20)
    assert_reads_rightly(tmp_path, "--current-depth=30", depth=30)
    assert "the one nearest the surface" in met(tmp_path)[1]
    for lon, middle in [(-5.2, 90), (-4.7, 25)]:
        found, _ = met(tmp_path, "--dive-depth=180", lon=lon)
        assert found == pytest.approx(current(lon, 60.02, 1, middle), abs=0.002)
    assert_refuses(tmp_path, "depths only from 0 to 200 m", flags="--dive-depth=300")


@pytest.mark.parametrize("options", [{"fill": -999.0}, {}, {"kind": "i2", "scale_factor": 1e-3}])
def test_a_gap_is_never_still_water(tmp_path, options):
    file, dimensions, flow = regular(tmp_path)
    flow[:, :, LONS > -5.05] = np.ma.masked
    with file:
        add_pair(file, dimensions, flow, **options)
    found, warnings = met(tmp_path, lon=-5.02)
    assert found == pytest.approx(current(-5.1, 60.02, 1), abs=0.002)
    assert "land or a gap under 100.0 %" in warnings
    assert "gap" not in met(tmp_path, lon=-5.2)[1]
    assert_refuses(tmp_path, "has no current at", "2026-01-01T01:00", lon=-4.9)


def test_beyond_its_grid_or_its_times_a_file_says_what_it_covers(tmp_path):
    write_regular(tmp_path)
    grid = "longitude -5.50 to -4.50 and latitude 59.70 to 60.30"
    assert_refuses(tmp_path, grid, "off its grid", lon=20)
    assert_refuses(tmp_path, grid, "off the forecast's grid", lon=-4.48)
    assert_refuses(tmp_path, "from 2026-01-01T00:00:00Z to 2026-01-01T09:00:00Z", hour=10)
    assert_refuses(tmp_path, "no stated depth", flags="--dive-depth=50")


def test_one_time_is_a_steady_field(tmp_path):
    write_regular(tmp_path, {"hours": np.array([2.0])})
    found, warnings = met(tmp_path, hour=20)
    assert found == pytest.approx(current(-5.03, 60.02, 2), abs=0.002) and "steady" in warnings


def test_wind_is_never_taken_for_current(tmp_path):
    wind = {"names": ("u10", "v10"), "standard": ("eastward_wind", "northward_wind")}
    write_regular(tmp_path, **wind)
    assert_refuses(tmp_path, "only of wind")
    assert_refuses(tmp_path, "is no current", flags="--current-variables=u10,v10")
    file, dimensions, flow = regular(tmp_path)
    with file:
        add_pair(file, dimensions, 3 * flow, **wind)
        add_pair(file, dimensions, flow, names=("uo", "vo"))
    assert_reads_rightly(tmp_path)


def test_variables_that_say_nothing_must_be_named(tmp_path):
    write_regular(tmp_path, standard=("", ""), units="")
    assert_refuses(tmp_path, "--current-variables", '"u,v"')
    assert_refuses(tmp_path, "east and then north", flags="--current-variables=v,u")
    assert_refuses(tmp_path, 'no variable "w"', flags="--current-variables=u,w")
    assert_reads_rightly(tmp_path, "--current-variables=u,v")
    assert "m/s is assumed" in met(tmp_path, "--current-variables=u,v")[1]


def test_layouts_that_are_not_read_say_how_to_convert_them(tmp_path):
    with new_file(tmp_path) as file:
        add(file, "lon", ("node",), LONS)
        add(file, "lat", ("node",), LATS[:11])
        add_pair(file, ("time", "node"), current(LONS, LATS[:11], HOURS[:, None]))
    assert_refuses(tmp_path, "unstructured", "cdo")
    file, dimensions, flow = regular(tmp_path)
    with file:
        add_pair(file, ("member", *dimensions), np.stack([flow, flow]))
    assert_refuses(tmp_path, '"member"', "ncks")
    write_regular(tmp_path, {"hours": HOURS[[0, 2, 1, 3]]})
    assert_refuses(tmp_path, "sort its times")
