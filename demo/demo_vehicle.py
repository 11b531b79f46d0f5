#!/usr/bin/env python3
"""A vehicle that publishes its `pose` and drives along `coverage_path`."""

import math
from collections import deque

import rclpy
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

PERIOD = 0.05


class Vehicle(Node):
    def __init__(self) -> None:
        super().__init__("demo_vehicle")
        self.x: float = self.declare_parameter("x", 60.0).value
        self.y: float = self.declare_parameter("y", 60.0).value
        self.speed: float = self.declare_parameter("speed", 150.0).value
        self.yaw = 0.0
        self.ahead: deque[tuple[float, float]] = deque()
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self.create_subscription(Path, "coverage_path", self.follow, latched)
        self.poses = self.create_publisher(PoseStamped, "pose", 10)
        self.create_timer(PERIOD, self.step)

    def follow(self, path: Path) -> None:
        self.ahead = deque((at.pose.position.x, at.pose.position.y) for at in path.poses)

    def drive(self, distance: float) -> None:
        while self.ahead and distance > 0:
            x, y = self.ahead[0]
            gap = math.hypot(x - self.x, y - self.y)
            if gap > 0:
                self.yaw = math.atan2(y - self.y, x - self.x)
            self.x += min(gap, distance) * math.cos(self.yaw)
            self.y += min(gap, distance) * math.sin(self.yaw)
            if gap <= distance:
                self.ahead.popleft()
            distance -= gap

    def step(self) -> None:
        self.drive(self.speed * PERIOD)
        message = PoseStamped()
        message.header.frame_id = "map"
        message.header.stamp = self.get_clock().now().to_msg()
        message.pose.position.x, message.pose.position.y = self.x, self.y
        message.pose.orientation.z = math.sin(self.yaw / 2)
        message.pose.orientation.w = math.cos(self.yaw / 2)
        self.poses.publish(message)


def main() -> None:
    rclpy.init()
    try:
        rclpy.spin(Vehicle())
    except KeyboardInterrupt:
        pass
    except Exception:
        # A signal shuts rclpy down under whichever call is running.
        if rclpy.ok():
            raise


if __name__ == "__main__":
    main()
