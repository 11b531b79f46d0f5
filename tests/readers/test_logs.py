"""Our readers of logs beside each format's own, on logs that are written with that."""

import datetime
import json
import math
import os
import struct
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pynmea2
import pyproj
import pytest
from pymavlink import mavutil
from pymavlink.dialects.v10 import ardupilotmega as mavlink1
from pymavlink.dialects.v20 import ardupilotmega as mavlink2
from rosbags.highlevel import AnyReader
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

ROOT = Path(__file__).parents[2]
PLANNER = os.environ.get("COVERAGE_PLANNER", ROOT / "target/debug/coverage-planner")
FRAME = pyproj.Proj(proj="aeqd", ellps="WGS84", lon_0=-70, lat_0=-33)
# The logs pass midnight.
BEGINS = 1_780_012_770
TYPES = get_typestore(Stores.ROS2_JAZZY)


def wander(seed, count=200):
    """Rows of time, x and y."""
    random = np.random.default_rng(seed)
    steps = 0.8 * np.exp(1j * np.cumsum(random.normal(0, 0.1, count)))
    places = np.cumsum(steps)
    return np.column_stack([BEGINS + 0.5 * np.arange(count), places.real, places.imag])


def in_degrees(rows):
    return np.column_stack([rows[:, 0], *FRAME(rows[:, 1], rows[:, 2], inverse=True)])


def in_metres(rows):
    rows = np.array(rows)
    return np.column_stack([rows[:, 0], *FRAME(rows[:, 1], rows[:, 2])])


def score(log, *flags):
    folder = Path(str(log).split(":")[0]).parent
    (folder / "sea.wkt").write_text("POLYGON((-500 -500,500 -500,500 500,-500 500,-500 -500))")
    command = [PLANNER, "score", "sea.wkt", log, "--radius=20", *flags, "-o", "out.json"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return done, json.loads((folder / "out.json").read_text()) if done.returncode == 0 else None


def assert_agrees(log, *tracks, flags=("--origin=-70,-33",)):
    done, report = score(log, *flags)
    assert done.returncode == 0, done.stderr
    began = min(track[0][0] for track in tracks)
    departure = datetime.datetime.fromisoformat(report["departure"]).timestamp()
    assert departure == pytest.approx(began, abs=0.51)
    for route, track in zip(report["routes"], map(np.array, tracks), strict=True):
        np.testing.assert_allclose(np.array(route["waypoints"])[:, :2], track[:, 1:], atol=1e-3)
        np.testing.assert_allclose(route["times"], track[:, 0] - began, atol=1e-3)
    return done.stderr


def autopilot_track(path, kind, system=None):
    log, rows = mavutil.mavlink_connection(str(path)), []
    while own := log.recv_match(type=kind):
        if kind == "POS" or kind == "GPS":
            rows.append([own._timestamp, own.Lng, own.Lat])
        elif own.get_srcSystem() == system and own.lat:
            rows.append([own._timestamp, own.lon / 1e7, own.lat / 1e7])
    log.close()
    return in_metres(rows)


@pytest.mark.parametrize("dialect", [mavlink1, mavlink2, "signed"])
@pytest.mark.parametrize("kind", ["GLOBAL_POSITION_INT", "GPS_RAW_INT"])
def test_a_telemetry_log_of_two_boats(tmp_path, dialect, kind):
    links = [(mavlink2 if dialect == "signed" else dialect).MAVLink(None, n, 1) for n in (7, 3)]
    tracks = [in_degrees(wander(seed)) for seed in (1, 2)]
    with open(tmp_path / "a.tlog", "wb") as file:
        for fix, rows in enumerate(zip(*tracks, strict=True)):
            for link, (time, *place) in zip(links, rows, strict=True):
                link.signing.secret_key = bytes(32)
                link.signing.sign_outgoing = dialect == "signed"
                lon, lat = (round(1e7 * own) * (fix > 2) for own in place)
                messages = [
                    link.heartbeat_encode(11, 3, 0, 0, 4),
                    link.meminfo_encode(0xFDFE, 0xFD),
                    link.gps_raw_int_encode(0, 3 * (fix > 2), lat and lat + 50, lon, *[0] * 6),
                ]
                if kind == "GLOBAL_POSITION_INT":
                    messages.append(link.global_position_int_encode(0, lat, lon, *[0] * 6))
                for message in messages:
                    file.write(struct.pack(">Q", round(1e6 * time)) + message.pack(link))
    theirs = [autopilot_track(tmp_path / "a.tlog", kind, system) for system in (3, 7)]
    assert assert_agrees(tmp_path / "a.tlog", *theirs) == ""


def write_dataflash(path, rows, kinds, status=lambda fix: 3):
    """pymavlink reads these, but has no writer."""
    layouts = {
        "FMT": (128, "BBnNZ", "BB4s16s64s", "Type,Length,Name,Format,Columns"),
        "MSG": (7, "QZ", "Q64s", "TimeUS,Message"),
        "GPS": (94, "QBBIHBcLL", "QBBIHBhii", "TimeUS,I,Status,GMS,GWk,NSats,HDop,Lat,Lng"),
        "POS": (201, "QLLf", "Qiif", "TimeUS,Lat,Lng,Alt"),
    }

    def record(name, *values):
        kind, _, packing, _ = layouts[name]
        return bytes([0xA3, 0x95, kind]) + struct.pack("<" + packing, *values)

    with open(path, "wb") as file:
        for name, (kind, letters, packing, labels) in layouts.items():
            texts = (own.encode() for own in (name, letters, labels))
            file.write(record("FMT", kind, 3 + struct.calcsize("<" + packing), *texts))
        for fix, (time, lon, lat) in enumerate(rows):
            micros, place = round(1e6 * (time - BEGINS + 60)), (round(1e7 * lat), round(1e7 * lon))
            week, seconds = divmod(time - 315_964_800 + 18, 604_800)
            clock = (round(1e3 * seconds), int(week))
            file.write(record("GPS", micros, 0, status(fix), *clock, 9, 80, *place))
            file.write(record("MSG", micros, b"\xa3\x95\xc9 is no record"))
            file.write(record("POS", micros, place[0] + 30, place[1], 0) * ("POS" in kinds))


@pytest.mark.parametrize("kinds", [["POS", "GPS"], ["GPS"]])
def test_an_autopilots_own_log(tmp_path, kinds):
    write_dataflash(tmp_path / "1.BIN", in_degrees(wander(3)), kinds)
    assert assert_agrees(tmp_path / "1.BIN", autopilot_track(tmp_path / "1.BIN", kinds[0])) == ""


def test_what_an_autopilot_guesses_without_a_fix_is_a_break(tmp_path):
    rows = in_degrees(wander(3, 400))
    write_dataflash(tmp_path / "1.BIN", rows, ["POS"], lambda fix: 1 if 100 < fix < 300 else 3)
    (outage,) = score(tmp_path / "1.BIN", "--origin=-70,-33")[1]["breaks"]
    assert (outage["time"], outage["seconds"]) == (50, 100)


@pytest.mark.parametrize("kinds", ["GGA RMC", "RMC", "ZDA GLL", "ZDA GNS"])
def test_nmea(tmp_path, kinds):
    def spelt(degrees, digits):
        return f"{int(abs(degrees)):0{digits}}{abs(degrees) % 1 * 60:011.8f}"

    lines = []
    for time, lon, lat in in_degrees(wander(4)):
        when = datetime.datetime.fromtimestamp(time, datetime.UTC)
        clock, place = f"{when:%H%M%S.%f}"[:9], [spelt(lat, 2), "S", spelt(lon, 3), "W"]
        rtk = ["4", "12", "0.60", "1234.5678", "M", "-123.4567", "M", "10.0", "0000"]
        fields = {
            "GGA": [clock, *place, *rtk],
            "RMC": [clock, "A", *place, "1.5", "90", f"{when:%d%m%y}", "", "", "A"],
            "GLL": [*place, clock, "A"],
            "GNS": [clock, *place, "AA", "12", "0.6", "1.0", "2.0", "", "", "S"],
            "ZDA": [clock, *f"{when:%d %m %Y}".split(), "00", "00"],
        }
        lines += [str(getattr(pynmea2, own)("GN", own, fields[own])) for own in kinds.split()]
        lines.append(str(pynmea2.DPT("SD", "DPT", ["4.2", "0.0"])))
    (tmp_path / "boat.log").write_text("".join(f"17:05:01;N;{line}\r\n" for line in lines))

    rows, date = {}, None
    for sentence in map(pynmea2.parse, lines):
        if hasattr(sentence, "datestamp"):
            date = sentence.datestamp
        if hasattr(sentence, "latitude") and sentence.sentence_type != "GGA":
            time = datetime.datetime.combine(date, sentence.timestamp).timestamp()
            rows[time] = [time, sentence.longitude, sentence.latitude]
    assert assert_agrees(tmp_path / "boat.log", in_metres(list(rows.values()))) == ""


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
@pytest.mark.parametrize("layout", ["single", "rows", "contiguous", "indexed"])
def test_cf_trajectories(tmp_path, form, layout):
    tracks = np.array([in_degrees(wander(seed)) for seed in (5, 6)][: 1 + (layout != "single")])
    with netCDF4.Dataset(tmp_path / "a.nc", "w", format=form) as file:
        file.createDimension("trajectory", len(tracks))
        file.createDimension("obs", 200 if layout == "rows" else tracks[..., 0].size)
        dimensions = ("trajectory", "obs") if layout == "rows" else ("obs",)
        order = "F" if layout == "indexed" else "C"

        def add(name, values, units, kind="f8", **more):
            variable = file.createVariable(name, kind, dimensions, fill_value=-99, zlib=True)
            variable.setncatts({"units": units, **more})
            variable[:] = values if layout == "rows" else values.ravel(order)

        lats = np.ma.array(tracks[..., 2], mask=np.arange(tracks[..., 2].size) % 7 == 3)
        add("time", (tracks[..., 0] - 1_767_225_600) / 3600, "hours since 2026-01-01T00:00:00Z")
        add("lon", tracks[..., 1], "degrees_east")
        add("lat", lats, "degrees_north", "i4", scale_factor=1e-7, add_offset=-33.0)
        file.createVariable("lat_uv", "f8", ()).units = "degrees_north"
        if layout == "indexed":
            add("owner", np.indices(lats.shape)[0], "1", "i4", instance_dimension="trajectory")
        if layout == "contiguous":
            counts = file.createVariable("rowSize", "i4", ("trajectory",))
            counts.sample_dimension, counts[:] = "obs", 200

    with netCDF4.Dataset(tmp_path / "a.nc") as file:
        time, lon, lat = (
            file[n][:].reshape(lats.shape, order=order) for n in ("time", "lon", "lat")
        )
        dates = netCDF4.num2date(time, file["time"].units)
        time = netCDF4.date2num(dates, "milliseconds since 1970-01-01") / 1e3
    rows = np.dstack([time, lon, lat])
    theirs = [in_metres(own[~gone]) for own, gone in zip(rows, lat.mask, strict=True)]
    assert assert_agrees(tmp_path / "a.nc", *theirs) == ""


def message(name, *values):
    return TYPES.types[name.replace("/", "/msg/")](*values)


def header(time, frame):
    stamp = message("builtin_interfaces/Time", int(time), round(1e9 * (time % 1)))
    return message("std_msgs/Header", stamp, frame)


def turn(yaw):
    return message("geometry_msgs/Quaternion", 0, 0, math.sin(yaw / 2), math.cos(yaw / 2))


def transform(time, parent, child, place, yaw):
    shift = message("geometry_msgs/Vector3", place.real, place.imag, 0)
    moved = message("geometry_msgs/Transform", shift, turn(yaw))
    stamped = message("geometry_msgs/TransformStamped", header(time, parent), child, moved)
    return message("tf2_msgs/TFMessage", [stamped])


def messages_at(time, x, y):
    """The frame odom is shifted and turned from the map's."""
    shift, yaw, still = 30 - 20j, 0.7, message("geometry_msgs/Vector3", 0, 0, 0)
    in_odom = (complex(x, y) - shift) * np.exp(-1j * yaw)

    def pose(place):
        point = message("geometry_msgs/Point", place.real, place.imag, 0)
        return message("geometry_msgs/Pose", point, turn(1))

    def unsure(place):
        return message("geometry_msgs/PoseWithCovariance", pose(place), np.zeros(36))

    twist = message("geometry_msgs/Twist", still, still)
    twist = message("geometry_msgs/TwistWithCovariance", twist, np.zeros(36))
    lon, lat = FRAME(x + 1, y, inverse=True)
    fix = (message("sensor_msgs/NavSatStatus", 0, 1), lat, lon, 0, np.zeros(9), 0)
    in_map = header(time, "map")
    return [
        ("/tf", transform(time, "map", "odom", shift, yaw)),
        ("/tf", transform(time, "odom", "base_footprint", in_odom, 1)),
        ("/odom", message("nav_msgs/Odometry", header(time, "odom"), "b", unsure(in_odom), twist)),
        ("/pose", message("geometry_msgs/PoseStamped", in_map, pose(complex(x, y + 2)))),
        (
            "/amcl",
            message("geometry_msgs/PoseWithCovarianceStamped", in_map, unsure(complex(y, x))),
        ),
        ("/fix", message("sensor_msgs/NavSatFix", header(time, "gps"), *fix)),
    ]


def write_bag(folder, rows, is_wanted=lambda topic: True, compressed=False, little_endian=True):
    writer = Writer(folder, version=9, storage_plugin=StoragePlugin.MCAP)
    if compressed:
        writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
    with writer:
        connections = {}
        for row in rows:
            for topic, own in filter(lambda pair: is_wanted(pair[0]), messages_at(*row)):
                kind = own.__msgtype__
                if topic not in connections:
                    connections[topic] = writer.add_connection(topic, kind, typestore=TYPES)
                data = TYPES.serialize_cdr(own, kind, little_endian=little_endian)
                writer.write(connections[topic], round(1e9 * (row[0] + 3)), data)


def bag_track(folder, topic):
    with AnyReader([folder]) as reader:
        records = reader.messages([own for own in reader.connections if own.topic == topic])
        decoded = [reader.deserialize(data, own.msgtype) for own, _, data in records]
    times = [own.header.stamp.sec + own.header.stamp.nanosec / 1e9 for own in decoded]
    if topic == "/fix":
        return in_metres(np.column_stack([times, [(m.longitude, m.latitude) for m in decoded]]))
    places = [getattr(own.pose, "pose", own.pose).position for own in decoded]
    return np.column_stack([times, [(own.x, own.y) for own in places]])


@pytest.mark.parametrize("options", [{}, {"compressed": True}, {"little_endian": False}])
def test_each_topic_of_a_bag(tmp_path, options):
    bag, rows = tmp_path / "run", wander(7)
    write_bag(bag, rows, **options)
    for topic in ("/pose", "/amcl", "/fix"):
        assert assert_agrees(f"{bag}:{topic}", bag_track(bag, topic)) == ""
    for topic in ("/tf", "odom"):
        assert assert_agrees(f"{next(bag.glob('*.mcap'))}:{topic}", rows) == ""
    assert '"/fix"' in assert_agrees(bag, bag_track(bag, "/fix"))
    assert '"/tf"' in assert_agrees(bag, rows, flags=())


def test_a_bag_with_no_sure_track_lists_its_topics(tmp_path):
    write_bag(tmp_path / "two", wander(8), lambda topic: topic in ("/pose", "/amcl"))
    assert '"/pose" (200 in "map"), "/amcl"' in score(tmp_path / "two")[0].stderr
    write_bag(tmp_path / "odom", wander(8), lambda topic: topic == "/odom")
    assert '"/odom" (200 in "odom")' in score(tmp_path / "odom")[0].stderr
    theirs = bag_track(tmp_path / "odom", "/odom")
    assert "no transform" in assert_agrees(f"{tmp_path}/odom:/odom", theirs)
