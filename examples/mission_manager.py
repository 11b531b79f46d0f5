#!/usr/bin/env python3
"""Asks coverage_planner for a route, and prints what comes back."""

import argparse
import sys
import time
from pathlib import Path

import rclpy
from rclpy.action import ActionClient
from rclpy.node import Node
from rclpy.utilities import remove_ros_args

from coverage_planner.action import PlanCoverage

PATIENCE = 30.0


def plan(node: Node, client: ActionClient, goal: PlanCoverage.Goal) -> PlanCoverage.Result:
    def show(message: PlanCoverage.Impl.FeedbackMessage) -> None:
        node.get_logger().info(f"{message.feedback.stage}: {message.feedback.progress:.0%}")

    sent = client.send_goal_async(goal, feedback_callback=show)
    rclpy.spin_until_future_complete(node, sent, timeout_sec=PATIENCE)
    if not sent.done():
        sys.exit("coverage_planner did not answer; is it still running?")
    finished = sent.result().get_result_async()
    rclpy.spin_until_future_complete(node, finished)
    return finished.result().result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backend", default="", help="default: the node's parameter")
    parser.add_argument("--save", type=Path, help="write the path's poses to this CSV file")
    arguments = parser.parse_args(remove_ros_args()[1:])

    rclpy.init()
    node = rclpy.create_node("mission_manager")
    client = ActionClient(node, PlanCoverage, "plan_coverage")
    if not client.wait_for_server(timeout_sec=PATIENCE):
        sys.exit("nothing serves plan_coverage; start coverage_planner in this namespace")

    # Just after start-up the planner may not have heard the map or the pose yet.
    deadline = time.monotonic() + PATIENCE
    while True:
        result = plan(node, client, PlanCoverage.Goal(backend=arguments.backend))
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
    if arguments.save:
        rows = (f"{at.pose.position.x},{at.pose.position.y}\n" for at in result.path.poses)
        arguments.save.write_text("x,y\n" + "".join(rows))


if __name__ == "__main__":
    main()
