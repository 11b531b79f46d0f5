//! Entry points for benches/. They are not part of the API.

use crate::Progress;
use crate::backends::tour::{Effort, Plane, solve};
use crate::geometry::Point;
use crate::progress::Budget;

/// The order of a short closed tour of `cities`.
pub fn tour(cities: &[[f64; 2]], seconds: f64) -> Vec<usize> {
    let budget = Budget::start(&Progress::new(), seconds);
    let points: Vec<Point> = cities.iter().map(|&city| city.into()).collect();
    let effort = Effort { starts: 2, kicks: 60 * cities.len(), seed: 0, keep_order: false };
    solve(&mut Plane(&points), effort, &budget)
}
