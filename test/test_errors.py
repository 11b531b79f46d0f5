"""Each kind of bad input has its own code, says what to change, and leaves the node serving."""

import math

import pytest
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Point, Vector3
from harness import Goal, Result, box, pose, room

BAD_GOALS = [
    (Result.INVALID_RADIUS, "give a radius", Goal(sensor_radius=0.0)),
    (Result.INVALID_RADIUS, "NaN", Goal(sensor_radius=math.nan)),
    (Result.INVALID_SETTING, "clearance is -0.5", Goal(clearance=-0.5)),
    (Result.INVALID_SETTING, "only one", Goal(open=True, end=[Point()])),
    (Result.INVALID_GEOMETRY, "area 1", Goal(areas=[box(1, 1, 1, 5)])),
    (Result.INVALID_GEOMETRY, "the start", Goal(starts=[pose(math.nan, 1.0)])),
    (Result.UNKNOWN_BACKEND, "mst-hex", Goal(backend="zigzag")),
    (Result.INVALID_SETTING, "local or wgs84", Goal(crs="utm")),
    (Result.CURRENT_TOO_STRONG, "stem", Goal(current=[Vector3(x=2.0)])),
    (Result.NO_ROOM_TO_TURN, "turn radius", Goal(turn_radius=30.0)),
    (
        Result.STARTS_APART,
        "(9.000",
        Goal(keep_outs=[box(7, -1, 8, 9)], starts=[pose(1.0, 1.0), pose(9.0, 1.0)]),
    ),
    (Result.TOO_LARGE, "at least", Goal(sensor_radius=1e-5)),
    (Result.START_OFF_MAP, "off the map", Goal(starts=[pose(-3.0, 1.0)])),
    (Result.START_BLOCKED, "(4.000, 4.000)", Goal(starts=[pose(4.2, 4.0)])),
    (Result.END_UNREACHABLE, "nearest", Goal(end=[Point(x=5.0, y=4.0)])),
    (Result.TIME_LIMIT_TOO_SHORT, "raise", Goal(time_limit=1.0, end=[Point(x=9.0, y=1.0)])),
    (Result.NOTHING_REACHABLE, "lower the clearance", Goal(clearance=3.0)),
    (Result.NOTHING_REACHABLE, "areas", Goal(areas=[box(50, 50, 60, 60)])),
    (Result.FRAME_MISMATCH, '"odom"', Goal(starts=[pose(1.0, 1.0, "odom")])),
    (Result.FRAME_MISMATCH, '"earth"', Goal(frame_id="earth", areas=[box(0, 0, 3, 3)])),
]


def test_bad_goals(stack):
    for code, advice, goal in BAD_GOALS:
        answer = stack.finish(stack.send(goal))
        assert (answer.status, answer.result.error_code) == (GoalStatus.STATUS_ABORTED, code), goal
        assert advice in answer.result.error_msg
        assert not answer.result.path.poses
    result = stack.plan()
    assert stack.until(lambda: stack.paths) == [result.path]


def test_no_map_then_no_pose(bare):
    result = bare.plan()
    assert result.error_code == Result.NO_MAP and "map" in result.error_msg
    bare.maps.publish(room())
    assert "pose" in bare.plan_until(Result.NO_POSE).error_msg
    bare.give(room(), (1.0, 1.0))


def test_a_pose_in_another_frame(stack):
    in_odom = pose(1.0, 1.0, "odom")
    result = stack.plan_until(Result.FRAME_MISMATCH, lambda: stack.poses.publish(in_odom))
    assert '"odom"' in result.error_msg and '"map"' in result.error_msg


@pytest.mark.parametrize(
    "field, value, code, advice",
    [
        ("width", 99, Result.INVALID_MAP_SIZE, "99 x 80"),
        ("resolution", 0.0, Result.INVALID_RESOLUTION, "cell size"),
        ("resolution", math.nan, Result.INVALID_RESOLUTION, "NaN"),
    ],
)
def test_bad_maps(stack, field, value, code, advice):
    broken = room()
    setattr(broken.info, field, value)
    stack.maps.publish(broken)
    assert advice in stack.plan_until(code).error_msg
    stack.give(room(), (1.0, 1.0))
