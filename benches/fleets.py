"""Times `voronoi` beside `tsp`, and a large fleet that keeps its separation."""

import csv
import statistics
from pathlib import Path

from runs import Run, median_run

REPEATS = 5
MOST_TIMES_TSP = 2.0
VEHICLES, FLEET_SECONDS = 16, 10.0


def job(table: Path, row: dict[str, str]) -> list[object]:
    flags = [f"--{name}={row[name]}" for name in ("radius", "clearance")]
    return ["plan", table.parent / row["map"], *flags, f"--start={row['x']},{row['y']}"]


def time_cases(table: Path, fleet_maps: list[str]) -> bool:
    """Says whether all are in time. The fleet is planned on the maps with those names."""
    rows = list(csv.DictReader(table.open(), delimiter="\t"))
    print(f"\nWhole process, median of {REPEATS}, in s")
    ratios = []
    for row in rows:
        # Taking turns shares the machine's slow moments between them.
        pairs = [
            [Run(*job(table, row), f"--backend={name}").seconds for name in ("tsp", "voronoi")]
            for _ in range(REPEATS)
        ]
        tsp, voronoi = map(statistics.median, zip(*pairs, strict=True))
        ratios.append(voronoi / tsp)
        print(f"{row['map']:48}tsp {tsp:.3f}  voronoi {voronoi:.3f}  {ratios[-1]:.2f}x", flush=True)
    print(f"Geometric mean {statistics.geometric_mean(ratios):.2f}x, at most {max(ratios):.2f}x")

    print(f"\n{VEHICLES} vehicles, two radii apart, median of 3")
    slowest = 0.0
    for row in (row for row in rows if Path(row["map"]).stem in fleet_maps):
        fleet = f"--vehicles={VEHICLES}", f"--separation={2 * float(row['radius'])}"
        run = median_run(*job(table, row), *fleet)
        slowest = max(slowest, run.seconds)
        print(f"{row['map']:48}{run.seconds:.1f} s, {run.megabytes:.0f} MB", flush=True)
    return max(ratios) <= MOST_TIMES_TSP and slowest <= FLEET_SECONDS
