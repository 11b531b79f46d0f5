#!/usr/bin/env python3
"""Publishes one map on `map`, standing in for Nav2's map_server. It reads binary PGM only."""

import contextlib
import math
import re
from array import array
from pathlib import Path

import rclpy
import yaml
from nav_msgs.msg import OccupancyGrid
from rclpy.executors import ExternalShutdownException
from rclpy.qos import DurabilityPolicy, QoSProfile

GAP = rb"(?:\s|#.*\n)+"
PGM_HEADER = re.compile(rb"P5" + GAP + rb"(\d+)" + GAP + rb"(\d+)" + GAP + rb"255\s")


def read_map(path: Path) -> OccupancyGrid:
    about = yaml.safe_load(path.read_text())
    image = (path.parent / about["image"]).read_bytes()
    header = PGM_HEADER.match(image)
    if header is None or about.get("mode", "trinary") != "trinary":
        raise SystemExit(f"{path}: give a trinary map with an 8-bit binary PGM, or use map_server")
    width, height = map(int, header.groups())

    def cell(shade: int) -> int:
        occupancy = shade / 255 if about["negate"] else 1 - shade / 255
        if occupancy <= about["free_thresh"]:
            return 0
        return 100 if occupancy >= about["occupied_thresh"] else 255

    cells = image[header.end() :].translate(bytes(map(cell, range(256))))
    rows = [cells[row * width : (row + 1) * width] for row in reversed(range(height))]
    grid = OccupancyGrid(data=array("b", b"".join(rows)))
    grid.header.frame_id = "map"
    grid.info.width, grid.info.height = width, height
    grid.info.resolution = float(about["resolution"])
    origin = grid.info.origin
    origin.position.x, origin.position.y, yaw = map(float, about["origin"])
    origin.orientation.z, origin.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return grid


def main() -> None:
    rclpy.init()
    node = rclpy.create_node("demo_map")
    path = Path(node.declare_parameter("yaml_filename", "").value)
    if not path.is_file():
        raise SystemExit(f"set the yaml_filename parameter to a map's YAML file, not '{path}'")
    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    node.create_publisher(OccupancyGrid, "map", latched).publish(read_map(path))
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)


if __name__ == "__main__":
    main()
