"""The optimal-control problem as Ibrahim, Rego and Busvelle (2025) state it, in CasADi.

The arctan rate is sampled at the knots, and summed over every knot and every cell as one matrix
expression. Knots are a sensor radius apart, and cells a quarter of one, as in the ocp backend.
"""

import time
from pathlib import Path

import casadi
import numpy as np
import shapely

PEAK_RATE, SHARPNESS = 5.0, 10.0
LENGTH_WEIGHT, OBSTACLE_WEIGHT = 0.1, 1.0


def solve(
    basin: Path, first_guess: list[list[float]], radius: float, hessian: str, limit: float
) -> tuple[list[list[float]], float, str]:
    """The route, the seconds that IPOPT took, and how it ended. Lengths inside are in radii."""
    water = shapely.transform(shapely.from_wkt(basin.read_text()), lambda points: points / radius)
    tour = shapely.LineString(np.array(first_guess)[:, :2] / radius)
    count = int(tour.length) + 2
    shares = np.linspace(0, 1, count)
    guess = shapely.get_coordinates(shapely.line_interpolate_point(tour, shares, normalized=True))
    left, bottom, right, top = water.bounds
    x, y = np.meshgrid(np.arange(left + 0.125, right, 0.25), np.arange(bottom + 0.125, top, 0.25))
    cells = np.c_[x.ravel(), y.ravel()][shapely.contains_xy(water, x, y).ravel()]

    problem = casadi.Opti()
    knots = problem.variable(count, 2)
    squared = (
        casadi.repmat(casadi.sum2(knots**2).T, len(cells), 1)
        - 2 * casadi.DM(cells) @ knots.T
        + np.tile((cells**2).sum(axis=1, keepdims=True), count)
    )
    rate = PEAK_RATE * (0.5 - casadi.atan(SHARPNESS * (squared - 1)) / np.pi)
    missed = casadi.sum1(casadi.exp(-casadi.sum2(rate))) / 16
    steps = casadi.sum2((knots[1:, :] - knots[:-1, :]) ** 2)
    cost = missed + LENGTH_WEIGHT * casadi.sum1(casadi.sqrt(steps + 1e-4))
    for island in map(shapely.Polygon, water.interiors):
        centre = np.tile(island.centroid.coords[0], (count, 1))
        depth = island.area / np.pi - casadi.sum2((knots - centre) ** 2)
        cost += OBSTACLE_WEIGHT * casadi.sum1(casadi.exp(depth))
    problem.minimize(cost)
    problem.subject_to(steps <= 1)
    problem.subject_to(problem.bounded(left, knots[:, 0], right))
    problem.subject_to(problem.bounded(bottom, knots[:, 1], top))
    problem.subject_to([guess[0] == knots[0, :].T, guess[-1] == knots[-1, :].T])
    problem.set_initial(knots, guess)
    options = {"max_wall_time": limit, "hessian_approximation": hessian, "print_level": 0}
    problem.solver("ipopt", {"print_time": False}, {**options, "sb": "yes", "tol": 1e-4})

    began = time.perf_counter()
    solution = problem.solve_limited()
    seconds = time.perf_counter() - began
    return (solution.value(knots) * radius).tolist(), seconds, solution.stats()["return_status"]
