"""Whole runs of the planner, with their time and memory."""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
PLANNER = ROOT / "target/release/coverage-planner"


class Run:
    """One whole process of the planner."""

    def __init__(self, *arguments: object, threads: str = "", planner: Path = PLANNER) -> None:
        with tempfile.TemporaryDirectory() as folder:
            output, usage = Path(folder, "plan.json"), Path(folder, "usage")
            # A child forked from Python would count Python's memory as its own.
            command = ["/usr/bin/time", "-f%M", "-o", usage, planner, *arguments, "-o", output]
            environment = {**os.environ, "RAYON_NUM_THREADS": threads}
            began = time.perf_counter()
            subprocess.run(list(map(str, command)), capture_output=True, env=environment)
            self.seconds = time.perf_counter() - began
            self.megabytes = int(usage.read_text().split()[-1]) / 1024
            plan = json.loads(output.read_text())
        self.metrics: dict[str, float] = plan["metrics"]
        self.routes: list[list[list[float]]] = [route["waypoints"] for route in plan["routes"]]
        self.waypoints = self.routes[0]


def median_run(*arguments: object, repeats: int = 3, threads: str = "") -> Run:
    runs = [Run(*arguments, threads=threads) for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]
