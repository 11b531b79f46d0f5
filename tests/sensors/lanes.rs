//! Over a flat floor the lanes lie where arithmetic puts them.

use crate::support::command::Folder;
use crate::support::floor::Floor;
use crate::support::oracle;
use geo::Line;

/// A box of 2000 x 600 m, in 20 m of open water.
fn planned(flags: &str) -> (Folder, Vec<Line>) {
    let folder = Folder::new();
    folder.write("flat.asc", Floor::new([140, 70], 20.0, |_| 20.0).ascii([-400.0; 2], 1.0));
    folder.write("box.wkt", "POLYGON ((0 0, 2000 0, 2000 600, 0 600, 0 0))");
    let job =
        "--vertical down --min-depth 2 --area box.wkt --start -100,0 --open --planning-time 1e5";
    folder.succeed(&format!("plan flat.asc {job} {flags} -o plan.json"));
    assert!(folder.metric("plan.json", "missed_percent") <= 0.5, "{flags}");
    let steps = oracle::steps(&folder.routes("plan.json")[0]);
    (folder, steps)
}

/// Where `steps` cross the middle of the box, from south to north. All run east or west there.
fn crossings(steps: &[Line]) -> Vec<f64> {
    let crossing = steps.iter().filter(|step| (step.start.x < 1000.0) != (step.end.x < 1000.0));
    let northing = |step: &Line| {
        assert!(step.dy().abs() < 1e-3, "{step:?}");
        step.start.y
    };
    let mut northings: Vec<_> = crossing.map(northing).collect();
    northings.sort_by(f64::total_cmp);
    northings
}

#[track_caller]
fn assert_spaced(flags: &str, count: usize, spacings: &[f64]) {
    let lanes = crossings(&planned(flags).1);
    assert_eq!(lanes.len(), count, "{flags}: {lanes:?}");
    for (pair, spacing) in lanes.windows(2).zip(spacings.iter().cycle()) {
        assert!((pair[1] - pair[0] - spacing).abs() < 0.01, "{flags}: {lanes:?}");
    }
}

#[test]
fn multibeam_lanes_are_twice_the_depth_times_the_tangent_apart() {
    for backend in ["tsp", "auto"] {
        assert_spaced(
            &format!("--sensor multibeam --fan-angle 90 --backend {backend}"),
            15,
            &[40.0],
        );
    }
}

#[test]
fn the_water_level_the_overlap_and_a_cap_change_the_spacing() {
    let fan = "--sensor multibeam --fan-angle 90 --backend tsp";
    assert_spaced(&format!("{fan} --water-level 10"), 10, &[60.0]);
    assert_spaced(&format!("{fan} --overlap 25"), 20, &[30.0]);
    assert_spaced(&format!("{fan} --water-level 10 --radius 25"), 12, &[50.0]);
}

#[test]
fn side_scan_lanes_come_in_pairs_that_fill_each_other_s_gaps() {
    // A pair sees 3R - g, which is 150 m.
    assert_spaced("--sensor side-scan --radius 55 --nadir-gap 15 --run-in 30", 8, &[40.0, 110.0]);
}

#[test]
fn a_turn_radius_and_a_run_in_leave_the_lanes_where_they_are() {
    let flags = "--sensor multibeam --fan-angle 90 --turn-radius 30 --run-in 50 --backend tsp";
    assert_spaced(flags, 15, &[40.0]);
}

#[test]
fn two_passes_cross_at_right_angles() {
    let (folder, steps) = planned("--radius 50 --passes 2 --backend tsp");
    let metres_within = |slope: fn(&Line) -> f64| -> f64 {
        let along = steps.iter().filter(|step| slope(step).abs() < 0.05);
        along.map(|step| step.dx().hypot(step.dy())).sum()
    };
    let one_pass = 2000.0 * 600.0 / 100.0;
    assert!(metres_within(|step| step.dy() / step.dx()) > 0.75 * one_pass);
    assert!(metres_within(|step| step.dx() / step.dy()) > 0.75 * one_pass);
    assert!(folder.metric("plan.json", "length") < 2.4 * one_pass);
}

#[test]
fn cross_lines_are_evenly_spaced_and_square_to_the_lanes() {
    for turning in ["", "--turn-radius 30"] {
        let flags = format!("--sensor multibeam --cross-lines 4 --backend tsp {turning}");
        let (_, steps) = planned(&flags);
        let across = steps.iter().filter(|step| step.dy().abs() > 590.0 && step.dx().abs() < 10.0);
        let mut eastings: Vec<_> = across.map(|step| (step.start.x + step.end.x) / 2.0).collect();
        eastings.sort_by(f64::total_cmp);
        eastings.retain(|easting| (0.0..2000.0).contains(easting));
        assert_eq!(eastings.len(), 4, "{eastings:?}");
        for (easting, expected) in eastings.iter().zip([250.0, 750.0, 1250.0, 1750.0]) {
            assert!((easting - expected).abs() < 10.0, "{eastings:?}");
        }
    }
}
