//! Logs and missions, as their writers make them.

use crate::support::command::Folder;
use crate::support::pond::{self, at};

/// The length that `score` finds, to a decimetre, and its warnings.
#[track_caller]
fn scored(folder: &Folder, arguments: &str) -> (f64, String) {
    let warnings = folder.succeed(&format!("score {arguments} --radius 20 -o s.json")).err;
    let length = folder.json("s.json")["metrics"]["length"].as_f64().unwrap();
    ((length * 10.0).round() / 10.0, warnings)
}

#[test]
fn a_straight_track_has_no_turns_and_no_sign_on_them() {
    let folder = Folder::new();
    folder.write("t.csv", "x,y\n1,1\n8,1");
    folder.succeed("score room.wkt t.csv --radius 1 -o s.json");
    assert_eq!(folder.json("s.json")["metrics"]["turns"].to_string(), "0.0");
}

#[test]
fn positions_are_found_by_whole_names_in_metres() {
    let folder = Folder::new();
    for table in [
        "x,y,vehicle_speed\n1,1,0.5\n8,1,0.6",
        "x_vel,y_vel,x_m,y_m\n9,9,1,1\n2,2,8,1",
        "# timestamp tx ty tz\n0 1 1 0\n7 8 1 0",
        "%time,field.twist.twist.linear.x,field.twist.twist.linear.y,field.pose.pose.position.x,field.pose.pose.position.y\n1,0,0,1,1\n2,0,0,8,1",
        "/odom/pose/orientation/x;/odom/pose/orientation/y;/odom/pose/position/x;/odom/pose/position/y\n0;0;1;1\n0;0;8;1",
        "x_robot,y_robot,lat,lon\n1,1,,\n8,1,,",
        "1,0 1,0\n8,0 1,0",
    ] {
        folder.write("t.csv", table);
        assert_eq!(scored(&folder, "room.wkt t.csv").0, 7.0, "{table}");
    }
    folder.write("t.csv", "east_vel,north_vel\n1,1\n8,1");
    folder.refuse("score room.wkt t.csv --radius 1", 1, "line 1 names no columns");
}

#[test]
fn loggers_degrees_are_read_and_rows_with_no_fix_are_named() {
    let folder = pond::folder();
    let ([east, north], [end_east, end_north]) = (at([20.0, 20.0]), at([120.0, 20.0]));
    let (south, end_south) = (-north, -end_north);
    let whole = [north, east, end_north, end_east].map(|degrees| (degrees * 1e7).round());
    for table in [
        format!(
            "lat,lon,north_vel,east_vel\n{north},{east},0,1\n,,0,1\n{end_north},{end_east},0,1"
        ),
        format!(
            "TimeUS,Status,NSats,Lat,Lng\n1,3,9,{north},{east}\n2,1,2,-53.1,8\n3,4,9,{end_north},{end_east}"
        ),
        format!(
            "field.status.status,field.latitude,field.longitude\n0,{north},{east}\n-1,-53.1,8\n2,{end_north},{end_east}"
        ),
        format!(
            "GPS_RAW_INT.lat,GPS_RAW_INT.lon\n{},{}\n0,0\n{},{}",
            whole[0], whole[1], whole[2], whole[3]
        ),
        format!(
            "VALID,LATITUDE,N/S,LONGITUDE,E/W\nSPS,{south},S,{east},E\nNO FIX,53.1,S,8,E\nDGPS,{end_south},S,{end_east},E"
        ),
        format!(
            "x,y,Latitude N/S,Longitude E/W\n0,0,{south}S,{east}E\n1,1,NaN,NaN\n2,2,{end_south}S,{end_east}E"
        ),
        format!("{east},{north}\n\nnan,nan\n{end_east},{end_north}"),
    ] {
        folder.write("t.csv", &table);
        let (length, warnings) = scored(&folder, "pond.geojson t.csv");
        assert!(
            length == 100.0 && warnings.contains("line 3: skipped"),
            "{table}: {length} {warnings}"
        );
    }
}

#[test]
fn a_track_is_split_at_a_gap_in_time_and_a_plan_with_long_lanes_is_not() {
    let folder = Folder::new();
    for (header, times, length) in [
        ("t", ["0", "1", "2", "600", "601"], 3.0),
        ("time_usec", ["0", "1e6", "2e6", "6e8", "6.01e8"], 3.0),
        ("Time", ["23:59:58", "23:59:59", "00:00:00", "00:10:00", "00:10:01"], 3.0),
        ("timestamp", ["45000.0", "45000.00001", "45000.00002", "45000.1", "45000.10001"], 3.0),
        ("t", ["601", "600", "599", "1", "0"], 3.0),
        ("t", ["0", "1", "2", "5", "6"], 33.0),
        ("t", ["0", "1", "2", "32", "33"], 33.0),
    ] {
        let rows = times.iter().zip([1, 2, 3, 33, 34]).map(|(time, x)| format!("{time},{x},1\n"));
        folder.write("t.csv", format!("{header},x,y\n{}", rows.collect::<String>()));
        folder.write("hall.wkt", "POLYGON ((0 0, 40 0, 40 9, 0 9))");
        let (found, warnings) = scored(&folder, "hall.wkt t.csv");
        assert_eq!((found, warnings.contains("gap")), (length, length == 3.0), "{times:?}");
    }
}

#[test]
fn a_gpx_route_is_planned_and_only_a_track_is_driven() {
    let folder = pond::folder();
    let points = |tag: &str, end: f64| {
        pond::spelt(&[at([20.0, 20.0]), at([end, 20.0])], "", |east, north| {
            format!("<{tag} lat='{north}' lon='{east}'/>")
        })
    };
    let route = format!("<rte>{}</rte>", points("rtept", 320.0));
    folder.write("route.gpx", format!("<gpx>{route}</gpx>"));
    folder.write(
        "both.gpx",
        format!("<gpx>{route}<trk><trkseg>{}</trkseg></trk></gpx>", points("trkpt", 120.0)),
    );
    folder.refuse("plan pond.geojson --radius 20 --resume route.gpx", 1, "no driven track");
    pond::plan(&folder, "pond.geojson --resume both.gpx").says(&["route 1", "not driven"]);
    assert_eq!(scored(&folder, "pond.geojson route.gpx").0, 300.0);
    assert_eq!(scored(&folder, "pond.geojson both.gpx --plan both.gpx").0, 100.0);
    assert!(
        (folder.json("s.json")["straying"]["worst_skipped"].as_f64().unwrap() - 200.0).abs() < 0.1
    );
}

#[test]
fn score_reads_every_route_that_plan_writes() {
    let folder = pond::folder();
    let endings = ["json", "csv", "geojson", "kml", "gpx", "plan", "waypoints"];
    let planned = pond::plan(
        &folder,
        &format!("holed.geojson {}", endings.map(|ending| format!("-o r.{ending}")).join(" ")),
    );
    for ending in endings {
        let (length, _) = scored(&folder, &format!("holed.geojson r.{ending} --clearance 5"));
        // A mission's shortest legs are merged.
        let tolerance = if matches!(ending, "plan" | "waypoints") { 10.0 } else { 0.06 };
        assert!(
            (length - planned.file["metrics"]["length"].as_f64().unwrap()).abs() < tolerance,
            "{ending}"
        );
    }
}

#[test]
fn a_ground_stations_mission_is_followed_through_its_jumps_and_home() {
    let folder = pond::folder();
    let row = |number: u8, command: u16, first: u8, place: [f64; 2]| {
        let [east, north] = at(place);
        format!("{number}\t0\t3\t{command}\t{first}\t2\t0\t0\t{north}\t{east}\t0\t1\n")
    };
    let rows = [
        row(0, 16, 0, [20.0, 20.0]),
        row(1, 16, 0, [20.0, 20.0]),
        row(2, 195, 0, [200.0, 150.0]),
        row(3, 16, 0, [120.0, 20.0]),
        row(4, 177, 1, [0.0; 2]),
        row(5, 20, 0, [0.0; 2]),
    ];
    folder.write("m.txt", format!("QGC WPL 110\n{}", rows.concat()));
    assert_eq!(scored(&folder, "holed.geojson m.txt").0, 600.0);
}
