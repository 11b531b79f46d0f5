"""`follow_coverage`, stalls, and mending, with a vehicle that the test moves itself."""

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from harness import Followed, Result, grid, pose, positions
from std_srvs.srv import SetBool, Trigger

from coverage_planner.msg import Gap, LegOutcome, Progress


def state(stack):
    return stack.progress[-1].state if stack.progress else None


def start_vehicle(stack):
    assert stack.set_parameter("leg_tolerance", 0.1).successful
    stack.run("demo_vehicle.py", x=1.0, y=1.0, speed=8.0, lookahead=0.15)


def drive_blind(stack, from_percent, metres):
    """The tool is off for a stretch, which leaves a real gap."""
    stack.until(lambda: stack.progress[-1].covered_percent > from_percent)
    stack.call(SetBool, "pause_recording", data=True)
    left = stack.progress[-1].remaining_length - metres
    stack.until(lambda: stack.progress[-1].remaining_length < left)
    stack.call(SetBool, "pause_recording", data=False)


def test_a_route_that_ends_short_says_so_and_following_goes_back_for_the_gap(stack):
    stack.plan(clearance=0.2)
    start_vehicle(stack)
    drive_blind(stack, 10, 10)
    stack.until(lambda: state(stack) == Progress.FINISHED)
    assert stack.progress[-1].covered_percent < 95 and "was asked" in stack.progress[-1].message

    refused = stack.finish(stack.follow(gap_rounds=0))
    assert (refused.status, refused.result.error_code) == (
        GoalStatus.STATUS_ABORTED,
        Followed.INCOMPLETE,
    )
    assert refused.result.left[0].reason == Gap.NOT_REACHED and refused.result.left[0].area > 2

    heard = []
    ended = stack.finish(stack.follow(feedback=heard, coverage=99.0))
    assert (ended.status, ended.result.error_code) == (GoalStatus.STATUS_SUCCEEDED, Followed.NONE)
    assert ended.result.covered_percent > 98.5 and ended.result.rounds >= 1
    assert heard[0].covered_percent < 95 < heard[-1].covered_percent
    stack.until(lambda: not stack.legs[-1].poses)


def test_progress_tells_of_each_new_route_though_the_state_stays_the_same(stack):
    radii = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
    lengths = [stack.plan(backend="mst", sensor_radius=radius).metrics.length for radius in radii]
    stack.until(lambda: stack.progress[-1].remaining_length == pytest.approx(lengths[-1], abs=0.1))
    told = [progress.remaining_length for progress in stack.progress]
    assert all(pytest.approx(length, abs=0.1) in told for length in lengths)


def test_bad_goals_are_refused(stack):
    def code(**fields):
        return stack.finish(stack.follow(**fields)).result.error_code

    assert code() == Followed.NO_ROUTE
    stack.plan(backend="mst", vehicles=2)
    assert code() == Followed.NO_POSE
    stack.plan(backend="mst")
    assert code(coverage=101.0) == code(gap_rounds=-2) == Followed.INVALID_SETTING
    stack.call(Trigger, "stop")
    assert code() == Followed.NO_ROUTE


@pytest.mark.parametrize(
    "interrupt, code, stops",
    [
        (lambda stack, goal: goal.cancel_goal_async(), Followed.CANCELLED, True),
        (lambda stack, goal: stack.call(Trigger, "stop"), Followed.CANCELLED, True),
        (lambda stack, goal: stack.planner.terminate(), Followed.SHUTTING_DOWN, True),
        (lambda stack, goal: stack.follow(), Followed.PREEMPTED, False),
    ],
)
def test_ways_to_end_early(stack, interrupt, code, stops):
    stack.plan(backend="mst")
    goal = stack.follow()
    ended = goal.get_result_async()
    stack.get_parameter("speed")
    interrupt(stack, goal)
    result = stack.wait(ended).result
    assert result.error_code == code and 0 < result.covered_percent < 5
    stack.until(lambda: bool(stack.legs[-1].poses) != stops)


def creep_along(stack, points):
    for x, y in points:
        stack.show(pose(float(x), float(y)))


@pytest.mark.parametrize("says_so", [True, False])
def test_a_leg_ends_though_the_last_pose_falls_short_of_it(stack, says_so):
    outcomes = stack.node.create_publisher(LegOutcome, "leg_outcome", 10)
    assert stack.set_parameter("leg_tolerance", 0.08).successful
    if says_so:
        # Once it has heard any outcome, the node waits for the controller's word.
        stack.until(outcomes.get_subscription_count)
        outcomes.publish(LegOutcome())
    stack.plan()
    leg = stack.until(lambda: stack.legs)[0]
    points = positions(leg)
    creep_along(stack, points[np.hypot(*(points - points[-1]).T) > 0.2])
    if says_so:
        outcomes.publish(LegOutcome(leg_stamp=leg.header.stamp, outcome=LegOutcome.REACHED))
    stack.until(lambda: len(stack.legs) > 1)
    assert tuple(positions(stack.legs[1])[0]) == tuple(points[-1])


def test_walls_that_flicker_are_never_a_reason_to_replan(new_stack):
    random = np.random.default_rng(0)

    def redrawn():
        cells = np.full((160, 200), 100)
        cells[1:-1, 1:-1] = 100 * (random.random((158, 198)) < 0.1)
        cells[2:-2, 2:-2] = 0
        return grid(cells, resolution=0.05)

    stack = new_stack().start_planner(auto_replan=True, clearance=0.45, stop_distance=0.5)
    cells = np.full((160, 200), 100)
    cells[1:-1, 1:-1] = 0
    stack.give(grid(cells, resolution=0.05), (5.0, 4.0))
    length = stack.plan_until(Result.NONE).metrics.length
    for _ in range(10):
        stack.maps.publish(redrawn())
        heard = len(stack.progress)
        stack.until(lambda heard=heard: len(stack.progress) > heard)
    stack.until(lambda: len(stack.paths) > 1)
    assert all(path.poses for path in stack.paths + stack.legs)
    assert np.hypot(*np.diff(positions(stack.paths[-1]), axis=0).T).sum() < 1.03 * length
