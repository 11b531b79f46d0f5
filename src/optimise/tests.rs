//! The shared moves, with each sensor and each way of turning.

use super::{EditablePath, Models, cover};
use crate::Settings;
use crate::geometry::{Point, length};
use crate::task::testing::{each_sensor, with_task};
use crate::task::{Effort, Task};

fn with_each_mix(test: impl Fn(&Task)) {
    for settings in each_sensor() {
        for turn_radius in [0.0, 0.3] {
            with_task(Settings { turn_radius, ..settings.clone() }, &test);
        }
    }
}

fn along<'a>(task: &Task<'a>, route: &[Point]) -> EditablePath<'a> {
    EditablePath::following(task, route, Models::of(task.site).blank(task)).unwrap()
}

/// Once round the room, and then once more on the same line.
fn twice_round() -> Vec<Point> {
    let lap = [[10.0, 2.0], [10.0, 8.0], [2.0, 8.0], [2.0, 2.0]].map(Point::from);
    [&lap[3..], &lap, &lap].concat()
}

#[test]
fn no_small_edit_raises_the_cost_or_upsets_the_count() {
    with_each_mix(|task| {
        let mut path = along(task, &twice_round());
        let (first_cost, first_unseen) = (path.cost(), path.unseen_area());
        for edit in [EditablePath::drop_turns, EditablePath::fill_gaps, EditablePath::nudge] {
            let cost = path.cost();
            edit(&mut path);
            assert!(path.cost() <= 1.001 * cost, "{:?}", task.settings);
        }
        assert!(path.cost() < first_cost && path.unseen_area() < 0.8 * first_unseen);
        let counted = path.unseen_area();
        path.count_on(path.blank.copy());
        assert!((path.unseen_area() - counted).abs() < 0.01, "{:?}", task.settings);
    });
}

#[test]
fn a_new_order_leaves_out_a_lap_that_sees_nothing_new() {
    with_task(each_sensor()[0].clone(), |task| {
        let reordered = along(task, &twice_round()).reordered(0).unwrap().unwrap();
        assert!(length(&reordered.points()) < 0.55 * length(&twice_round()));
    });
}

#[test]
fn every_mix_is_taken_to_the_target() {
    with_each_mix(|task| {
        let route = cover(task, Effort::Careful).unwrap().points;
        assert!(task.evaluator.missed_percent(&route) <= 0.5, "{:?}", task.settings);
    });
}
