"""Plans a table of option mixes with two builds, and compares their routes, time and memory.

`python3 benches/mixes.py BEFORE AFTER` takes the two programs. A change that should leave routes
alone must print `same` on every line.
"""

import argparse
import statistics
from pathlib import Path

from runs import ROOT, Run

MAPS = ROOT / "examples/maps"
HARBOUR = "{maps}/harbour.yaml --radius=25 --clearance=8 --start=60,60"
FLAT = "{maps}/flat.wkt --radius=0.2 --clearance=0.17 --start=0.5,0.5"
BASIN = "{maps}/basin.wkt --radius=2 --clearance=1 --start=3,3"
BAY = (
    "{maps}/bay.asc --vertical=up --min-depth=5 --area={maps}/bay_block.geojson --clearance=15 "
    "--start=-22.3585,48.746 --sensor=multibeam --overlap=15 --run-in=30"
)
BANK = (
    "{maps}/bank.geojson --radius=800 --speed=0.45 --start=-22.43,48.72 --clearance=100 "
    "--dive-depth=100 --current-file={maps}/bank_tides.nc --departure=2026-06-01T06:00Z"
)
SIDE_SCAN = "--sensor=side-scan --nadir-gap=3 --run-in=15"
FLEET = "--vehicles=3 --separation=30"

PLAIN = {
    "harbour": HARBOUR,
    "harbour, tsp": f"{HARBOUR} --backend=tsp",
    "harbour, mst": f"{HARBOUR} --backend=mst",
    "harbour, fleet": f"{HARBOUR} {FLEET}",
    "harbour, time limit": f"{HARBOUR} --time-limit=3000",
    "harbour, prior": f"{HARBOUR} --prior={{maps}}/harbour_prior.yaml --time-limit=5000",
    "flat": FLAT,
    "flat, voronoi": f"{FLAT} --backend=voronoi",
    "basin, laps": f"{BASIN} --laps=2",
}
MIXED = {
    "turns": f"{HARBOUR} --turn-radius=30",
    "turns, tsp": f"{HARBOUR} --turn-radius=30 --backend=tsp",
    "turns, fleet, current": f"{HARBOUR} --turn-radius=30 {FLEET} --current=0.2,0",
    "turns, time limit": f"{HARBOUR} --turn-radius=30 --time-limit=3000",
    "side-scan": f"{HARBOUR} {SIDE_SCAN}",
    "side-scan, turns": f"{HARBOUR} {SIDE_SCAN} --turn-radius=15",
    "side-scan, fleet": f"{HARBOUR} {SIDE_SCAN} {FLEET}",
    "multibeam": BAY,
    "multibeam, turns": f"{BAY} --turn-radius=20",
    "line of sight": f"{HARBOUR} --line-of-sight",
    "two passes, time limit": f"{HARBOUR} --passes=2 --time-limit=6000",
    "forecast": BANK,
    "forecast, turns": f"{BANK} --turn-radius=100",
}


def compare(name: str, job: str, planners: list[Path], repeats: int) -> float:
    """Prints one line, and gives how many times as fast the second planner is."""
    arguments = [word.format(maps=MAPS) for word in job.split()]
    # Taking turns shares the machine's slow moments between the two.
    turns = [
        [Run("plan", *arguments, "--planning-time=60", planner=planner) for planner in planners]
        for _ in range(repeats)
    ]
    before, after = turns[0]
    seconds = [statistics.median(turn[which].seconds for turn in turns) for which in (0, 1)]
    old, new = before.metrics, after.metrics
    changes = (
        f"duration x{new['duration'] / old['duration']:.3f}"
        f"  turns {old['turns']:.0f} > {new['turns']:.0f}"
        f"  missed {old['missed_percent']:.2f} > {new['missed_percent']:.2f} %"
    )
    print(
        f"{name:24}{seconds[0]:5.2f} > {seconds[1]:5.2f} s {after.megabytes:4.0f} MB ",
        "same" if before.routes == after.routes else changes,
        flush=True,
    )
    return seconds[0] / seconds[1]


def compare_all(before: Path, after: Path, repeats: int = 3) -> None:
    for title, jobs in (("Plain", PLAIN), ("Mixed", MIXED)):
        print(f"\n{title} jobs, before > after: whole process, median of {repeats}")
        speedups = [compare(name, job, [before, after], repeats) for name, job in jobs.items()]
        print(f"{statistics.geometric_mean(speedups):.2f} times as fast, as a geometric mean")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("before", type=Path)
    parser.add_argument("after", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    compare_all(options.before, options.after, options.repeats)
