//! Slocum, Seaglider and MOOS-IvP files: as they are written, and as people write them.

use crate::support::command::Folder;
use coverage_planner::Georeference;

const JOB: &str = "bank.wkt --radius 400 --clearance 30";
const PLAN: &str = "--start 0,0 --backend tsp --planning-time 1e5 -o plan.json";

fn folder() -> Folder {
    let folder = Folder::new();
    let island = "(900 700, 1500 700, 1500 1300, 900 1300, 900 700)";
    folder.write(
        "bank.wkt",
        format!("POLYGON ((-300 -300, 4500 -300, 4500 3700, -300 3700, -300 -300), {island})"),
    );
    folder
}

fn degrees(spelt: &str) -> f64 {
    let (whole, minutes) =
        spelt.trim_start_matches('-').split_at(spelt.trim_start_matches('-').len() - 7);
    let minutes: f64 = minutes.parse().unwrap();
    assert!(minutes < 60.0, "{spelt}");
    (whole.parse::<f64>().unwrap() + minutes / 60.0)
        * if spelt.starts_with('-') { -1.0 } else { 1.0 }
}

fn slocum_files(folder: &Folder) -> Vec<String> {
    (10..100)
        .map(|number| format!("goto_l{number}.ma"))
        .take_while(|name| folder.path(name).exists())
        .collect()
}

/// Longitude and latitude.
fn slocum_waypoints(text: &str) -> Vec<[f64; 2]> {
    let rows = text
        .split_once("<start:waypoints>\n")
        .unwrap()
        .1
        .lines()
        .take_while(|row| !row.starts_with('<'));
    rows.map(|row| <[&str; 2]>::from(row.split_once(' ').unwrap()).map(degrees)).collect()
}

#[test]
fn gliders_files_hold_the_route_in_every_hemisphere_and_score_as_it_does() {
    // The last two start a hair short of whole degrees, and cross the equator and the date line.
    for origin in [
        [151.2, 35.5],
        [-70.5, 41.6],
        [18.0, -34.0],
        [-0.999_999_9, -0.01],
        [179.99, -59.999_999_9],
    ] {
        let (folder, job) = (folder(), format!("{JOB} --origin {},{}", origin[0], origin[1]));
        folder.succeed(&format!("plan {job} {PLAN} -o goto_l10.ma -o targets"));
        let (files, mut route) = (slocum_files(&folder), Vec::new());
        for text in files.iter().map(|file| folder.text(file)) {
            let waypoints = slocum_waypoints(&text);
            assert!(
                text.starts_with("behavior_name=goto_list\n")
                    && text.contains("num_legs_to_run(nodim) -2\n")
            );
            assert!(
                waypoints.len() <= 8
                    && text.contains(&format!("num_waypoints(nodim) {}\n", waypoints.len()))
            );
            assert!(route.pop().is_none_or(|last| last == waypoints[0]));
            route.extend(waypoints);
        }
        let (earth, planned) =
            (Georeference::new(origin).unwrap(), folder.routes("plan.json").remove(0));
        let away = |place: [f64; 2]| {
            let [x, y] = earth.to_metres(place);
            planned.iter().map(|at| (at[0] - x).hypot(at[1] - y)).fold(f64::MAX, f64::min)
        };
        // Waypoints beside the island are moved off it by about their arrival radius, which is 40
        // m.
        assert!(
            files.len() > 1
                && away(route[0]) < 0.3
                && route.iter().all(|&place| away(place) < 80.0)
        );

        let targets = folder.text("targets");
        let rows: Vec<Vec<_>> =
            targets.lines().skip(1).map(|row| row.split([' ', '=']).collect()).collect();
        assert_eq!(rows.iter().map(|row| [row[4], row[2]].map(degrees)).collect::<Vec<_>>(), route);
        assert!(
            rows.windows(2).all(|pair| pair[0].last() == pair[1].first())
                && rows.last().is_some_and(|last| last.last() == last.first())
        );

        for mission in [files.join(" "), "targets".into()] {
            folder.succeed(&format!("score {job} {mission} -o scored.json"));
            assert_eq!(folder.routes("scored.json").len(), 1);
            assert!(
                (folder.metric("scored.json", "length") / folder.metric("plan.json", "length")
                    - 1.0)
                    .abs()
                    < 0.005
            );
            assert!(folder.metric("scored.json", "missed_percent") < 0.75);
        }
    }
}

#[test]
fn a_slocums_further_numbers_destroy_nothing_and_leftovers_are_named() {
    let (folder, plan) = (folder(), format!("plan {JOB} --origin 5,60 {PLAN}"));
    folder.write("goto_l11.ma", "the pilot's own");
    folder.refuse(&format!("{plan} -o goto_l10.ma"), 1, "goto_l11.ma, which is no part of it");
    assert!(
        folder.text("goto_l11.ma") == "the pilot's own" && !folder.path("goto_l10.ma").exists()
    );
    std::fs::remove_file(folder.path("goto_l11.ma")).unwrap();

    let said = folder.succeed(&format!("{plan} --vehicles 2 -o goto_l10.ma")).err;
    assert!(said.contains("goto_l10.ma (vehicle 0)") && said.contains("(vehicle 1)"), "{said}");
    folder.succeed(&format!(
        "score {JOB} --origin 5,60 {} -o scored.json",
        slocum_files(&folder).join(" ")
    ));
    assert_eq!(folder.routes("scored.json").len(), 2);
    let said = folder.succeed(&format!("{plan} --time-limit 1500 -o goto_l10.ma")).err;
    assert!(said.contains("goto_l11.ma") && said.contains("left from an earlier plan"), "{said}");

    folder.refuse(&format!("{plan} -o goto_l99.ma"), 1, "their numbers end at 99");
    assert!(folder.succeed(&format!("{plan} -o survey.ma")).err.contains("called goto_lNN.ma"));
    assert!(
        folder
            .succeed(&format!("score {JOB} --origin 5,60 survey_part2.ma"))
            .err
            .contains("is part 2 of")
    );
    folder.refuse(&format!("plan {JOB} -o targets"), 2, "--origin");
}

#[test]
fn a_behaviour_file_is_in_metres_from_its_origin_and_is_split_when_asked() {
    let folder = folder();
    folder.succeed(&format!("plan {JOB} --origin 5.9,60 {PLAN} --speed 1.5 -o survey.bhv"));
    let text = folder.text("survey.bhv");
    for line in [
        "// LatOrigin = 60\n",
        "// LongOrigin = 5.9\n",
        "Behavior = BHV_Waypoint\n{",
        "speed = 1.5\n",
        "points = 0.0000,0.0000:",
    ] {
        assert!(text.contains(line), "{text}");
    }
    folder.succeed(&format!("plan {JOB} {PLAN} --max-items 12 -o local.bhv"));
    let parts = (1..)
        .map(|part| format!("local_part{part}.bhv"))
        .take_while(|name| folder.path(name).exists());
    for mission in ["survey.bhv --origin 5.9,60".into(), parts.collect::<Vec<_>>().join(" ")] {
        folder.succeed(&format!("score {JOB} {mission} -o scored.json"));
        assert!(
            (folder.metric("scored.json", "length") / folder.metric("plan.json", "length") - 1.0)
                .abs()
                < 0.005
        );
    }
}

#[test]
fn pilots_own_files_are_followed_as_their_vehicles_would() {
    let folder = folder();
    let score = |name: &str, text: &str| {
        folder.write(name, text);
        let said = folder.succeed(&format!("score {JOB} --origin 0,0 {name} -o scored.json")).err;
        (
            folder
                .routes("scored.json")
                .remove(0)
                .iter()
                .map(|at| at.map(|metres| (metres / 100.0).round()))
                .collect::<Vec<_>>(),
            said,
        )
    };
    let (route, said) = score(
        "goto_l20.ma",
        "behavior_name=goto_list\r\n<start:b_arg>\r\n\tb_arg: num_legs_to_run(nodim) -1 # loop\r\n\tb_arg: num_waypoints(nodim) 2\r\n\
         <end:b_arg>\r\n<start:waypoints>\r\n# first\r\n0.0\t0.0\r\n2.0 0.0 # second\r\n2.0 1.0\r\n<end:waypoints>\r\n",
    );
    assert!(
        route == [[0.0, 0.0], [37.0, 0.0], [0.0, 0.0]]
            && said.contains("num_waypoints is 2")
            && said.contains("followed once"),
        "{said}"
    );
    let (route, said) = score(
        "targets_june",
        "/ June\nA lat=0 lon=0 radius=100 goto=C\nB lat=1 lon=0 radius=100 goto=B\nC lon=2.0 lat=0 radius=100 goto=A / back\n",
    );
    assert!(
        route == [[0.0, 0.0], [37.0, 0.0], [0.0, 0.0]]
            && said.contains("\"B\": not used")
            && said.contains("loops"),
        "{said}"
    );
    let (route, said) = score(
        "own.bhv",
        "Behavior = BHV_Loiter\n{\n name = wait\n polygon = 1,1:2,2:3,1\n}\n\
         Behavior = BHV_Waypoint\n{\n order = reverse // home first\n points = pts={2000,0 : \\\n 0,0}\n}\n",
    );
    assert!(route == [[0.0, 0.0], [20.0, 0.0]] && said.contains("\"wait\": not used"), "{said}");

    for (name, text, advice) in [
        (
            "goto_l21.ma",
            "<start:waypoints>\n-70.93 41.63\n<end:waypoints>",
            "line 2 is no waypoint",
        ),
        ("goto_l22.ma", "<start:waypoints>\n0 0\n", "<end:waypoints>"),
        ("targets", "A lat=0 lon=0 radius=100 goto=Z", "correct the goto"),
        (
            "mow.bhv",
            "Behavior = BHV_Waypoint\n{\n points = format=lawnmower, x=0, y=0\n}",
            "not as a pattern",
        ),
    ] {
        folder.write(name, text);
        folder.refuse(&format!("score {JOB} --origin 0,0 {name}"), 1, advice);
    }
}
