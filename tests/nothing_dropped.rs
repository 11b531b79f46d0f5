//! All that was asked for is planned for, or refused with the reason.

use crate::support;
use crate::support::command::Folder;
use crate::support::{oracle, plan_on, points, rectangle};
use coverage_planner::{Backend, Ending, PlanError, Polygon, Warning};

#[test]
fn each_separate_area_meets_the_target_however_small() {
    let sea = rectangle(-50.0, -50.0, 700.0, 500.0);
    let areas = [
        rectangle(0.0, 0.0, 400.0, 260.0),
        rectangle(610.0, 400.0, 632.0, 417.0),
        rectangle(40.0, 440.0, 41.0, 441.0),
    ];
    for (backend, turn_radius, vehicles) in [
        (Backend::Tsp, 0.0, 1),
        (Backend::Ocp, 0.0, 1),
        (Backend::Ocp, 0.0, 3),
        (Backend::Tsp, 12.0, 1),
    ] {
        let mut request = support::request(backend, [-20.0, -20.0], 8.0, 0.0);
        (request.areas, request.settings.turn_radius, request.settings.vehicles) =
            (areas.to_vec(), turn_radius, vehicles);
        let plan = plan_on(&sea, &request).unwrap();
        let steps = support::steps_of(&plan, |_| true);
        for area in &areas {
            let missed = oracle::missed_percent(area, &steps, 8.0);
            assert!(missed < 0.6, "{backend:?} {turn_radius} {vehicles}: {missed} % of {area:?}");
        }
        assert_eq!(plan.warnings, []);
    }
}

#[test]
fn a_route_of_no_length_is_an_error_while_something_is_left_to_see() {
    let behind_a_wall =
        rectangle(0.0, 0.0, 30.0, 2.0).with_hole(rectangle(2.0, 0.1, 6.0, 1.9).outline);
    let outcome = plan_on(&behind_a_wall, &support::request(Backend::Ocp, [1.0, 1.0], 3.0, 0.98));
    assert!(
        matches!(&outcome, Err(PlanError::NothingReachable(why)) if why.contains("lower the clearance")),
        "{outcome:?}"
    );

    let mut in_a_ditch = support::request(Backend::Ocp, [3.0, 3.0], 3.0, 1.0);
    in_a_ditch.settings.turn_radius = 8.0;
    let outcome = plan_on(&rectangle(0.0, 0.0, 200.0, 6.0), &in_a_ditch);
    assert!(matches!(outcome, Err(PlanError::NoRoomToTurn { .. })), "{outcome:?}");
}

#[test]
fn an_end_in_the_margin_is_entered_by_the_shortest_way() {
    let yard = rectangle(0.0, 0.0, 12.0, 7.0);
    for backend in [Backend::Mst, Backend::Tsp, Backend::Ocp] {
        let mut request = support::request(backend, [6.0, 3.0], 0.4, 0.5);
        request.ending = Ending::At([11.8, 5.0]);
        let plan = plan_on(&yard, &request).unwrap();
        let route = points(&plan);
        assert_eq!(route.last(), Some(&[11.8, 5.0]));
        assert!(oracle::clearance(&yard, &route[..route.len() - 1]) >= 0.5);
        let is_entry = |warning: &Warning| matches!(warning, Warning::EndInMargin { entry_length, .. } if (entry_length - 0.3).abs() < 0.02);
        assert!(plan.warnings.iter().any(is_entry), "{:?}", plan.warnings);
    }
}

#[test]
fn a_vehicle_that_turns_enters_the_margin_on_a_curve_and_score_accepts_it() {
    let folder = Folder::new();
    let job = "--radius 0.6 --clearance 0.4 --turn-radius 0.5 --end 0.2,4";
    folder.succeed(&format!(
        "plan room.wkt {job} --start 8,6 --backend tsp --planning-time 1e5 -o p.json"
    ));
    folder.succeed(&format!("score room.wkt p.json {job}"));
    folder.refuse("score room.wkt p.json --radius 0.6 --clearance 0.4", 1, "comes within 0.2");
}

#[test]
fn the_way_out_of_the_margin_leads_to_the_work_and_not_under_a_stool() {
    let leg = |[x, y]: [f64; 2]| rectangle(x - 0.02, y - 0.02, x + 0.02, y + 0.02).outline;
    let legs = [[3.0, 2.0], [3.4, 2.0], [3.0, 2.4], [3.4, 2.4]].map(leg);
    let room = legs.into_iter().fold(rectangle(0.0, 0.0, 7.0, 5.0), Polygon::with_hole);
    // Between two legs, and a little nearer to the middle of the stool than to the room.
    let plan = plan_on(&room, &support::request(Backend::Tsp, [3.39, 2.2], 0.25, 0.21)).unwrap();
    assert!(plan.metrics.uar_percent < 2.0 && points(&plan)[1][0] > 3.4, "{:?}", plan.metrics);
    assert!(oracle::clearance(&room, &points(&plan)) > 0.17);
}
