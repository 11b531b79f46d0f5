//! What every motion model owes to the stages that use it.

use super::*;
use crate::Settings;
use crate::geometry::{length, segments};
use crate::task::testing::with_task;

const TURN_RADII: [f64; 2] = [0.0, 0.8];

fn turning_in(turn_radius: f64) -> Settings {
    Settings { turn_radius, ..Settings::default() }
}

/// On both sides of the post that `with_task` puts in the middle.
fn lanes() -> Vec<Lane> {
    [3.0, 9.0, 5.0, 7.0].map(|x| vec![Point::new(x, 3.0), Point::new(x, 7.0)]).into()
}

fn route(task: &Task) -> Vec<Point> {
    let effort = TourEffort { starts: 1, kicks: 20, seed: 0, keep_order: false };
    toured(task, &lanes(), 0.5, effort).unwrap().unwrap().points()
}

#[track_caller]
fn assert_drivable(site: &Site, route: &[Point]) {
    assert!(route[0] == site.home && route.last().copied() == site.finish);
    assert!(segments(route).all(|step| site.is_clear(step.from, step.to)));
    assert!(of(site).can_drive(site, route));
}

#[test]
fn a_tour_is_safe_and_drivable_and_takes_in_every_lane() {
    for turn_radius in TURN_RADII {
        with_task(turning_in(turn_radius), |task| {
            let route = route(task);
            assert_drivable(task.site, &route);
            for middle in lanes().iter().map(|lane| lane[0].lerp(&lane[1], 0.5)) {
                assert!(segments(&route).any(|step| step.squared_distance_to(middle) < 1e-9));
            }
        });
    }
}

#[test]
fn a_drivable_route_is_followed_as_it_is() {
    for turn_radius in TURN_RADII {
        with_task(turning_in(turn_radius), |task| {
            let route = route(task);
            let again = of(task.site).follow(task, &route).unwrap().unwrap().points();
            assert!((length(&again) - length(&route)).abs() < 1e-3);
        });
    }
}

#[test]
fn sharp_corners_are_made_drivable() {
    let mut corners = Vec::new();
    with_task(turning_in(0.0), |task| corners = route(task));
    with_task(turning_in(0.8), |task| {
        assert!(!of(task.site).can_drive(task.site, &corners));
        assert_drivable(task.site, &drivable(task, corners.into()).unwrap().points);
    });
}

#[test]
fn a_route_that_is_cut_short_uses_its_time_and_comes_home() {
    for turn_radius in TURN_RADII {
        with_task(turning_in(turn_radius), |task| {
            let whole = Track::from(route(task));
            let seconds = 0.7 * whole.duration(&task.site.motion);
            let cut = cut_short(task, whole, seconds).unwrap();
            assert_drivable(task.site, &cut.points);
            assert!((0.8 * seconds..=seconds).contains(&cut.duration(&task.site.motion)));
        });
    }
}
