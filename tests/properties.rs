//! What every backend must do, on seeded random worlds: rotated, offset and UTM-sized.
//! Set PROPTEST_CASES for a longer run, and PROPTEST_RNG_SEED for other worlds.

use crate::support;
use crate::support::scenes::{CELL, SIZE, Scene, anywhere};
use crate::support::{oracle, rectangle};
use coverage_planner::{
    Backend, Ending, Plan, PlanError, Progress, Request, Route, Split, Stretch, Warning, plan,
};
use geo::indexed::IntervalTreeMultiPolygon;
use geo::{Area, BooleanOps, Buffer, Contains, MultiPolygon};
use proptest::prelude::*;

/// `auto` only picks one of these.
const BUILDERS: [Backend; 5] =
    [Backend::Mst, Backend::MstHex, Backend::Tsp, Backend::Ocp, Backend::Voronoi];

/// Seeds of cases with options that once failed.
const FOUND_BY_LONGER_RUNS: &[u64] = &[
    13_671_759_326_110_235_230,
    16_359_301_878_966_451_220,
    15_414_567_150_123_029_337,
    4_739_955_855_497_612_648,
    9_519_510_652_776_878_575,
    2_375_714_189_907_640_125,
];

const FOUND_FOR_LAUNCHING: &[u64] = &[5_324_665_078_503_489_386];

/// A request, in the scene's units.
#[derive(Clone)]
struct Case {
    scene: Scene,
    start: [f64; 2],
    radius: f64,
    clearance: f64,
    area: Option<coverage_planner::Polygon>,
    ending: Ending,
    options: Options,
    is_planned_twice: bool,
}

#[derive(Clone, Debug, Default)]
struct Options {
    turn_radius: f64,
    heading: Option<f64>,
    current: [f64; 2],
    vehicles: u8,
    split: Option<Split>,
    time_limit: Option<f64>,
    /// In sensor radii.
    tracking_error: f64,
    laps: u8,
    separation: f64,
    lateness: Option<f64>,
    min_speed: Option<f64>,
    endurance: Option<f64>,
    turnaround: f64,
}

impl Options {
    fn random(random: &mut fastrand::Rng) -> Self {
        let split = random.choice([Split::Auto, Split::Path, Split::Area, Split::Tree]);
        let mut maybe =
            |least: f64, most: f64| random.bool().then(|| least + (most - least) * random.f64());
        Self {
            turn_radius: maybe(0.2, 1.2).unwrap_or(0.0),
            heading: maybe(-3.0, 3.0),
            current: [maybe(-0.6, 0.6), maybe(-0.6, 0.6)].map(|part| part.unwrap_or(0.0)),
            vehicles: maybe(2.0, 6.0).unwrap_or(1.0) as u8,
            split,
            time_limit: maybe(5.0, 90.0),
            laps: maybe(0.0, 3.0).unwrap_or(0.0) as u8,
            ..Self::default()
        }
    }

    /// The same with a separation, an endurance, or both.
    fn for_launching(mut self, random: &mut fastrand::Rng) -> Self {
        let (is_apart, has_trips) = [(true, false), (false, true), (true, true)][random.usize(..3)];
        self.split = random.choice([self.split, Some(Split::Voronoi)]).flatten();
        let mut between = |least: f64, most: f64| least + (most - least) * random.f64();
        if is_apart {
            self.vehicles = self.vehicles.max(2);
            self.separation = between(0.2, 2.5);
            self.lateness = Some(between(-6.0, 3.0)).filter(|&seconds| seconds > 0.0);
            self.min_speed =
                Some(between(-1.0, 1.0)).filter(|&speed| speed > -0.3).map(|speed| speed.max(0.0));
        }
        if has_trips {
            self.endurance = Some(between(18.0, 90.0));
            self.turnaround = between(-10.0, 10.0).max(0.0);
        }
        self.time_limit = self.time_limit.filter(|_| random.bool()).map(|limit| 2.0 * limit);
        self
    }

    /// Through the water.
    fn least_speed(&self) -> f64 {
        let can_stop = self.turn_radius == 0.0 && self.current == [0.0; 2];
        match self.separation > 0.0 {
            true => self.min_speed.unwrap_or(if can_stop { 0.0 } else { 1.0 }),
            false => 1.0,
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
        let (options, is_planned_twice) = (Options::default(), random.u8(..4) == 0);
        Some(Self { scene, start, radius, clearance, area, ending, options, is_planned_twice })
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
        settings.laps = options.laps;
        settings.split = options.split.unwrap_or(settings.split);
        settings.time_limit = options.time_limit.map(|limit| limit * scale);
        settings.separation = options.separation * scale;
        settings.lateness = options.lateness.map(|seconds| seconds * scale);
        settings.min_speed = options.min_speed;
        settings.endurance = options.endurance.map(|seconds| seconds * scale);
        settings.turnaround = options.turnaround * scale;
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
        self.in_view_of(&self.reach(margin))
    }

    /// A vehicle that needs room to turn can get to wherever it could drive a circle.
    fn surely_coverable(&self) -> MultiPolygon {
        if self.options.turn_radius == 0.0 {
            return self.coverable(1.03);
        }
        let room = 1.1 * self.options.turn_radius + CELL;
        self.in_view_of(&self.reach(1.03).buffer(-room).buffer(room))
    }

    fn in_view_of(&self, reach: &MultiPolygon) -> MultiPolygon {
        let sight = self.radius
            - if self.scene.is_grid { CELL.min(self.radius / 2.0) } else { self.radius / 50.0 };
        let free = self.piece_at_start(self.scene.pieces());
        self.within_area(reach.buffer(sight).intersection(&free))
    }
}

/// Places all over a case's target, each for an equal share of the scene.
struct Samples {
    places: Vec<Sample>,
    area_of_each: f64,
}

struct Sample {
    place: [f64; 2],
    /// Whether it may count as coverable, and whether it must. A gap that only just fits, or only
    /// with the right heading, may count either way.
    may_count: bool,
    must_count: bool,
}

impl Samples {
    /// Few, unless those disagree with `covered_area`: a lane may run along a row of them.
    fn for_judging(case: &Case, routes: &[Vec<[f64; 2]>], covered_area: f64) -> Self {
        let steps: Vec<_> = routes.iter().flat_map(|route| oracle::steps(route)).collect();
        let few = Self::of(case, 30_000);
        let seen = few.area_of(few.places.len() - few.unseen_from(&steps, case.radius).len());
        let agrees = (covered_area / case.scene.scale.powi(2) - seen).abs() < 0.15;
        if agrees { few } else { Self::of(case, 400_000) }
    }

    fn of(case: &Case, count: u32) -> Self {
        let target = case.within_area(case.piece_at_start(case.scene.pieces()));
        let shapes = [target, case.coverable(1.0), case.surely_coverable()];
        let [target, at_most, at_least] = shapes.each_ref().map(IntervalTreeMultiPolygon::new);
        let sample = |place| {
            let holds =
                |shape: &IntervalTreeMultiPolygon<f64>| shape.contains(&geo::Point::from(place));
            holds(&target).then(|| Sample {
                place,
                may_count: holds(&at_most),
                must_count: holds(&at_least),
            })
        };
        let places = oracle::lattice(count, SIZE).filter_map(sample).collect();
        Self { places, area_of_each: SIZE[0] * SIZE[1] / f64::from(count) }
    }

    fn unseen_from(&self, steps: &[geo::Line], radius: f64) -> Vec<&Sample> {
        self.places.iter().filter(|sample| !oracle::is_seen(steps, radius, sample.place)).collect()
    }

    fn area_of(&self, count: usize) -> f64 {
        count as f64 * self.area_of_each
    }
}

/// The route in the scene's frame, once it is known to be all that was asked for.
fn checked_route(case: &Case, request: &Request, route: &Route) -> Vec<[f64; 2]> {
    let (on_map, start): (Vec<_>, _) =
        (route.waypoints.iter().map(|at| [at.x, at.y]).collect(), request.start.unwrap());
    match case.ending {
        Ending::At(end) if route.trip > 1 => assert_eq!(on_map[0], end),
        _ => assert_eq!(on_map[0], [start.x, start.y]),
    }
    match case.ending {
        Ending::At(end) => assert_eq!(on_map.last(), Some(&end)),
        Ending::Closed => assert_eq!(on_map.last(), Some(&on_map[0])),
        _ => {}
    }
    let mut points: Vec<_> = on_map.iter().map(|&point| case.scene.to_scene(point)).collect();
    points.dedup();
    let clearance = oracle::clearance(&case.scene.free, &points);
    assert!(clearance >= case.clearance && clearance > 0.0, "clearance {clearance}");

    let (metrics, scale, options) = (&route.metrics, case.scene.scale, &case.options);
    assert!((metrics.least_clearance / scale - clearance).abs() < 1e-6);
    assert!((metrics.length / scale - oracle::length(&points)).abs() < 1e-5);
    assert!((metrics.turns - oracle::turns(&points)).abs() < 1e-3);
    check_speeds(route, options, scale);
    assert!(request.settings.time_limit.is_none_or(|limit| metrics.duration <= limit));
    if options.turn_radius > 0.0 && points.len() > 1 {
        assert!(oracle::tightest_turn(&points) >= 0.98 * options.turn_radius);
        let yaw = start.yaw.filter(|_| on_map[0] == [start.x, start.y]);
        assert!(yaw.is_none_or(|yaw| (route.waypoints[0].yaw - yaw).cos() > 0.9999));
    }
    points
}

/// Every step is at full speed, unless the vehicle gives way, and then no slower than it can go.
fn check_speeds(route: &Route, options: &Options, scale: f64) {
    let [east, north] = options.current;
    for pair in route.waypoints.windows(2) {
        let step = geo::Line::new([pair[0].x, pair[0].y], [pair[1].x, pair[1].y]);
        let (seconds, quickest) =
            (pair[1].time - pair[0].time, oracle::seconds(step, 1.0, options.current));
        let through_the_water = (step.dx() - east * seconds).hypot(step.dy() - north * seconds);
        assert!(seconds >= quickest - 1e-6 * scale, "{pair:?}");
        assert!(through_the_water >= options.least_speed() * seconds - 1e-5 * scale, "{pair:?}");
    }
}

fn check_coverage(case: &Case, samples: &Samples, plan: &Plan, routes: &[Vec<[f64; 2]>]) {
    let steps: Vec<_> = routes.iter().flat_map(|route| oracle::steps(route)).collect();
    let unseen = samples.unseen_from(&steps, case.radius);
    let seen = samples.area_of(samples.places.len() - unseen.len());
    let most_missed = samples.area_of(unseen.iter().filter(|sample| sample.may_count).count());
    let least_missed = samples.area_of(unseen.iter().filter(|sample| sample.must_count).count());
    let (metrics, unit) = (&plan.metrics, case.scene.scale.powi(2));
    let tolerance = 0.1 + 0.003 * seen;
    assert!((metrics.covered_area / unit - seen).abs() < tolerance, "{metrics:?}, seen {seen}");
    let claimed = metrics.coverable_area / unit * metrics.missed_percent / 100.0;
    assert!(
        (least_missed - tolerance..most_missed + tolerance).contains(&claimed),
        "{claimed} {least_missed} {most_missed}"
    );
    let whole = case.within_area(case.scene.pieces()).unsigned_area();
    assert!((whole * (1.0 - metrics.uar_percent / 100.0) - seen).abs() < tolerance);
    assert!(((metrics.coverable_area + metrics.unreachable_area) / unit - whole).abs() < 1e-3);
    assert!(
        case.options.tracking_error > 0.0
            || metrics.assured_missed_percent == metrics.missed_percent
    );
    if case.options.allow_full_coverage() {
        let too_far = plan.warnings.iter().find_map(|warning| match warning {
            Warning::TooFar { area, percent, .. } => Some((area / unit, *percent)),
            _ => None,
        });
        let (far_area, far_percent) = too_far.unwrap_or_default();
        assert!(claimed - far_area < 0.15 * seen + case.radius.powi(2), "{metrics:?}");
        assert!(
            plan.backend.name().starts_with("mst")
                || metrics.assured_missed_percent - far_percent <= 0.5,
            "{metrics:?} {:?}",
            plan.warnings
        );
    }
}

/// With the sensor off on transits, no more is missed than with it on, or than the target allows.
fn check_transits(case: &Case, samples: &Samples, plan: &Plan) {
    let in_scene = |step: geo::Line| {
        let [from, to] = [step.start, step.end].map(|end| case.scene.to_scene(end.into()));
        geo::Line::new(from, to)
    };
    let [with, without] = [true, false].map(|counts_transits| {
        let steps = support::steps_of(plan, |kind| counts_transits || kind != Stretch::Transit);
        let unseen =
            samples.unseen_from(&steps.into_iter().map(in_scene).collect::<Vec<_>>(), case.radius);
        samples.area_of(unseen.iter().filter(|sample| sample.must_count).count())
    });
    let allowed = 0.005 * plan.metrics.coverable_area / case.scene.scale.powi(2);
    assert!(without < with.max(allowed) + 0.06, "{without} {with} {allowed}");
}

/// A new world finds more than another backend in the same one, so each case draws one.
fn backend_for(seed: u64) -> Backend {
    BUILDERS[(seed >> 32) as usize % BUILDERS.len()]
}

fn check(backend: Backend, case: &Case) {
    let (world, request) = (case.scene.world(), case.request(backend));
    match plan(&world, &request, &Progress::new()) {
        Ok(first) => {
            support::fleet::check(&first, &request.settings);
            let routes: Vec<_> =
                first.routes.iter().map(|route| checked_route(case, &request, route)).collect();
            let samples = Samples::for_judging(case, &routes, first.metrics.covered_area);
            check_coverage(case, &samples, &first, &routes);
            check_transits(case, &samples, &first);
            if case.is_planned_twice {
                let again = plan(&world, &request, &Progress::new()).unwrap();
                assert!(
                    first.routes.iter().zip(again.routes).all(|(a, b)| a.waypoints == b.waypoints)
                );
            }
        }
        Err(PlanError::EndUnreachable { end, .. }) => {
            assert!(!case.reach(1.03).contains(&geo::Point::from(case.scene.to_scene(end.metres))));
        }
        Err(PlanError::NoSeparation { place, .. }) => {
            let place = case.scene.to_scene(place.metres);
            assert!(
                case.options.separation > 0.0
                    && oracle::clearance(&case.scene.free, &[place]) > -0.1
            );
            println!("refused: no separation");
        }
        Err(PlanError::InvalidSetting { name, .. }) if name == "endurance" => {
            assert_ne!(case.ending, Ending::Closed)
        }
        Err(PlanError::NothingReachable(why)) if why.contains("no trip") => {
            assert!(case.area.is_some() || case.options.turn_radius > 0.0, "{why}")
        }
        Err(PlanError::NothingReachable(_)) => {
            let from_the_start = geo::Point::from(case.start).buffer(case.radius);
            // Planning counts only on what a vehicle that strays would see.
            let radius = case.radius - request.settings.tracking_error / case.scene.scale;
            let coverable = Case { radius, ..case.clone() }.surely_coverable();
            let left = coverable.difference(&from_the_start).unsigned_area();
            assert!(left < 0.02 + 0.01 * coverable.unsigned_area(), "{left}");
        }
        Err(PlanError::NoTimeToSee { limit, needed, .. }) => {
            assert!(needed >= limit && (case.area.is_some() || case.options.turn_radius > 0.0));
        }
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

fn check_with_options(backend: Backend, seed: u64) {
    if let Some(case) = Case::random(seed) {
        let options = Options::random(&mut fastrand::Rng::with_seed(!seed));
        check(backend, &Case { options, ..case });
    }
}

fn check_for_launching(seed: u64) {
    if let Some(case) = Case::random(seed) {
        let random = &mut fastrand::Rng::with_seed(!seed);
        let options = Options::random(random).for_launching(random);
        let has_a_base = options.endurance.is_some() && case.ending == Ending::Open;
        let ending = if has_a_base { Ending::Closed } else { case.ending };
        println!(
            "seed {seed}: {:?}, {ending:?}, radius {}, {options:?}",
            backend_for(seed),
            case.radius
        );
        check(backend_for(seed), &Case { options, ending, ..case });
    }
}

fn check_with_tracking_error(backend: Backend, seed: u64) {
    if let Some(case) = Case::random(seed) {
        let tracking_error = 0.3 * fastrand::Rng::with_seed(!seed).f64();
        let case = Case { options: Options { tracking_error, ..Options::default() }, ..case };
        check(backend, &case);
    }
}

#[test]
fn cases_that_longer_runs_have_found_still_hold() {
    for &seed in FOUND_BY_LONGER_RUNS {
        BUILDERS.iter().for_each(|&backend| check_with_options(backend, seed));
    }
    FOUND_FOR_LAUNCHING.iter().copied().for_each(check_for_launching);
    for backend in BUILDERS {
        check_with_tracking_error(backend, 11_533_547_272_426_668_488);
    }
}

proptest! {
    #![proptest_config(support::seeded_cases(150))]

    #[test]
    fn every_backend_is_safe_honest_and_repeatable(seed: u64) {
        if let Some(case) = Case::random(seed) {
            check(backend_for(seed), &case);
        }
    }

    #[test]
    fn turn_radii_currents_fleets_laps_and_time_limits_combine(seed: u64) {
        check_with_options(backend_for(seed), seed);
    }

    #[test]
    fn a_tracking_error_is_added_to_the_clearance_and_the_metrics_stay_true(seed: u64) {
        if seed.is_multiple_of(2) {
            check_with_tracking_error(backend_for(seed), seed);
        }
    }

    #[test]
    fn separation_and_endurance_combine_with_the_other_options(seed: u64) {
        check_for_launching(seed);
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
