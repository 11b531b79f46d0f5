"""Makes pages with the command line, and uses them as a person would."""

import io
import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).parents[2]
MAPS = ROOT / "examples/maps"
PLANNER = os.environ.get("COVERAGE_PLANNER", ROOT / "target/debug/coverage-planner")
HARBOUR = [MAPS / "harbour.yaml", "--radius=25", "--clearance=8"]
FROM_THE_SLIPWAY = [*HARBOUR, "--start=60,60", "--backend=tsp"]


def run(*arguments, status=0):
    done = subprocess.run([PLANNER, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done


def box(path, left, bottom, right, top):
    corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
    path.write_text(f"POLYGON(({','.join(f'{x} {y}' for x, y in corners)}))")
    return path


def line(path, places):
    path.write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in places))
    return path


def routes_in(path):
    """Each as rows of time, x and y."""
    routes = json.loads(path.read_text())["routes"]
    return [np.column_stack([own["times"], np.array(own["waypoints"])[:, :2]]) for own in routes]


def place_at(route, time):
    return np.array([np.interp(time, route[:, 0], route[:, axis]) for axis in (1, 2)]).T


def pixels_of(png):
    return np.array(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


class Player:
    def __init__(self, page):
        self.page, self.map = page, page.locator("#map")

    def text(self, selector):
        return self.page.locator(selector).inner_text()

    def settle(self):
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")

    def picture(self):
        self.settle()
        return pixels_of(self.map.screenshot())

    def seek(self, share):
        self.page.locator("#time").fill(str(share))

    def layer(self, name):
        return self.page.get_by_role("checkbox", name=name)

    def show_only(self, *names):
        for label in self.page.locator("#layers label:has(input)").all():
            label.locator("input").set_checked(label.inner_text().startswith(names))

    def position(self):
        return np.array(re.match(r"x (\S+) m, y (\S+) m", self.text("#pointer")).groups(), float)

    def hover(self, x, y):
        self.settle()
        self.map.hover(position={"x": x, "y": y})
        return self.position()

    def pixel_of(self, places):
        """Rows and columns of `picture`, going by the coordinates that the page gives."""
        near, far = np.array([100, 100]), np.array([800, 500])
        first, second = self.hover(*near.tolist()), self.hover(*far.tolist())
        pixels = near + (np.array(places) - first) / (second - first) * (far - near)
        return tuple(np.floor(pixels).astype(int).T[::-1])

    def colours_at(self, places):
        where = self.pixel_of(places)
        return self.picture()[where]

    def middle_colour(self):
        picture = self.picture()
        return picture[len(picture) // 2, picture.shape[1] // 2]

    def pixels_per_metre(self):
        self.settle()
        length, unit = self.text("#scale").split()
        metres = float(length) * {"m": 1, "km": 1000}[unit]
        return self.page.locator("#scale").bounding_box()["width"] / metres

    def figure(self, name):
        return self.page.locator(f"#figures tr:has(th:text-is('{name}')) td").inner_text()
