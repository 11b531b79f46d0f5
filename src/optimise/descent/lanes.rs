//! Keeps long lanes straight during a descent. They can still shift and swing, and bend at their ends.

use super::lbfgs::Vector;
use crate::geometry::{Point, side};
use std::ops::Range;

/// In sensor radii.
const SHORTEST: f64 = 16.0;
const STRAIGHTNESS: f64 = 1e-6;

/// The evenly spaced knots between the corners of each lane.
pub struct Lanes(Vec<Range<usize>>);

impl Lanes {
    pub fn among(knots: &[Point]) -> Self {
        let is_corner = |&index: &usize| {
            let is_end = index == 0 || index + 1 == knots.len();
            is_end || side(knots[index - 1], knots[index], knots[index + 1]).abs() > STRAIGHTNESS
        };
        let corners: Vec<_> = (0..knots.len()).filter(is_corner).collect();
        let is_long = |ends: &&[usize]| (knots[ends[1]] - knots[ends[0]]).norm() > SHORTEST;
        Self(corners.windows(2).filter(is_long).map(|ends| ends[0] + 1..ends[1]).collect())
    }

    /// `gradient`, with each lane's part replaced by the straight line that fits it best.
    pub fn kept_straight(&self, mut gradient: Vector) -> Vector {
        for knots in &self.0 {
            let middle = (knots.start + knots.end - 1) as f64 / 2.0;
            let arm = |knot: usize| knot as f64 - middle;
            let inertia: f64 = knots.clone().map(|knot| arm(knot).powi(2)).sum();
            for axis in 0..2 {
                let slopes = knots.clone().map(|knot| (arm(knot), gradient[2 * knot + axis]));
                let shift =
                    slopes.clone().map(|(_, slope)| slope).sum::<f64>() / knots.len() as f64;
                let swing = slopes.map(|(arm, slope)| arm * slope).sum::<f64>() / inertia;
                knots
                    .clone()
                    .for_each(|knot| gradient[2 * knot + axis] = shift + swing * arm(knot));
            }
        }
        gradient
    }
}
