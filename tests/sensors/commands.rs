//! Each sensor works wherever the disc does.

use crate::support::command::Folder;
use crate::support::floor::Floor;

const SEA: &str = "floor.asc --vertical down --min-depth 3 --clearance 10 --planning-time 1e5";
const MULTIBEAM: &str = "--sensor multibeam --run-in 20";
const SENSORS: [&str; 4] = [
    MULTIBEAM,
    "--sensor side-scan --radius 60 --nadir-gap 10 --run-in 20",
    "--radius 60 --line-of-sight",
    "--radius 80 --passes 2",
];

fn at_sea() -> Folder {
    let folder = Folder::new();
    folder.write("floor.asc", Floor::slope_with_a_shoal().ascii([0.0; 2], 1.0));
    folder
}

fn plan(folder: &Folder, flags: &str) {
    folder.succeed(&format!("plan {SEA} --start 100,100 --open --backend tsp {flags}"));
}

fn rows_of(route: &[[f64; 2]], vehicle: u8) -> String {
    route.iter().map(|[x, y]| format!("{x},{y},{vehicle}\n")).collect()
}

#[test]
fn a_plan_scores_as_it_claims_and_half_of_it_can_be_resumed() {
    for sensor in SENSORS {
        let folder = at_sea();
        plan(&folder, &format!("{sensor} -o whole.json"));
        folder.succeed(&format!("score {SEA} whole.json {sensor} -o scored.json"));
        for metric in ["covered_area", "coverable_area", "alop"] {
            let [claimed, scored] =
                ["whole.json", "scored.json"].map(|file| folder.metric(file, metric));
            assert!((scored / claimed - 1.0).abs() < 2e-3, "{sensor}: {metric} {claimed} {scored}");
        }

        let route = folder.routes("whole.json").remove(0);
        let half = &route[..route.len() / 2];
        folder.write("half.csv", format!("x,y,vehicle\n{}", rows_of(half, 0)));
        plan(&folder, &format!("{sensor} --resume half.csv --sliver-width 0 -o rest.json"));
        let both = rows_of(half, 0) + &rows_of(&folder.routes("rest.json")[0], 1);
        folder.write("both.csv", format!("x,y,vehicle\n{both}"));
        folder.succeed(&format!("score {SEA} both.csv {sensor} -o both.json"));
        assert!(folder.metric("both.json", "missed_percent") < 0.6, "{sensor}");
        let [rest, whole] = ["rest.json", "whole.json"].map(|file| folder.metric(file, "length"));
        assert!(rest < 0.85 * whole, "{sensor}: {rest} of {whole}");
    }
}

#[test]
fn a_plan_for_a_disc_scores_badly_for_a_side_scan() {
    let folder = at_sea();
    plan(&folder, "--radius 60 -o disc.json");
    folder.succeed(&format!("score {SEA} disc.json {} -o scored.json", SENSORS[1]));
    assert!(folder.metric("scored.json", "missed_percent") > 12.0);
}

#[test]
fn a_lattice_refuses_and_names_a_backend_that_can_and_compare_leaves_it_out() {
    let folder = at_sea();
    for sensor in SENSORS {
        for backend in ["mst", "mst-hex"] {
            folder.refuse(
                &format!("plan {SEA} {sensor} --backend {backend}"),
                1,
                "auto, tsp, ocp or voronoi",
            );
        }
    }
    let table = folder.succeed(&format!("compare {SEA} {MULTIBEAM} --coverage 95 -o all.png")).out;
    let has_row = |backend| table.lines().any(|line| line.starts_with(backend));
    assert!(has_row("tsp") && has_row("ocp") && !has_row("mst"), "{table}");
}

#[test]
fn multibeam_lines_spread_as_the_water_deepens() {
    let folder = at_sea();
    plan(&folder, &format!("{MULTIBEAM} --angle 90 -o plan.json"));
    let route = folder.routes("plan.json").remove(0);
    let lines_between = |west: f64, east: f64| {
        let crossing = route.windows(2).filter(|step| (step[0][1] < 200.0) != (step[1][1] < 200.0));
        crossing.filter(|step| (west..east).contains(&step[0][0])).count()
    };
    // The integral of 1 / swath gives 7.1 and 1.8 lines.
    assert!((7..=9).contains(&lines_between(0.0, 250.0)), "{}", lines_between(0.0, 250.0));
    assert!((1..=3).contains(&lines_between(750.0, 1000.0)));
}

#[test]
fn a_multibeam_in_a_hurry_goes_to_the_deep_water() {
    let folder = at_sea();
    plan(&folder, &format!("{MULTIBEAM} --time-limit 3000 -o plan.json"));
    assert!(folder.metric("plan.json", "duration") <= 3000.0);
    // At the mean depth the swath is 90 m wide.
    assert!(folder.metric("plan.json", "covered_area") > 3000.0 * 90.0);
}

#[test]
fn a_fleet_shares_a_survey_by_its_work() {
    let folder = at_sea();
    plan(&folder, &format!("{MULTIBEAM} -o one.json"));
    for split in ["auto", "area"] {
        plan(&folder, &format!("{MULTIBEAM} --vehicles 3 --split {split} -o three.json"));
        assert!(folder.metric("three.json", "missed_percent") <= 0.5);
        let [three, one] = ["three.json", "one.json"].map(|file| folder.metric(file, "duration"));
        assert!(three < 0.5 * one, "{split}: {three} of {one}");
    }
}

#[test]
fn a_mission_sees_what_its_plan_does() {
    let folder = at_sea();
    let flags = format!("{MULTIBEAM} --turn-radius 15 --crs local --origin 5,53");
    plan(&folder, &format!("{flags} -o plan.json -o survey.plan"));
    folder.succeed(&format!(
        "score {SEA} survey.plan {MULTIBEAM} --crs local --origin 5,53 -o flown.json"
    ));
    let [planned, flown] =
        ["plan.json", "flown.json"].map(|file| folder.metric(file, "missed_percent"));
    assert!(flown < planned + 0.3, "{planned} {flown}");
}

#[test]
fn a_picture_shades_the_depths() {
    let folder = at_sea();
    plan(&folder, &format!("{MULTIBEAM} -o plan.png -o plan.svg"));
    assert!(folder.text("plan.svg").contains("too shallow"));
    let picture = image::open(folder.path("plan.png")).unwrap().to_rgb8();
    let median_red = |share: f64| {
        let column = (share * f64::from(picture.width())) as u32;
        let mut reds: Vec<_> =
            (0..picture.height() / 2).map(|row| picture[(column, row)][0]).collect();
        reds.sort_unstable();
        reds[reds.len() / 2]
    };
    assert!(median_red(0.15) > median_red(0.85) + 40);
}

#[test]
fn settings_that_do_not_go_together_are_refused_or_warned_of() {
    let folder = Folder::new();
    folder.refuse("plan room.wkt --sensor multibeam", 1, "give a depth file");
    folder.refuse("plan room.wkt --sensor side-scan --radius 1 --nadir-gap 1", 2, "longer radius");
    folder.refuse("plan room.wkt --sensor side-scan --radius 1 --line-of-sight", 2, "disc sensor");
    folder.refuse("plan room.wkt --sensor poisson --radius 1 --passes 2", 2, "disc sensor");
    folder.refuse("plan room.wkt --radius 1 --run-in 2", 2, "give --sensor");
    folder.write("boat.yaml", "version: 1\nrun_in: 2\n");
    let warnings = folder.succeed("plan room.wkt --radius 1 --config boat.yaml").err;
    assert!(warnings.contains("run_in has no effect"), "{warnings}");
}
