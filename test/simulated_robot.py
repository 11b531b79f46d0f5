"""A robot behind a stand-in for Nav2's `follow_path`, on a clock ten times as fast as the wall's.

It accelerates slowly, obeys late, knows its place only roughly, and steers by pure pursuit with
Nav2's stock lookahead. Its true track goes to a file, and the planner hears only the noisy one.
"""

import collections
import contextlib
import math
import random

import numpy as np
import rclpy
from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import FollowPath
from rclpy.action import ActionServer, CancelResponse
from rclpy.node import Node
from rclpy.task import Future
from rosgraph_msgs.msg import Clock

STEP, SPEED_UP = 0.05, 10
SPEED, ACCELERATION, TURN_RATE, TURN_ACCELERATION = 0.5, 1.0, 1.5, 3.2
LAG, NOISE, NOISE_MEMORY = 0.15, 0.02, 2.0
LOOKAHEAD, TURN_ON_SPOT, GOAL_TOLERANCE, SEARCH = 0.6, 0.785, 0.1, 1.5
BODY_RADIUS = 0.2
PATIENCE_EXCEEDED = 104


def towards(value, wanted, most):
    return value + max(-most, min(most, wanted - value))


class Robot(Node):
    def __init__(self):
        super().__init__("simulated_robot")
        self.track = open(self.declare_parameter("track", "").value, "w", buffering=1)  # noqa: SIM115
        # It gives up once at each of these distances, and always in front of a post not on the map.
        self.aborts = list(self.declare_parameter("aborts", [math.inf]).value)
        self.post = np.array(self.declare_parameter("post", [-9.0, -9.0]).value)
        self.refusal = self.declare_parameter("refusal", 0).value
        # Like Nav2, it may accept a goal and never start on it. These are counted from 1.
        self.ignored = self.declare_parameter("ignored_goals", [0]).value
        self.goals = 0
        self.random = random.Random(1)
        self.place, self.error = np.array([1.0, 1.0]), np.zeros(2)
        self.yaw = self.speed = self.turn = self.travelled = 0.0
        self.steps = 0
        self.commands = collections.deque([(0.0, 0.0)] * round(LAG / STEP))
        self.goal = self.ending = self.path = None
        self.clock = self.create_publisher(Clock, "/clock", 1)
        self.poses = self.create_publisher(PoseStamped, "pose", 10)
        ActionServer(
            self,
            FollowPath,
            "follow_path",
            self.follow,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )
        self.create_timer(
            STEP / SPEED_UP, self.step, rclpy.callback_groups.ReentrantCallbackGroup()
        )

    async def follow(self, goal):
        self.end("abort")
        self.goals += 1
        self.goal, self.ending = goal, Future(executor=self.executor)
        self.path = np.array(
            [(at.pose.position.x, at.pose.position.y) for at in goal.request.path.poses]
        )
        return FollowPath.Result(error_code=await self.ending)

    def end(self, how, code=0):
        if self.goal:
            getattr(self.goal, how)()
            self.ending.set_result(code)
        self.goal = None

    def control(self, believed):
        if self.goal.is_cancel_requested:
            return self.end("canceled")
        if self.refusal:
            return self.end("abort", self.refusal)
        if self.goals in self.ignored:
            return None
        if self.steps % 10 == 0:
            self.goal.publish_feedback(FollowPath.Feedback())
        if math.dist(believed, self.path[-1]) < GOAL_TOLERANCE:
            return self.end("succeed")
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(self.path, axis=0).T))]
        away = np.hypot(*(self.path - believed).T)
        nearest = away[along <= SEARCH].argmin()
        self.path, away = self.path[nearest:], away[nearest:]
        carrot = (
            self.path[np.argmax(away >= LOOKAHEAD) if away.max() >= LOOKAHEAD else -1] - believed
        )
        bearing = math.remainder(math.atan2(carrot[1], carrot[0]) - self.yaw, math.tau)
        if abs(bearing) > TURN_ON_SPOT:
            return 0.0, math.copysign(TURN_RATE, bearing) * 0.6
        to_post = self.post - self.place
        if np.hypot(*to_post) < BODY_RADIUS + 0.3 and to_post @ carrot > 0.7 * np.hypot(
            *to_post
        ) * np.hypot(*carrot):
            return self.end("abort", PATIENCE_EXCEEDED)
        if self.travelled > self.aborts[0]:
            self.aborts = [*self.aborts[1:], math.inf]
            return self.end("abort", PATIENCE_EXCEEDED)
        speed = SPEED * max(0.2, min(1.0, np.hypot(*carrot) / LOOKAHEAD))
        return speed, 2 * speed * math.sin(bearing) / np.hypot(*carrot)

    def step(self):
        kept = math.exp(-STEP / NOISE_MEMORY)
        jolt = [self.random.gauss(0, NOISE * math.sqrt(1 - kept**2)) for _ in range(2)]
        self.error = kept * self.error + jolt
        believed = self.place + self.error
        self.commands.append(self.goal and self.control(believed) or (0.0, 0.0))
        speed, turn = self.commands.popleft()
        self.speed = towards(self.speed, speed, ACCELERATION * STEP)
        self.turn = towards(self.turn, turn, TURN_ACCELERATION * STEP)
        self.yaw += self.turn * STEP
        self.place += self.speed * STEP * np.array([math.cos(self.yaw), math.sin(self.yaw)])
        self.travelled += self.speed * STEP
        self.steps += 1
        if self.steps % 2 == 0:
            self.report(believed)

    def report(self, believed):
        now = rclpy.time.Time(seconds=1 + self.steps * STEP).to_msg()
        self.clock.publish(Clock(clock=now))
        message = PoseStamped()
        message.header.frame_id, message.header.stamp = "map", now
        message.pose.position.x, message.pose.position.y = believed
        self.poses.publish(message)
        self.track.write(f"{self.place[0]},{self.place[1]}\n")


if __name__ == "__main__":
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, rclpy.executors.ExternalShutdownException):
        try:
            rclpy.spin(Robot())
        except Exception:
            # A signal shuts rclpy down under whichever call is running.
            if rclpy.ok():
                raise
