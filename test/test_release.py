"""What programs and files made for a released node rely on.

release.json is `describe` of the released node. A change to it needs its upgrade step in
CHANGELOG.md, and the fields of a message never change.
"""

import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from harness import SHARE, grid, pose
from nav_msgs.msg import OccupancyGrid
from rcl_interfaces.srv import ListParameters
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy

import coverage_planner.action
import coverage_planner.msg

HERE = Path(__file__).parent
STORED = HERE / "../tests/release/stored"


@pytest.fixture(scope="module")
def released():
    return json.loads((HERE / "release.json").read_text())


def interfaces():
    kinds = {name: kind for name, kind in vars(coverage_planner.msg).items() if name[0].isupper()}
    for name, action in vars(coverage_planner.action).items():
        for part in ("Goal", "Result", "Feedback"):
            if hasattr(action, part):
                kinds[f"{name}.{part}"] = getattr(action, part)
    return kinds


def fields():
    """In order, since the order is part of a type's hash."""
    return {
        name: [f"{kind} {field}" for field, kind in message.get_fields_and_field_types().items()]
        for name, message in interfaces().items()
    }


def constants():
    """Error codes, states, and the defaults of fields."""
    return {
        f"{name}.{constant}": getattr(message, constant)
        for name, message in interfaces().items()
        for constant in vars(type(message))
        if constant.isupper() and not constant.startswith("_")
    }


def launch_arguments():
    return {
        f"{file.name} {argument.get('name')}": argument.get("default")
        for file in sorted((SHARE / "launch").glob("*.xml"))
        for argument in ElementTree.parse(file).getroot().findall("arg")
    }


def graph(stack):
    """A line for each topic and service of the planner, with its type and what a peer may ask."""
    node, lines = stack.node, set()
    planner = ("coverage_planner", stack.namespace)

    def relative(name):
        return name.removeprefix(f"{stack.namespace}/")

    for name, kinds in node.get_service_names_and_types_by_node(*planner):
        lines.add(f"serves {relative(name)} {kinds[0]}")
    for verb, topics, endpoints in [
        ("sends", node.get_publisher_names_and_types_by_node, node.get_publishers_info_by_topic),
        (
            "hears",
            node.get_subscriber_names_and_types_by_node,
            node.get_subscriptions_info_by_topic,
        ),
    ]:
        for topic, _ in topics(*planner):
            for end in endpoints(topic):
                if (end.node_name, end.node_namespace) == planner:
                    qos = end.qos_profile
                    reliable = ReliabilityPolicy(qos.reliability).name.lower()
                    durable = DurabilityPolicy(qos.durability).name.lower()
                    lines.add(f"{verb} {relative(topic)} {end.topic_type} {reliable} {durable}")
    return lines


def parameters(stack):
    names = stack.call(ListParameters, "coverage_planner/list_parameters").result.names
    return {name: stack.get_parameter(name) for name in names}


def plan_for_a_fleet(stack):
    """Its topics are made when first needed."""
    stack.plan(backend="mst", starts=[pose(1.0, 1.0), pose(9.0, 7.0)])


def describe(stack):
    return {
        "fields": fields(),
        "constants": constants(),
        "launch arguments": launch_arguments(),
        "graph": sorted(graph(stack)),
        "parameters": parameters(stack),
    }


def among(now, released):
    return {name: now.get(name) for name in released}


def test_messages_and_the_action_have_exactly_their_fields(released):
    assert among(fields(), released["fields"]) == released["fields"]


def test_error_codes_states_and_defaults_keep_their_values(released):
    assert among(constants(), released["constants"]) == released["constants"]


def test_launch_arguments_keep_their_defaults(released):
    assert among(launch_arguments(), released["launch arguments"]) == released["launch arguments"]


def test_parameters_keep_their_defaults(new_stack, released):
    bare = new_stack().start_planner(as_shipped=True)
    assert among(parameters(bare), released["parameters"]) == released["parameters"]


def test_topics_and_services_keep_their_types_and_qualities(stack, released):
    plan_for_a_fleet(stack)
    try:
        stack.until(lambda: graph(stack) >= set(released["graph"]))
    finally:
        assert set(released["graph"]) - graph(stack) == set()


def test_a_released_parameter_file_opens_whole(new_stack, tmp_path):
    with (tmp_path / "log").open("w") as log:
        file = STORED / "parameters-1.yaml"
        new_stack().start_planner("--params-file", file, options={"stderr": log})
    assert "ready for goals" in (text := (tmp_path / "log").read_text()) and "WARN" not in text


def test_a_version_1_state_file_opens_whole(new_stack, tmp_path):
    state = tmp_path / "coverage.json"
    state.write_bytes((STORED / "state-1.json").read_bytes())
    stack = new_stack().start_planner(state_file=state)
    covered = stack.listen(OccupancyGrid, "covered")
    stack.maps.publish(grid(np.zeros((80, 100))))
    seen = np.array(stack.until(lambda: covered)[-1].data) == 100

    centres = np.stack(np.meshgrid(np.arange(100), np.arange(80)), -1).reshape(-1, 2) * 0.1 + 0.05
    beyond = np.full(len(centres), np.inf)
    tracks = json.loads((STORED / "state-1.json").read_text())["tracks"]
    for track in tracks:
        for start, end in zip(track["points"], track["points"][1:], strict=False):
            for place in np.linspace(start, end, 200):
                distance = np.hypot(*(centres - place).T) - track["sensor_radius"]
                beyond = np.minimum(beyond, distance)
    assert len({track["sensor_radius"] for track in tracks}) > 1
    assert seen[beyond < -0.01].all() and not seen[beyond > 0.01].any()


@pytest.mark.parametrize("version", [2, 3])
def test_a_later_state_file_opens_whole_and_is_saved_whole(new_stack, tmp_path, version):
    state, text = tmp_path / "coverage.json", (STORED / f"state-{version}.json").read_text()
    state.write_text(text)
    stack = new_stack().start_planner(state_file=state, sensor_radius=0.25)
    stack.maps.publish(grid(np.zeros((80, 100))))
    stack.until(lambda: stack.poses.publish(pose(9.5, 7.5)) or state.read_text() != text)

    then, now = json.loads(text), json.loads(state.read_text())
    assert then["version"] == version and len(then["tracks"]) >= version - 1
    assert all(track in now["tracks"] for track in then["tracks"])
    assert (now["frame"], now.get("fleet")) == (then["frame"], then.get("fleet"))
