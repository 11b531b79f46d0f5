//! What every coverage owes to the edits that count on it.

use super::*;
use crate::geometry::segments;
use crate::task::testing::{each_sensor, with_task};

const FINENESS: Fineness = Fineness { rows_per_radius: 8.0, lane_angle: 0.3, half_width: 0.5 };

/// It crosses itself, and passes close by the post.
fn route() -> Vec<Point> {
    let corners = [
        [2.0, 2.0],
        [10.0, 2.3],
        [10.0, 6.3],
        [3.0, 6.2],
        [5.5, 9.0],
        [5.4, 1.0],
        [5.9, 1.0],
        [6.6, 8.0],
    ];
    corners.map(Point::from).into()
}

fn with_each_coverage(test: impl Fn(&Task, Box<dyn Coverage>)) {
    for settings in each_sensor() {
        with_task(settings, |task| test(task, of(task, FINENESS)));
    }
}

#[test]
fn what_a_part_gains_is_what_withdrawing_it_gives_back() {
    with_each_coverage(|_, mut coverage| {
        let (route, blank) = (route(), coverage.unseen_area());
        let gain = coverage.gain(Part::alone(&route));
        coverage.add(Part::alone(&route));
        assert!(gain > 20.0 && (blank - gain - coverage.unseen_area()).abs() < 1e-3, "{gain}");
        assert!(coverage.gain(Part::alone(&route)) < 1e-6);
        assert!((coverage.withdraw(Part::alone(&route)) - gain).abs() < 1e-3);
        assert!((coverage.unseen_area() - blank).abs() < 1e-3);
    });
}

#[test]
fn a_part_can_be_taken_out_of_a_route_and_put_back() {
    with_each_coverage(|_, mut coverage| {
        let route = route();
        coverage.add(Part::alone(&route));
        let (unseen, remembers) = (coverage.unseen_area(), coverage.memory().is_some());
        let [before, after] =
            if remembers { [&route[1..2], &route[5..6]] } else { [&[]; 2].map(|none| &none[..]) };
        let part = Part { before, line: &route[2..5], after };
        let own = coverage.withdraw(part);
        assert!(own > 4.0 && (coverage.gain(part) - own).abs() < 1e-3, "{own}");
        coverage.add(part);
        assert!((coverage.unseen_area() - unseen).abs() < 1e-3);
    });
}

#[test]
fn the_count_agrees_with_the_evaluator() {
    with_each_coverage(|task, mut coverage| {
        if task.settings.passes == 1 {
            let (route, blank) = (route(), coverage.unseen_area());
            coverage.add(Part::alone(&route));
            let missed = task.evaluator.missed_by(segments(&route));
            assert!((100.0 * coverage.unseen_area() / blank - missed).abs() < 1.0, "{missed}");
        }
    });
}
