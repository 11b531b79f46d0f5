"""The launch files, and the demo programs that they start."""

import math
import shutil
import subprocess

import pytest
from geometry_msgs.msg import PoseStamped
from harness import LATCHED, PATIENCE, SHARE, Result, pose, room
from nav_msgs.msg import OccupancyGrid, Path

needs_launch = pytest.mark.skipif(
    not shutil.which("ros2")
    or subprocess.run(["ros2", "launch", "-h"], capture_output=True).returncode,
    reason="`ros2 launch` is not installed; the ROS 2 wheels do not include it",
)


def wait_for_vehicle_to_leave(stack):
    poses = stack.listen(PoseStamped, "pose", 1)
    start = stack.until(lambda: stack.paths)[0].poses[0].pose.position
    place = stack.until(
        lambda: poses and poses[-1].pose.position.x > 300 and poses[-1]
    ).pose.position
    assert math.dist((place.x, place.y), (start.x, start.y)) > 200


def test_the_demo_programs_plan_and_drive(new_stack):
    stack = new_stack().start_planner("--params-file", SHARE / "config/demo.yaml")
    stack.run("demo_map.py", yaml_filename=SHARE / "maps/harbour.yaml")
    stack.run("demo_vehicle.py")
    manager = stack.run("mission_manager.py", options={"stdout": subprocess.PIPE, "text": True})
    assert "missed_percent" in manager.communicate(timeout=PATIENCE)[0]
    assert manager.returncode == 0
    wait_for_vehicle_to_leave(stack)


@pytest.mark.parametrize("file", ["demo.yaml", "nav2.yaml"])
def test_a_shipped_parameter_file_is_taken_whole(new_stack, file):
    captured = {"stderr": subprocess.PIPE, "text": True}
    stack = new_stack().start_planner("--params-file", SHARE / "config" / file, options=captured)
    assert stack.get_parameter("clearance") > 0
    stack.planner.terminate()
    assert "WARN" not in stack.planner.communicate()[1]


@needs_launch
def test_the_demo_launch_file(new_stack):
    stack = new_stack("/")
    stack.spawn("ros2", "launch", "coverage_planner", "demo.launch.xml")
    wait_for_vehicle_to_leave(stack)


@needs_launch
def test_the_launch_file_applies_its_arguments(new_stack, tmp_path):
    stack = new_stack()
    parameters = tmp_path / "boat.yaml"
    parameters.write_text("/**:\n  ros__parameters:\n    sensor_radius: 1.5\n")
    arguments = {
        "namespace": stack.namespace,
        "params_file": parameters,
        "map_topic": "/chart",
        "path_topic": "route",
        "use_sim_time": "true",
    }
    words = [f"{name}:={value}" for name, value in arguments.items()]
    stack.spawn("ros2", "launch", "coverage_planner", "coverage_planner.launch.xml", *words)
    routes = stack.listen(Path, "route")
    stack.node.create_publisher(OccupancyGrid, "/chart", LATCHED).publish(room())
    stack.until(stack.client.server_is_ready)

    result = stack.plan_until(Result.NONE, starts=[pose(1.0, 1.0)])
    assert stack.until(lambda: routes) == [result.path]
    assert stack.get_parameter("sensor_radius") == 1.5
    assert stack.get_parameter("use_sim_time") is True
