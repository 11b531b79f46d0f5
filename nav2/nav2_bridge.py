#!/usr/bin/env python3
"""Sends each `coverage_leg` to Nav2's `follow_path`, and reports back on `leg_outcome`."""

import copy
import signal
import sys
import time
from typing import Any

import rclpy
from action_msgs.msg import GoalStatus
from builtin_interfaces.msg import Time
from nav_msgs.msg import Path
from rclpy.action import ActionClient
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future

from coverage_planner.msg import LegOutcome, Progress

try:
    from nav2_msgs.action import FollowPath
except ImportError:
    sys.exit("the Nav2 bridge needs nav2_msgs; install Nav2, or source the workspace that has it")

PERIOD = 0.05
# Seconds between tries while the controller server is absent, inactive or not ready.
RETRY_PERIOD = 0.5
# An answer can be lost just after discovery, so a goal is sent again after this many seconds.
ANSWER_TIME = 3.0

# FollowPath's error codes. Humble has none, and its aborts count as giving up.
SET_UP_WRONGLY = {
    100: "an unknown error; check goal_checker_id and progress_checker_id, and see its log",
    101: "it has no such controller; add config/nav2_controller.yaml to Nav2's parameters",
}
NOT_READY = {102: "it has no transform to the robot", 107: "its costmap is out of date"}
IN_TROUBLE = {
    103: "the robot is too far from the leg",
    104: "it found no safe command in time",
    105: "the robot made no progress",
    106: "it found no safe command",
}


def without_stamps(leg: Path) -> Path:
    """Nav2 checks the goal at the path's stamp, against a transform that grows old."""
    path = copy.deepcopy(leg)
    for stamped in (path, *path.poses):
        stamped.header.stamp = Time()
    return path


class Bridge(Node):
    def __init__(self) -> None:
        super().__init__("coverage_nav2_bridge")
        self.plugins = {
            name: self.declare_parameter(name, default).value
            for name, default in [
                ("controller_id", "CoverageFollowPath"),
                ("goal_checker_id", "coverage_goal_checker"),
                ("progress_checker_id", "coverage_progress_checker"),
            ]
        }
        self.controller_timeout = self.seconds("controller_timeout", 20.0)
        self.planner_timeout = self.seconds("planner_timeout", 5.0)

        # The leg to drive, whether Nav2 has still to be sent it, and the goal that Nav2 runs.
        self.leg: Path | None = None
        self.is_unsent = False
        self.goal: Any = None
        # A goal request that Nav2 has not answered.
        self.request: Future | None = None
        self.excuse = ""
        self.trying_since = self.tried_at = self.sent_at = 0.0
        self.planner_heard = time.monotonic()

        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self.controller = ActionClient(self, FollowPath, "follow_path")
        self.outcomes = self.create_publisher(LegOutcome, "leg_outcome", 10)
        self.create_subscription(Path, "coverage_leg", self.take_leg, latched)
        self.create_subscription(Progress, "coverage_progress", self.hear_planner, latched)

    def seconds(self, name: str, default: float) -> float:
        return float(self.declare_parameter(name, default).value)

    def hear_planner(self, _: Progress) -> None:
        self.planner_heard = time.monotonic()

    def take_leg(self, leg: Path) -> None:
        self.planner_heard = self.trying_since = time.monotonic()
        self.leg = leg if leg.poses else None
        self.is_unsent, self.tried_at = True, 0.0
        self.excuse = "it did not answer"

    def step(self) -> None:
        """Brings Nav2 into line with the leg. One request at a time keeps goals in order."""
        now = time.monotonic()
        if self.leg and now - self.planner_heard > self.planner_timeout:
            self.report(LegOutcome.UNUSABLE, "the bridge stopped hearing the planner")
        if self.request and now - self.sent_at > ANSWER_TIME:
            self.request, self.is_unsent = None, True
        if self.leg and self.is_unsent and now - self.trying_since > self.controller_timeout:
            self.report(LegOutcome.UNUSABLE, f"follow_path: {self.excuse}")
        if self.request:
            return
        if not self.leg:
            self.cancel()
        elif self.is_unsent and now - self.tried_at > RETRY_PERIOD:
            self.send(self.leg)

    def send(self, leg: Path) -> None:
        self.tried_at = time.monotonic()
        if not self.controller.server_is_ready():
            self.excuse = "nothing serves it; start Nav2, in this namespace"
            return
        goal = FollowPath.Goal(path=without_stamps(leg))
        for name, plugin in self.plugins.items():
            if hasattr(goal, name):
                setattr(goal, name, plugin)
        self.is_unsent, self.sent_at = False, self.tried_at
        self.request = self.controller.send_goal_async(goal)
        self.request.add_done_callback(lambda answer: self.take_answer(leg, answer))

    def take_answer(self, leg: Path, answer: Future) -> None:
        goal = answer.result()
        if answer is not self.request:
            if goal.accepted:
                goal.cancel_goal_async()
            return
        self.request = None
        if goal.accepted:
            self.goal = goal
            goal.get_result_async().add_done_callback(
                lambda ended: self.take_result(leg, goal, ended.result())
            )
        else:
            self.is_unsent, self.excuse = True, "it rejects goals; activate the controller server"

    def take_result(self, leg: Path, goal: Any, ended: Any) -> None:
        if goal is self.goal:
            self.goal = None
        # A leg that was replaced comes back aborted, and says nothing of the present one.
        if leg is not self.leg:
            return
        code = getattr(ended.result, "error_code", 0)
        if ended.status == GoalStatus.STATUS_SUCCEEDED:
            self.report(LegOutcome.REACHED, "")
        elif code in NOT_READY:
            self.try_again(NOT_READY[code])
        elif code in SET_UP_WRONGLY:
            self.report(LegOutcome.UNUSABLE, f"follow_path: {SET_UP_WRONGLY[code]}")
        elif code == 0 and hasattr(ended.result, "error_code"):
            self.report(LegOutcome.UNUSABLE, "follow_path: another client took it over")
        else:
            self.report(LegOutcome.GAVE_UP, IN_TROUBLE.get(code, "follow_path was aborted"))

    def try_again(self, excuse: str) -> None:
        """A leg that has been partly driven is not sent again, as Nav2 would go back to its start."""
        if time.monotonic() - self.sent_at > ANSWER_TIME:
            self.report(LegOutcome.GAVE_UP, excuse)
        else:
            self.is_unsent, self.excuse = True, excuse

    def report(self, outcome: int, message: str) -> None:
        if self.leg:
            stamp = self.leg.header.stamp
            self.outcomes.publish(LegOutcome(leg_stamp=stamp, outcome=outcome, message=message))
        if message:
            self.get_logger().warning(message)
        self.leg = None

    def cancel(self) -> Future | None:
        goal, self.goal = self.goal, None
        return goal.cancel_goal_async() if goal else None

    def stop_the_robot(self) -> None:
        self.leg = None
        deadline = time.monotonic() + 2.0
        while self.request and time.monotonic() < deadline:
            rclpy.spin_once(self, timeout_sec=PERIOD)
        if cancelled := self.cancel():
            rclpy.spin_until_future_complete(self, cancelled, timeout_sec=2.0)


def main() -> None:
    # rclpy's own handlers would shut it down before the robot could be stopped.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: signals.append(number))
    bridge = Bridge()
    while not signals:
        rclpy.spin_once(bridge, timeout_sec=PERIOD)
        bridge.step()
    bridge.stop_the_robot()


if __name__ == "__main__":
    main()
