"""Times a replan from 100,000 readings: `python3 benches/sources.py [PROGRAM]`.

It fails if one takes over 2 s or 200 MB.
"""

import argparse
import random
import sys
import tempfile
from pathlib import Path

from runs import PLANNER, Run

READINGS, SECONDS, BACKGROUND = 100_000, 0.1, 20.0
JOB = f"--radius=6 --start=5,5 --open --background={BACKGROUND} --source-rate=5 --standoff=1.5"


def row(index: int, strength: float) -> str:
    """On lanes to and fro over 120 x 90 m, by a source at (50, 40)."""
    x, y = 3 + 114 * abs(2 * (index / 2000 % 1) - 1), 3 + 84 * index / READINGS
    rate = BACKGROUND + strength * 5 * (6**2 + 1.5**2) / ((x - 50) ** 2 + (y - 40) ** 2 + 1.5**2)
    counts, elapsed = 0, random.expovariate(rate)
    while elapsed < SECONDS:
        counts, elapsed = counts + 1, elapsed + random.expovariate(rate)
    return f"{x:.3f},{y:.3f},{counts},{SECONDS}\n"


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, nargs="?", default=PLANNER)
    planner, is_within_limits = parser.parse_args().program, True
    random.seed(0)
    with tempfile.TemporaryDirectory() as folder:
        basin, counts = Path(folder, "basin.wkt"), Path(folder, "counts.csv")
        basin.write_text("POLYGON ((0 0, 120 0, 120 90, 0 90))")
        for strength in (0, 1, 30):
            rows = (row(index, strength) for index in range(READINGS))
            counts.write_text("x,y,counts,seconds\n" + "".join(rows))
            run = Run("plan", basin, "--readings", counts, *JOB.split(), planner=planner)
            print(f"strength {strength:2}: {run.seconds:.2f} s, {run.megabytes:.0f} MB")
            is_within_limits &= run.seconds <= 2 and run.megabytes <= 200
    return is_within_limits


if __name__ == "__main__":
    sys.exit(not main())
