//! Delays and trips in the files that vehicles load.

use crate::support::command::Folder;

const JOB: &str = "field.wkt --origin 6,52 --radius 20 --backend tsp --planning-time 1e5";
const NAV_DELAY: &str = "93";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("field.wkt", "POLYGON ((0 0, 800 0, 800 500, 0 500, 0 0))");
    folder
}

fn delays(folder: &Folder, file: &str) -> Vec<f64> {
    let text = folder.text(file);
    let rows = text.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>());
    rows.filter(|cells| cells[3] == NAV_DELAY).map(|cells| cells[4].parse().unwrap()).collect()
}

#[test]
fn an_autopilot_gets_every_delay_and_wait_and_a_glider_is_not_asked_to_wait() {
    let folder = folder();
    let crowded = format!("plan {JOB} --start 20,20 --vehicles 5 --separation 160 --split tree");
    let run = folder.succeed(&format!("{crowded} -o p.json -o p.waypoints -o p.png"));
    assert!(
        run.out.contains("least separation") && run.out.contains("may run late by"),
        "{}",
        run.out
    );
    assert!(run.err.contains("start all vehicles together"), "{}", run.err);
    let plan = folder.json("p.json");
    assert!(plan["separation"]["least"].as_f64().unwrap() >= 160.0);

    let mut waits = 0;
    for (vehicle, route) in plan["routes"].as_array().unwrap().iter().enumerate() {
        let numbers =
            |name: &str| route[name].as_array().unwrap().iter().map(|own| own.as_f64().unwrap());
        let (times, speeds): (Vec<_>, Vec<_>) = numbers("times").zip(numbers("speeds")).unzip();
        let halts = times.windows(2).zip(speeds).filter(|(_, speed)| *speed == 0.0);
        let mut planned: Vec<_> = halts.map(|(two, _)| two[1] - two[0]).collect();
        waits += planned.len();
        planned.splice(..0, Some(times[0]).filter(|&launch| launch > 0.0));
        let written = delays(&folder, &format!("p_{vehicle}.waypoints"));
        assert!(
            (written.iter().sum::<f64>() - planned.iter().sum::<f64>()).abs() < 0.1,
            "{written:?} {planned:?}"
        );
        assert!(written.len() + 1 >= planned.len() && written.iter().all(|&seconds| seconds > 0.0));
    }
    assert!(waits > 0);

    folder.refuse(&format!("{crowded} --min-speed 0 -o targets"), 1, "--min-speed 1");
    let run = folder.succeed(&format!("{crowded} -o targets -o p.bhv -o p.json"));
    assert!(run.err.contains("the pilot must delay"), "{}", run.err);
    for (vehicle, route) in folder.json("p.json")["routes"].as_array().unwrap().iter().enumerate() {
        let delay = route["delay"].as_f64().unwrap();
        let label = folder
            .text(&format!("targets_{vehicle}"))
            .contains(&format!("launch after {delay:.0} s"));
        let timer =
            folder.text(&format!("p_{vehicle}.bhv")).contains(&format!("duration = {delay:.2}"));
        assert_eq!([label, timer], [delay > 0.0; 2]);
    }
}

#[test]
fn each_trip_has_a_file_of_its_own_and_can_be_scored() {
    let folder = folder();
    folder.succeed(&format!(
        "plan {JOB} --start 20,20 --endurance 4500 -o p.json -o p.csv -o p.plan"
    ));
    let routes = folder.json("p.json")["routes"].as_array().unwrap().clone();
    assert!(
        routes
            .iter()
            .map(|own| (own["vehicle"].clone(), own["trip"].clone()))
            .eq((1..=3).map(|trip| (0.into(), trip.into())))
    );
    let score = "score field.wkt --origin 6,52 --radius 20";
    for files in ["p.csv", "p.json", "p_trip1.plan p_trip2.plan p_trip3.plan"] {
        folder.succeed(&format!("{score} {files} --endurance 4500 -o scored.json"));
        assert!(
            folder.routes("scored.json").len() == 3
                && folder.metric("scored.json", "missed_percent") < 0.7
        );
        folder.refuse(&format!("{score} {files} --endurance 3000"), 1, "over the endurance");
    }
    let fleet = folder
        .succeed(&format!("plan {JOB} --start 20,20 --endurance 4500 --vehicles 2 -o p.plan"));
    assert!(
        folder.path("p_1_trip2.plan").exists() && fleet.err.contains("p_trip3.plan"),
        "{}",
        fleet.err
    );
}
