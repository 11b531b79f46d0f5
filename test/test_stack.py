"""Fitting a vehicle's stack as it is."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import Point, PoseStamped, PoseWithCovarianceStamped
from harness import LATCHED, Result, box, grid, link, pose, positions, room, slow_goal
from nav_msgs.msg import OccupancyGrid, Odometry
from rclpy.qos import qos_profile_sensor_data
from tf2_msgs.msg import TFMessage


def with_odom(stack):
    """odom is at (3, 1) in the map, and turned a quarter turn left."""
    static = stack.node.create_publisher(TFMessage, "/tf_static", LATCHED)
    static.publish(link(stack, "map", "odom", 3.0, 1.0, math.pi / 2))
    stack.maps.publish(room())
    return stack


@pytest.mark.parametrize(
    "source, kind",
    [
        ("pose", PoseStamped),
        ("pose_with_covariance", PoseWithCovarianceStamped),
        ("odometry", Odometry),
    ],
)
def test_a_best_effort_pose_in_another_frame(new_stack, source, kind):
    stack = with_odom(new_stack().start_planner("-r", "pose:=where", pose_source=source))
    publisher, message = stack.node.create_publisher(kind, "where", qos_profile_sensor_data), kind()
    message.header.frame_id = "odom"
    (message.pose if source == "pose" else message.pose.pose).position.x = 1.0
    result = stack.plan_until(Result.NONE, lambda: publisher.publish(message), backend="mst")
    assert positions(result.path)[0] == pytest.approx((3, 2))


def test_the_pose_from_tf_and_polygons_in_another_frame(new_stack):
    stack = with_odom(new_stack().start_planner(pose_source="tf"))
    assert '"base_link"' in stack.plan_until(Result.FRAME_MISMATCH).error_msg
    tf = stack.node.create_publisher(TFMessage, "/tf", 10)

    def at(age):
        return lambda: tf.publish(link(stack, "odom", "base_link", 1.0, 1.0, age=age))

    assert '"map"' in stack.plan_until(Result.STALE_POSE, at(60)).error_msg
    result = stack.plan_until(Result.NONE, at(0), frame_id="odom", areas=[box(0, 0, 6, 2)])
    points = positions(result.path)
    assert points[0] == pytest.approx((2, 2))
    assert points[:, 0].max() < 3.3 and points[:, 1].max() > 6


def test_a_stale_pose(bare):
    stack = bare
    stack.maps.publish(room())
    old = pose(1.0, 1.0)
    old.header.stamp = stack.now(60)
    message = stack.plan_until(Result.STALE_POSE, lambda: stack.poses.publish(old)).error_msg
    assert f"{stack.namespace}/pose" in message and "pose_timeout" in message


def test_a_volatile_map_and_why_there_is_none_yet(new_stack):
    stack = new_stack().start_planner("-r", "map:=chart")
    assert f"{stack.namespace}/chart; nothing publishes" in stack.plan().error_msg
    publisher = stack.node.create_publisher(OccupancyGrid, "chart", 1)
    stack.until(lambda: "has sent none" in stack.plan().error_msg)
    stack.plan_until(Result.NONE, lambda: publisher.publish(room()), starts=[pose(1.0, 1.0)])


def test_a_costmap_is_not_inflated_twice(new_stack):
    stack = new_stack().start_planner(map_type="costmap", clearance=1.0)
    cells = np.full((60, 60), 99)
    cells[5:-5, 5:-5] = 80
    stack.give(grid(cells), (1.0, 1.0))
    points = positions(stack.plan().path)
    assert 0.5 < points.min() < 1.1 and 4.9 < points.max() < 5.5


def test_a_keep_out_mask_topic(stack):
    mask = grid(np.full((8, 3), 100), resolution=1.0)
    mask.info.origin.position.x = 7.0
    stack.node.create_publisher(OccupancyGrid, "keepout_mask", LATCHED).publish(mask)
    stack.until(lambda: positions(stack.plan(backend="mst", preview=True).path)[:, 0].max() < 7)


def test_parameter_files_as_users_write_them(new_stack, tmp_path):
    stack, file = new_stack(), tmp_path / "boat.yaml"
    file.write_text(
        "/**/coverage_planner: {ros__parameters: {sensor_radius: 2}}\n"
        f"{stack.namespace[1:]}: {{coverage_planner: {{ros__parameters: {{speed: 3}}}}}}\n"
        "/other/coverage_planner: {ros__parameters: {seed: 9}}\n"
    )
    stack.start_planner("--params-file", file)
    assert [stack.get_parameter(name) for name in ("sensor_radius", "speed", "seed")] == [2, 3, 0]


def test_two_planners_do_not_interfere(new_stack):
    first, second = new_stack().start_planner(), new_stack().start_planner()
    first.give(room(), (1.0, 1.0))
    assert second.plan().error_code == Result.NO_MAP
    second.give(room(), (9.0, 7.0))
    results = [stack.plan(backend="mst") for stack in (first, second)]
    for stack, result in zip((first, second), results, strict=True):
        assert stack.until(lambda stack=stack: stack.paths) == [result.path]


def test_a_goal_in_longitude_and_latitude(bare):
    goal = {"crs": "wgs84", "sensor_radius": 10.0, "starts": [pose(6.001, 52.001)]}
    goal["free_space"] = [box(6, 52, 6.004, 52.002)]
    result = bare.plan(**goal)
    assert (result.origin[0].x, result.origin[0].y) == (6.002, 52.001)
    assert result.path.header.frame_id == "coverage_local"
    assert result.metrics.coverable_area == pytest.approx(274.7 * 222.5, rel=0.005)
    placed = bare.plan(**goal, origin=[Point(x=6.001, y=52.001)]).path
    assert (placed.header.frame_id, tuple(positions(placed)[0])) == ("map", (0, 0))


def test_a_client_that_vanishes_does_not_stop_the_node(stack, new_stack):
    other = new_stack(stack.namespace)
    other.until(other.client.server_is_ready)
    other.send(slow_goal()).get_result_async()
    other.close()
    assert stack.plan().error_code == Result.NONE
