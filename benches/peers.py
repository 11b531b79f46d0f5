"""Other people's planners, called as their users would."""

import math
import time
from pathlib import Path

import numpy as np
import shapely
import yaml
from PIL import Image


def free_piece(path: Path, start: tuple[float, float]) -> shapely.Polygon:
    """The start's piece of a map_server map, simplified by one cell."""
    about = yaml.safe_load(path.read_text())
    darkness = 1 - np.asarray(Image.open(path.parent / about["image"]).convert("L"))[::-1] / 255
    is_free = (1 - darkness if about["negate"] else darkness) <= about["free_thresh"]
    strips = []
    for y, row in enumerate(is_free):
        ends = np.flatnonzero(np.diff(row, prepend=False, append=False))
        strips.extend(shapely.box(ends[::2], y, ends[1::2], y + 1))
    x, y, yaw = about["origin"]
    turn = about["resolution"] * np.array(
        [[math.cos(yaw), math.sin(yaw)], [-math.sin(yaw), math.cos(yaw)]]
    )
    free = shapely.transform(shapely.union_all(strips), lambda cells: cells @ turn + (x, y))
    piece = min(shapely.get_parts(free), key=shapely.Point(start).distance)
    return piece.simplify(about["resolution"])


def mow(path: Path, radius: float, start: tuple[float, float]) -> float:
    """Seconds for coverage-path-planner: lanes and one lap of each edge, scaled to 0.5 m lanes."""
    import coverage_path_planner as peer

    scale = 0.25 / radius

    def polygon(ring: shapely.LinearRing) -> peer.Polygon:
        return peer.Polygon([peer.Point(x * scale, y * scale) for x, y in ring.coords[:-1]])

    piece = free_piece(path, start)
    world = peer.Environment(polygon(piece.exterior))
    for hole in piece.interiors:
        world.addObstacle(polygon(hole))
    settings = peer.PathSettings()
    settings.pattern, settings.offset, settings.distanceToBorder = "lines", 0.5, 0.25
    settings.mowArea = settings.mowBorder = settings.mowExclusionsBorder = True
    settings.borderLaps = settings.exclusionsBorderLaps = 1
    began = time.perf_counter()
    peer.PathService().computeFullTask(
        world, settings, peer.Point(start[0] * scale, start[1] * scale)
    )
    return time.perf_counter() - began


def lkh(file: Path, optimum: float) -> str:
    import elkai

    rows = [line.split() for line in file.read_text().splitlines()]
    cities = {row[0]: (float(row[1]), float(row[2])) for row in rows if row and row[0].isdigit()}
    began = time.perf_counter()
    tour = [cities[name] for name in elkai.Coordinates2D(cities).solve_tsp(runs=1)]
    seconds = time.perf_counter() - began
    length = sum(int(math.dist(*step) + 0.5) for step in zip(tour, tour[1:], strict=False))
    return f"{100 * (length / optimum - 1):.2f} % over, {seconds:.2f} s"
