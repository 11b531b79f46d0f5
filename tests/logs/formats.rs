//! Every kind of log gives the same report.

use super::{owners, sea};
use crate::support::command::Folder;
use coverage_planner::Georeference;

const LOGS: [&str; 7] = ["a.mcap", "zstd.mcap", "a.BIN", "a.tlog", "a.nmea", "a.nc", "a.dba"];
const JOB: &str = "--origin -70,-33 --radius 10 -o out.json";

/// East at 2 m/s from x = 100, across midnight, with a fix at each of `seconds`.
fn write(folder: &Folder, name: &str, seconds: impl Iterator<Item = u32>) {
    let earth = Georeference::new([-70.0, -33.0]).unwrap();
    let fix = |second: u32| {
        let metres = [100.0 + 2.0 * f64::from(second), 50.0];
        let place = if name.ends_with("mcap") { metres } else { earth.to_degrees(metres) };
        (1_780_012_700.0 + f64::from(second), place)
    };
    folder.write_log(name, &seconds.map(fix).collect::<Vec<_>>());
}

#[test]
fn each_gives_its_way_its_date_and_its_duration_and_can_be_resumed() {
    let folder = sea();
    for name in LOGS {
        write(&folder, name, 0..=300);
        assert_eq!(folder.succeed(&format!("score sea.wkt {name} {JOB}")).err, "", "{name}");
        assert!((folder.metric("out.json", "length") - 600.0).abs() < 0.05, "{name}");
        assert!((folder.metric("out.json", "duration") - 300.0).abs() < 1e-3, "{name}");
        assert_eq!(folder.json("out.json")["departure"], "2026-05-28T23:58:20Z", "{name}");
        folder.succeed(&format!("plan sea.wkt --resume {name} --backend mst {JOB}"));
        assert!((folder.routes("out.json")[0][0][0] - 700.0).abs() < 0.05, "{name}");
    }
}

#[test]
fn one_that_is_cut_short_gives_what_it_holds() {
    let folder = sea();
    for name in ["a.mcap", "a.BIN", "a.tlog", "a.nmea", "a.dba"] {
        write(&folder, name, 0..=300);
        let bytes = std::fs::read(folder.path(name)).unwrap();
        let is_within_a_row =
            |&end: &usize| bytes[end - 9..end + 4].iter().all(|&own| own != b'\n');
        let end = (bytes.len() / 2 + 3..).find(is_within_a_row).unwrap();
        folder.write(name, &bytes[..end]);
        let run = folder.succeed(&format!("score sea.wkt {name} {JOB}"));
        let length = folder.metric("out.json", "length");
        assert!(
            run.err.contains("cut short") && (280.0..360.0).contains(&length),
            "{name}: {length} {}",
            run.err
        );
    }
}

#[test]
fn logs_that_follow_each_other_are_one_vehicle_s() {
    let folder = sea();
    write(&folder, "a.BIN", 0..100);
    write(&folder, "b.BIN", 100..200);
    write(&folder, "c.BIN", 300..400);
    folder.succeed(&format!("score sea.wkt c.BIN a.BIN b.BIN {JOB}"));
    assert_eq!(owners(&folder, "out.json"), [[0, 1], [0, 2]]);
    assert!((folder.metric("out.json", "duration") - 399.0).abs() < 1e-3);
    folder.succeed(&format!("score sea.wkt a.BIN c.BIN --vehicles 2 {JOB}"));
    assert_eq!(owners(&folder, "out.json"), [[0, 1], [1, 1]]);
}

#[test]
fn formats_that_need_converting_say_how() {
    let folder = sea();
    for (name, how) in
        [("a.db3", "ros2 bag convert"), ("a.sbd", "dbd2asc"), ("a.tlog", "holds no fix")]
    {
        folder.write(name, "nothing");
        folder.refuse(&format!("score sea.wkt {name} {JOB}"), 1, how);
    }
}
