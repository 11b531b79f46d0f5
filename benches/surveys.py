"""Times plans for multibeams, side-scans, line of sight and current forecasts."""

import csv
import tempfile
from pathlib import Path

from runs import median_run

MOST_SECONDS, MOST_MEGABYTES = 10, 500
Row = dict[str, str]


def write_box(row: Row, area: Path) -> float:
    """Gives the greatest size of its x."""
    left, bottom, right, top = map(float, row["box"].split(","))
    corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
    area.write_text("POLYGON ((" + ", ".join(f"{x} {y}" for x, y in corners) + "))")
    return max(abs(left), abs(right))


def forecast_job(row: Row, folder: Path, area: Path) -> list[object]:
    write_box(row, area)
    flags = [f"--{name}={row[name]}" for name in ("departure", "start", "radius", "speed")]
    return [area, "--crs=wgs84", f"--current-file={folder / row['forecast']}", *flags]


def multibeam_job(row: Row, folder: Path, area: Path) -> list[object]:
    farthest = write_box(row, area)
    job: list[object] = [folder / row["raster"], "--sensor=multibeam", f"--area={area}"]
    for name in ("vertical", "start", "min_depth", "clearance", "run_in"):
        job.append(f"--{name.replace('_', '-')}={row[name]}")
    if row["crs"] != "-":
        job.append(f"--crs={row['crs']}")
    elif farthest <= 360:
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
            if "forecast" in row:
                job = forecast_job(row, table.parent, Path(area.name))
            elif "raster" in row:
                job = [*multibeam_job(row, table.parent, Path(area.name)), "--open"]
            else:
                job = [*sight_job(row, table.parent), "--open"]
            run = median_run("plan", *job, "--planning-time=60")
        is_within = run.seconds <= MOST_SECONDS and run.megabytes <= MOST_MEGABYTES
        are_within &= is_within
        print(
            f"{row['name']:18}{run.seconds:5.1f} s {run.megabytes:4.0f} MB",
            f"missed {run.metrics['missed_percent']:.2f} %  ALOP {run.metrics['alop']:.3f}",
            f"{run.metrics['duration'] / 3600:.1f} h",
            "" if is_within else f"over {MOST_SECONDS} s or {MOST_MEGABYTES} MB",
            sep="  ",
            flush=True,
        )
    return are_within
