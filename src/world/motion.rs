//! How long the vehicle takes to get somewhere, steering into a uniform current.

use crate::geometry::{Point, heading};
use crate::world::Frame;
use crate::{PlanError, Settings};

#[derive(Clone, Copy, Debug)]
pub struct Motion {
    /// Through the water.
    pub speed: f64,
    /// Over the speed, so shorter than 1.
    drift: Point,
}

impl Motion {
    /// In a frame turned by `yaw` from the map's.
    pub fn new(settings: &Settings, yaw: f64) -> Result<Self, PlanError> {
        let (current, speed) =
            (Point::new(settings.current_east, settings.current_north), settings.speed);
        if current.norm() >= speed {
            return Err(PlanError::CurrentTooStrong { current: current.norm(), speed });
        }
        Ok(Self { speed, drift: current / speed }.seen_from(yaw))
    }

    /// The same motion in a frame turned by `yaw`.
    pub fn seen_from(self, yaw: f64) -> Self {
        Self { drift: Frame::new(Point::zeros(), yaw).localise(self.drift), ..self }
    }

    /// Seconds to make good `step` at full speed.
    pub fn time(&self, step: Point) -> f64 {
        self.water_distance(step) / self.speed
    }

    /// Metres through the water: the root of |step - drift · d| = d.
    #[inline]
    pub fn water_distance(&self, step: Point) -> f64 {
        self.water_distance_with_slope(step, 0.0).0
    }

    /// With its gradient. `rounding` is added to the squared length, to give it one at 0.
    #[inline]
    pub fn water_distance_with_slope(&self, step: Point, rounding: f64) -> (f64, Point) {
        let (carried, rest) = (self.drift.dot(&step), 1.0 - self.drift.norm_squared());
        let root = (carried * carried + rest * (step.norm_squared() + rounding)).sqrt();
        ((root - carried) / rest, ((self.drift * carried + step * rest) / root - self.drift) / rest)
    }

    /// The part of the water distance that depends on the way taken, scaled to be the plain length
    /// across the current. The remainder, `-self.lead(step)`, depends only on where a route ends.
    #[inline]
    pub fn effort(&self, step: Point) -> f64 {
        (step.norm_squared() + self.drift.dot(&step).powi(2) / (1.0 - self.drift.norm_squared()))
            .sqrt()
    }

    pub fn lead(&self, step: Point) -> f64 {
        self.drift.dot(&step) / (1.0 - self.drift.norm_squared()).sqrt()
    }

    pub fn is_still(&self) -> bool {
        self.drift == Point::zeros()
    }

    /// The direction to point in, to make good `step` in `seconds`.
    pub fn steering(&self, step: Point, seconds: f64) -> f64 {
        heading(step - self.drift * self.speed * seconds)
    }
}
