//! Places the lanes that do the covering, before they are put in order.

pub mod boustrophedon;
pub mod cells;
pub mod cross_lines;
pub mod direction;
pub mod greedy;
mod queue;
pub mod swaths;
pub mod vantages;
pub mod viewpoints;

use crate::geometry::{Point, Segment};

/// A straight or gently bending line, or one point to visit.
pub type Lane = Vec<Point>;

pub fn straight(line: Segment) -> Lane {
    if line.from == line.to { vec![line.from] } else { vec![line.from, line.to] }
}

/// Whether two unit vectors lie in one direction, as nearly as the edges of a drawn map do.
fn are_parallel(one: Point, other: Point) -> bool {
    const SINE: f64 = 0.03;
    one.perp(&other).abs() < SINE
}
