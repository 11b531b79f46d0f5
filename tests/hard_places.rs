//! Shapes that coverage planners are known to get wrong, for every backend.

use crate::support::{oracle, plan_on, points, rectangle, request};
use coverage_planner::{
    Backend, Plan, PlanError, Polygon, Progress, Request, TreeMetric, Warning, World,
};

/// Each backend's plan, once it is known to keep the clearance.
fn safe_plans(free: &Polygon, start: [f64; 2], radius: f64, clearance: f64) -> Vec<Plan> {
    let plan = |&backend| {
        let plan = plan_on(free, &request(backend, start, radius, clearance)).unwrap();
        let kept = oracle::clearance(free, &points(&plan));
        assert!(kept >= clearance && kept > 0.0, "{backend:?} keeps only {kept}");
        plan
    };
    Backend::ALL.iter().map(plan).collect()
}

/// A lattice does not aim at the target.
#[track_caller]
fn assert_complete(plan: &Plan) {
    let allowed = if matches!(plan.backend, Backend::Mst | Backend::MstHex) { 5.0 } else { 0.5 };
    assert!(plan.metrics.missed_percent <= allowed, "{:?} {:?}", plan.backend, plan.metrics);
}

fn room_with(holes: &[[f64; 4]]) -> Polygon {
    let hole = |&[left, bottom, right, top]: &[f64; 4]| rectangle(left, bottom, right, top).outline;
    holes.iter().map(hole).fold(rectangle(0.0, 0.0, 20.0, 12.0), Polygon::with_hole)
}

#[test]
fn links_between_lanes_go_round_holes_and_thin_obstacles() {
    let holes = [[8.0, 3.0, 12.0, 9.0], [3.0, 1.5, 3.001, 10.5], [13.0, 6.0, 19.0, 6.001]];
    for plan in safe_plans(&room_with(&holes), [1.0, 1.0], 1.0, 0.0) {
        assert_complete(&plan);
    }
}

#[test]
fn a_gap_narrower_than_twice_the_clearance_splits_the_area() {
    let walls = room_with(&[[10.0, 0.0, 10.5, 5.6], [10.0, 6.4, 10.5, 12.0]]);
    for plan in safe_plans(&walls, [1.0, 1.0], 0.6, 0.45) {
        assert!(points(&plan).iter().all(|point| point[0] < 10.0));
        assert_complete(&plan);
        assert!((plan.metrics.unreachable_area - 114.0).abs() < 1.0);
        assert!(matches!(plan.warnings[0], Warning::Unreachable { .. }));
    }
    for plan in safe_plans(&walls, [1.0, 1.0], 0.6, 0.39) {
        assert!(plan.metrics.uar_percent < 5.0, "the door is wide enough now");
    }
}

#[test]
fn a_long_dock_far_narrower_than_the_swath_is_visited() {
    for width in [0.3, 0.7] {
        let dock = room_with(&[[10.0, 0.0, 20.0, 7.3], [10.0, 7.3 + width, 20.0, 12.0]]);
        for plan in safe_plans(&dock, [1.0, 1.0], 1.0, 0.05) {
            let deepest = points(&plan).iter().map(|point| point[0]).fold(0.0, f64::max);

            assert!(deepest > 16.5, "{:?} reaches {deepest}", plan.backend);
        }
    }
}

#[test]
fn a_hole_may_touch_the_outline() {
    let touching =
        room_with(&[[14.0, 8.0, 16.0, 12.0]]).with_hole(vec![[6.0, 0.0], [8.0, 4.0], [4.0, 4.0]]);
    for plan in safe_plans(&touching, [1.0, 1.0], 0.7, 0.0) {
        assert!(plan.metrics.uar_percent < 5.0);
    }
}

#[test]
fn an_area_smaller_than_the_sensor_disc_needs_no_travel() {
    for radius in [3.0, 1e5] {
        for plan in safe_plans(&rectangle(0.0, 0.0, 2.0, 1.0), [0.5, 0.5], radius, 0.1) {
            assert_eq!((plan.metrics.length, plan.metrics.missed_percent), (0.0, 0.0));
        }
    }
}

#[test]
fn separate_areas_are_joined_through_free_space() {
    let free = room_with(&[[9.0, 0.0, 11.0, 10.0]]);
    for &backend in Backend::ALL {
        let mut request = request(backend, [5.0, 9.0], 0.5, 0.2);
        request.areas = vec![
            rectangle(1.0, 1.0, 4.0, 4.0),
            rectangle(16.0, 1.0, 19.0, 4.0),
            rectangle(18.0, 10.0, 18.3, 10.3),
        ];
        let plan = plan_on(&free, &request).unwrap();
        assert!(oracle::clearance(&free, &points(&plan)) >= 0.2);
        assert!(
            plan.metrics.covered_area > 17.0 && plan.metrics.length < 90.0,
            "{:?}",
            plan.metrics
        );
    }
}

#[test]
fn a_start_in_the_margin_leaves_by_the_shortest_way() {
    let nook = room_with(&[
        [0.0, 0.4, 3.0, 0.5],
        [0.0, 0.5, 0.1, 12.0],
        [3.4, 0.0, 3.5, 2.0],
        [2.9, 0.5, 3.0, 2.0],
    ]);
    let round_the_corner = 2.0_f64.hypot(0.2) + 1.6;
    for (start, shortest) in [
        ([10.0, 0.1], 0.4..0.41),
        ([10.0, 0.0], 0.5..0.51),
        ([1.0, 0.2], round_the_corner..round_the_corner + 0.52),
    ] {
        let plan = plan_on(&nook, &request(Backend::Mst, start, 1.0, 0.5)).unwrap();
        let [Warning::StartInMargin { exit_length, .. }, ..] = plan.warnings[..] else { panic!() };
        assert!(shortest.contains(&exit_length), "{exit_length}");
    }
}

#[test]
fn the_coverage_target_is_met_with_little_to_spare() {
    let free =
        room_with(&[[8.0, 3.0, 12.0, 9.0]]).with_hole(vec![[2.0, 6.0], [6.0, 7.0], [3.0, 10.0]]);
    for &backend in Backend::ALL.iter().filter(|backend| !backend.name().starts_with("mst")) {
        let lengths = [60.0, 95.0, 99.5, 100.0].map(|coverage| {
            let mut request = request(backend, [1.0, 1.0], 0.5, 0.2);
            request.settings.coverage = coverage;
            let plan = plan_on(&free, &request).unwrap();
            let (missed, allowed) = (plan.metrics.missed_percent, 100.0 - coverage);
            assert!(
                missed <= allowed.max(1e-4) && missed >= 0.5 * allowed,
                "{backend:?} {coverage}: {missed}"
            );
            assert_eq!(plan.warnings, []);
            plan.metrics.length
        });
        assert!(lengths.is_sorted(), "{lengths:?}");
    }
}

#[test]
fn lanes_follow_the_given_angle() {
    for &backend in Backend::ALL {
        let mut request = request(backend, [1.0, 1.0], 0.25, 0.0);
        request.settings.angle = Some(30.0);
        let route = points(&plan_on(&room_with(&[]), &request).unwrap());
        let along = oracle::steps(&route)
            .into_iter()
            .filter(|step| (step.slope().atan().to_degrees() - 30.0).abs() < 2.0);
        let length: f64 = along.map(|step| step.dx().hypot(step.dy())).sum();
        assert!(length > 0.7 * oracle::length(&route), "{backend:?}");
    }
}

#[test]
fn the_euclidean_metric_turns_far_more() {
    let mut request = request(Backend::Mst, [1.0, 1.0], 0.25, 0.0);
    let lanes = plan_on(&room_with(&[]), &request).unwrap().metrics.turns;
    request.settings.metric = TreeMetric::Euclidean;
    assert!(
        lanes < 30.0 && plan_on(&room_with(&[]), &request).unwrap().metrics.turns > 3.0 * lanes
    );
}

#[test]
fn a_spent_budget_still_gives_a_safe_plan_and_says_so() {
    let free = room_with(&[[8.0, 3.0, 12.0, 9.0]]);
    for &backend in Backend::ALL {
        let mut request = request(backend, [1.0, 1.0], 0.5, 0.2);
        request.settings.planning_time = 1e-6;
        let plan = plan_on(&free, &request).unwrap();
        assert!(plan.warnings.contains(&Warning::CutShort));
        assert!(
            oracle::clearance(&free, &points(&plan)) >= 0.2 && plan.metrics.missed_percent < 15.0
        );
    }
}

#[test]
fn a_cancelled_plan_returns_no_route() {
    let (world, progress) = (World::from_polygons(&[room_with(&[])]).unwrap(), Progress::new());
    progress.cancel();
    let outcome = coverage_planner::plan(&world, &Request::default(), &progress);
    assert_eq!(outcome.unwrap_err(), PlanError::Cancelled);
}
