//! A track has one vehicle and its own clock.

use super::{owners, sea, table};
use crate::support::pond::{self, at};

#[test]
fn the_duration_and_the_time_limit_go_by_the_log_and_not_by_the_speed() {
    let folder = sea();
    folder.write("log.csv", table("t,x,y", 0..=100, |t| format!("{},{},50", t + 7, 100 + 3 * t)));
    folder
        .succeed("score sea.wkt log.csv --radius 10 --time-limit 101 --current 0.5,0 -o out.json");
    assert_eq!(folder.metric("out.json", "duration"), 100.0);
    folder.refuse(
        "score sea.wkt log.csv --radius 10 --speed 9 --time-limit 99",
        1,
        "takes 100.0 s",
    );
}

#[test]
fn a_mission_that_is_made_from_a_log_goes_at_the_given_speed() {
    let folder = sea();
    folder.write("log.csv", table("t,x,y", 0..=100, |t| format!("{t},{},50", 100 + 7 * t.max(20))));
    folder.succeed("score sea.wkt log.csv --origin 6,52 --radius 10 --speed 1.5 -o m.waypoints");
    let mission = folder.text("m.waypoints");
    let items = mission.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>());
    let others: Vec<_> = items.filter(|item| item[3] == "178" || item[3] == "93").collect();
    assert!(
        !others.is_empty() && others.iter().all(|item| item[5].parse() == Ok(1.5)),
        "{mission}"
    );
}

#[test]
fn a_sensor_that_fades_finds_more_where_the_log_lingered() {
    let folder = sea();
    let [fast, slow, as_slow] = [(1, 1), (4, 1), (1, 4)].map(|(seconds, speed)| {
        folder
            .write("log.csv", table("t,x,y", 0..=400, |x| format!("{},{},50", seconds * x, x + 9)));
        folder.succeed(&format!(
            "score sea.wkt log.csv --radius 10 --sensor poisson --speed {speed} -o out.json"
        ));
        folder.metric("out.json", "detection_probability")
    });
    // The rate is given for a pass at the speed, so a quarter of that speed is what counts.
    assert!(slow > fast && (slow - as_slow).abs() < 1e-6, "{slow} {as_slow} {fast}");
}

#[test]
fn an_outage_is_named_and_is_neither_seen_nor_checked_nor_tracking_error() {
    let folder = sea();
    folder.write(
        "sea.wkt",
        "POLYGON ((0 0, 1000 0, 1000 100, 0 100), (400 45, 420 45, 420 55, 400 55))",
    );
    folder.write("plan.csv", "x,y\n10,50\n390,50\n410,90\n430,50\n990,50");
    let seconds = (10..=990).filter(|t| !(301..600).contains(t));
    folder
        .write("log.csv", table("time,x,y", seconds, |t| format!("{},{t},51", 1_780_000_000 + t)));
    for sensor in ["--sensor disc", "--sensor side-scan", "--line-of-sight"] {
        let job = format!("--radius 10 {sensor} -o out.json");
        let run =
            folder.succeed(&format!("score sea.wkt log.csv --plan plan.csv {job} -o out.csv"));
        assert!(
            run.err.contains("300 s from 2026-05-28T20:31:40Z at (300.000, 51.000)"),
            "{}",
            run.err
        );
        let report = folder.json("out.json");
        assert_eq!(owners(&folder, "out.json"), [[0, 1]]);
        assert_eq!([&report["breaks"][0]["time"], &report["breaks"][0]["seconds"]], [290.0, 300.0]);
        assert!(report["straying"]["worst_skipped"].as_f64().unwrap() < 1.01);
        assert_eq!(folder.metric("out.json", "duration"), 980.0);
        // What is written keeps the break.
        folder.write("kept.json", folder.text("out.json"));
        for file in ["log.csv", "out.csv", "kept.json"] {
            folder.succeed(&format!("score sea.wkt {file} {job}"));
            assert_eq!(folder.metric("out.json", "length"), 680.0, "{file}");
            assert!(
                (13_500.0..14_300.0).contains(&folder.metric("out.json", "covered_area")),
                "{sensor}"
            );
        }
    }
    folder.refuse(
        "score sea.wkt log.csv --radius 10 --origin 6,52 -o m.waypoints",
        1,
        "has a break",
    );
}

#[test]
fn a_jump_of_the_position_is_a_break() {
    let folder = sea();
    let row = |t: u32| {
        format!("{t},{},{}", 10 + t + if t > 50 { 500 } else { 0 }, if t == 20 { 95 } else { 5 })
    };
    folder.write("log.csv", table("t,x,y", 0..=100, row));
    folder.succeed("score sea.wkt log.csv --radius 2 -o out.json");
    assert_eq!(folder.metric("out.json", "length"), 97.0);
}

#[test]
fn dives_are_checked_but_a_far_longer_silence_is_a_break() {
    let folder = sea();
    let surfacings = [0, 1, 2, 3, 4, 14, 15].into_iter().zip(1..);
    let fixes = surfacings
        .flat_map(|(hour, place)| (0..5).map(move |fix| (3600 * hour + 4 * fix, 100 * place)));
    folder.write("log.csv", table("t,x,y", fixes, |(t, x)| format!("{t},{x},50")));
    folder.succeed("score sea.wkt log.csv --radius 10 -o out.json");
    assert_eq!(folder.metric("out.json", "length"), 500.0);
    assert_eq!(folder.json("out.json")["breaks"][0]["from"][0], 500.0);
    folder.write("rock.wkt", "POINT (250 52)");
    folder.refuse(
        "score sea.wkt log.csv --radius 10 --keep-out rock.wkt --clearance 5",
        1,
        "after 1:30:08",
    );
}

#[test]
fn a_column_says_when_the_sensor_was_off() {
    let folder = sea();
    for (name, [on, off]) in
        [("sonar", ["1", "0"]), ("Blade on", ["TRUE", "false"]), ("sensor_off", ["0", "1"])]
    {
        let rows = format!("100,50,{on}\n200,50,{off}\n300,50,\n600,50,{on}\n700,50,{off}");
        folder.write("log.csv", format!("x,y,{name}\n{rows}"));
        folder.succeed("score sea.wkt log.csv --radius 10 --sensor side-scan -o out.json");
        assert_eq!(folder.metric("out.json", "length"), 600.0);
        assert!((folder.metric("out.json", "covered_area") - 4000.0).abs() < 20.0, "{name}");
    }
    folder.succeed("plan sea.wkt --resume log.csv --radius 50 --open -o out.json");
    assert!(folder.routes("out.json")[0].iter().any(|at| at[0] < 300.0));
}

#[test]
fn the_segments_of_a_gpx_track_are_one_vehicle_even_if_the_file_is_cut() {
    let folder = pond::folder();
    let point = |[x, minute]: [u32; 2]| {
        let [east, north] = at([x.into(), 20.0]);
        format!(
            "<trkpt lon='{east}' lat='{north}'><time>2026-05-01T09:{minute:02}:00Z</time></trkpt>"
        )
    };
    let [first, second] =
        [[[20, 0], [50, 1]], [[90, 3], [140, 4]]].map(|own| own.map(point).concat());
    folder.write("log.gpx", format!("<gpx><trk><trkseg>{first}</trkseg><trkseg>{second}<trkpt lo"));
    let run = folder.succeed("score pond.geojson log.gpx --radius 10 -o out.json");
    assert!(
        run.err.contains("cut short") && run.err.contains("a gap of 40.0 m and 120 s"),
        "{}",
        run.err
    );
    assert_eq!(
        (owners(&folder, "out.json"), folder.metric("out.json", "duration")),
        (vec![[0, 1]], 240.0)
    );
}

#[test]
fn rows_of_zeros_do_not_make_degrees_pass_for_metres() {
    let folder = pond::folder();
    let row = |x: u32| {
        if x % 2 == 1 { "0,0".into() } else { pond::wkt(&[at([x.into(), 20.0])]).replace(' ', ",") }
    };
    for header in ["", "longtitude,lattitude"] {
        folder.write("log.csv", table(header, 19..=120, row));
        folder.succeed("score pond.geojson log.csv --radius 10 -o out.json");
        assert!((folder.metric("out.json", "length") - 100.0).abs() < 0.01, "{header}");
    }
}

#[test]
fn every_collision_is_listed_once() {
    let folder = sea();
    let pier = |x: u32| format!(", ({x} 40, {0} 40, {0} 60, {x} 60)", x + 10);
    let piers: String = (1..=30).map(|number| pier(30 * number)).collect();
    folder.write("sea.wkt", format!("POLYGON ((0 0, 1000 0, 1000 100, 0 100){piers})"));
    for (step, y) in [(990, 50), (1, 50), (33, 50), (990, 61), (3, 61)] {
        folder.write("log.csv", table("x,y", (5..=995).step_by(step), |x| format!("{x},{y}")));
        let run = folder.run("score sea.wkt log.csv --radius 20 --clearance 2 -o out.json");
        assert_eq!(run.err.matches("collision:").count(), 30, "{step} {y}");
        assert_eq!(folder.json("out.json")["collisions"].as_array().unwrap().len(), 30);
    }
}

#[test]
fn the_way_from_one_behaviour_to_the_next_is_checked_or_named() {
    let folder = sea();
    let file = |flag: &str| {
        format!(
            "Behavior = BHV_Waypoint\n{{\ncondition = HOME = true\npoint = 1,1\n}}\n\
             Behavior = BHV_Waypoint\n{{\nendflag = {flag} = true\npoints = 1,1:9,1:9,7\n}}"
        )
    };
    folder.write("m.bhv", file("HOME"));
    folder.refuse("score room.wkt m.bhv --radius 1", 1, "collision");
    folder.write("m.bhv", file("DONE").replace("point = 1,1", "point = 1,7"));
    assert!(folder.succeed("score room.wkt m.bhv --radius 1").err.contains("nor checked"));
}
