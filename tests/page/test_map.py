"""What the map shows, against the plan's own files and plain geometry."""

import math
import re

import numpy as np
import pytest
from browsing import FROM_THE_SLIPWAY, HARBOUR, MAPS, box, line, place_at, routes_in, run
from geographiclib.geodesic import Geodesic
from PIL import Image

PAPER, GAP = (255, 255, 255), (213, 94, 0)
BAY = [
    *(MAPS / "bay.asc", "--vertical=up", "--min-depth=5", "--area", MAPS / "bay_block.geojson"),
    *("--start=-22.3585,48.746", "--clearance=15", "--sensor=multibeam", "--cross-lines=2"),
    *("--backend=tsp", "--coverage=97"),
]
BANK = [
    *(MAPS / "bank.geojson", "--radius=800", "--speed=0.45", "--start=-22.43,48.72"),
    *("--current-file", MAPS / "bank_tides.nc", "--departure=2026-06-01T06:00Z", "--backend=mst"),
]


def is_swath(colours):
    return (colours[..., 2] > 230) & (colours[..., 0] < 220)


def test_the_swath_the_vehicles_and_the_curve_follow_the_plans_times(play, tmp_path):
    field = box(tmp_path / "field.wkt", 5000, -300, 5300, -100)
    fleet = ["--vehicles=2", "--separation=20", "--endurance=900", "--turnaround=200"]
    job = [field, "--radius=10", "--start=5010,-290", "--backend=tsp", *fleet]
    player = play("plan", *job, "-o", tmp_path / "plan.json")
    routes = routes_in(tmp_path / "plan.json")
    duration = max(route[-1, 0] for route in routes)
    places = np.random.default_rng(0).uniform((5003, -297), (5297, -103), (1500, 2))
    lattice = (np.mgrid[5001:5300:2, -299:-100:2].T @ [1, 1j]).ravel()
    player.show_only("Swath")

    for share in (0.8, 0.2, 0.55):
        player.seek(share)
        driven = [place_at(route, np.arange(0, share * duration, 0.5)) for route in routes]
        away = np.array([np.hypot(*(np.vstack(driven) - place).T).min() for place in places])
        vehicles = np.array([track[-1] for track in driven])
        is_clear = np.array([np.hypot(*(vehicles - place).T).min() > 16 for place in places])
        is_clear &= (np.abs(away - 10) > 1.5) & (places[:, 1] > -280)
        assert (is_swath(player.colours_at(places)) == (away < 10))[is_clear].all()
        seen = float(re.search(r"(\S+) % seen", player.text("#clock"))[1])
        passed = np.vstack(driven) @ [1, 1j]
        is_seen = [abs(passed - place).min() < 10 for place in lattice]
        assert seen == pytest.approx(100 * np.mean(is_seen), abs=1)

        underway = [own for own in routes if own[0, 0] < share * duration < own[-1, 0]]
        hulls = player.colours_at([place_at(own, share * duration) for own in underway])
        assert len(hulls) and (hulls.min(axis=1) < 60).all()


def test_a_side_scan_leaves_its_nadir_and_a_wall_casts_a_shadow(play, tmp_path):
    track = line(tmp_path / "track.csv", [(10, 30), (90, 30)])
    field = box(tmp_path / "field.wkt", 0, 0, 100, 60)
    player = play("score", field, track, "--radius=20", "--sensor=side-scan", "--nadir-gap=6")
    player.show_only("Swath")
    seen = is_swath(player.colours_at([(50, 33), (50, 42), (50, 18), (50, 53), (4, 40)]))
    assert seen.tolist() == [False, True, True, False, False]

    hall = tmp_path / "hall.wkt"
    hall.write_text("POLYGON((0 0,100 0,100 60,0 60,0 0),(20 36,80 36,80 38,20 38,20 36))")
    player = play("score", hall, track, "--radius=20", "--line-of-sight")
    assert is_swath(player.colours_at([(50, 34), (50, 44)])).tolist() == [True, False]


def chart(folder):
    pixels = np.full((300, 400, 3), (230, 220, 180), np.uint8)
    pixels[40:260, 30:370] = (156, 192, 249)
    Image.fromarray(pixels).save(folder / "chart.png")
    return [
        folder / "chart.png",
        "--water=auto",
        "--resolution=2",
        "--start=200,200",
        "--radius=30",
    ]


def kept_out(folder):
    wall = box(folder / "wall.wkt", 100, 330, 140, 720)
    return [*FROM_THE_SLIPWAY, "--keep-out", wall, "--laps=1", "--current=0.3,0", "--coverage=97"]


@pytest.mark.parametrize(
    ("job", "layers"),
    [
        (kept_out, "Lanes Laps Turns Swath Gaps Unreachable Keep-outs Current"),
        (lambda _: BAY, "Cross Transits Swath Depth"),
        (lambda _: [*HARBOUR, "--start=60,60", "--backend=voronoi"], "Regions"),
        (lambda _: [*FROM_THE_SLIPWAY, "--vehicles=3", "--split=voronoi"], "Regions"),
        (chart, "Chart Swath"),
    ],
)
def test_each_layer_can_be_switched_off_and_on(play, tmp_path, job, layers):
    player = play("plan", *job(tmp_path))
    whole = player.picture()
    for name in layers.split():
        player.layer(name).uncheck()
        assert (player.picture() != whole).any(), name
        player.layer(name).check()
        assert np.abs(player.picture() - whole).max() < 40, name


def test_the_current_turns_with_the_tide(play):
    player = play("plan", *BANK)
    player.show_only("Current")
    hours = float(player.figure("duration").split()[0]) / 3600

    def arrows(after_hours):
        player.seek(round(after_hours / hours, 6))
        return np.abs(player.picture() - (0, 112, 90)).max(axis=2) < 30

    def likeness(one, other):
        return (one & other).sum() / (one | other).sum()

    first = arrows(1)
    assert "2026-06-01 07:00 UTC" in player.text("#clock").replace("06:59", "07:00")
    assert likeness(first, arrows(1 + 12.42)) > 2 * likeness(first, arrows(1 + 3.1))


def test_a_search_has_its_chance_of_detection_and_resuming_what_was_seen(play, tmp_path):
    prior = ["--prior", MAPS / "harbour_prior.yaml", "--time-limit=3000"]
    player = play("plan", *FROM_THE_SLIPWAY, *prior)
    shown = float(re.search(r"(\S+) % detection", player.text("#clock"))[1])
    assert shown == pytest.approx(float(player.figure("detection").split()[0]), abs=0.06)

    field = box(tmp_path / "field.wkt", 0, 0, 100, 60)
    driven = line(tmp_path / "driven.csv", [(0, 50), (100, 50)])
    player = play("plan", field, "--radius=10", "--start=5,5", "--resume", driven)
    player.seek(0)
    player.show_only("Swath")
    before, later = player.colours_at([(50, 52), (50, 25)])
    assert tuple(later) == PAPER and tuple(before) != PAPER and not is_swath(before)
    assert float(re.search(r"(\S+) % seen", player.text("#clock"))[1]) == pytest.approx(33, abs=1)


def test_coordinates_scale_and_north_hold_far_from_the_origin(play, tmp_path):
    field = box(tmp_path / "field.wkt", 200_000, 90_000, 200_300, 90_200)
    player = play("plan", field, "--radius=20", "--crs=local", "--origin=179,70")
    first, second = player.hover(100, 300), player.hover(700, 300)
    assert player.pixels_per_metre() == pytest.approx(600 / (second - first)[0], rel=0.01)

    bearing = math.degrees(math.atan2(*second))
    truth = Geodesic.WGS84.Direct(70, 179, bearing, math.hypot(*second))
    north, west = re.search(r"(\S+)° N, (\S+)° W", player.text("#pointer")).groups()
    assert (float(north), -float(west)) == pytest.approx((truth["lat2"], truth["lon2"]), abs=5e-6)
    needle = player.page.locator("#north svg").evaluate("svg => parseFloat(svg.style.rotate)")
    assert needle == pytest.approx(bearing - truth["azi2"], abs=0.05) and needle < -4


def test_a_click_goes_to_the_gap_the_clearance_and_the_warning(play, tmp_path):
    hall = tmp_path / "hall.wkt"
    hall.write_text("POLYGON((0 0,400 0,400 60,0 60,0 0),(300 32,310 40,290 40,300 32))")
    lanes = [(5, 10), (395, 10), (395, 30), (5, 30), (5, 50), (100, 50), (120, 45), (140, 50)]
    track = line(tmp_path / "track.csv", [*lanes, (395, 50)])
    player = play("score", hall, track, "--radius=10", "--clearance=3", status=1)
    assert "Unsafe in 1 place" in player.text("#verdict")
    fitted = player.pixels_per_metre()

    player.page.get_by_role("button", name="Largest gap").click()
    assert player.position() == pytest.approx((120, 58), abs=8)
    assert tuple(player.middle_colour()) == GAP and player.pixels_per_metre() > 2 * fitted
    for name in ("Tightest clearance: 2.000 m", "comes within 2.000 m"):
        player.page.get_by_role("button", name="Fit").click()
        player.page.get_by_role("button", name=name).click()
        assert player.position() == pytest.approx((300, 30), abs=0.1)

    player = play("plan", hall, "--radius=10", "--start=5,5", "--endurance=600", "--backend=tsp")
    player.page.get_by_role("button", name="too far for any trip").click()
    assert player.position()[0] > 310 and tuple(player.middle_colour()) == GAP


def test_a_report_has_the_track_beside_its_plan_and_what_was_missed(play, tmp_path):
    field = box(tmp_path / "field.wkt", 0, 0, 100, 40)
    planned = line(tmp_path / "plan.csv", [(5, 10), (95, 10), (95, 30), (5, 30)])
    track = line(tmp_path / "track.csv", [(5, 10), (95, 10), (95, 30), (50, 30)])
    job = ["score", field, track, "--plan", planned, "--radius=10"]
    player = play(*job)
    for row in run(*job).stdout.splitlines():
        if not row.startswith("planning time"):
            assert player.figure(row[:16].strip()) == row[17:]
    assert tuple(player.colours_at([(20, 36)])[0]) == GAP
    player.layer("Letters").uncheck()
    rows, columns = player.pixel_of([(10, 30), (35, 30)])
    undriven = np.s_[rows[0] - 3 : rows[0] + 4, columns[0] : columns[1]]
    assert player.picture()[undriven][..., 0].min() < 130
    player.layer("Plan").uncheck()
    assert (player.picture()[undriven] == GAP).all()


def test_compare_shows_each_backend_in_turn(play):
    player = play("compare", "--random=2")
    names = player.page.locator("#comparison th[scope=row]").all_inner_texts()
    assert sorted(names) == ["mst", "mst-hex", "ocp", "tsp", "voronoi"]
    pictures = set()
    for name in ("tsp", "mst", "mst-hex"):
        player.page.get_by_role("radio", name=name, exact=True).check()
        assert player.figure("backend") == name
        pictures.add(player.picture().tobytes())
    assert len(pictures) == 3


def test_a_wild_fix_does_not_shrink_the_map(play, tmp_path):
    track = line(tmp_path / "track.csv", [(60, 60), (500, 60), (4e5, 3e5), (500, 110), (60, 110)])
    assert play("score", *HARBOUR, track, status=1).pixels_per_metre() > 0.5


def test_a_track_of_one_point_has_a_page(play, tmp_path):
    field = box(tmp_path / "field.wkt", 0, 0, 100, 60)
    player = play("score", field, line(tmp_path / "moored.csv", [(50, 30)]), "--radius=10")
    player.page.get_by_role("button", name="Play").click()
    assert is_swath(player.colours_at([(50, 36), (50, 44)])).tolist() == [True, False]
    assert "NaN" not in player.text("body")
