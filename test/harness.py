"""A stand-in for a vehicle's stack, talking to the real node in another process."""

import math
import os
import signal
import subprocess
import sys
import time
from array import array
from pathlib import Path as FilePath

import numpy as np
import rclpy
from ament_index_python import get_package_prefix
from geometry_msgs.msg import Point, PoseStamped, TransformStamped
from nav_msgs.msg import OccupancyGrid, Path
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile
from tf2_msgs.msg import TFMessage

from coverage_planner.action import FollowCoverage, PlanCoverage
from coverage_planner.msg import Polygon, Progress

Goal, Result = PlanCoverage.Goal, PlanCoverage.Result
Followed = FollowCoverage.Result
PREFIX = FilePath(get_package_prefix("coverage_planner"))
PROGRAMS, SHARE = PREFIX / "lib/coverage_planner", PREFIX / "share/coverage_planner"
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
EVERY_MESSAGE = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Only ever reached by a failing test.
PATIENCE = 90.0


def grid(cells, resolution=0.1, frame="map"):
    message = OccupancyGrid(data=array("b", cells.astype(np.int8).tobytes()))
    message.header.frame_id = frame
    message.info.height, message.info.width = cells.shape
    message.info.resolution = resolution
    return message


def room():
    """10 x 8 m, with a pillar from (4, 3) to (6, 5)."""
    cells = np.zeros((80, 100))
    cells[30:50, 40:60] = 100
    return grid(cells)


def slow_goal():
    """Takes seconds to plan in the room."""
    return Goal(backend="mst", sensor_radius=0.004, planning_time=600.0)


def pose(x, y, frame="map"):
    message = PoseStamped()
    message.header.frame_id = frame
    message.pose.position.x, message.pose.position.y = x, y
    return message


def link(stack, parent, child, x, y, yaw=0.0, age=0):
    message = TransformStamped(child_frame_id=child)
    message.header.frame_id, message.header.stamp = parent, stack.now(age)
    message.transform.translation.x, message.transform.translation.y = x, y
    message.transform.rotation.z = math.sin(yaw / 2)
    message.transform.rotation.w = math.cos(yaw / 2)
    return TFMessage(transforms=[message])


def box(left, bottom, right, top):
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    return Polygon(outline=[Point(x=float(x), y=float(y)) for x, y in corners])


def positions(path):
    return np.array([(at.pose.position.x, at.pose.position.y) for at in path.poses])


def yaw_of(stamped):
    return 2 * math.atan2(stamped.pose.orientation.z, stamped.pose.orientation.w)


def distance_to_pillar(points):
    return np.hypot(*np.maximum(np.abs(points - (5, 4)) - 1, 0).T)


def seen_percent(track, radius=0.5):
    """Of the room's floor, by brute force."""
    centres = np.meshgrid(np.arange(0.05, 10, 0.1), np.arange(0.05, 8, 0.1))
    floor = np.stack(centres, -1).reshape(-1, 2)
    floor = floor[distance_to_pillar(floor) > 0]
    return 100 * np.mean([np.hypot(*(track - point).T).min() <= radius for point in floor])


class Stack:
    def __init__(self, namespace):
        self.namespace = namespace
        self.node = rclpy.create_node("stack", namespace=namespace)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.client = ActionClient(self.node, PlanCoverage, "plan_coverage")
        self.follower = ActionClient(self.node, FollowCoverage, "follow_coverage")
        self.maps = self.node.create_publisher(OccupancyGrid, "map", LATCHED)
        self.poses = self.node.create_publisher(PoseStamped, "pose", 10)
        self.paths = self.listen(Path, "coverage_path", EVERY_MESSAGE)
        self.legs = self.listen(Path, "coverage_leg", EVERY_MESSAGE)
        self.progress = self.listen(Progress, "coverage_progress", EVERY_MESSAGE)
        self.processes, self.is_closed, self.turns = [], False, None

    def spawn(self, *command, **options):
        command = list(map(str, command))
        self.processes.append(subprocess.Popen(command, start_new_session=True, **options))
        return self.processes[-1]

    def run(self, program, *ros_arguments, options=None, **parameters):
        settings = [
            word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")
        ]
        ros_arguments = ["--ros-args", "-r", f"__ns:={self.namespace}", *ros_arguments, *settings]
        command = (
            [sys.executable, "-B", program]
            if isinstance(program, FilePath)
            else [PROGRAMS / program]
        )
        return self.spawn(*command, *ros_arguments, **(options or {}))

    def start_planner(self, *ros_arguments, as_shipped=False, **parameters):
        """Unless `as_shipped`, a goal does not wait for its inputs, so that errors come at once."""
        parameters = parameters if as_shipped else {"input_timeout": 0.0, **parameters}
        self.planner = self.run("coverage_planner_node", *ros_arguments, **parameters)
        self.until(self.client.server_is_ready)
        return self

    def close(self):
        if self.is_closed:
            return
        self.is_closed = True
        for process in self.processes:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGINT)
            process.wait(PATIENCE)
        self.client.destroy()
        self.follower.destroy()
        self.executor.shutdown()
        self.node.destroy_node()

    def listen(self, kind, topic, qos=LATCHED):
        heard = []
        self.node.create_subscription(kind, topic, heard.append, qos)
        return heard

    def until(self, condition, patience=PATIENCE):
        deadline = time.monotonic() + patience
        while not (value := condition()):
            assert time.monotonic() < deadline, "gave up waiting"
            assert not any((process.poll() or 0) > 0 for process in self.processes), (
                "a program failed"
            )
            self.executor.spin_once(timeout_sec=0.02)
        return value

    def wait(self, future):
        self.until(future.done)
        return future.result()

    def send(self, goal, **options):
        return self.ask(lambda: self.client.send_goal_async(goal, **options))

    def ask(self, request):
        """Fast DDS drops an answer to a client that it has only half discovered, so ask again."""

        def answered():
            sent, deadline = request(), time.monotonic() + PATIENCE / 6
            self.until(lambda: sent.done() or time.monotonic() > deadline)
            return sent.done() and sent

        return self.until(answered).result()

    def follow(self, feedback=None, **fields):
        """`feedback` is a list to collect it in."""
        self.until(self.follower.server_is_ready)
        hear = None if feedback is None else lambda heard: feedback.append(heard.feedback)
        return self.ask(lambda: self.follower.send_goal_async(FollowCoverage.Goal(**fields), hear))

    def show(self, message):
        """Publishes a pose, and gives the node a turn in which to take it."""
        self.poses.publish(message)
        if not self.turns:
            self.turns = self.node.create_client(GetParameters, "coverage_planner/get_parameters")
            self.until(self.turns.service_is_ready)
        self.ask(lambda: self.turns.call_async(GetParameters.Request()))

    def finish(self, handle):
        return self.wait(handle.get_result_async())

    def plan(self, goal=None, **fields):
        return self.finish(self.send(goal or Goal(**fields))).result

    def try_plan(self, **fields):
        """None if the goal fails, or goes unanswered as the graph still lists a killed node."""
        sent = self.client.send_goal_async(Goal(**fields))
        self.executor.spin_until_future_complete(sent, timeout_sec=2.0)
        result = self.finish(sent.result()).result if sent.done() else None
        return result if result and result.error_code == Result.NONE else None

    def now(self, seconds_ago=0):
        stamp = self.node.get_clock().now().to_msg()
        stamp.sec -= seconds_ago
        return stamp

    def plan_until(self, code, before=lambda: None, **fields):
        """Topics and goals travel apart, so a goal can overtake the input sent before it."""

        def attempt():
            before()
            result = self.plan(**fields)
            return result.error_code == code and result

        return self.until(attempt)

    def give(self, map_message, start):
        self.maps.publish(map_message)
        assert self.set_parameter("pose_timeout", 50.0).successful
        quick = {"preview": True, "backend": "mst"}
        self.plan_until(Result.NONE, lambda: self.poses.publish(pose(*start)), **quick)

    def call(self, kind, name, **fields):
        client = self.node.create_client(kind, name)
        self.until(client.service_is_ready)
        response = self.ask(lambda: client.call_async(kind.Request(**fields)))
        self.node.destroy_client(client)
        return response

    def set_parameter(self, name, value):
        change = Parameter(name, value=value).to_parameter_msg()
        service = "coverage_planner/set_parameters"
        return self.call(SetParameters, service, parameters=[change]).results[0]

    def get_parameter(self, name):
        value = self.call(GetParameters, "coverage_planner/get_parameters", names=[name]).values[0]
        fields = [
            None,
            value.bool_value,
            value.integer_value,
            value.double_value,
            value.string_value,
        ]
        return fields[value.type]
