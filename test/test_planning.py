import math

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Point
from harness import Goal, Result, box, distance_to_pillar, grid, pose, positions, room, yaw_of
from rclpy.parameter import Parameter
from visualization_msgs.msg import MarkerArray


@pytest.mark.parametrize("backend", ["mst", "mst-hex", "tsp", "ocp"])
def test_a_goal_gives_a_safe_closed_path(stack, backend):
    answer = stack.finish(stack.send(Goal(backend=backend, clearance=0.3)))
    result, points = answer.result, positions(answer.result.path)
    assert (answer.status, result.error_code) == (GoalStatus.STATUS_SUCCEEDED, Result.NONE)
    assert result.backend == backend
    assert tuple(points[0]) == tuple(points[-1]) == (1.0, 1.0)
    assert distance_to_pillar(points).min() >= 0.3
    assert (points >= 0.3).all() and (points <= (9.7, 7.7)).all()
    assert result.metrics.missed_percent < 5
    assert result.metrics.length == pytest.approx(np.hypot(*np.diff(points, axis=0).T).sum())
    assert stack.until(lambda: stack.paths)[-1] == result.path


def test_poses_are_a_cell_apart_keep_every_corner_and_face_along_the_route(stack):
    result = stack.plan()
    points = positions(result.path)
    steps = np.diff(points, axis=0)
    assert np.hypot(*steps.T).max() <= 0.1 + 1e-9
    assert {(at.x, at.y) for at in result.routes[0].waypoints} <= set(map(tuple, points))
    yaws = np.array([yaw_of(at) for at in result.path.poses[:-1]])
    assert np.cos(yaws - np.arctan2(steps[:, 1], steps[:, 0])).min() > 0.999999
    assert {at.header.frame_id for at in [result.path, *result.path.poses]} == {"map"}


def test_the_maps_origin_and_frame_are_honoured(bare):
    turned = room()
    turned.header.frame_id = "utm"
    origin = turned.info.origin
    origin.position.x, origin.position.y = 500_000.0, 5_000_000.0
    origin.orientation.z = origin.orientation.w = math.sqrt(0.5)
    bare.maps.publish(turned)
    start = pose(499_999.0, 5_000_001.0, "utm")
    result = bare.plan_until(Result.NONE, starts=[start], clearance=0.2)
    x, y = (positions(result.path) - (500_000, 5_000_000)).T
    assert result.path.header.frame_id == "utm"
    assert distance_to_pillar(np.c_[y, -x]).min() >= 0.2
    assert y.max() > 9 and x.min() < -7


def test_a_preview_draws_but_sends_no_path(stack):
    drawn = stack.listen(MarkerArray, "coverage_markers")
    preview = stack.plan(preview=True, sensor_radius=1.0)
    stamp = preview.path.header.stamp
    stack.until(lambda: drawn and drawn[-1].markers[0].header.stamp == stamp)
    assert {marker.ns for marker in drawn[-1].markers} >= {"areas", "swath", "gaps", "start"}
    real = stack.plan()
    assert stack.until(lambda: stack.paths) == [real.path]


def test_a_goal_can_allow_for_straying(stack):
    def metrics(**settings):
        changes = [
            Parameter(name, value=value).to_parameter_msg() for name, value in settings.items()
        ]
        return stack.plan(clearance=0.3, settings=changes).metrics

    plain = metrics()
    assert metrics(overlap=25.0).length > 1.2 * plain.length
    assert metrics(tracking_error=0.2).least_clearance >= 0.5 > plain.least_clearance


def test_a_zero_overrides_a_parameter_and_unset_does_not(stack):
    assert stack.set_parameter("clearance", 0.8).successful
    assert stack.plan().metrics.least_clearance >= 0.8
    assert stack.plan(clearance=0.0).metrics.least_clearance < 0.6


def test_any_setting_can_be_given_by_name_for_one_goal(stack):
    maze = stack.plan(
        backend="mst", settings=[Parameter("metric", value="euclidean").to_parameter_msg()]
    )
    assert maze.metrics.turns > stack.plan(backend="mst").metrics.turns


def test_areas_keep_outs_and_masks(stack):
    mask = grid(np.full((2, 2), 100), resolution=1.0)
    mask.info.origin.position.y = 6.0
    result = stack.plan(areas=[box(0, 0, 4, 8)], keep_outs=[box(2, 0, 4, 2)], keep_out_mask=[mask])
    x, y = positions(result.path).T
    assert not ((x > 2) & (x < 4) & (y < 2)).any() and not ((x < 2) & (y > 6)).any()
    assert result.metrics.coverable_area == pytest.approx(24, rel=0.02)


def test_open_and_fixed_ends(stack):
    assert tuple(positions(stack.plan(open=True).path)[-1]) != (1.0, 1.0)
    assert tuple(positions(stack.plan(end=[Point(x=9.0, y=7.0)]).path)[-1]) == (9.0, 7.0)


def test_polygons_alone_need_no_map(bare):
    result = bare.plan(free_space=[box(0, 0, 6, 4)], starts=[pose(1.0, 1.0, "sea")], frame_id="sea")
    assert (result.error_code, result.path.header.frame_id) == (Result.NONE, "sea")
    assert result.metrics.covered_area > 23


def test_a_start_in_the_margin_is_a_warning(stack):
    result = stack.plan(starts=[pose(0.05, 4.0)], clearance=0.4)
    assert result.error_code == Result.NONE
    assert any("clearance margin" in warning for warning in result.warnings)


def test_a_time_limited_search_goes_to_the_prior(stack):
    prior = grid(np.full((2, 2), 100), resolution=1.0)
    prior.info.origin.position.x, prior.info.origin.position.y = 7.0, 5.0
    result = stack.plan(prior=[prior], time_limit=25.0, open=True, sensor="poisson")
    assert (result.backend, result.error_code) == ("ocp", Result.NONE)
    assert result.routes[0].waypoints[-1].time <= 25.0
    assert result.detection_probabilities[-1] == result.metrics.detection_probability > 0.95
