//! Laps, and what each stretch of a route is for.

use crate::support;
use crate::support::command::Folder;
use crate::support::{oracle, plan_on, points, rectangle, steps_of};
use coverage_planner::{Backend, Driven, Ending, Plan, Polygon, Pose, Request, Stretch, Warning};

/// With a shed of 6 x 4 m.
fn garden() -> Polygon {
    rectangle(0.0, 0.0, 50.0, 32.0).with_hole(rectangle(28.0, 14.0, 34.0, 18.0).outline)
}

fn request(backend: Backend, laps: u8) -> Request {
    let mut request = support::request(backend, [8.0, 8.0], 1.0, 0.5);
    request.settings.laps = laps;
    request
}

fn metres_of(plan: &Plan, kind: Stretch) -> f64 {
    steps_of(plan, |own| own == kind).iter().map(|step| step.dx().hypot(step.dy())).sum()
}

/// Whether the laps see all that is within `width` of the fence's sides and the shed's.
fn edges_are_lapped(plan: &Plan, width: f64, corner: f64) -> bool {
    let bands = [
        rectangle(corner, 0.0, 50.0 - corner, width),
        rectangle(corner, 32.0 - width, 50.0 - corner, 32.0),
        rectangle(0.0, corner, width, 32.0 - corner),
        rectangle(50.0 - width, corner, 50.0, 32.0 - corner),
        rectangle(28.0, 18.0, 34.0, 18.0 + width),
        rectangle(28.0 - width, 14.0, 28.0, 18.0),
    ];
    let laps = steps_of(plan, |kind| kind == Stretch::Lap);
    bands.iter().all(|band| oracle::missed_percent(band, &laps, 1.0) < 0.1)
}

#[test]
fn laps_follow_the_outline_and_the_obstacles_and_the_lanes_turn_inside_them() {
    for backend in [Backend::Mst, Backend::Tsp, Backend::Ocp] {
        let plan = plan_on(&garden(), &request(backend, 2)).unwrap();
        assert!(
            edges_are_lapped(&plan, 3.7, 4.0)
                && oracle::clearance(&garden(), &points(&plan)) >= 0.5
        );
        assert!(plan.metrics.missed_percent <= if backend == Backend::Mst { 3.0 } else { 0.5 });
        assert!(plan.metrics.alop < 0.66, "{backend:?} {:?}", plan.metrics);

        let waypoints = &plan.routes[0].waypoints;
        let first_lane = waypoints.iter().position(|at| at.stretch == Stretch::Lane).unwrap();
        assert!(waypoints[first_lane..].iter().all(|at| at.stretch != Stretch::Lap));
        let is_inside = |at: geo::Coord| (2.7..47.3).contains(&at.x) && (2.7..29.3).contains(&at.y);
        let lanes = steps_of(&plan, |kind| kind == Stretch::Lane);
        assert!(
            lanes.iter().all(|lane| is_inside(lane.start) && is_inside(lane.end)),
            "{backend:?}"
        );
    }
}

#[test]
fn laps_keep_the_turn_radius_and_make_no_loops() {
    let mut request = request(Backend::Tsp, 2);
    (request.start, request.settings.turn_radius) = (Some(Pose::new(8.0, 8.0).facing(0.0)), 2.0);
    let plan = plan_on(&garden(), &request).unwrap();
    let route = points(&plan);
    assert!(oracle::tightest_turn(&route) > 1.96 && oracle::clearance(&garden(), &route) >= 0.5);
    assert!(plan.metrics.missed_percent <= 0.5, "{:?}", plan.metrics);
    let laps = steps_of(&plan, |kind| kind == Stretch::Lap);
    assert!(oracle::missed_percent(&rectangle(12.0, 28.4, 42.0, 32.0), &laps, 1.0) < 0.1);
    // Each of the four rings is two half turns, and a little to get onto it.
    let last_lap =
        plan.routes[0].waypoints.iter().rposition(|at| at.stretch == Stretch::Lap).unwrap();
    assert!(
        (7.5..15.0).contains(&oracle::turns(&route[..=last_lap])),
        "{}",
        oracle::turns(&route[..=last_lap])
    );
}

#[test]
fn a_fleet_shares_the_laps() {
    let mut request = request(Backend::Tsp, 2);
    request.settings.vehicles = 3;
    let plan = plan_on(&garden(), &request).unwrap();
    assert!(edges_are_lapped(&plan, 3.7, 4.0) && plan.metrics.missed_percent <= 0.5);
    assert!(plan.metrics.duration < 1.2 * plan.metrics.length / 3.0);
}

#[test]
fn a_time_limit_cuts_the_lanes_first_and_then_the_laps() {
    let mut request = request(Backend::Ocp, 1);
    let [short, longer] = [120.0, 400.0].map(|limit| {
        request.settings.time_limit = Some(limit);
        let plan = plan_on(&garden(), &request).unwrap();
        assert!((0.9 * limit..=limit).contains(&plan.metrics.duration));
        assert_eq!(points(&plan).last(), Some(&[8.0, 8.0]));
        plan
    });
    assert!(metres_of(&short, Stretch::Lap) > 55.0);
    assert!(edges_are_lapped(&longer, 1.8, 2.0) && metres_of(&longer, Stretch::Lane) > 100.0);
}

#[test]
fn a_resumed_plan_drives_only_the_laps_that_are_left() {
    let mut request = request(Backend::Tsp, 1);
    request.ending = Ending::Open;
    let whole = metres_of(&plan_on(&garden(), &request).unwrap(), Stretch::Lap);
    request.driven = vec![Driven::new(vec![[0.9, 0.9], [49.1, 1.0], [49.0, 31.1]], 1.0)];
    request.start = Some(Pose::new(49.0, 31.1));
    let rest = plan_on(&garden(), &request).unwrap();
    assert!((whole - metres_of(&rest, Stretch::Lap) - 78.4).abs() < 4.0, "{whole}");
    assert!(rest.metrics.missed_percent <= 0.5);
}

#[test]
fn more_laps_than_fit_cover_the_area_and_are_warned_of() {
    let plan = plan_on(&rectangle(0.0, 0.0, 30.0, 11.0), &request(Backend::Ocp, 200)).unwrap();
    assert!(
        matches!(plan.warnings[..], [Warning::FewerLaps { fitting: 3, .. }]),
        "{:?}",
        plan.warnings
    );
    assert!(plan.metrics.missed_percent <= 0.5);

    let mut in_a_ditch = request(Backend::Ocp, 1);
    in_a_ditch.start = Some(Pose::new(1.0, 0.8));
    let plan = plan_on(&rectangle(0.0, 0.0, 30.0, 1.6), &in_a_ditch).unwrap();
    assert!(
        matches!(plan.warnings[..], [Warning::FewerLaps { fitting: 0, .. }]),
        "{:?}",
        plan.warnings
    );
}

#[test]
fn the_ways_to_and_between_areas_are_transits_and_lanes_are_joined_by_turns() {
    let areas = [rectangle(100.0, 0.0, 160.0, 20.0), rectangle(100.0, 90.0, 160.0, 110.0)];
    for (backend, turn_radius) in [(Backend::Mst, 0.0), (Backend::Ocp, 0.0), (Backend::Tsp, 3.0)] {
        let mut request = support::request(backend, [0.0, 50.0], 2.0, 0.0);
        (request.areas, request.settings.turn_radius) = (areas.to_vec(), turn_radius);
        let plan = plan_on(&rectangle(-20.0, -20.0, 200.0, 130.0), &request).unwrap();
        let waypoints = &plan.routes[0].waypoints;
        assert!(
            metres_of(&plan, Stretch::Transit) > 250.0 && metres_of(&plan, Stretch::Lap) == 0.0,
            "{backend:?}"
        );
        assert!((480.0..720.0).contains(&metres_of(&plan, Stretch::Lane)), "{backend:?}");
        let turns = waypoints
            .chunk_by(|a, b| a.stretch == b.stretch)
            .filter(|run| run[0].stretch == Stretch::Turn);
        assert!(turns.count() >= 8, "{backend:?}");
        let work = steps_of(&plan, |kind| kind != Stretch::Transit);
        assert!(
            backend == Backend::Mst
                || areas.iter().all(|area| oracle::missed_percent(area, &work, 2.0) < 0.6)
        );
    }
}

#[test]
fn the_plan_files_and_the_picture_name_each_stretch() {
    let folder = Folder::new();
    folder.write("lawn.wkt", "POLYGON ((0 0, 20 0, 20 11, 0 11, 0 0))");
    folder.succeed("plan lawn.wkt --radius 0.5 --start 10,6 --laps 1 -o p.json -o p.csv -o p.svg");
    let (route, table) = (&folder.json("p.json")["routes"][0], folder.text("p.csv"));
    let in_json: Vec<_> =
        route["stretches"].as_array().unwrap().iter().map(|kind| kind.as_str().unwrap()).collect();
    let column: Vec<_> = table.lines().map(|row| row.split(',').nth(8).unwrap()).collect();
    assert_eq!((column[0], &column[1..]), ("stretch", &in_json[..]));
    assert_eq!(in_json.len(), route["waypoints"].as_array().unwrap().len());
    for kind in ["lane", "lap", "turn", "transit"] {
        assert!(
            in_json.contains(&kind) && folder.text("p.svg").contains(&format!(">{kind}<")),
            "{kind}"
        );
    }

    folder.succeed("score lawn.wkt p.csv --radius 0.5 -o scored.json");
    assert!(folder.json("scored.json")["routes"][0].get("stretches").is_none());
}
