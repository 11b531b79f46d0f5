//! `endurance`.

use crate::support::{self, fleet, oracle, plan_on, rectangle};
use coverage_planner::{Backend, Ending, Plan, Polygon, Request, Sensor, Stretch, Warning};
use std::f64::consts::PI;

fn field() -> Polygon {
    rectangle(0.0, 0.0, 80.0, 50.0)
}

fn request() -> Request {
    support::request(Backend::Tsp, [6.0, 6.0], 2.0, 0.5)
}

fn within(endurance: f64, free: &Polygon, mut request: Request) -> Plan {
    request.settings.endurance = Some(endurance);
    let plan = plan_on(free, &request).unwrap();
    fleet::check(&plan, &request.settings);
    plan
}

#[test]
fn the_work_takes_no_more_trips_than_it_must_whatever_the_vehicle() {
    let changes: [fn(&mut Request); 5] = [
        |_| {},
        |request| request.settings.current_north = 0.4,
        |request| request.settings.turn_radius = 3.0,
        |request| request.settings.laps = 1,
        |request| {
            request.settings.sensor = Sensor::SideScan;
            request.settings.run_in = 3.0;
        },
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let mut request = request();
        change(&mut request);
        let whole = plan_on(&field(), &request).unwrap();
        let seconds = whole.metrics.duration;
        assert_eq!(
            support::points(&within(1.01 * seconds, &field(), request.clone())),
            support::points(&whole)
        );
        for (share, fewest) in [(0.7, 2), (0.45, 3)] {
            let plan = within(share * seconds, &field(), request.clone());
            assert_eq!(plan.routes.len(), fewest, "{index} {share}");
            assert!(
                plan.metrics.missed_percent <= 0.5_f64.max(whole.metrics.missed_percent + 0.02),
                "{index}: {:?}",
                plan.metrics
            );
            let laps = |plan: &Plan| -> f64 {
                support::steps_of(plan, |kind| kind == Stretch::Lap)
                    .iter()
                    .map(|step| step.dx().hypot(step.dy()))
                    .sum()
            };
            assert!((laps(&plan) - laps(&whole)).abs() < 1.0);
        }
    }
}

#[test]
fn area_that_is_too_far_is_reported_and_the_rest_is_covered() {
    let (strip, range) = (rectangle(0.0, 0.0, 200.0, 12.0), 100.0);
    let plan = within(2.0 * range, &strip, request());
    let [Warning::TooFar { area, place, .. }] = plan.warnings[..] else {
        panic!("{:?}", plan.warnings)
    };
    assert!(
        (area / (12.0 * (200.0 - 6.0 - range)) - 1.0).abs() < 0.04 && place.metres[0] > range,
        "{area}"
    );
    let steps = support::steps_of(&plan, |_| true);
    assert!(oracle::missed_percent(&rectangle(0.0, 0.0, range, 12.0), &steps, 2.0) < 1.0);

    let quarter = within(80.0, &field(), support::request(Backend::Tsp, [0.6, 0.6], 2.0, 0.5));
    assert!((quarter.metrics.covered_area / (PI * 41.0_f64.powi(2) / 4.0) - 1.0).abs() < 0.07);

    // No more than would go straight out to each swath of the rim, and back.
    assert!(
        quarter.routes.len() as f64 <= (PI / 2.0 * 40.0 / 4.0).ceil(),
        "{}",
        quarter.routes.len()
    );

    let mut far_off = request();
    far_off.areas.push(rectangle(60.0, 30.0, 80.0, 50.0));
    far_off.settings.endurance = Some(50.0);
    assert!(plan_on(&field(), &far_off).unwrap_err().to_string().contains("raise the endurance"));
}

#[test]
fn later_trips_leave_from_the_end_after_the_turnaround_and_an_open_route_is_refused() {
    let mut request = request();
    request.ending = Ending::At([70.0, 6.0]);
    request.settings.turnaround = 500.0;
    request.settings.vehicles = 2;
    let plan = within(320.0, &field(), request.clone());
    assert!(plan.routes.len() >= 4 && plan.metrics.missed_percent <= 0.5);
    for route in &plan.routes {
        assert_eq!(route.waypoints[0].x, if route.trip == 1 { 6.0 } else { 70.0 });
        assert_eq!(route.waypoints.last().unwrap().x, 70.0);
    }
    for (ending, advice) in [(Ending::Open, "come back to"), (request.ending, "at least 64 s")] {
        request.ending = ending;
        request.settings.endurance = Some(60.0);
        let error = plan_on(&field(), &request).unwrap_err().to_string();
        assert!(error.contains(advice), "{error}");
    }
}
