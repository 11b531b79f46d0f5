use crate::support::pond::{self, at};

/// The first is home. Each is a command, its third parameter and a place in metres.
fn mission(items: &[(u16, f64, [f64; 2])]) -> String {
    let row = |(number, &(command, third, place)): (usize, &(u16, f64, [f64; 2]))| {
        let [east, north] = at(place);
        format!("{number}\t0\t3\t{command}\t0\t0\t{third}\t0\t{north}\t{east}\t0\t1\n")
    };
    "QGC WPL 110\n".to_owned() + &items.iter().enumerate().map(row).collect::<String>()
}

#[test]
fn a_mission_is_checked_from_home_and_round_its_loiters() {
    let folder = pond::folder();
    let (west, east, south) = ([50.0, 150.0], [350.0, 150.0], [200.0, 60.0]);
    let score = |items: &[_]| {
        folder.write("m.waypoints", mission(items));
        folder.run("score holed.geojson m.waypoints --radius 20")
    };
    assert!(score(&[(16, 0.0, west), (16, 0.0, east)]).err.contains("collision"));
    assert_eq!(score(&[(16, 0.0, south), (18, 30.0, south)]).code, Some(0));
    assert!(score(&[(16, 0.0, south), (18, -50.0, south)]).err.contains("collision"));
    for unknowable in [(18, 0.0, south), (82, 0.0, south)] {
        let run = score(&[(16, 0.0, south), (16, 0.0, south), unknowable]);
        assert!(run.code == Some(1) && run.err.contains("item 2"), "{}", run.err);
    }
}

#[test]
fn a_separation_is_checked_by_the_routes_times_or_refused() {
    let folder = pond::folder();
    let score = "score room.wkt tracks.csv --radius 1 --separation 2";
    let crossing =
        |late| format!("vehicle,x,y,time\na,1,1,0\na,9,1,8\nb,9,2,{late}\nb,1,2,{}\n", late + 8);
    folder.write("tracks.csv", crossing(0));
    folder.refuse(score, 1, "comes within 1.000 m of vehicle 0");
    folder.write("tracks.csv", crossing(9));
    folder.succeed(score);
    folder.write("tracks.csv", "vehicle,x,y\na,1,1\na,9,1\nb,9,7\nb,1,7\n");
    folder.refuse(score, 1, "routes that have times");
}

#[test]
fn a_fleet_s_plan_passes_with_the_separation_that_made_it() {
    let folder = pond::folder();
    let job = "holed.geojson --radius 20 --separation 30";
    folder.succeed(&format!("plan {job} --vehicles 3 --backend tsp -o p.json -o p.csv"));
    for file in ["p.json", "p.csv"] {
        folder.succeed(&format!("score {job} {file}"));
        folder.refuse(&format!("score {job}0 {file}"), 1, "the separation");
    }
}

#[test]
fn minutes_missing_from_a_log_are_not_seen_though_the_speed_held() {
    let folder = pond::folder();
    folder.write("reach.wkt", "POLYGON ((0 0, 900 0, 900 20, 0 20, 0 0))");
    let fixes = (0..900).filter(|second| !(300..600).contains(second));
    let rows: String = fixes.map(|second| format!("{second},{second}.5,10\n")).collect();
    folder.write("log.csv", format!("time,x,y\n{rows}"));
    folder.succeed("score reach.wkt log.csv --radius 10 -o scored.json");
    assert!((30.0..33.0).contains(&folder.metric("scored.json", "missed_percent")));
}
