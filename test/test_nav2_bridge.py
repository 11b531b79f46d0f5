"""Whole jobs through the bridge, judged on the robot's true track."""

import math
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from harness import (
    PATIENCE,
    Followed,
    Result,
    distance_to_pillar,
    grid,
    pose,
    positions,
    seen_percent,
)

from coverage_planner.msg import Gap

pytest.importorskip("nav2_msgs", reason="nav2_msgs is not installed")

CLEARANCE = 0.2


class Job:
    def __init__(self, stack, folder, post_near=None, **robot):
        self.stack, self.file = stack, folder / "track.csv"
        # The timeouts are in simulated time, and long enough for a busy machine.
        stack.start_planner(
            use_sim_time=True,
            sensor_radius=0.6,
            clearance=CLEARANCE,
            tracking_error=0.25,
            leg_tolerance=0.1,
            speed=0.5,
            stall_timeout=300.0,
            pose_timeout=300.0,
        )
        cells = np.zeros((160, 200))
        cells[60:100, 80:120] = 100
        stack.maps.publish(grid(cells, resolution=0.05))
        if post_near:
            preview = stack.plan_until(Result.NONE, preview=True, starts=[pose(1.0, 1.0)])
            route = positions(preview.path)
            self.post = robot["post"] = route[np.hypot(*(route - post_near).T).argmin()].tolist()
        stack.run(Path(__file__).with_name("simulated_robot.py"), track=self.file, **robot)
        self.bridge = stack.run("nav2_bridge.py", planner_timeout=60.0, controller_timeout=60.0)
        stack.plan_until(Result.NONE)
        self.goal = stack.follow()

    def track(self):
        return np.array([line.split(",") for line in self.file.read_text().split("\n")[:-1]], float)

    def result(self):
        ended = self.goal.get_result_async()
        self.stack.until(ended.done, patience=5 * PATIENCE)
        return ended.result().result

    def wait_until_under_way(self):
        self.stack.until(lambda: np.ptp(self.track(), axis=0).max() > 1)

    def wait_until_at_rest(self):
        """Gives the metres driven from now on."""
        heard = len(self.track())
        self.stack.until(
            lambda: (
                len(track := self.track()) > heard + 50 and not np.ptp(track[-50:], axis=0).any()
            )
        )
        return np.hypot(*np.diff(self.track()[heard:], axis=0).T).sum()


def test_a_robot_that_strays_and_aborts_covers_the_room_safely(new_stack, tmp_path):
    job = Job(new_stack(), tmp_path, aborts=[20.0, 55.0], ignored_goals=[2])
    result, track = job.result(), job.track()
    assert (result.error_code, result.setbacks) == (Followed.NONE, 2), result
    # The second abort may chance to fall beside the first, and that spot is then given up.
    given_up = sum(gap.area for gap in result.left if gap.reason == Gap.GIVEN_UP)
    assert given_up < 1.5 and seen_percent(track, 0.6) + 100 * given_up / 76 >= 99
    assert result.covered_percent == pytest.approx(seen_percent(track, 0.6), abs=0.7)
    assert min(distance_to_pillar(track).min(), track.min(), ((10, 8) - track).min()) >= CLEARANCE
    assert np.hypot(*(track[-1] - (1, 1))) < 0.3


def test_a_spot_that_cannot_be_passed_is_given_up_and_the_rest_is_covered(new_stack, tmp_path):
    job = Job(new_stack(), tmp_path, post_near=(9.4, 4.0))
    result = job.result()
    assert result.error_code in (Followed.NONE, Followed.INCOMPLETE) and result.setbacks >= 1
    assert seen_percent(job.track(), 0.6) >= 96
    for gap in (gap for gap in result.left if gap.reason == Gap.GIVEN_UP):
        assert math.dist((gap.position.x, gap.position.y), job.post) < 1.5


def test_cancelling_stops_the_robot(new_stack, tmp_path):
    job = Job(new_stack(), tmp_path)
    job.wait_until_under_way()
    job.goal.cancel_goal_async()
    assert job.result().error_code == Followed.CANCELLED
    job.wait_until_at_rest()
    assert seen_percent(job.track(), 0.6) < 50 and not job.stack.legs[-1].poses


def test_the_bridge_stops_the_robot_when_it_is_interrupted(new_stack, tmp_path):
    job = Job(new_stack(), tmp_path)
    job.wait_until_under_way()
    job.bridge.send_signal(signal.SIGINT)
    assert job.bridge.wait(PATIENCE) == 0
    assert job.wait_until_at_rest() < 1


def test_a_controller_that_is_set_up_wrongly_ends_the_job_with_advice(new_stack, tmp_path):
    result = Job(new_stack(), tmp_path, refusal=101).result()
    assert result.error_code == Followed.CONTROLLER_UNUSABLE
    assert "nav2_controller.yaml" in result.error_msg


def test_without_nav2_the_bridge_says_what_it_needs(new_stack, tmp_path):
    (tmp_path / "nav2_msgs.py").write_text("raise ImportError")
    hidden = os.pathsep.join([str(tmp_path), *sys.path])
    options = {"env": os.environ | {"PYTHONPATH": hidden}, "stderr": subprocess.PIPE, "text": True}
    bridge = new_stack().run("nav2_bridge.py", options=options)
    assert "install Nav2" in bridge.communicate(timeout=PATIENCE)[1] and bridge.returncode == 1
