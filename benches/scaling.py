"""Plans a square sea with islands, and one of ten times the area, with each sensor."""

import math
import statistics
import sys
import tempfile
from pathlib import Path

from runs import PLANNER, Run

SMALL_SIDE, ISLAND_SPACING, ISLAND_SIDE = 1000, 500, 60
CELL = 25
REPEATS = 3
MOST_SLOWDOWN = 12
JOB = "--radius=25 --clearance=8 --start=40,40 --planning-time=600"
SENSORS = {
    "disc": "",
    "disc, turns": "--turn-radius=30",
    "side-scan": "--sensor=side-scan --nadir-gap=3 --run-in=15",
    "multibeam": "--sensor=multibeam --run-in=15 --depth={floor} --vertical=down --min-depth=2",
    "line of sight": "--line-of-sight",
    "two passes": "--passes=2",
}


def square(x: float, y: float, side: float) -> str:
    corners = [(x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y)]
    return "(" + ", ".join(f"{east} {north}" for east, north in corners) + ")"


def write_sea(folder: Path, side: float) -> tuple[Path, Path]:
    """The map, and a floor that rolls between 9 and 15 m deep."""
    places = range(ISLAND_SPACING // 2, int(side) - 2 * ISLAND_SIDE, ISLAND_SPACING)
    islands = [square(x, y, ISLAND_SIDE) for x in places for y in places]
    sea, floor = folder / f"sea{side:.0f}.wkt", folder / f"floor{side:.0f}.asc"
    sea.write_text(f"POLYGON ({', '.join([square(0, 0, side), *islands])})")
    cells = math.ceil(side / CELL)
    row = " ".join(f"{12 + 3 * math.sin(column * CELL / 200):.2f}" for column in range(cells))
    header = f"ncols {cells}\nnrows {cells}\nxllcorner 0\nyllcorner 0\ncellsize {CELL}\n"
    floor.write_text(header + f"{row}\n" * cells)
    return sea, floor


def is_linear(planner: Path = PLANNER) -> bool:
    print(f"\n1 km2 > 10 km2: whole process, median of {REPEATS}")
    slowdowns = []
    with tempfile.TemporaryDirectory() as folder:
        seas = [write_sea(Path(folder), SMALL_SIDE * math.sqrt(area)) for area in (1, 10)]
        for name, flags in SENSORS.items():
            jobs = [[sea, *f"{JOB} {flags}".format(floor=floor).split()] for sea, floor in seas]
            runs = [[Run("plan", *job, planner=planner) for _ in range(REPEATS)] for job in jobs]
            small, large = (statistics.median(run.seconds for run in own) for own in runs)
            slowdowns.append(large / small)
            print(
                f"{name:16}{small:5.2f} > {large:5.2f} s, {large / small:4.1f} times, "
                f"{runs[1][0].megabytes:.0f} MB",
                flush=True,
            )
    return max(slowdowns) <= MOST_SLOWDOWN


if __name__ == "__main__":
    sys.exit(not is_linear(Path(sys.argv[1]) if len(sys.argv) > 1 else PLANNER))
