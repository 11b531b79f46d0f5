"""Times the planner beside other planners, one at a time, on this machine."""

import argparse
import csv
import json
import multiprocessing
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import paper_ocp
import peers

ROOT = Path(__file__).parent.parent
PLANNER = ROOT / "target/release/coverage-planner"
BASIN = ROOT / "examples/maps/basin.wkt"
BASIN_RADIUS, BASIN_START = 6.25, "3.125,3.125"


class Run:
    """One whole process of the planner."""

    def __init__(self, *arguments: object, threads: str = "") -> None:
        with tempfile.TemporaryDirectory() as folder:
            output, usage = Path(folder, "plan.json"), Path(folder, "usage")
            # A child forked from Python would count Python's memory as its own.
            command = ["/usr/bin/time", "-f%M", "-o", usage, PLANNER, *arguments, "-o", output]
            environment = {**os.environ, "RAYON_NUM_THREADS": threads}
            began = time.perf_counter()
            subprocess.run(list(map(str, command)), capture_output=True, env=environment)
            self.seconds = time.perf_counter() - began
            self.megabytes = int(usage.read_text().split()[-1]) / 1024
            plan = json.loads(output.read_text())
        self.metrics: dict[str, float] = plan["metrics"]
        self.waypoints: list[list[float]] = plan["routes"][0]["waypoints"]


def median_run(*arguments: object, repeats: int = 3, threads: str = "") -> Run:
    runs = [Run(*arguments, threads=threads) for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def seconds_within(limit: float, work: Callable[..., object], *arguments: object) -> str:
    """Runs `work` in a process of its own, and ends it at the limit."""
    with multiprocessing.Pool(1) as pool:
        try:
            return str(pool.apply_async(work, arguments).get(limit))
        except multiprocessing.TimeoutError:
            return f"not done in {limit:.0f} s"


def cases(table: Path) -> None:
    print("\nWhole process, median of 3, in s / MB; coverage-path-planner's planning alone, in s")
    for case in csv.DictReader(table.open(), delimiter="\t"):
        path, start = table.parent / case["map"], (float(case["x"]), float(case["y"]))
        job = ["plan", path, "--radius", case["radius"], "--clearance", case["clearance"]]
        job.append(f"--start={start[0]},{start[1]}")
        runs = {name: median_run(*job, "--backend", name) for name in ("mst", "tsp", "auto")}
        ours = "  ".join(f"{n} {r.seconds:.3f} / {r.megabytes:3.0f}" for n, r in runs.items())
        peer = ""
        if path.suffix == ".yaml":
            peer = seconds_within(120, peers.mow, path, float(case["radius"]), start)
        print(f"{case['map']:48}{ours}  {peer}", flush=True)


def threads() -> None:
    harbour = ["plan", ROOT / "examples/maps/harbour.yaml", "--clearance=8", "--backend=ocp"]
    print("\nocp on the example harbour, whole process, median of 3")
    for radius in (25, 10):
        one, two = (median_run(*harbour, f"--radius={radius}", threads=n).seconds for n in "12")
        print(f"radius {radius} m: {one:.2f} s on one thread, {two:.2f} s on two: {one / two:.2f}x")


def paper(limit: float) -> None:
    print("\nA basin, closed route")
    job = ["plan", BASIN, f"--radius={BASIN_RADIUS}", f"--start={BASIN_START}"]
    runs = [Run(*job, "--backend=ocp") for _ in range(11)]
    ours, uar = statistics.median(run.seconds for run in runs), runs[0].metrics["uar_percent"]
    print(f"ocp: {ours:.3f} s, UAR {uar:.2f} %, {runs[0].metrics['length']:.0f} m", flush=True)
    tour = Run(*job, "--backend=mst").waypoints
    for hessian in ("exact", "limited-memory"):
        route, seconds, status = paper_ocp.solve(BASIN, tour, BASIN_RADIUS, hessian, limit)
        with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
            print(*(f"{x},{y}" for x, y in route), sep="\n", file=file, flush=True)
            scored = Run("score", BASIN, file.name, f"--radius={BASIN_RADIUS}").metrics
        print(
            f"CasADi with IPOPT, {hessian} Hessian: {seconds:.1f} s ({seconds / ours:.0f}x), "
            f"UAR {scored['uar_percent']:.2f} %, {scored['length']:.0f} m, {status}",
            flush=True,
        )


def tours(folder: Path) -> None:
    print("\nThe tour solver", flush=True)
    subprocess.run(["cargo", "bench", "-q", "--bench=tour", "--", folder], cwd=ROOT, check=True)
    print("LKH, through elkai, one run")
    for row in csv.DictReader((folder / "optima.tsv").open(), delimiter="\t"):
        file, optimum = folder / f"{row['name']}.tsp", float(row["optimal_length"])
        print(f"{row['name']:10}{seconds_within(60, peers.lkh, file, optimum)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=Path, help="a TSV file: map, radius, clearance, x and y")
    parser.add_argument("--tsplib", type=Path, help="a folder of TSPLIB files and optima.tsv")
    parser.add_argument("--paper-seconds", type=float, default=600, help="IPOPT's cap; 0 skips it")
    parser.add_argument("--no-criterion", action="store_true", help="skip the criterion benches")
    arguments = parser.parse_args()
    if arguments.cases:
        cases(arguments.cases)
    if arguments.tsplib:
        tours(arguments.tsplib.resolve())
    if not arguments.no_criterion:
        threads()
        subprocess.run(["cargo", "bench", "--bench=planning"], cwd=ROOT, check=True)
    if arguments.paper_seconds:
        paper(arguments.paper_seconds)


if __name__ == "__main__":
    main()
