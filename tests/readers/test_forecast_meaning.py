"""What a forecast's times and variables stand for."""

import numpy as np
import pytest
from test_current_files import EAST_NORTH, LATS, LONS, add, assert_refuses, met, new_file, score


def write(folder, hours, pairs=None, depths=None, bounds=None):
    """By default the current runs east at a hundredth of the number of its time."""
    with new_file(folder, np.array(hours, float)) as file:
        add(file, "lon", ("lon",), LONS)
        add(file, "lat", ("lat",), LATS)
        dimensions, shape = ["time", "lat", "lon"], [len(hours), len(LATS), len(LONS)]
        if depths:
            add(file, "depth", ("depth",), depths, units="m")
            dimensions.insert(1, "depth")
            shape.insert(1, len(depths))
        if bounds:
            add(file, "spans", ("time", "ends"), bounds)
            file["time"].bounds = "spans"
        rising = (np.ones(shape).T * np.arange(len(hours)) / 100).T
        for name, (east, standard) in (pairs or {"o": (rising, EAST_NORTH[0])}).items():
            north = standard.replace("eastward", "northward").replace("_x_", "_y_")
            for prefix, value, own in [("u", east, standard), ("v", 0, north)]:
                values = np.broadcast_to(value, shape)
                add(file, prefix + name, dimensions, values, units="m/s", standard_name=own)


@pytest.mark.parametrize("hours", [[0, 1, 2, 3, 14, 15, 16], [0, 1, 2, 3, 9, 14, 15, 16]])
def test_a_gap_in_time_is_not_bridged(tmp_path, hours):
    write(tmp_path, hours)
    assert_refuses(tmp_path, "times missing", hour=5)
    assert_refuses(tmp_path, "times missing", hour=12)
    assert met(tmp_path, hour=15)[0] == pytest.approx(hours.index(15) / 100, abs=1e-3)
    assert "so it ends at the first" in met(tmp_path, hour=2)[1]


def test_steps_that_grow_longer_for_good_are_no_gap(tmp_path):
    write(tmp_path, [0, 1, 2, 3, 6, 9, 12])
    assert met(tmp_path, hour=5)[0] == pytest.approx(0.0367, abs=1e-3)


def test_one_instant_holds_for_a_departure_within_a_day(tmp_path):
    write(tmp_path, [-20])
    assert score(tmp_path, hour=1).returncode == 0
    assert_refuses(tmp_path, "only one time", hour=6)


def test_means_stand_at_the_middle_of_their_bounds_and_hold_no_tide(tmp_path):
    write(tmp_path, [0, 24, 48], bounds=[[0, 24], [24, 48], [48, 72]])
    found, said = met(tmp_path, hour=18)
    assert found == pytest.approx(0.0025, abs=2e-4) and "holds no tide" in said
    assert met(tmp_path, hour=1)[0] == pytest.approx(0, abs=2e-4)


def test_the_total_current_is_used_and_a_tide_is_never_left_out(tmp_path):
    pairs = {"o": (0.1, EAST_NORTH[0]), "tide": (0.5, "surface_sea_water_x_velocity_due_to_tide")}
    write(tmp_path, [0, 1, 2], pairs)
    assert_refuses(tmp_path, "has the tide apart")
    write(tmp_path, [0, 1, 2], {**pairs, "total": (0.6, "surface_sea_water_x_velocity")})
    found, said = met(tmp_path)
    assert found == pytest.approx(0.6, abs=1e-3) and '"utotal,vtotal" is used' in said


@pytest.mark.parametrize("depths", [[0.5], [0, 50, 100]])
def test_a_glider_s_file_needs_a_depth_for_its_current(tmp_path, depths):
    write(tmp_path, [0, 1, 2], depths=depths)
    assert_refuses(tmp_path, "--dive-depth", flags="-o targets")
    assert score(tmp_path, "-o targets --current-depth=0").returncode == 0
