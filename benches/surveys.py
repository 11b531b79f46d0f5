"""Times plans for multibeams, side-scans and line of sight."""

import csv
import tempfile
from pathlib import Path

from runs import median_run

MOST_SECONDS, MOST_MEGABYTES = 10, 500
Row = dict[str, str]


def multibeam_job(row: Row, folder: Path, area: Path) -> list[object]:
    left, bottom, right, top = map(float, row["box"].split(","))
    corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
    area.write_text("POLYGON ((" + ", ".join(f"{x} {y}" for x, y in corners) + "))")
    job: list[object] = [folder / row["raster"], "--sensor=multibeam", f"--area={area}"]
    for name in ("vertical", "start", "min_depth", "clearance", "run_in"):
        job.append(f"--{name.replace('_', '-')}={row[name]}")
    if row["crs"] != "-":
        job.append(f"--crs={row['crs']}")
    elif max(abs(left), abs(right)) <= 360:
        job.append("--crs=wgs84")
    return job


def sight_job(row: Row, folder: Path) -> list[object]:
    job: list[object] = [folder / row["map"], f"--start={row['x']},{row['y']}"]
    job += [f"--radius={row['radius']}", f"--clearance={row['clearance']}"]
    if float(row["gap"]) == 0:
        return [*job, "--line-of-sight"]
    return [*job, "--sensor=side-scan", f"--nadir-gap={row['gap']}", f"--run-in={row['run_in']}"]


def time_cases(table: Path) -> bool:
    """Prints a line for each, and says whether all kept within the time and the memory."""
    print(f"\n{table.name}: whole process, median of 3")
    are_within = True
    for row in csv.DictReader(table.open(), delimiter="\t"):
        with tempfile.NamedTemporaryFile(suffix=".wkt") as area:
            if "raster" in row:
                job = multibeam_job(row, table.parent, Path(area.name))
            else:
                job = sight_job(row, table.parent)
            run = median_run("plan", *job, "--open", "--planning-time=60")
        is_within = run.seconds <= MOST_SECONDS and run.megabytes <= MOST_MEGABYTES
        are_within &= is_within
        print(
            f"{row['name']:18}{run.seconds:5.1f} s {run.megabytes:4.0f} MB",
            f"missed {run.metrics['missed_percent']:.2f} %  ALOP {run.metrics['alop']:.3f}",
            "" if is_within else f"over {MOST_SECONDS} s or {MOST_MEGABYTES} MB",
            sep="  ",
            flush=True,
        )
    return are_within
