//! Vehicles stay vehicles, and trips stay trips.

use super::{owners, sea, table};

#[test]
fn a_plan_s_trips_are_scored_as_trips_from_every_file() {
    let folder = sea();
    let job = "sea.wkt --origin 6,52 --radius 25";
    let outputs = "-o p.json -o p.csv -o p.geojson -o p.kml -o p.gpx -o p.waypoints -o p.bhv";
    let fleet =
        "--vehicles 2 --separation 0 --endurance 1300 --start 500,50 --backend tsp --radius 10";
    folder.succeed(&format!("plan sea.wkt --origin 6,52 {fleet} {outputs}"));
    let planned = owners(&folder, "p.json");
    assert!(planned.contains(&[1, 2]), "{planned:?}");
    let each = |ending: &str| {
        let files =
            planned.iter().map(|[vehicle, trip]| format!("p_{vehicle}_trip{trip}.{ending} "));
        files.collect::<String>()
    };
    for files in
        ["p.json", "p.csv", "p.geojson", "p.kml", "p.gpx", &each("waypoints"), &each("bhv")]
    {
        folder.succeed(&format!("score {job} {files} -o out.json"));
        assert_eq!(owners(&folder, "out.json"), planned, "{files}");
        let ratio = folder.metric("out.json", "duration") / folder.metric("p.json", "duration");
        assert!((ratio - 1.0).abs() < 0.02, "{files}: {ratio}");
    }
}

#[test]
fn the_separation_goes_by_the_logs_and_a_dropout_makes_no_second_vehicle() {
    let folder = sea();
    let log = |from: i32, way: i32, y: u32| {
        let seconds = (0..400).filter(|t| !(50..150).contains(t));
        table("time,x,y", seconds, |t| format!("{},{},{y}", 1_780_000_000 + t, from + way * t))
    };
    folder.write("a.csv", log(100, 1, 50));
    folder.write("b.csv", log(700, -1, 56));
    folder.succeed("score sea.wkt a.csv --radius 10 --separation 200");
    folder.succeed("score sea.wkt a.csv b.csv --radius 10 --separation 5 -o out.json");
    let nearest = &folder.json("out.json")["separation"];
    assert_eq!([&nearest["least"], &nearest["time"]], [6.0, 300.0]);
    folder.refuse("score sea.wkt a.csv b.csv --radius 10 --separation 7", 1, "after 0:05:00");
    folder.write("b.csv", "t,x,y\n0,5,5\n1,6,5");
    folder.refuse("score sea.wkt a.csv b.csv --radius 10 --separation 7", 1, "on one clock");
}

#[test]
fn each_vehicle_resumes_from_its_own_last_fix() {
    let folder = sea();
    // The newest row is first.
    folder.write("log.csv", "t,x,y,vehicle\n9,300,80,1\n9,200,20,0\n5,290,80,1\n5,190,20,0\n");
    let job = "plan sea.wkt --resume log.csv --radius 20 --open --backend tsp -o out.json";
    folder.succeed(&format!("{job} --vehicles 2"));
    let starts: Vec<_> = folder.routes("out.json").iter().map(|route| route[0]).collect();
    assert_eq!(starts, [[200.0, 20.0], [300.0, 80.0]]);
    assert!(folder.succeed(job).err.contains("--vehicles 2"));
    folder.refuse(&format!("{job} --vehicles 3"), 2, "--start for each");
}

#[test]
fn a_resumed_job_with_nothing_left_says_so() {
    let folder = sea();
    folder.write("log.csv", "x,y\n5,50\n995,50");
    for (flags, is_done) in [("60", true), ("60 --vehicles 2 --end 500,50", true), ("30", false)] {
        let run = folder.succeed(&format!(
            "plan sea.wkt --resume log.csv --clearance 1 --separation 0 --radius {flags}"
        ));
        assert_eq!(run.err.contains("nothing is left"), is_done, "{flags}: {}", run.err);
    }
}
