"""The node in a current forecast: when it departs, and what it refuses."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from geometry_msgs.msg import Point
from harness import Result, box, pose
from nav_msgs.msg import Path as PathMessage
from rclpy.parameter import Parameter

FORECAST = Path(__file__).parent.parent / "examples/maps/bank_tides.nc"
JOB = {
    "free_space": [box(-4000.0, -3000.0, 4000.0, 3000.0)],
    "origin": [Point(x=-22.35, y=48.75)],
    "starts": [pose(-3500.0, -2500.0)],
    "sensor_radius": 1000.0,
    "speed": 0.5,
    "backend": "mst",
}


def write_forecast(path, begins):
    path.write_bytes(FORECAST.read_bytes().replace(b"2026-06-01 00:00:00", stamp(begins).encode()))


def stamp(time):
    return time.strftime("%Y-%m-%d %H:%M:%S")


def departing(time):
    return [Parameter("departure", value=stamp(time)).to_parameter_msg()]


def test_a_goal_departs_now_unless_it_says_otherwise(new_stack, tmp_path):
    now, file = datetime.now(UTC), tmp_path / "tides.nc"
    write_forecast(file, now - timedelta(hours=5))
    stack = new_stack().start_planner(current_file=file)

    def duration(**fields):
        result = stack.plan_until(Result.NONE, **JOB, **fields)
        assert any("nearest the surface" in warning for warning in result.warnings)
        return result.metrics.duration

    at_once = duration()
    assert at_once == pytest.approx(duration(settings=departing(now)), rel=0.005)
    stack.until(lambda: stack.legs and stack.legs[-1].poses)
    later = duration(settings=departing(now + timedelta(hours=3)))
    assert later != pytest.approx(at_once, rel=0.005)
    stack.until(lambda: "its time" in stack.progress[-1].message and not stack.legs[-1].poses)

    assert stack.plan(**{**JOB, "speed": 0.25}).error_code == Result.CURRENT_TOO_STRONG
    write_forecast(file, now - timedelta(days=30))
    stale = stack.plan(**JOB)
    assert stale.error_code == Result.BEYOND_FORECAST and "outside the forecast" in stale.error_msg
    file.unlink()
    assert "current_file" in stack.plan(**JOB).error_msg


def test_a_replan_in_a_replayed_forecast_stays_in_its_time(new_stack):
    stack = new_stack().start_planner(current_file=FORECAST, auto_replan=True, stray_distance=100.0)
    paths = stack.listen(PathMessage, "coverage_path")
    stack.plan_until(Result.NONE, **JOB, settings=departing(datetime(2026, 6, 1, 6, tzinfo=UTC)))

    def is_replanned():
        stack.poses.publish(pose(2000.0, 1000.0))
        return paths and paths[-1].poses and paths[-1].poses[0].pose.position.x == 2000

    stack.until(is_replanned)
