//! Priors, time limits and probabilistic sensors.

use crate::support;
use crate::support::{oracle, plan_on, points, rectangle};
use coverage_planner::{
    Backend, Ending, Grid, Plan, PlanError, Polygon, Pose, Request, Sensor, Warning,
};

const SPOT: [f64; 2] = [24.0, 15.0];

fn bay() -> Polygon {
    rectangle(0.0, 0.0, 30.0, 20.0).with_hole(rectangle(12.0, 5.0, 16.0, 15.0).outline)
}

fn request(backend: Backend) -> Request {
    support::request(backend, [1.0, 1.0], 1.0, 0.3)
}

/// A bump at `SPOT` over `floor`, on a grid turned and shifted from the map's.
fn prior(floor: f64) -> Grid {
    let cell = |index: usize| {
        let (x, y) =
            (32.0 - ((index / 48) as f64 + 0.5) / 2.0, ((index % 48) as f64 + 0.5) / 2.0 - 2.0);
        (100.0 * (-((x - SPOT[0]).powi(2) + (y - SPOT[1]).powi(2)) / 12.0).exp()).max(floor) as i8
    };
    let origin = Pose::new(32.0, -2.0).facing(std::f64::consts::FRAC_PI_2);
    Grid::new(48, 68, 0.5, origin, (0..48 * 68).map(cell).collect()).unwrap()
}

fn safe_plan(request: &Request) -> Plan {
    let plan = plan_on(&bay(), request).unwrap();
    assert!(oracle::clearance(&bay(), &points(&plan)) >= 0.3);
    let waypoints = &plan.routes[0].waypoints;
    for pair in waypoints.windows(2) {
        let metres = (pair[1].x - pair[0].x).hypot(pair[1].y - pair[0].y);
        assert!(pair[0].speed <= request.settings.speed * (1.0 + 1e-9));
        assert!((pair[1].time - pair[0].time - metres / pair[0].speed).abs() < 1e-6);
    }
    assert!((waypoints.last().unwrap().time - plan.metrics.duration).abs() < 1e-6);
    plan
}

#[test]
fn ocp_is_quicker_than_tsp_where_plain_lanes_will_not_do() {
    let reefs =
        [vec![[3.0, 9.0], [9.0, 12.0], [5.0, 17.0]], vec![[19.0, 3.0], [27.0, 7.0], [21.0, 12.0]]];
    let rocky = reefs.into_iter().fold(bay(), Polygon::with_hole);
    let cost = |backend| {
        let (request, metrics) =
            (request(backend), plan_on(&rocky, &request(backend)).unwrap().metrics);
        assert!(metrics.missed_percent <= 0.5);
        metrics.length + request.settings.turn_cost * metrics.turns
    };
    assert!(cost(Backend::Ocp) < cost(Backend::Tsp));
}

#[test]
fn auto_falls_back_as_the_planning_time_shrinks_and_says_which_ran() {
    let ran = |planning_time| {
        let mut request = request(Backend::Auto);
        request.settings.planning_time = planning_time;
        safe_plan(&request).backend
    };
    assert_eq!([10.0, 0.02, 0.001].map(ran), [Backend::Ocp, Backend::Tsp, Backend::Mst]);
}

#[test]
fn every_backend_keeps_a_time_limit_and_ocp_finds_the_most() {
    let found = [Backend::Mst, Backend::Tsp, Backend::Ocp].map(|backend| {
        let mut request = request(backend);
        (request.prior, request.settings.time_limit) = (Some(prior(1.0)), Some(110.0));
        let plan = safe_plan(&request);
        assert!(plan.metrics.duration <= 110.0 && points(&plan).last() == Some(&[1.0, 1.0]));
        assert_eq!(plan.warnings.contains(&Warning::NotOptimised), backend == Backend::Mst);
        plan.metrics.detection_probability
    });
    assert!(found[2] > 0.75 && found[2] > found[1] && found[1] > found[0] + 0.2, "{found:?}");
}

#[test]
fn more_time_finds_more_and_enough_meets_the_target() {
    let found = [0.5, 60.0, 250.0, 2000.0].map(|limit| {
        let mut request = request(Backend::Auto);
        request.settings.time_limit = Some(limit);
        let metrics = safe_plan(&request).metrics;
        assert!(metrics.duration <= limit);
        assert!(metrics.covered_area > (1.6 * limit).min(557.0), "{metrics:?}");
        metrics.detection_probability
    });
    assert!(found.is_sorted() && found[3] >= 0.995, "{found:?}");
}

#[test]
fn a_limit_too_short_to_reach_the_end_is_an_error() {
    let mut request = request(Backend::Ocp);
    (request.ending, request.settings.time_limit) = (Ending::At([29.0, 1.0]), Some(27.0));
    let Err(PlanError::TimeLimitTooShort { needed, .. }) = plan_on(&bay(), &request) else {
        panic!()
    };
    assert!((needed - 28.0).abs() < 1e-6);
    request.settings.time_limit = Some(28.001);
    assert_eq!(points(&safe_plan(&request)).last(), Some(&[29.0, 1.0]));
}

#[test]
fn the_likely_places_come_first() {
    let mut request = request(Backend::Ocp);
    request.prior = Some(prior(1.0));
    let Plan { detection, metrics, .. } = safe_plan(&request);
    assert!(metrics.detection_probability >= 0.995);
    assert!(detection.is_sorted_by(|a, b| a.time < b.time && a.probability <= b.probability));
    let last = detection.last().unwrap();
    assert!(
        (last.time - metrics.duration).abs() < 1e-6
            && last.probability == metrics.detection_probability
    );
    let early = detection.iter().find(|point| point.time > 0.33 * metrics.duration).unwrap();
    assert!(early.probability > 0.75, "{early:?}");
}

#[test]
fn a_prior_that_misses_the_map_is_an_error() {
    let mut request = request(Backend::Ocp);
    request.prior = Some(Grid::new(1, 1, 1.0, Pose::new(500.0, 0.0), vec![100]).unwrap());
    assert!(plan_on(&bay(), &request).unwrap_err().to_string().contains("the prior"));
}

#[test]
fn probabilistic_sensors_meet_the_target_and_a_weak_one_slows_down() {
    for sensor in [Sensor::Arctan, Sensor::Poisson] {
        let [strong, weak] = [10.0, 0.5].map(|rate| {
            let mut request = request(Backend::Auto);
            (request.settings.sensor, request.settings.detection_rate) = (sensor, Some(rate));
            request.settings.coverage = 95.0;
            let plan = safe_plan(&request);
            assert!(
                (0.95..0.97).contains(&plan.metrics.detection_probability),
                "{:?}",
                plan.metrics
            );
            assert_eq!(plan.warnings, []);
            plan.metrics.length / plan.metrics.duration
        });
        assert!(strong > 0.9 && weak < 0.5, "{sensor:?}: {strong} {weak}");
    }
}
