"""Whole missions, with the demo vehicle following `coverage_leg`."""

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from harness import Result, distance_to_pillar, grid, pose, positions, room, seen_percent, slow_goal
from nav_msgs.msg import OccupancyGrid, Path
from std_srvs.srv import Trigger

from coverage_planner.msg import Progress


class Mission:
    def __init__(self, stack, **parameters):
        self.stack, self.parameters = stack, {"clearance": 0.2, "leg_tolerance": 0.1, **parameters}
        self.poses = stack.listen(PoseStamped, "pose", 10_000)
        stack.start_planner(**self.parameters)
        stack.maps.publish(room())
        stack.run("demo_vehicle.py", x=1.0, y=1.0, speed=5.0, lookahead=0.15)
        stack.until(lambda: self.poses)

    def track(self):
        return np.array([(at.pose.position.x, at.pose.position.y) for at in self.poses])

    def drive_until(self, condition):
        return self.stack.until(lambda: self.stack.progress and condition(self.stack.progress[-1]))

    def drive_to_the_end(self):
        self.drive_until(lambda progress: progress.state == Progress.FINISHED)
        self.stack.until(lambda: np.ptp(self.track()[-10:], axis=0).max() == 0)


def test_a_closed_mission_is_driven_to_its_end(new_stack):
    mission = Mission(stack := new_stack())
    covered = stack.listen(OccupancyGrid, "covered")
    route = stack.plan_until(Result.NONE).routes[0]
    mission.drive_to_the_end()
    track = mission.track()
    assert seen_percent(track) >= 98
    assert np.hypot(*(track[-1] - (1, 1))) < 0.15 and distance_to_pillar(track).min() > 0.1
    assert len(route.legs) > 3 and stack.progress[-1].legs == len(route.legs)
    last = route.legs[-1]
    assert (positions(stack.legs[-1]) == positions(route.path)[last.first_pose :]).all()
    assert stack.progress[-1].covered_percent == pytest.approx(seen_percent(track), abs=1.5)
    stack.until(lambda: covered and np.count_nonzero(covered[-1].data) >= 0.98 * 7600)


def test_an_obstacle_dropped_on_the_route_is_avoided(new_stack):
    mission = Mission(stack := new_stack(), auto_replan=True)
    route = positions(stack.plan_until(Result.NONE).path)
    mission.drive_until(lambda progress: progress.leg >= 1)
    later = route[len(route) * 6 // 10 :]
    spot = np.round(later[np.hypot(*(later - (1, 1)).T) > 3][0], 1)
    cells, (column, row) = np.array(room().data).reshape(80, 100), (spot * 10).round().astype(int)
    cells[max(row - 3, 0) : row + 3, max(column - 3, 0) : column + 3] = 100
    stack.maps.publish(grid(cells))

    mission.drive_to_the_end()
    track = mission.track()
    assert np.hypot(*np.maximum(np.abs(track - spot) - 0.3, 0).T).min() > 0.1
    assert seen_percent(track) >= 97 and np.hypot(*(track[-1] - (1, 1))) < 0.15
    assert any("blocks" in progress.message for progress in stack.progress)


def test_only_stop_takes_the_route_away(stack):
    result = stack.plan()
    stack.plan(sensor_radius=0.0)
    stack.plan(starts=[pose(5.0, 4.0)])
    handle = stack.send(slow_goal())
    stack.wait(handle.cancel_goal_async())
    stack.finish(handle)
    assert stack.paths == [result.path] and len(stack.legs) == 1
    assert stack.call(Trigger, "stop").success
    stack.until(lambda: not stack.legs[-1].poses and not stack.paths[-1].poses)


def test_coverage_skips_jumps_follows_a_moved_map_and_resets(stack):
    covered = stack.listen(OccupancyGrid, "covered")

    def cell(x, y):
        info = covered[-1].info
        column, row = (x - info.origin.position.x) / 0.1, (y - info.origin.position.y) / 0.1
        return covered[-1].data[int(row) * info.width + int(column)]

    stack.until(lambda: stack.poses.publish(pose(9.0, 1.0)) or covered and cell(9, 1))
    grown = grid(np.zeros((120, 150)))
    grown.info.origin.position.x, grown.info.origin.position.y = -3.0, -2.0
    stack.maps.publish(grown)
    stack.until(lambda: covered[-1].info.width == 150)
    assert [cell(1, 1), cell(5, 1), cell(9, 1), cell(-2, -1)] == [100, 0, 100, 0]
    stack.call(Trigger, "reset_coverage")
    stack.until(lambda: cell(1, 1) == 0)


def test_a_damaged_state_file_is_reported_and_kept(new_stack, tmp_path):
    state = tmp_path / "coverage.json"
    state.write_text('{"version": 1, "tra')
    stack = new_stack().start_planner(state_file=state)
    health = stack.listen(DiagnosticArray, "/diagnostics", 10)
    stack.give(room(), (1.0, 1.0))
    assert any("is damaged" in warning for warning in stack.plan(resume=True).warnings)
    status = stack.until(lambda: health)[-1].status[0]
    assert (status.name, status.level) == (
        f"{stack.namespace}/coverage_planner",
        DiagnosticStatus.ERROR,
    )
    stack.planner.terminate()
    assert stack.planner.wait() == 0 and state.read_text() == '{"version": 1, "tra'


def test_a_fleet_has_a_path_for_each_vehicle(stack):
    second = stack.listen(Path, "vehicle_1/coverage_path")
    result = stack.plan(starts=[pose(1.0, 1.0), pose(9.0, 7.0)], turn_radius=0.3, any_heading=True)
    assert stack.until(lambda: second) == [result.routes[1].path]
    last_home = max(route.waypoints[-1].time for route in result.routes)
    assert result.metrics.duration == pytest.approx(last_home, abs=1e-9)
    stack.plan()
    stack.until(lambda: not second[-1].poses)
