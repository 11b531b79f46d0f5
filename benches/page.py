"""The size of a long plan's page, and the time until headless Chromium has painted it."""

import itertools
import os
import shutil
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Browser, sync_playwright
from runs import Run

REPEATS = 5
FEWEST_WAYPOINTS, MOST_MEGABYTES, MOST_SECONDS = 100_000, 10.0, 2.0
# In cells of 5 cm.
HALL_SIDE, POST_SPACING = 4400, 40
PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def hall_of_posts(folder: Path) -> list[object]:
    """A plan that dodges 12,000 posts, so that the map and the gaps are large too."""
    random, cells = np.random.default_rng(0), np.full((HALL_SIDE, HALL_SIDE), 254, np.uint8)
    for corner in itertools.product(range(0, HALL_SIDE, POST_SPACING), repeat=2):
        row, column = np.array(corner) + random.integers(10, 24, 2)
        cells[row : row + 6, column : column + 6] = 0
    Image.fromarray(cells).save(folder / "hall.png")
    (folder / "hall.yaml").write_text(
        "image: hall.png\nresolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\n"
        "occupied_thresh: 0.65\nfree_thresh: 0.196\n"
    )
    flags = ["--radius=0.2", "--clearance=0.15", "--start=0.3,0.3", "--backend=mst"]
    return ["plan", folder / "hall.yaml", *flags, "--planning-time=600"]


def wobbling_survey(folder: Path) -> list[object]:
    """A track over 10 km square that leaves a gap at every wobble."""
    (folder / "sea.wkt").write_text("POLYGON((0 0,10000 0,10000 10000,0 10000,0 0))")
    along, random = np.linspace(20, 9980, 500), np.random.default_rng(0)
    lanes = [
        np.column_stack([along[:: (-1) ** lane], 25 + 50 * lane + random.uniform(-4, 4, 500)])
        for lane in range(200)
    ]
    np.savetxt(folder / "track.csv", np.vstack(lanes), "%.2f", ",")
    return ["score", folder / "sea.wkt", folder / "track.csv", "--radius=25"]


def seconds_to_open(browser: Browser, path: Path) -> float:
    """Until a screenshot of it has been taken, in a tab that has no cache."""
    page = browser.new_page(viewport={"width": 1400, "height": 880})
    began = time.perf_counter()
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-state=ready]")
    page.evaluate(PAINTED)
    page.screenshot(type="jpeg")
    seconds = time.perf_counter() - began
    page.close()
    return seconds


def time_pages() -> bool:
    """Says whether all are small and quick enough."""
    print(f"\nPages, opened in Chromium, median of {REPEATS}")
    are_within = []
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        for job in (hall_of_posts, wobbling_survey):
            name, path = job.__name__, Path(folder, "plan.html")
            run = Run(*job(Path(folder)), "-o", path)
            waypoints, megabytes = len(run.waypoints), path.stat().st_size / 1e6
            seconds = statistics.median(seconds_to_open(browser, path) for _ in range(REPEATS))
            writing = run.seconds - run.metrics["planning_time"]
            print(
                f"{name:18}{waypoints} waypoints, written in {writing:.1f} s, {megabytes:.1f} MB, "
                f"open in {seconds:.2f} s",
                flush=True,
            )
            is_long = waypoints >= FEWEST_WAYPOINTS
            are_within.append(is_long and megabytes < MOST_MEGABYTES and seconds <= MOST_SECONDS)
    return all(are_within)
