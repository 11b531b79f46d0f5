//! Every sensor on seeded random worlds, against a view worked out by brute force.

use super::views::{Survey, View};
use crate::support::command::Folder;
use crate::support::floor::Floor;
use crate::support::scenes::{SIZE, Scene, anywhere};
use crate::support::{self, oracle};
use coverage_planner::formats::read_depths;
use coverage_planner::{
    Backend, Ending, Plan, PlanError, Progress, Request, Sensor, Split, Vertical, Warning, plan,
};
use geo::{Buffer, Contains, LinesIter, MultiPolygon};
use proptest::prelude::*;
use std::f64::consts::FRAC_PI_2;

const LEAST_DEPTH: f64 = 0.4;
const SAMPLES: u32 = 5000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Multibeam,
    SideScan,
    LineOfSight,
    Disc,
}

/// The scene's units are metres.
struct Case {
    scene: Scene,
    floor: Option<Floor>,
    request: Request,
    start: [f64; 2],
}

/// Rolling, with shoals, and cells that have no depth.
fn random_floor(random: &mut fastrand::Rng) -> Floor {
    let [mean, east, north, phase] = [(); 4].map(|()| random.f64());
    let depth = |[x, y]: [f64; 2]| {
        0.65 + 0.5 * mean + 0.4 * (0.6 * (east * x + north * y) + 6.0 * phase).sin()
    };
    let mut floor = Floor::new(SIZE.map(|side| side as usize * 2), 0.5, depth);
    for _ in 0..random.u8(..3) {
        let cell = random.usize(..floor.depths.len());
        floor.depths[cell] = f64::NAN;
    }
    floor
}

impl Case {
    fn random(kind: Kind, random: &mut fastrand::Rng) -> Option<Self> {
        let mut scene = Scene { scale: 1.0, ..Scene::random(random) };
        let floor = (kind == Kind::Multibeam).then(|| random_floor(random));
        // A depth file lies north up.
        scene.yaw = if floor.is_some() { 0.0 } else { scene.yaw };
        let (radius, clearance) = (0.7 + random.f64(), [0.0, 0.1, 0.3][random.usize(..3)]);
        let backend = if random.u8(..6) == 0 { Backend::Auto } else { Backend::Tsp };
        let mut case = Self { scene, floor, request: Request::default(), start: [0.0; 2] };
        let (free, mut places) = (case.free().free, (0..100).map(|_| anywhere(random)));
        case.start = places.find(|&place| oracle::clearance(&free, &[place]) > clearance + 0.05)?;
        case.request = support::request(backend, case.scene.to_map(case.start), radius, clearance);
        case.request.ending = if random.bool() { Ending::Open } else { Ending::Closed };

        let settings = &mut case.request.settings;
        settings.coverage = 99.5;
        let run_in = [0.0, 0.6 * random.f64()][random.usize(..2)];
        match kind {
            Kind::Multibeam => {
                settings.sensor = Sensor::Multibeam;
                settings.fan_angle = 90.0 + 35.0 * random.f64();
                settings.min_depth = LEAST_DEPTH;
                settings.vertical = Vertical::Down;
                settings.run_in = run_in;
            }
            Kind::SideScan => {
                settings.sensor = Sensor::SideScan;
                settings.nadir_gap = 0.45 * radius * random.f64();
                settings.run_in = run_in;
            }
            Kind::LineOfSight => settings.line_of_sight = true,
            Kind::Disc => settings.passes = random.u8(2..=3),
        }
        Some(case)
    }

    fn with_options(mut self, random: &mut fastrand::Rng) -> Self {
        let settings = &mut self.request.settings;
        settings.split = random.choice(Split::ALL.iter().copied()).unwrap();
        let mut maybe = |least: f64, most: f64| {
            (random.u8(..3) == 0).then(|| least + (most - least) * random.f64())
        };
        settings.turn_radius = maybe(0.2, 0.9).unwrap_or(0.0);
        settings.vehicles = maybe(2.0, 4.0).unwrap_or(1.0) as u8;
        settings.time_limit = maybe(10.0, 70.0);
        settings.current_east = maybe(-0.5, 0.5).unwrap_or(0.0);
        settings.laps = maybe(0.0, 2.0).unwrap_or(0.0) as u8;
        settings.cross_lines = maybe(1.0, 3.0).unwrap_or(0.0) as u8;
        settings.overlap = maybe(0.0, 20.0).unwrap_or(0.0);
        settings.passes = settings.passes.max(maybe(1.0, 2.5).unwrap_or(1.0) as u8);
        if let (Some(start), Some(yaw)) = (&mut self.request.start, maybe(-3.0, 3.0)) {
            *start = start.facing(yaw);
        }
        settings.separation = maybe(0.2, 1.0).unwrap_or(0.0);
        settings.endurance = maybe(70.0, 120.0).filter(|_| self.request.ending == Ending::Closed);
        settings.backend = if random.u8(..3) == 0 { Backend::Voronoi } else { settings.backend };
        self
    }

    /// The scene, with its shallows as holes.
    fn free(&self) -> Scene {
        let mut scene = self.scene.clone();
        scene.free.holes.extend(self.floor.iter().flat_map(|floor| floor.water(LEAST_DEPTH).holes));
        scene
    }

    fn plan(&self) -> Result<Plan, PlanError> {
        let mut world = self.scene.world();
        if let Some(floor) = &self.floor {
            let folder = Folder::new();
            let file = folder.write("floor.asc", floor.ascii(self.scene.origin, 1.0));
            world = read_depths(file, &world, &self.request).unwrap().content;
        }
        plan(&world, &self.request, &Progress::new())
    }

    fn view(&self) -> View<'_> {
        let settings = &self.request.settings;
        let east = self.request.settings.current_east / self.request.settings.speed;
        let drift = [east * self.scene.yaw.cos(), -east * self.scene.yaw.sin()];
        let (radius, run_in) = (settings.sensor_radius, settings.run_in);
        let spread = (settings.fan_angle.to_radians() / 2.0).tan();
        match (&self.floor, settings.sensor) {
            (Some(floor), _) => {
                let reach = move |place| radius.min(spread * floor.depth_at(place, LEAST_DEPTH));
                View::Abeam { gap: 0.0, run_in, drift, reach: Box::new(reach) }
            }
            (_, Sensor::SideScan) => View::Abeam {
                gap: settings.nadir_gap,
                run_in,
                drift,
                reach: Box::new(move |_| radius),
            },
            _ => {
                let walls = self.scene.pieces();
                let walls = walls.lines_iter().filter(|_| settings.line_of_sight).collect();
                View::Round { radius, walls }
            }
        }
    }

    fn piece_at_start(&self, pieces: MultiPolygon) -> MultiPolygon {
        pieces.into_iter().filter(|piece| piece.contains(&geo::Point::from(self.start))).collect()
    }

    /// In the scene's frame, once they are known to be safe and drivable.
    fn checked_routes(&self, plan: &Plan) -> Vec<Vec<[f64; 2]>> {
        let (settings, free) = (&self.request.settings, self.free().free);
        support::fleet::check(plan, settings);
        let checked = |route: &coverage_planner::Route| {
            let in_scene = route.waypoints.iter().map(|at| self.scene.to_scene([at.x, at.y]));
            let mut points: Vec<_> = in_scene.collect();
            points.dedup();
            let clearance = oracle::clearance(&free, &points);
            assert!(clearance >= settings.clearance && clearance > 0.0, "clearance {clearance}");
            assert!(oracle::length(&[points[0], self.start]) < 1e-6);
            assert!(self.request.ending == Ending::Open || points.last() == Some(&points[0]));
            assert!(oracle::tightest_turn(&points) >= 0.98 * settings.turn_radius);
            assert!(settings.time_limit.is_none_or(|limit| route.metrics.duration <= limit));
            points
        };
        plan.routes.iter().map(checked).collect()
    }

    fn check_coverage(&self, plan: &Plan, routes: &[Vec<[f64; 2]>]) {
        let (settings, metrics, view) = (&self.request.settings, &plan.metrics, self.view());
        let survey = Survey::new(&view, routes, 0.03);
        let piece = self.piece_at_start(self.free().pieces());
        let places_in = |shape: &MultiPolygon| -> Vec<_> {
            let is_inside = |place: &[f64; 2]| shape.contains(&geo::Point::from(*place));
            oracle::lattice(SAMPLES, SIZE).filter(is_inside).collect()
        };
        let area_of = |count: usize| count as f64 * SIZE[0] * SIZE[1] / f64::from(SAMPLES);
        // Passes must differ by a right angle over their number, and a quarter more always does.
        let apart = FRAC_PI_2 / f64::from(settings.passes);
        let seen_among = |places: &[[f64; 2]], apart: f64| {
            area_of(
                places.iter().filter(|&&at| survey.sees_often(at, settings.passes, apart)).count(),
            )
        };
        let places = places_in(&piece);
        let [least, most] = [1.25 * apart, apart].map(|apart| seen_among(&places, apart));
        let tolerance = 0.4 + 0.005 * most;
        let is_true = (least - tolerance..most + tolerance).contains(&metrics.covered_area);
        assert!(is_true, "seen {least} to {most}, {metrics:?}");

        let is_admitted = |warning: &Warning| matches!(warning, Warning::BelowTarget { .. });
        let is_hurried = settings.time_limit.is_some();
        assert!(
            is_hurried || metrics.missed_percent <= 0.5 || plan.warnings.iter().any(is_admitted)
        );
        if settings.turn_radius == 0.0 && !is_hurried {
            let reach = places_in(&self.piece_at_start(piece.buffer(-settings.clearance - 0.01)));
            let unseen = area_of(reach.len()) - seen_among(&reach, apart);
            let admitted = metrics.coverable_area * metrics.missed_percent / 100.0;
            assert!(unseen < admitted + 0.3, "{unseen} unseen, {metrics:?}");
            // A narrow place may have no room for a run-in or a pass across it, and a pocket beyond
            // the reach may lie abeam of no safe line.
            assert!(metrics.missed_percent < 4.0, "{metrics:?}");
            if settings.run_in == 0.0 && settings.passes == 1 {
                // A channel that is no wider than the nadir gap is not seen from a line along it.
                let share = if settings.nadir_gap > 0.0 { 0.01 } else { 0.005 };
                assert!(unseen < share * metrics.coverable_area + 0.2, "{unseen}, {metrics:?}");
            }
        }
    }

    fn check(&self) {
        match self.plan() {
            Ok(plan) => self.check_coverage(&plan, &self.checked_routes(&plan)),
            Err(PlanError::NoRoomToTurn { .. } | PlanError::NoTimeToSee { .. }) => {
                let settings = &self.request.settings;
                let room = oracle::clearance(&self.free().free, &[self.start]) - settings.clearance;
                assert!(room < 3.0 * settings.turn_radius, "{room}");
            }
            Err(error) => panic!("{error}"),
        }
    }
}

/// Half of the cases have options.
fn check(kind: Kind, seed: u64) {
    let random = &mut fastrand::Rng::with_seed(seed);
    let Some(case) = Case::random(kind, random) else { return };
    let case = if random.bool() { case.with_options(random) } else { case };
    println!("{kind:?}, seed {seed}: {:?}", case.request.settings);
    case.check();
}

#[test]
fn lines_and_viewpoints_are_planned_the_same_way_twice() {
    for kind in [Kind::Multibeam, Kind::LineOfSight] {
        let mut case = Case::random(kind, &mut fastrand::Rng::with_seed(4)).unwrap();
        case.request.settings.backend = Backend::Ocp;
        let [first, again] = [(); 2].map(|()| support::points(&case.plan().unwrap()));
        assert_eq!(first, again, "{kind:?}");
    }
}

proptest! {
    #![proptest_config(support::seeded_cases(20))]

    #[test]
    fn a_multibeam_is_safe_and_honest(seed: u64) {
        check(Kind::Multibeam, seed);
    }

    #[test]
    fn a_side_scan_is_safe_and_honest(seed: u64) {
        check(Kind::SideScan, seed);
    }

    #[test]
    fn line_of_sight_is_safe_and_honest(seed: u64) {
        check(Kind::LineOfSight, seed);
    }

    #[test]
    fn several_passes_are_safe_and_honest(seed: u64) {
        check(Kind::Disc, seed);
    }
}
