//! How long the vehicle takes to get somewhere.

use crate::geometry::Point;

#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub speed: f64,
}

impl Motion {
    /// Seconds to make good `step` at full speed.
    pub fn time(&self, step: Point) -> f64 {
        step.norm() / self.speed
    }
}
