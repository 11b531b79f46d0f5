//! How long does it take, leaving then? Every time that a plan reports comes from `seconds`.
//! Solvers compare edits before they know when each will be driven, and use the estimates below it.

use crate::geometry::{Frame, Point, Segment, heading};
use crate::{PlanError, Settings};

/// A vehicle that steers into a uniform current, so that neither place nor time matters.
#[derive(Clone, Debug)]
pub struct Motion {
    /// Through the water.
    pub speed: f64,
    /// The current over the speed, so shorter than 1.
    drift: Point,
}

/// A distance through the water, and its gradient as the step's far end moves.
#[derive(Clone, Copy)]
pub struct Sloped {
    pub distance: f64,
    pub slope: Point,
}

impl Motion {
    /// In `frame`, which lies in the map's.
    pub fn new(settings: &Settings, frame: &Frame) -> Result<Self, PlanError> {
        let current = Point::new(settings.current_east, settings.current_north);
        let speed = settings.speed;
        if current.norm() >= speed {
            return Err(PlanError::CurrentTooStrong { current: current.norm(), speed });
        }
        Ok(Self { speed, drift: current / speed }.seen_from(frame))
    }

    /// The same motion in `frame`, which lies in this one's.
    pub fn seen_from(&self, frame: &Frame) -> Self {
        Self { drift: Frame::new(Point::zeros(), frame.yaw).localise(self.drift), ..*self }
    }

    pub fn is_still(&self) -> bool {
        self.drift == Point::zeros()
    }

    /// Over the ground, down the current.
    pub fn top_speed(&self) -> f64 {
        self.speed * (1.0 + self.drift.norm())
    }

    /// The time to make good `step` at full speed, setting out this many seconds into the plan.
    pub fn seconds(&self, step: Segment, _leaving: f64) -> f64 {
        self.typical_seconds(step)
    }

    /// The direction to point in, to make good `step` in `seconds`.
    pub fn heading(&self, step: Segment, _leaving: f64, seconds: f64) -> f64 {
        heading(step.vector() - self.drift * self.speed * seconds)
    }

    /// `seconds`, for a step whose time of leaving is not known.
    pub fn typical_seconds(&self, step: Segment) -> f64 {
        self.water_distance(step) / self.speed
    }

    /// Metres through the water: the root of |step - drift · d| = d.
    #[inline]
    pub fn water_distance(&self, step: Segment) -> f64 {
        self.sloped_water_distance(step, 0.0).distance
    }

    /// `rounding` is added to the squared length, to give it a gradient at 0.
    #[inline]
    pub fn sloped_water_distance(&self, step: Segment, rounding: f64) -> Sloped {
        let step = step.vector();
        let carried = self.drift.dot(&step);
        let rest = 1.0 - self.drift.norm_squared();
        let root = (carried * carried + rest * (step.norm_squared() + rounding)).sqrt();
        Sloped {
            distance: (root - carried) / rest,
            slope: ((self.drift * carried + step * rest) / root - self.drift) / rest,
        }
    }

    /// The part of the water distance that is the same both ways, scaled to be the plain length
    /// across the current. The remainder is the fall in `lead`, and depends only on the ends.
    #[inline]
    pub fn effort(&self, step: Segment) -> f64 {
        let step = step.vector();
        let along_current = self.drift.dot(&step).powi(2) / (1.0 - self.drift.norm_squared());
        (step.norm_squared() + along_current).sqrt()
    }

    /// How far down the current `place` lies, in the units of `effort`.
    pub fn lead(&self, place: Point) -> f64 {
        self.drift.dot(&place) / (1.0 - self.drift.norm_squared()).sqrt()
    }
}
