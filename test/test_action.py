"""The action protocol, and the process's life."""

import signal
import uuid

import pytest
from action_msgs.msg import GoalInfo, GoalStatus
from action_msgs.srv import CancelGoal
from harness import PATIENCE, Goal, Result, slow_goal
from unique_identifier_msgs.msg import UUID

from coverage_planner.action import PlanCoverage


def fresh_id():
    return UUID(uuid=list(uuid.uuid4().bytes))


def cancel(stack, **goal_info):
    service = "plan_coverage/_action/cancel_goal"
    return stack.call(CancelGoal, service, goal_info=GoalInfo(**goal_info))


def test_feedback_advances_and_a_cancel_ends_the_goal(stack):
    heard = []
    handle = stack.send(slow_goal(), feedback_callback=lambda sent: heard.append(sent.feedback))
    stack.until(lambda: any(feedback.stage == "routing" for feedback in heard))
    progress = [feedback.progress for feedback in heard]
    assert progress == sorted(progress) and 0 < progress[-1] < 1

    assert len(stack.wait(handle.cancel_goal_async()).goals_canceling) == 1
    answer = stack.finish(handle)
    assert answer.status == GoalStatus.STATUS_CANCELED
    assert answer.result.error_code == Result.CANCELLED
    result = stack.plan()
    assert stack.until(lambda: stack.paths) == [result.path]


def test_a_new_goal_preempts_the_running_one(stack):
    first, second = stack.send(slow_goal()), stack.send(Goal())
    answer = stack.finish(first)
    assert answer.status == GoalStatus.STATUS_ABORTED
    assert answer.result.error_code == Result.PREEMPTED
    assert stack.finish(second).status == GoalStatus.STATUS_SUCCEEDED


def test_a_refused_goal_does_not_preempt_and_cancel_all_works(stack):
    running = stack.send(slow_goal())
    assert stack.plan(backend="zigzag").error_code == Result.UNKNOWN_BACKEND
    assert [info.goal_id for info in cancel(stack).goals_canceling] == [running.goal_id]
    assert stack.finish(running).status == GoalStatus.STATUS_CANCELED


def test_cancelling_what_is_not_running(stack):
    handle = stack.send(Goal())
    stack.finish(handle)
    codes = CancelGoal.Response
    assert cancel(stack, goal_id=handle.goal_id).return_code == codes.ERROR_GOAL_TERMINATED
    assert cancel(stack, goal_id=fresh_id()).return_code == codes.ERROR_UNKNOWN_GOAL_ID
    assert cancel(stack).return_code == codes.ERROR_REJECTED


def test_a_cancel_that_races_with_completion_agrees_with_the_result(stack):
    for _ in range(30):
        handle = stack.send(Goal(backend="mst", sensor_radius=2.0))
        cancelled = stack.wait(handle.cancel_goal_async()).goals_canceling
        expected = GoalStatus.STATUS_CANCELED if cancelled else GoalStatus.STATUS_SUCCEEDED
        assert stack.finish(handle).status == expected


def test_a_goal_id_in_use_is_rejected(stack):
    service, kind = "plan_coverage/_action/send_goal", PlanCoverage.Impl.SendGoalService
    goal_id = fresh_id()
    assert stack.call(kind, service, goal_id=goal_id).accepted
    assert not stack.call(kind, service, goal_id=goal_id).accepted


def test_a_result_can_be_fetched_again_until_it_expires(stack):
    handle = stack.send(Goal())
    assert stack.finish(handle) == stack.finish(handle)
    assert stack.set_parameter("result_timeout", 0.1).successful
    stack.until(lambda: stack.finish(handle).status == GoalStatus.STATUS_UNKNOWN)
    assert stack.finish(handle).result.error_code == Result.UNKNOWN_GOAL


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_goal_and_the_process_cleanly(stack, sent):
    handle = stack.send(slow_goal())
    result = handle.get_result_async()
    # An answer on the same service shows that the request above has arrived.
    kind = PlanCoverage.Impl.GetResultService
    stack.call(kind, "plan_coverage/_action/get_result", goal_id=fresh_id())
    stack.planner.send_signal(sent)
    assert stack.wait(result).result.error_code == Result.SHUTTING_DOWN
    assert stack.planner.wait(PATIENCE) == 0
