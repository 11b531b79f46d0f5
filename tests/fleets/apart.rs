//! `separation`.

use crate::support::fleet::{self, launch, least_separation};
use crate::support::{self, plan_on, rectangle};
use coverage_planner::{Backend, Plan, PlanError, Polygon, Pose, Request, Split, Warning};

fn field() -> Polygon {
    rectangle(0.0, 0.0, 80.0, 50.0)
}

fn request(vehicles: u8, separation: f64) -> Request {
    let mut request = support::request(Backend::Tsp, [2.0, 2.0], 2.0, 0.5);
    request.settings.vehicles = vehicles;
    request.settings.separation = separation;
    request
}

fn checked(free: &Polygon, request: &Request) -> Plan {
    let plan = plan_on(free, request).unwrap();
    fleet::check(&plan, &request.settings);
    plan
}

fn slowest(plan: &Plan) -> f64 {
    plan.routes
        .iter()
        .flat_map(|route| &route.waypoints)
        .map(|at| at.speed)
        .fold(f64::MAX, f64::min)
}

#[test]
fn launches_are_staggered_at_little_cost_and_the_lateness_is_the_true_limit() {
    let (together, apart) =
        (checked(&field(), &request(3, 0.0)), checked(&field(), &request(3, 4.0)));
    assert!(least_separation(&together, 0.0) < 1.0 && together.separation.is_none());
    assert!(apart.metrics.duration < 1.15 * together.metrics.duration && apart.warnings.is_empty());
    assert_eq!(apart.routes.iter().filter(|route| launch(route) == 0.0).count(), 1);
    let lateness = apart.separation.as_ref().unwrap().lateness;
    assert!(lateness > 0.0 && least_separation(&apart, lateness + 0.5) < 4.0, "{lateness}");
}

#[test]
fn a_lateness_and_a_tracking_error_are_planned_for() {
    let mut request = request(3, 4.0);
    request.settings.lateness = Some(40.0);
    request.settings.tracking_error = 0.4;
    assert!(least_separation(&checked(&field(), &request), 39.0) >= 4.8);
}

#[test]
fn only_a_vehicle_that_can_is_slowed_or_stopped() {
    let mut crowded = request(5, 20.0);
    crowded.settings.split = Split::Tree;
    crowded.settings.lateness = Some(5.0);
    let planned = |min_speed| {
        let mut request = crowded.clone();
        request.settings.min_speed = Some(min_speed);
        checked(&field(), &request)
    };
    let [stopping, slowing, glider] = [0.0, 0.5, 1.0].map(planned);
    assert_eq!(slowest(&stopping), 0.0);
    assert!((0.499..0.99).contains(&slowest(&slowing)), "{}", slowest(&slowing));
    assert!(slowest(&glider) > 0.999 && stopping.metrics.duration < glider.metrics.duration);

    let changes: [fn(&mut Request); 2] = [
        |request| request.settings.turn_radius = 1.5,
        |request| request.settings.current_east = 1e-3,
    ];
    for change in changes {
        let mut request = crowded.clone();
        change(&mut request);
        assert!(slowest(&checked(&field(), &request)) > 0.99);
    }
}

#[test]
fn a_channel_that_is_too_narrow_to_pass_in_is_named() {
    let channel = rectangle(0.0, 0.0, 100.0, 6.0);
    let Err(PlanError::NoSeparation { place, .. }) = plan_on(&channel, &request(2, 60.0)) else {
        panic!("both have to go most of the way down it");
    };
    assert!((2.0..100.0).contains(&place.metres[0]));

    // One has to drive all the way to where the other starts, and neither has time to give way.
    let mut swapping = request(2, 8.0);
    swapping.other_starts.push(Pose::new(98.0, 3.0));
    swapping.ending = coverage_planner::Ending::At([2.0, 3.0]);
    swapping.settings.time_limit = Some(97.0);
    swapping.settings.lateness = Some(200.0);
    let error = plan_on(&channel, &swapping).unwrap_err();
    assert!(
        matches!(error, PlanError::NoSeparation { .. }) && error.to_string().contains(" at ("),
        "{error}"
    );

    let held_up = checked(&channel, &request(3, 10.0)).warnings;
    assert!(held_up.iter().any(|warning| matches!(warning, Warning::HeldUp { .. })), "{held_up:?}");
}

#[test]
fn vehicles_keep_clear_of_one_that_lies_at_a_start_of_its_own() {
    let mut request = request(3, 6.0);
    request.other_starts = vec![Pose::new(40.0, 25.0), Pose::new(14.0, 2.0)];
    let plan = checked(&field(), &request);
    assert!(plan.warnings.is_empty(), "{:?}", plan.warnings);
    for time in (0..10 * plan.metrics.duration as usize).map(|tenths| tenths as f64 / 10.0) {
        let at = |route: &coverage_planner::Route| {
            fleet::place_at(&route.waypoints, time.clamp(launch(route), fleet::arrival(route)))
        };
        let places: Vec<_> = plan.routes.iter().map(at).collect();
        for [[x, y], [east, north]] in
            [[0, 1], [0, 2], [1, 2]].map(|pair| pair.map(|own| places[own]))
        {
            assert!((x - east).hypot(y - north) >= 6.0, "at {time} s");
        }
    }
}
