//! Where an operator would draw plain lanes, so does the planner.

use crate::support;
use crate::support::{oracle, plan_on, points, rectangle};
use coverage_planner::{Backend, Ending, Plan, PlanError, Polygon, Request, Stretch};

const AIMING: [Backend; 2] = [Backend::Tsp, Backend::Ocp];

/// A rectangle with a corner at the origin, turned by `yaw`.
struct Plot {
    length: f64,
    width: f64,
    yaw: f64,
}

impl Plot {
    fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = self.yaw.sin_cos();
        [x * cos - y * sin, x * sin + y * cos]
    }

    fn outline(&self) -> Polygon {
        let corners = rectangle(0.0, 0.0, self.length, self.width).outline;
        Polygon::new(corners.into_iter().map(|corner| self.place(corner)).collect())
    }

    fn request(&self, backend: Backend, radius: f64, clearance: f64) -> Request {
        let mut request =
            support::request(backend, self.place([1.4 * radius; 2]), radius, clearance);
        request.ending = Ending::Open;
        request
    }

    /// The fewest that leave no gap.
    fn lanes_needed(&self, radius: f64, clearance: f64) -> f64 {
        ((self.width - 2.0 * radius.max(clearance)) / (2.0 * radius)).ceil() + 1.0
    }

    /// How far from the long side each straight of over half its length runs, in order. None may slant.
    fn lanes_of(&self, plan: &Plan) -> Vec<f64> {
        let across = |at: geo::Coord| at.y * self.yaw.cos() - at.x * self.yaw.sin();
        let steps = oracle::steps(&points(plan)).into_iter().zip(&plan.routes[0].waypoints);
        let mut lanes = Vec::new();
        for (step, _) in steps.filter(|(_, from)| from.stretch == Stretch::Lane) {
            if step.dx().hypot(step.dy()) > (self.length / 2.0).max(self.width) {
                assert!(
                    (across(step.start) - across(step.end)).abs() < 1e-6 * self.length,
                    "{step:?}"
                );
                lanes.push(across(step.start));
            }
        }
        lanes.sort_by(f64::total_cmp);
        lanes
    }
}

fn random_plot(random: &mut fastrand::Rng, radius: f64) -> Plot {
    let width = radius * (7.0 + 25.0 * random.f64());
    Plot { width, length: width * (1.5 + 3.0 * random.f64()), yaw: 6.0 * random.f64() }
}

#[test]
fn mst_gives_a_fringe_lanes_of_its_own_rather_than_weave() {
    let request = support::request(Backend::Mst, [1.0, 1.0], 1.0, 0.2);
    let plan = plan_on(&support::rectangle(0.0, 0.0, 24.0, 12.7), &request).unwrap();
    assert!(plan.metrics.missed_percent < 2.0 && points(&plan).len() < 28, "{:?}", plan.metrics);
}

#[test]
fn a_rectangle_gets_the_fewest_lanes_straight_parallel_and_evenly_spaced() {
    let random = &mut fastrand::Rng::with_seed(12);
    for case in 0..24 {
        let radius = [0.15, 3.0, 40.0][case % 3];
        let (plot, clearance) =
            (random_plot(random, radius), radius * [0.0, 0.6, 1.3, 0.3][case % 4]);
        let plan =
            plan_on(&plot.outline(), &plot.request(AIMING[case / 12], radius, clearance)).unwrap();
        let (lanes, needed) = (plot.lanes_of(&plan), plot.lanes_needed(radius, clearance));
        assert_eq!(lanes.len() as f64, needed, "case {case}");
        assert!(
            lanes
                .windows(3)
                .all(|three| (three[0] + three[2] - 2.0 * three[1]).abs() < 1e-4 * radius)
        );
        assert!(
            plan.metrics.missed_percent <= 0.5 && plan.metrics.turns < needed + 3.0,
            "case {case}"
        );
        assert!(points(&plan).len() as f64 <= 2.0 * needed + 8.0, "case {case}");
    }
}

#[test]
fn full_coverage_takes_a_pass_along_the_lane_ends_and_no_spurs() {
    let random = &mut fastrand::Rng::with_seed(13);
    for case in 0..12 {
        let (plot, clearance) = (random_plot(random, 2.0), [0.0, 1.0, 2.6][case % 3]);
        let mut request = plot.request(AIMING[case % 2], 2.0, clearance);
        request.settings.coverage = 100.0;
        let plan = plan_on(&plot.outline(), &request).unwrap();
        let (metrics, lanes) = (&plan.metrics, plot.lanes_needed(2.0, clearance));
        assert!(
            metrics.missed_percent < 1e-3 && metrics.turns < lanes + 4.0,
            "case {case}: {metrics:?}"
        );
        assert!(
            metrics.length < lanes * plot.length + 3.0 * plot.width,
            "case {case}: {metrics:?}"
        );
    }
}

#[test]
fn full_coverage_round_obstacles_adds_few_turns() {
    let wedge = vec![[14.0, 9.0], [25.0, 12.0], [19.0, 21.0]];
    let pond = rectangle(0.0, 0.0, 46.0, 31.0)
        .with_hole(wedge)
        .with_hole(rectangle(31.0, 17.0, 37.0, 24.0).outline);
    let [usual, full] = [99.5, 100.0].map(|coverage| {
        let mut request = support::request(Backend::Ocp, [2.0, 2.0], 1.5, 0.4);
        request.settings.coverage = coverage;
        plan_on(&pond, &request).unwrap().metrics
    });
    assert!(full.missed_percent < 1e-3 && full.turns < 1.7 * usual.turns, "{usual:?} {full:?}");
}

#[test]
fn a_strip_left_over_gets_a_lane_and_not_saw_teeth() {
    // Both arms are a little over a whole number of swaths wide.
    let corners = [[0.0, 0.0], [60.0, 0.0], [60.0, 10.5], [12.6, 10.5], [12.6, 50.0], [0.0, 50.0]];
    for backend in AIMING {
        let request = support::request(backend, [1.0, 1.0], 1.0, 0.3);
        let plan = plan_on(&Polygon::new(corners.into()), &request).unwrap();
        let teeth = points(&plan).windows(2).filter(|step| oracle::length(step) < 1.0).count();
        assert!(
            plan.metrics.missed_percent <= 0.5 && plan.metrics.turns < 30.0,
            "{:?}",
            plan.metrics
        );
        assert!(teeth < 5, "{backend:?} {teeth}");
    }
}

const MEADOW: Plot = Plot { length: 150.0, width: 63.0, yaw: 0.4 };

#[test]
fn a_time_limit_with_time_to_spare_changes_nothing() {
    let with_island = MEADOW.outline().with_hole(rectangle(40.0, 40.0, 55.0, 50.0).outline);
    for (free, backend) in [MEADOW.outline(), with_island]
        .iter()
        .flat_map(|free| AIMING.map(|backend| (free, backend)))
    {
        let mut request = MEADOW.request(backend, 2.0, 0.5);
        let unhurried = plan_on(free, &request).unwrap();
        for spare in [1.001, 5.0] {
            request.settings.time_limit = Some(spare * unhurried.metrics.duration);
            assert_eq!(points(&plan_on(free, &request).unwrap()), points(&unhurried));
        }
    }
}

#[test]
fn a_time_limit_that_binds_gives_plain_lanes_as_far_as_it_allows() {
    for (backend, ending) in
        [(Backend::Tsp, Ending::Open), (Backend::Ocp, Ending::Open), (Backend::Ocp, Ending::Closed)]
    {
        let mut request = MEADOW.request(backend, 2.0, 0.5);
        (request.ending, request.settings.time_limit) = (ending, Some(950.0));
        let plan = plan_on(&MEADOW.outline(), &request).unwrap();
        assert!(
            plan.metrics.duration <= 950.0 && plan.metrics.covered_area > 0.96 * 4.0 * 950.0,
            "{:?}",
            plan.metrics
        );
        assert!(
            MEADOW.lanes_of(&plan).len() >= 6 && points(&plan).len() < 24,
            "{:?}",
            points(&plan)
        );
    }
}

#[test]
fn a_time_limit_too_short_to_see_anything_is_refused_with_the_time_needed() {
    let sea = rectangle(0.0, 0.0, 500.0, 100.0);
    for backend in [Backend::Mst, Backend::Tsp, Backend::Ocp] {
        let mut request = support::request(backend, [10.0, 50.0], 5.0, 0.0);
        (request.areas, request.settings.time_limit) =
            (vec![rectangle(415.0, 20.0, 480.0, 80.0)], Some(700.0));
        let Err(PlanError::NoTimeToSee { needed, .. }) = plan_on(&sea, &request) else {
            panic!("{backend:?}")
        };
        assert!((needed - 800.0).abs() < 2.0, "{needed}");
        request.settings.time_limit = Some(1000.0);
        assert!(plan_on(&sea, &request).unwrap().metrics.covered_area > 500.0, "{backend:?}");
    }
}
