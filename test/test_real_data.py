"""Poses, transforms and grids as real stacks send them."""

import math
import signal

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Point, PoseWithCovarianceStamped, Quaternion
from harness import LATCHED, Goal, Result, box, grid, link, pose, positions, room, yaw_of
from nav_msgs.msg import OccupancyGrid
from rcl_interfaces.msg import Log
from rclpy.qos import DurabilityPolicy, QoSProfile
from rosgraph_msgs.msg import Clock
from std_srvs.srv import SetBool, Trigger
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import Marker, MarkerArray

from coverage_planner.msg import Progress

QUICK = {"backend": "mst", "preview": True}
DEEP_LATCH = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def start_of(result):
    return tuple(positions(result.path)[0])


def seen_area(covered):
    return np.count_nonzero(covered[-1].data) * 0.01 if covered else 0


@pytest.mark.parametrize("repeats", [1, 3])
def test_a_wild_pose_does_not_hide_an_obstacle_on_the_stretch_it_skipped(stack, repeats):
    stack.plan(clearance=0.2, areas=[box(0.8, 0.6, 9.0, 1.4)], starts=[pose(1.0, 1.0)])
    leg = positions(stack.until(lambda: stack.legs)[0])
    assert len(leg) > 40
    for place in [leg[-8]] * repeats + [leg[1], leg[2]]:
        stack.show(pose(*place))
    cells, (column, row) = np.array(room().data).reshape(80, 100), (leg[20] * 10).astype(int)
    cells[row, column] = 100
    stack.maps.publish(grid(cells))
    stack.until(lambda: stack.progress[-1].state == Progress.BLOCKED)
    assert len(stack.legs[0].poses) == len(leg) and not stack.until(lambda: stack.legs[1:])[0].poses


def with_ned(stack):
    """MAVROS's map_ned: x north, y east and z down."""
    message = link(stack, "map", "map_ned", 0.0, 0.0)
    message.transforms[0].transform.rotation = Quaternion(x=0.5**0.5, y=0.5**0.5, w=0.0)
    stack.node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(message)


def east_side_in_ned():
    """Rows run east and columns north, so this is everything east of x = 7 and south of y = 6."""
    cells = np.zeros((10, 8))
    cells[7:, :6] = 100
    return grid(cells, resolution=1.0, frame="map_ned")


def test_grids_polygons_and_headings_in_an_upside_down_frame(stack):
    def enters_east_side(result):
        x, y = positions(result.path).T
        assert ((x > 7) & (y > 6)).any()
        return ((x > 7) & (y < 6)).any()

    with_ned(stack)
    assert not enters_east_side(
        stack.plan_until(Result.NONE, keep_out_mask=[east_side_in_ned()], **QUICK)
    )
    assert not enters_east_side(
        stack.plan(frame_id="map_ned", keep_outs=[box(-1, 7, 6, 11)], **QUICK)
    )
    search = stack.plan(prior=[east_side_in_ned()], open=True, preview=True)
    assert np.mean(positions(search.path)[:, 0] > 6.5) > 0.6

    north_east = pose(2.0, 1.5, "map_ned")
    north_east.pose.orientation = Quaternion(z=math.sin(0.15), w=math.cos(0.15))
    end = [Point(x=7.0, y=2.0)]
    result = stack.plan(starts=[north_east], turn_radius=0.3, frame_id="map_ned", end=end, **QUICK)
    assert start_of(result) == pytest.approx((1.5, 2)) and positions(result.path)[
        -1
    ] == pytest.approx((2, 7))
    assert yaw_of(result.path.poses[0]) == pytest.approx(math.pi / 2 - 0.3, abs=0.02)

    stack.node.create_publisher(OccupancyGrid, "keepout_mask", LATCHED).publish(east_side_in_ned())
    stack.until(lambda: not enters_east_side(stack.plan(**QUICK)))


def test_a_tilted_grid_is_refused(stack):
    mask = grid(np.full((2, 2), 100))
    mask.info.origin.orientation = Quaternion(x=math.sin(0.3), w=math.cos(0.3))
    assert "tilted by 34 degrees" in stack.plan(keep_out_mask=[mask]).error_msg


def test_the_leg_is_emptied_on_sigint(stack):
    stack.plan(backend="mst")
    stack.until(lambda: stack.legs)
    stack.planner.send_signal(signal.SIGINT)
    stack.until(lambda: not stack.legs[-1].poses)


def test_many_static_transforms_at_once(new_stack):
    stack = new_stack()
    statics = stack.node.create_publisher(TFMessage, "/tf_static", DEEP_LATCH)
    for number in range(60):
        statics.publish(link(stack, f"f{number}" if number else "map", f"f{number + 1}", 0.05, 0.0))
    stack.start_planner().maps.publish(room())
    result = stack.plan_until(Result.NONE, starts=[pose(0.0, 1.0, "f60")], **QUICK)
    assert start_of(result) == pytest.approx((3, 1))


def test_late_and_broken_transforms_do_not_replace_a_good_one(new_stack):
    stack = new_stack().start_planner(pose_source="tf", pose_timeout=500.0)
    tf = stack.node.create_publisher(TFMessage, "/tf", 10)
    stack.maps.publish(room())
    stack.plan_until(
        Result.NONE, lambda: tf.publish(link(stack, "map", "base_link", 1.0, 1.0)), **QUICK
    )
    tf.publish(link(stack, "map", "base_link", 2.0, 2.0, age=100))
    tf.publish(link(stack, "map", "base_link", math.nan, 2.0))
    # This comes after them on the same topic, so they have been heard once it has.
    tf.publish(link(stack, "map", "marker", 0.0, 0.0))
    assert start_of(stack.plan_until(Result.NONE, frame_id="marker", **QUICK)) == (1, 1)


def test_a_clock_that_jumps_back(new_stack):
    stack = new_stack().start_planner(pose_source="tf", use_sim_time=True)
    clock = stack.node.create_publisher(Clock, "/clock", 1)
    tf = stack.node.create_publisher(TFMessage, "/tf", 10)
    stack.maps.publish(room())
    for second, x in [(1000, 1.0), (3, 2.0)]:
        tick, message = Clock(), link(stack, "map", "base_link", x, 1.0)
        tick.clock.sec = second
        message.transforms[0].header.stamp = tick.clock

        def starts_there(tick=tick, message=message, x=x):
            clock.publish(tick)
            tf.publish(message)
            result = stack.plan(**QUICK)
            return result.path.header.stamp == tick.clock and start_of(result) == (x, 1)

        stack.until(starts_there)


def test_poses_from_the_future_from_the_past_and_with_no_fix(stack):
    late = pose(2.0, 2.0)
    late.header.stamp = stack.now(20)
    for message in (late, pose(math.nan, math.nan)):
        stack.show(message)
    assert start_of(stack.plan(**QUICK)) == (1, 1)

    early = pose(1.2, 1.0)
    early.header.stamp = stack.now(-3600)
    stack.poses.publish(early)
    stack.until(lambda: start_of(stack.plan(**QUICK)) == (1.2, 1))
    assert stack.set_parameter("pose_timeout", 0.3).successful
    stack.plan_until(Result.STALE_POSE, **QUICK)


def test_a_goal_sent_at_start_up_waits_for_its_inputs(new_stack):
    stack, waits = new_stack().start_planner(input_timeout=80.0), []
    replaced = stack.send(Goal(**QUICK))
    cancelled = stack.send(Goal(**QUICK))
    cancelled.cancel_goal_async()
    codes = [stack.finish(goal).result.error_code for goal in (replaced, cancelled)]
    assert codes == [Result.PREEMPTED, Result.CANCELLED]

    ended = stack.send(Goal(**QUICK), feedback_callback=waits.append).get_result_async()
    stack.until(lambda: len(waits) > 1)
    stack.maps.publish(room())
    stack.node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(
        link(stack, "map", "odom", 1.0, 1.0)
    )
    stack.until(lambda: stack.poses.publish(pose(1.0, 0.0, "odom")) or ended.done())
    assert start_of(ended.result().result) == (2, 1)


def test_early_poses_take_the_first_radius_and_a_pause_is_left_out(bare):
    covered = bare.listen(OccupancyGrid, "covered")
    bare.maps.publish(room())
    bare.until(lambda: covered and bare.poses.get_subscription_count())
    for step in range(81):
        if step in (41, 60):
            bare.call(SetBool, "pause_recording", data=step == 41)
        bare.show(pose(1 + step / 10, 1.0))
    assert seen_area(covered) == 0
    bare.plan(sensor_radius=0.1, **QUICK)
    assert bare.until(lambda: seen_area(covered)) == pytest.approx(6 * 0.2, abs=0.15)


def test_poses_that_come_too_seldom_are_warned_of(stack):
    health = stack.listen(DiagnosticArray, "/diagnostics", 10)
    for x in range(2, 8):
        stack.show(pose(float(x), 1.0))
    stack.until(lambda: health and "1.00 m apart" in health[-1].status[0].message)
    assert any("jump_distance" in warning for warning in stack.plan(resume=True, **QUICK).warnings)


def test_a_pose_topic_of_the_wrong_type_is_named(new_stack):
    stack = new_stack().start_planner("-r", "pose:=slam_pose")
    stack.maps.publish(room())
    stack.node.create_publisher(PoseWithCovarianceStamped, "slam_pose", 1)
    advice = "PoseWithCovarianceStamped, so restart the node with pose_source: pose_with_covariance"
    stack.until(lambda: advice in stack.plan().error_msg)


def test_an_empty_mask_clears_the_keep_outs(stack):
    def farthest():
        return positions(stack.plan(**QUICK).path)[:, 0].max()

    masks = stack.node.create_publisher(OccupancyGrid, "keepout_mask", LATCHED)
    mask = grid(np.full((8, 3), 100), resolution=1.0)
    mask.info.origin.position.x = 7.0
    masks.publish(mask)
    stack.until(lambda: farthest() < 7)
    stack.plan(backend="mst")
    masks.publish(OccupancyGrid())
    stack.until(lambda: farthest() > 9)
    assert stack.plan(keep_out_mask=[OccupancyGrid()], **QUICK).error_code == Result.NONE
    assert all(path.poses for path in stack.paths)


def test_stop_takes_the_markers_away(stack):
    drawn = stack.listen(MarkerArray, "coverage_markers")
    stack.plan(backend="mst")
    stack.call(Trigger, "stop")
    stack.until(
        lambda: drawn and [marker.action for marker in drawn[-1].markers] == [Marker.DELETEALL]
    )


def test_logs_reach_rosout(stack):
    logs = stack.listen(Log, "/rosout", DEEP_LATCH)
    stack.plan(backend="zigzag")
    entry = stack.until(lambda: next((log for log in logs if "zigzag" in log.msg), None))
    assert (entry.level, entry.name) == (Log.WARN, f"{stack.namespace[1:]}.coverage_planner")
