"""What each stretch of the route is for, on `coverage_stretches` and `current_stretch`."""

from itertools import groupby, pairwise

import numpy as np
from harness import EVERY_MESSAGE, grid, positions, room
from std_srvs.srv import Trigger

from coverage_planner.msg import Progress, Stretch, Stretches


def spans_all_of(path, stretches):
    joined = all(one.last_pose == after.first_pose for one, after in pairwise(stretches))
    ends = stretches[0].first_pose, stretches[-1].last_pose
    return joined and ends == (0, len(path.poses) - 1)


def metres_of(path, stretches, kind):
    steps = np.hypot(*np.diff(positions(path), axis=0).T)
    return sum(steps[one.first_pose : one.last_pose].sum() for one in stretches if one.kind == kind)


def plan_with_a_lap(stack, **fields):
    assert stack.set_parameter("laps", 1).successful
    return stack.plan(clearance=0.2, **fields)


def test_every_vehicles_path_is_marked_and_a_stop_takes_the_marks_away(stack):
    heard = stack.listen(Stretches, "coverage_stretches", EVERY_MESSAGE)
    result = plan_with_a_lap(stack, vehicles=2)
    marked = stack.until(lambda: heard)[-1]
    assert marked.header == result.path.header
    lapped = 0
    for vehicle, route in enumerate(result.routes):
        own = [one for one in marked.stretches if one.vehicle == vehicle]
        assert spans_all_of(route.path, own) and metres_of(route.path, own, Stretch.LANE) > 5
        lapped += metres_of(route.path, own, Stretch.LAP)
    # Round the walls and round the pillar, 0.45 m from each.
    assert 42 < lapped < 44.5

    stack.call(Trigger, "stop")
    stack.until(lambda: not heard[-1].stretches)


def test_the_current_stretch_follows_the_vehicle_and_is_none_when_it_has_no_leg(stack):
    current = stack.listen(Stretch, "current_stretch", EVERY_MESSAGE)
    assert stack.until(lambda: current)[0].kind == Stretch.NONE
    plan_with_a_lap(stack)
    assert stack.set_parameter("leg_tolerance", 0.1).successful
    stack.run("demo_vehicle.py", x=1.0, y=1.0, speed=8.0, lookahead=0.15)
    stack.until(lambda: stack.progress and stack.progress[-1].state == Progress.FINISHED)
    stack.until(lambda: current[-1].kind == Stretch.NONE)
    work = [one.kind for one in current if one.kind in (Stretch.LAP, Stretch.LANE)]
    assert [kind for kind, _ in groupby(work)] == [Stretch.LAP, Stretch.LANE]
    assert Stretch.TURN in [one.kind for one in current]


def test_a_mended_lap_is_still_a_lap(stack):
    heard = stack.listen(Stretches, "coverage_stretches", EVERY_MESSAGE)
    assert stack.set_parameter("auto_replan", True).successful
    path = plan_with_a_lap(stack).path
    before = stack.until(lambda: heard)[-1].stretches
    cells = np.array(room().data).reshape(80, 100)
    cells[75:, 48:52] = 100
    stack.maps.publish(grid(cells))
    stack.until(lambda: len(stack.paths) > 1 and len(heard) > 1)

    mended, after = stack.paths[-1], heard[-1].stretches
    assert spans_all_of(mended, after)
    assert [one.kind for one in after] == [one.kind for one in before]
    assert metres_of(mended, after, Stretch.LAP) > metres_of(path, before, Stretch.LAP) + 0.02
