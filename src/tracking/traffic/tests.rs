use super::*;
use crate::tracking::course::Course;
use crate::tracking::pace::Pace;
use crate::{Plan, Polygon, Pose, Progress, Request, World};

const SEPARATION: f64 = 4.0;
const SLIPWAY: [f64; 2] = [2.0, 2.0];

fn plan(seed: u64) -> Plan {
    let field = Polygon::new(vec![[0.0, 0.0], [60.0, 0.0], [60.0, 40.0], [0.0, 40.0]]);
    let mut request =
        Request { start: Some(Pose::new(SLIPWAY[0], SLIPWAY[1])), ..Request::default() };
    let settings = &mut request.settings;
    settings.sensor_radius = 2.0;
    settings.vehicles = 3;
    settings.separation = SEPARATION;
    settings.angle = Some(20.0 * seed as f64);
    settings.backend = crate::Backend::Tsp;
    crate::plan(&World::from_polygons(&[field]).unwrap(), &request, &Progress::new()).unwrap()
}

fn courses(plan: &Plan) -> Vec<(Course, Pace)> {
    let course = |route: &crate::Route| {
        let poses = route.poses(0.25).unwrap().iter().map(Pose::position).collect();
        (Course::along(route, poses, Vec::new()), Pace::of(route))
    };
    plan.routes.iter().map(course).collect()
}

fn drivers<'a>(courses: &'a [(Course, Pace)], passed: &[usize]) -> Vec<Driver<'a>> {
    let driver = |(vehicle, (course, pace)): (usize, &'a (Course, Pace))| Driver {
        goes_round: &[],
        vehicle,
        course,
        pace,
        passed: passed[vehicle],
        may_wait: true,
    };
    courses.iter().enumerate().map(driver).collect()
}

/// Each vehicle goes at a speed of its own that changes now and then, and halts at shut gates. Gives
/// the least distance between two under way.
fn drive(
    courses: &[(Course, Pace)],
    seed: u64,
    traffic_after: impl Fn(usize, &[usize]) -> Option<Traffic>,
) -> f64 {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut passed, mut chances, mut least) = (vec![0; 3], [1.0; 3], f64::INFINITY);
    let last = |vehicle: usize| courses[vehicle].0.poses.len() - 1;
    let mut traffic = Traffic::default();
    for tick in 0..100_000 {
        traffic = traffic_after(tick, &passed).unwrap_or(traffic);
        if tick % 100 == 0 {
            chances = chances.map(|_| random.f64());
        }
        for vehicle in 0..3 {
            let heard: Vec<_> = passed.iter().copied().map(Some).collect();
            let gate = traffic.first_shut(vehicle, tick as f64 * 0.25, &heard);
            if passed[vehicle] < gate.map_or(last(vehicle), |gate| gate.pose)
                && random.f64() < chances[vehicle]
            {
                passed[vehicle] += 1;
            }
        }
        let underway = (0..3).filter(|&vehicle| (1..last(vehicle)).contains(&passed[vehicle]));
        let places: Vec<_> =
            underway.map(|vehicle| courses[vehicle].0.poses[passed[vehicle]]).collect();
        for (index, place) in places.iter().enumerate() {
            least =
                places[..index].iter().map(|other| (other - place).norm()).fold(least, f64::min);
        }
        if (0..3).all(|vehicle| passed[vehicle] == last(vehicle)) {
            return least;
        }
    }
    panic!("the vehicles lock each other at {passed:?}");
}

#[test]
fn vehicles_that_run_late_keep_apart_and_all_get_home_and_without_gates_do_not() {
    let slipways = [SLIPWAY.into()];
    let rules = Rules {
        separation: SEPARATION,
        can_stop: true,
        slipways: &slipways,
        tolerance: 0.1,
        seed: 0,
    };
    let mut least_without = f64::INFINITY;
    for seed in 0..6 {
        let courses = courses(&plan(seed));
        let as_planned = |tick, passed: &[usize]| {
            (tick == 0).then(|| Traffic::as_planned(&drivers(&courses, passed), &rules, 0.0))
        };
        assert!(drive(&courses, seed, as_planned) >= SEPARATION);

        let timed_anew = |tick, passed: &[usize]| match tick {
            0 => as_planned(tick, passed),
            _ if tick % 300 == 0 => {
                Traffic::from_here(&drivers(&courses, passed), &rules, 0.0).ok()
            }
            _ => None,
        };
        assert!(drive(&courses, seed, timed_anew) >= 0.95 * SEPARATION);
        least_without = least_without.min(drive(&courses, seed, |_, _| None));
    }
    assert!(least_without < SEPARATION / 2.0);
}

#[test]
fn a_vehicle_is_stopped_short_of_one_that_lies_in_its_way_until_that_has_a_route() {
    let course = Course::new((0..=100).map(|x| Point::new(x.into(), 0.0)).collect(), Vec::new());
    let mut traffic = Traffic::default();
    let pace = &Pace::of(&plan(0).routes[0]);
    let driver =
        Driver { vehicle: 0, course: &course, pace, passed: 10, may_wait: true, goes_round: &[] };
    let rules =
        Rules { separation: SEPARATION, can_stop: true, slipways: &[], tolerance: 0.1, seed: 0 };
    traffic.keep_off(&driver, (1, Point::new(60.0, 0.0)), &rules);
    for beside_or_behind in [[30.0, 4.5], [8.0, 0.0]] {
        traffic.keep_off(&driver, (2, beside_or_behind.into()), &rules);
    }
    let gate = traffic.first_shut(0, f64::MAX, &[Some(10), None, None]);
    assert_eq!(gate, Some(Gate { pose: 54, until: Until::Moved { vehicle: 1 } }));
    traffic.forget(1);
    assert_eq!(traffic.first_shut(0, 0.0, &[Some(10), None, None]), None);
}
