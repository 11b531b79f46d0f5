import itertools
import os
import sys

import pytest

# Before rclpy starts: keep DDS on loopback, in a domain of this run's and this worker's own.
WORKER = os.environ.get("PYTEST_XDIST_WORKER")
RUN = os.getppid() if WORKER else os.getpid()
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ["ROS_DOMAIN_ID"] = str(61 + (4 * RUN + int((WORKER or "gw0")[2:])) % 40)
for variable in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
    os.environ.pop(variable, None)
if os.environ.get("ROS_DISTRO") == "humble":
    os.environ["ROS_LOCALHOST_ONLY"] = "1"
sys.dont_write_bytecode = True

import rclpy  # noqa: E402
from harness import Stack, room  # noqa: E402

namespaces = (f"/test_{number}" for number in itertools.count())


@pytest.fixture(scope="session", autouse=True)
def ros():
    rclpy.init()
    yield
    rclpy.shutdown()


@pytest.fixture
def new_stack():
    """Makes stacks, each in its own namespace, and ends their processes after the test."""
    stacks = []

    def make(namespace=None):
        stacks.append(Stack(namespace or next(namespaces)))
        return stacks[-1]

    yield make
    for stack in stacks:
        stack.close()


@pytest.fixture
def bare(new_stack):
    """A running planner that has heard nothing."""
    return new_stack().start_planner()


@pytest.fixture
def stack(bare):
    """A running planner with a map and a pose."""
    bare.give(room(), (1.0, 1.0))
    return bare
