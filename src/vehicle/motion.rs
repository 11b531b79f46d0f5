//! How long does it take, leaving then? Every time that a plan reports comes from `seconds`.
//! Solvers compare edits before they know when each will be driven, and use the estimates below it.

use super::{Leg, Sea};
use crate::geometry::{Frame, Point, Segment};
use crate::{PlanError, Settings};
use std::sync::Arc;

/// Of the speed. A forecast's current may be stronger at times, but the estimates need one that
/// the vehicle can stem.
const STRONGEST_TYPICAL: f64 = 0.9;
/// Of the speed. A current that keeps this near its mean has nothing to ride.
const UNIFORM: f64 = 0.01;

/// A vehicle that steers into the current.
#[derive(Clone, Debug)]
pub struct Motion {
    /// Through the water.
    pub speed: f64,
    /// The current over the speed, so shorter than 1. In a forecast, its mean over the job.
    drift: Point,
    sea: Option<Sea>,
    /// The same at places and times spread over the job, unless the current is uniform.
    drifts: Arc<[Point]>,
    /// For turning on the spot.
    pub seconds_per_radian: f64,
    /// Through the water. 0 unless the vehicle is known to have a least speed.
    least_speed: f64,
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
        if current.norm() > speed * (1.0 - settings.speed_margin / 100.0) {
            return Err(PlanError::CurrentTooStrong { current: current.norm(), speed });
        }
        Ok(Self::uniform(speed, current / speed).seen_from(frame))
    }

    fn uniform(speed: f64, drift: Point) -> Self {
        Self {
            speed,
            drift,
            sea: None,
            drifts: Arc::default(),
            seconds_per_radian: 0.0,
            least_speed: 0.0,
        }
    }

    /// With the vehicle's own rate of turn and least speed.
    pub fn handling_as(self, settings: &Settings) -> Self {
        let least_speed = settings.min_speed.unwrap_or(0.0);
        Self { seconds_per_radian: settings.seconds_per_radian(), least_speed, ..self }
    }

    /// The most times longer than at full speed that a step may take in still water.
    pub fn slowest_pace(&self) -> f64 {
        self.speed / self.least_speed
    }

    /// The same for `step`, in the mean current.
    pub fn slowest_pace_along(&self, step: Segment) -> f64 {
        if self.least_speed == 0.0 || step.from == step.to {
            return f64::INFINITY;
        }
        let slowest = self.least_ground_speed(step, self.least_speed).max(0.0);
        (self.least_ground_speed(step, self.speed) / slowest).max(1.0)
    }

    /// `currents` are samples of `sea` over the job.
    pub fn in_forecast(sea: Sea, currents: &[Point]) -> Self {
        let drifts: Arc<[_]> = currents.iter().map(|current| current / sea.speed).collect();
        let mean = drifts.iter().sum::<Point>() / drifts.len().max(1) as f64;
        let varies = drifts.iter().any(|drift| (drift - mean).norm() > UNIFORM);
        let steady = Self::uniform(sea.speed, mean.cap_magnitude(STRONGEST_TYPICAL));
        Self { sea: Some(sea), drifts: if varies { drifts } else { Arc::default() }, ..steady }
    }

    /// The estimates alone, in `frame`, which lies in this one's.
    pub fn seen_from(&self, frame: &Frame) -> Self {
        Self::uniform(self.speed, frame.localise_direction(self.drift))
    }

    /// The same motion, for a plan that begins so many `seconds` later.
    pub fn delayed(&self, seconds: f64) -> Self {
        Self { sea: self.sea.as_ref().map(|sea| sea.delayed(seconds)), ..self.clone() }
    }

    pub fn sea(&self) -> Option<&Sea> {
        self.sea.as_ref()
    }

    /// Whether a step's time depends on when it is driven. It is then found by sampling.
    pub fn depends_on_departure(&self) -> bool {
        self.sea.is_some()
    }

    /// The cosine of the widest angle that the vehicle may have to head off its track by.
    pub fn widest_crab_cosine(&self) -> f64 {
        let strongest = self.drifts.iter().map(Point::norm).fold(self.drift.norm(), f64::max);
        (1.0 - strongest.min(STRONGEST_TYPICAL).powi(2)).sqrt()
    }

    /// Whether place and time matter to the choice of a route.
    pub fn varies(&self) -> bool {
        !self.drifts.is_empty()
    }

    pub fn is_still(&self) -> bool {
        self.drift == Point::zeros() && !self.varies()
    }

    /// At `place`, so many `seconds` into the plan. `None` where a forecast has no data.
    pub fn current(&self, place: Point, seconds: f64) -> Option<Point> {
        match &self.sea {
            Some(sea) => sea.flow(place, seconds).map(|flow| flow.velocity),
            None => Some(self.drift * self.speed),
        }
    }

    /// Over the ground, down the current. In a forecast, on average over the job.
    pub fn top_speed(&self) -> f64 {
        let mean =
            self.drifts.iter().map(Point::norm).sum::<f64>() / self.drifts.len().max(1) as f64;
        self.speed * (1.0 + self.drift.norm().max(mean))
    }

    /// The time to make good `step` at `pace`, setting out this many seconds into the plan.
    pub fn seconds(&self, step: Segment, leaving: f64, pace: f64) -> f64 {
        match &self.sea {
            Some(sea) => sea.strides(step, leaving, pace).fold(0.0, |sum, own| sum + own.seconds),
            None => pace * self.typical_seconds(step),
        }
    }

    /// Where on that step the vehicle is, so many seconds `after` setting out.
    pub fn place(&self, step: Segment, leaving: f64, pace: f64, after: f64) -> Point {
        let Some(sea) = &self.sea else {
            return step.at(after / self.seconds(step, leaving, pace));
        };
        let time = leaving + after;
        let stride = sea.strides(step, leaving, pace).find(|own| own.begins + own.seconds > time);
        stride.map_or(step.to, |own| own.step.at((time - own.begins) / own.seconds))
    }

    /// That step in as many legs as the steering needs: in a uniform current, one.
    pub fn legs(&self, step: Segment, leaving: f64, pace: f64) -> Vec<Leg> {
        match &self.sea {
            Some(sea) => Leg::all_of(&sea.strides(step, leaving, pace).collect::<Vec<_>>()),
            None => {
                let seconds = self.seconds(step, leaving, pace);
                vec![Leg::new(step, seconds, self.drift * self.speed * seconds)]
            }
        }
    }

    /// `effort` for a metre of lanes `along`, wherever and whenever in the job they are driven.
    pub fn lane_effort(&self, along: Point) -> f64 {
        let metre = Segment::new(Point::zeros(), along);
        let effort_in = |drift: &Point| {
            let drift = drift.cap_magnitude(STRONGEST_TYPICAL);
            (1.0 - along.perp(&drift).powi(2)).sqrt() / (1.0 - drift.norm_squared())
        };
        match self.varies() {
            true => self.drifts.iter().map(effort_in).sum::<f64>() / self.drifts.len() as f64,
            false => self.effort(metre),
        }
    }

    /// Over the ground along `step`, for a vehicle that makes at least `least` through the water.
    pub fn least_ground_speed(&self, step: Segment, least: f64) -> f64 {
        let (current, along) = (self.drift * self.speed, crate::geometry::unit(step.vector()));
        current.dot(&along) + (least * least - current.perp(&along).powi(2)).max(0.0).sqrt()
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
