//! What every backend must do, on seeded random worlds: rotated, offset and UTM-sized.
//! Set PROPTEST_CASES for a longer run.
#![allow(clippy::unwrap_used)]

mod support;

use coverage_planner::{Backend, Ending, Plan, PlanError, Progress, Request, Route, Split, plan};
use geo::{Area, BooleanOps, Buffer, Contains, MultiPolygon};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use support::scenes::{CELL, SIZE, Scene, anywhere};
use support::{oracle, rectangle};

/// `auto` only picks one of these.
const BUILDERS: [Backend; 4] = [Backend::Mst, Backend::MstHex, Backend::Tsp, Backend::Ocp];

/// A request, in the scene's units.
struct Case {
    scene: Scene,
    start: [f64; 2],
    radius: f64,
    clearance: f64,
    area: Option<coverage_planner::Polygon>,
    ending: Ending,
    options: Options,
}

#[derive(Default)]
struct Options {
    turn_radius: f64,
    heading: Option<f64>,
    current: [f64; 2],
    vehicles: u8,
    split: Option<Split>,
    time_limit: Option<f64>,
    /// In sensor radii.
    tracking_error: f64,
}

impl Options {
    fn random(random: &mut fastrand::Rng) -> Self {
        let split = random.choice(Split::ALL.iter().copied());
        let mut maybe =
            |least: f64, most: f64| random.bool().then(|| least + (most - least) * random.f64());
        Self {
            turn_radius: maybe(0.2, 1.2).unwrap_or(0.0),
            heading: maybe(-3.0, 3.0),
            current: [maybe(-0.6, 0.6), maybe(-0.6, 0.6)].map(|part| part.unwrap_or(0.0)),
            vehicles: maybe(2.0, 6.0).unwrap_or(1.0) as u8,
            split,
            time_limit: maybe(5.0, 90.0),
            tracking_error: 0.0,
        }
    }

    /// Whether the route is free to cover everything.
    fn allow_full_coverage(&self) -> bool {
        self.turn_radius == 0.0 && self.time_limit.is_none()
    }
}

impl Case {
    fn random(seed: u64) -> Option<Self> {
        let random = &mut fastrand::Rng::with_seed(seed);
        let scene = Scene::random(random);
        let radius = 0.4 + 1.2 * random.f64();
        let clearance = [0.0, 0.125, 0.7 * radius * random.f64(), 0.5][random.usize(..4)];
        let mut safe_place = || {
            let mut places = (0..100).map(|_| anywhere(random));
            places.find(|&place| oracle::clearance(&scene.free, &[place]) > clearance)
        };
        let (start, end) = (safe_place()?, scene.to_map(safe_place()?));
        let ending = [Ending::Closed, Ending::Open, Ending::At(end)][random.usize(..3)];
        let [x, y] = anywhere(random);
        let area = (random.u8(..4) == 0).then(|| rectangle(x - 3.0, y - 3.0, x + 3.0, y + 3.0));
        Some(Self { scene, start, radius, clearance, area, ending, options: Options::default() })
    }

    fn request(&self, backend: Backend) -> Request {
        let (start, scale) = (self.scene.to_map(self.start), self.scene.scale);
        let mut request =
            support::request(backend, start, self.radius * scale, self.clearance * scale);
        let (options, settings) = (&self.options, &mut request.settings);
        request.start =
            request.start.map(|start| options.heading.map_or(start, |yaw| start.facing(yaw)));
        [settings.current_east, settings.current_north] = options.current;
        (settings.turn_radius, settings.vehicles) =
            (options.turn_radius * scale, options.vehicles.max(1));
        settings.split = options.split.unwrap_or(settings.split);
        settings.time_limit = options.time_limit.map(|limit| limit * scale);
        // The case's clearance is what the route keeps, so the tracking error is a part of it.
        settings.tracking_error =
            (options.tracking_error * self.radius).min(self.clearance) * scale;
        settings.clearance -= settings.tracking_error;
        request.ending = self.ending;
        request.areas.extend(self.area.iter().map(|area| self.scene.placed(area)));
        request
    }

    fn piece_at_start(&self, pieces: MultiPolygon) -> MultiPolygon {
        pieces.into_iter().filter(|piece| piece.contains(&geo::Point::from(self.start))).collect()
    }

    fn within_area(&self, shape: MultiPolygon) -> MultiPolygon {
        self.area.as_ref().map_or(shape.clone(), |area| shape.intersection(&oracle::shape(area)))
    }

    /// Where the vehicle can go if it keeps `margin` times the clearance.
    fn reach(&self, margin: f64) -> MultiPolygon {
        let free = self.piece_at_start(self.scene.pieces());
        self.piece_at_start(free.buffer(-margin * self.clearance - (margin - 1.0) / 10.0))
    }

    fn coverable(&self, margin: f64) -> MultiPolygon {
        let sight = self.radius
            - if self.scene.is_grid { CELL.min(self.radius / 2.0) } else { self.radius / 50.0 };
        let free = self.piece_at_start(self.scene.pieces());
        self.within_area(self.reach(margin).buffer(sight).intersection(&free))
    }
}

/// The route in the scene's frame, once it is known to be all that was asked for.
fn checked_route(case: &Case, request: &Request, route: &Route) -> Vec<[f64; 2]> {
    let (on_map, start): (Vec<_>, _) =
        (route.waypoints.iter().map(|at| [at.x, at.y]).collect(), request.start.unwrap());
    assert_eq!(on_map[0], [start.x, start.y]);
    match case.ending {
        Ending::At(end) => assert_eq!(on_map.last(), Some(&end)),
        Ending::Closed => assert_eq!(on_map.last(), Some(&on_map[0])),
        _ => {}
    }
    let points: Vec<_> = on_map.iter().map(|&point| case.scene.to_scene(point)).collect();
    let clearance = oracle::clearance(&case.scene.free, &points);
    assert!(clearance >= case.clearance && clearance > 0.0, "clearance {clearance}");

    let (metrics, scale, options) = (&route.metrics, case.scene.scale, &case.options);
    assert!((metrics.least_clearance / scale - clearance).abs() < 1e-6);
    assert!((metrics.length / scale - oracle::length(&points)).abs() < 1e-5);
    assert!((metrics.turns - oracle::turns(&points)).abs() < 1e-3);
    let duration: f64 = oracle::steps(&on_map)
        .iter()
        .map(|&step| oracle::seconds(step, 1.0, options.current))
        .sum();
    assert!((metrics.duration - duration).abs() < 1e-5 * scale);
    assert!(request.settings.time_limit.is_none_or(|limit| metrics.duration <= limit));
    if options.turn_radius > 0.0 && points.len() > 1 {
        assert!(oracle::tightest_turn(&points) >= 0.98 * options.turn_radius);
        assert!(start.yaw.is_none_or(|yaw| (route.waypoints[0].yaw - yaw).cos() > 0.9999));
    }
    points
}

fn check_coverage(case: &Case, plan: &Plan, routes: &[Vec<[f64; 2]>]) {
    let target = case.within_area(case.piece_at_start(case.scene.pieces()));
    let steps: Vec<_> = routes.iter().flat_map(|route| oracle::steps(route)).collect();
    let coverables = [1.0, 1.03].map(|margin| case.coverable(margin));
    let samples = 30_000;
    let (mut seen, mut missed) = (0.0, [0.0; 2]);
    for index in 0..samples {
        // A golden-ratio lattice, which lines up with nothing.
        let index = f64::from(index) + 0.5;
        let point =
            [SIZE[0] * index / f64::from(samples), SIZE[1] * (index * 0.618_033_988_75).fract()];
        let weight = |shape: &MultiPolygon| match shape.contains(&geo::Point::from(point)) {
            true => SIZE[0] * SIZE[1] / f64::from(samples),
            false => 0.0,
        };
        if oracle::distance_to_route(&steps, point) <= case.radius {
            seen += weight(&target);
        } else {
            missed = [0, 1].map(|which| missed[which] + weight(&coverables[which]));
        }
    }
    let (metrics, unit) = (&plan.metrics, case.scene.scale.powi(2));
    let tolerance = 0.1 + 0.003 * seen;
    assert!((metrics.covered_area / unit - seen).abs() < tolerance, "{metrics:?}, seen {seen}");
    let spares_narrow_gaps = case.scene.is_grid && case.options.turn_radius > 0.0;
    // A gap that only just fits may count either way.
    let claimed = metrics.coverable_area / unit * metrics.missed_percent / 100.0;
    assert!(
        claimed < missed[0] + tolerance && (claimed > missed[1] - tolerance || spares_narrow_gaps),
        "{claimed} {missed:?}"
    );
    let whole = case.within_area(case.scene.pieces()).unsigned_area();
    assert!((whole * (1.0 - metrics.uar_percent / 100.0) - seen).abs() < tolerance);
    assert!(((metrics.coverable_area + metrics.unreachable_area) / unit - whole).abs() < 1e-3);
    assert!(
        case.options.tracking_error > 0.0
            || metrics.assured_missed_percent == metrics.missed_percent
    );
    if case.options.allow_full_coverage() {
        assert!(claimed < 0.15 * seen + case.radius.powi(2), "{metrics:?}");
        assert!(
            plan.backend.name().starts_with("mst") || metrics.assured_missed_percent <= 0.5,
            "{metrics:?}"
        );
    }
}

fn check(backend: Backend, case: &Case) {
    let (world, request) = (case.scene.world(), case.request(backend));
    match plan(&world, &request, &Progress::new()) {
        Ok(first) => {
            assert_eq!(first.routes.len(), usize::from(request.settings.vehicles));
            let routes: Vec<_> =
                first.routes.iter().map(|route| checked_route(case, &request, route)).collect();
            check_coverage(case, &first, &routes);
            let again = plan(&world, &request, &Progress::new()).unwrap();
            assert!(first.routes.iter().zip(again.routes).all(|(a, b)| a.waypoints == b.waypoints));
        }
        Err(PlanError::EndUnreachable { end, .. }) => {
            assert!(!case.reach(1.03).contains(&geo::Point::from(case.scene.to_scene(end.metres))));
        }
        Err(PlanError::NothingReachable(_)) => assert!(case.coverable(1.03).unsigned_area() < 0.02),
        Err(PlanError::TimeLimitTooShort { limit, needed, .. }) => {
            assert!(needed > limit && matches!(case.ending, Ending::At(_)))
        }
        Err(PlanError::NoRoomToTurn { .. }) => {
            // In open water there is always room.
            let room = oracle::clearance(&case.scene.free, &[case.start]) - case.clearance;
            assert!(
                room < 3.0 * case.options.turn_radius || matches!(case.ending, Ending::At(_)),
                "{room}"
            );
        }
        Err(error) => panic!("{error}"),
    }
}

fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(60, |cases| cases.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        max_shrink_iters: 0,
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn every_backend_is_safe_honest_and_repeatable(seed: u64) {
        if let Some(case) = Case::random(seed) {
            BUILDERS.iter().for_each(|&backend| check(backend, &case));
        }
    }

    #[test]
    fn turn_radii_currents_fleets_and_time_limits_combine(seed: u64) {
        if let Some(case) = Case::random(seed) {
            let case = Case { options: Options::random(&mut fastrand::Rng::with_seed(!seed)), ..case };
            BUILDERS.iter().for_each(|&backend| check(backend, &case));
        }
    }

    #[test]
    fn a_tracking_error_is_added_to_the_clearance_and_the_metrics_stay_true(seed: u64) {
        if let Some(case) = Case::random(seed).filter(|_| seed.is_multiple_of(2)) {
            let tracking_error = 0.3 * fastrand::Rng::with_seed(!seed).f64();
            let case = Case { options: Options { tracking_error, ..Options::default() }, ..case };
            BUILDERS.iter().for_each(|&backend| check(backend, &case));
        }
    }

    #[test]
    fn a_start_anywhere_in_free_space_is_left_without_touching_a_wall(seed: u64) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (scene, start) = (Scene::random(random), anywhere(random));
        let clearance = 0.9 * scene.scale;
        let request = support::request(Backend::Mst, scene.to_map(start), scene.scale, clearance);
        let room = oracle::clearance(&scene.free, &[start]);
        match plan(&scene.world(), &request, &Progress::new()) {
            Ok(plan) => {
                let route: Vec<_> = support::points(&plan).into_iter().map(|at| scene.to_scene(at)).collect();
                prop_assert!(oracle::clearance(&scene.free, &route) > 0.0);
                let warned = plan.warnings.iter().any(|warning| warning.to_string().contains("margin"));
                prop_assert!(warned || room >= 0.9);
            }
            Err(PlanError::StartBlocked { .. } | PlanError::StartOffMap { .. }) => prop_assert!(room <= 0.0),
            Err(PlanError::NothingReachable(_)) => {
                let piece = scene.pieces().into_iter().find(|piece| piece.contains(&geo::Point::from(start)));
                prop_assert!(piece.is_none_or(|piece| piece.buffer(-0.92).0.is_empty()));
            }
            Err(error) => panic!("{error}"),
        }
    }
}
