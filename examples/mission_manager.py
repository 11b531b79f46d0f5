#!/usr/bin/env python3
"""Asks coverage_planner for a route, sees it through if asked to, and prints what comes back."""

import argparse
import contextlib
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import rclpy
from rclpy.action import ActionClient
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.utilities import remove_ros_args

from coverage_planner.action import FollowCoverage, PlanCoverage

PATIENCE = 30.0


def call(node: Node, action: Any, name: str, goal: Any, show: Callable[[Any], None]) -> Any:
    client = ActionClient(node, action, name)
    if not client.wait_for_server(timeout_sec=PATIENCE):
        sys.exit(f"nothing serves {name}; start coverage_planner in this namespace")
    # The planner drops a goal that comes before the middleware can carry the answer back.
    for _ in range(3):
        sent = client.send_goal_async(goal, feedback_callback=lambda heard: show(heard.feedback))
        rclpy.spin_until_future_complete(node, sent, timeout_sec=PATIENCE / 3)
        if sent.done():
            break
    else:
        sys.exit("coverage_planner did not answer; is it still running?")
    finished = sent.result().get_result_async()
    rclpy.spin_until_future_complete(node, finished)
    if not finished.done():
        raise KeyboardInterrupt
    client.destroy()
    return finished.result().result


def plan(node: Node, goal: PlanCoverage.Goal) -> PlanCoverage.Result:
    def show(feedback: PlanCoverage.Feedback) -> None:
        node.get_logger().info(
            f"{feedback.stage}: {feedback.progress:.0%}", throttle_duration_sec=1
        )

    # The planner waits a little for its map and pose, but a whole stack may take longer to start.
    deadline = time.monotonic() + PATIENCE
    while True:
        result = call(node, PlanCoverage, "plan_coverage", goal, show)
        if result.error_code not in (result.NO_MAP, result.NO_POSE) or time.monotonic() > deadline:
            break
        time.sleep(0.5)
    if result.error_code != result.NONE:
        sys.exit(f"error {result.error_code}: {result.error_msg}")

    print(f"{result.backend}: {len(result.path.poses)} poses in '{result.path.header.frame_id}'")
    for name in result.metrics.get_fields_and_field_types():
        print(f"  {name:22}{getattr(result.metrics, name):12.3f}")
    for warning in result.warnings:
        print(f"warning: {warning}")
    sys.stdout.flush()
    return result


def follow(node: Node) -> None:
    def show(feedback: FollowCoverage.Feedback) -> None:
        text = f"{feedback.covered_percent:.1f} % covered: {feedback.message}"
        node.get_logger().info(text, throttle_duration_sec=10)

    result = call(node, FollowCoverage, "follow_coverage", FollowCoverage.Goal(), show)
    print(f"{result.covered_percent:.2f} % covered", end=" ")
    print(f"after {result.rounds} round(s) for gaps and {result.setbacks} setback(s)")
    for gap in result.left[:10]:
        print(f"  at ({gap.position.x:.2f}, {gap.position.y:.2f}), {gap.message}")
    if result.error_code != result.NONE:
        sys.exit(f"error {result.error_code}: {result.error_msg}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backend", default="", help="default: the node's parameter")
    parser.add_argument("--save", type=Path, help="write the path's poses to this CSV file")
    parser.add_argument("--follow", action="store_true", help="go on until the area is covered")
    arguments = parser.parse_args(remove_ros_args()[1:])

    rclpy.init()
    node = rclpy.create_node("mission_manager")
    path = plan(node, PlanCoverage.Goal(backend=arguments.backend)).path
    if arguments.save:
        rows = (f"{at.pose.position.x},{at.pose.position.y}\n" for at in path.poses)
        arguments.save.write_text("x,y\n" + "".join(rows))
    if arguments.follow:
        follow(node)


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        main()
