"""What the node does about a hazard, with nobody reading its warnings."""

import json
import math
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from action_msgs.msg import GoalStatus, GoalStatusArray
from diagnostic_msgs.msg import DiagnosticArray
from harness import LATCHED, PATIENCE, PROGRAMS, Result, grid, pose, positions, room
from nav_msgs.msg import OccupancyGrid, Path
from std_srvs.srv import Trigger

from coverage_planner.msg import LegOutcome


@pytest.mark.parametrize(
    ("section", "parameter", "advice"),
    [
        ("/**", "clearence", "give clearance"),
        ("/**", "turn-radius", "give turn_radius"),
        ("/**/coverage_planner", "draught", "not a setting"),
        ("planner_server", "clearance", "no section"),
    ],
)
def test_a_parameter_that_would_go_unheard_ends_the_node(
    new_stack, tmp_path, section, parameter, advice
):
    file = tmp_path / "parameters.yaml"
    file.write_text(f"{section}:\n  ros__parameters:\n    {parameter}: 2.0\n")
    captured = {"stderr": subprocess.PIPE, "text": True}
    process = new_stack().run("coverage_planner_node", "--params-file", file, options=captured)
    assert advice in process.communicate(timeout=PATIENCE)[1] and process.returncode == 1


def test_another_node_s_parameter_for_all_is_passed_over(new_stack):
    assert new_stack().start_planner(robot_radius=0.2).get_parameter("clearance") == "auto"


def test_a_state_file_from_another_frame_stops_the_job_until_it_is_reset(new_stack, tmp_path):
    state = tmp_path / "state.json"
    track = {"sensor_radius": 0.5, "points": [[1, 1], [2, 1]]}
    state.write_text(json.dumps({"version": 3, "frame": "warehouse", "tracks": [track]}))
    stack = new_stack().start_planner(state_file=state)
    reports = stack.listen(DiagnosticArray, "/diagnostics", 10)
    stack.give(room(), (1.0, 1.0))
    result = stack.plan(backend="mst")
    assert result.error_code == Result.FRAME_MISMATCH and "reset_coverage" in result.error_msg
    stack.until(lambda: any("warehouse" in own.message for all in reports for own in all.status))
    assert json.loads(state.read_text())["tracks"] == [track]

    stack.call(Trigger, "reset_coverage")
    assert stack.plan(backend="mst").error_code == Result.NONE


def test_a_leg_does_not_end_earlier_than_the_clearance_allows(stack):
    stack.plan(backend="tsp", sensor_radius=1.2, clearance=0.1)
    leg = positions(stack.until(lambda: stack.legs)[0])
    way = np.concatenate([np.linspace(*ends, 5) for ends in zip(leg, leg[1:], strict=False)])
    left = np.r_[np.cumsum(np.hypot(*np.diff(way[::-1], axis=0).T))[::-1], 0]
    for place in way[left > 0.12]:
        stack.show(pose(*place))
    assert len(stack.legs) == 1
    stack.show(pose(*leg[-1]))
    stack.until(lambda: len(stack.legs) > 1)


def test_masks_on_our_topic_and_on_nav2_s_both_count(stack):
    for topic, columns in [("keepout_mask", slice(70, 100)), ("keepout_filter_mask", slice(0, 5))]:
        cells = np.zeros((80, 100))
        cells[:, columns] = 100
        stack.node.create_publisher(OccupancyGrid, topic, LATCHED).publish(grid(cells))

    def is_between_them():
        eastings = positions(stack.plan(backend="tsp", preview=True).path)[:, 0]
        return eastings.min() > 0.74 and eastings.max() < 6.76

    stack.until(is_between_them)


@pytest.mark.parametrize("is_ignored", [False, True])
def test_a_map_s_yaw_is_obeyed_unless_the_node_is_to_do_as_nav2(new_stack, is_ignored):
    stack, turned = new_stack().start_planner(ignore_map_yaw=is_ignored), room()
    turned.info.origin.orientation.z, turned.info.origin.orientation.w = (
        math.sin(0.2),
        math.cos(0.2),
    )
    stack.give(turned, (1.0, 2.0))
    assert (positions(stack.plan(backend="mst").path)[:, 0].min() > 0) == is_ignored


@pytest.mark.parametrize(
    ("status", "later_goals", "outcome"),
    [
        (GoalStatus.STATUS_CANCELED, 0, LegOutcome.UNUSABLE),
        (GoalStatus.STATUS_ABORTED, 1, LegOutcome.UNUSABLE),
        (GoalStatus.STATUS_ABORTED, 0, LegOutcome.GAVE_UP),
    ],
)
def test_with_no_error_codes_a_cancel_or_a_take_over_ends_the_job(
    monkeypatch, status, later_goals, outcome
):
    pytest.importorskip("nav2_msgs", reason="nav2_msgs is not installed")
    monkeypatch.syspath_prepend(PROGRAMS)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    from nav2_bridge import Attempt, Bridge

    bridge, reported = Bridge(), []
    bridge.outcomes = SimpleNamespace(publish=reported.append)
    bridge.leg, bridge.attempt = Path(), Attempt(0.0)
    goals = [GoalStatus() for _ in range(1 + later_goals)]
    for number, goal in enumerate(goals):
        goal.goal_info.goal_id.uuid[0] = goal.goal_info.stamp.sec = number
    bridge.take_statuses(GoalStatusArray(status_list=goals[::-1]))
    as_on_humble = SimpleNamespace(status=status, result=SimpleNamespace())
    bridge.take_result(bridge.attempt, goals[0].goal_info, as_on_humble)
    bridge.destroy_node()
    assert [report.outcome for report in reported] == [outcome]
