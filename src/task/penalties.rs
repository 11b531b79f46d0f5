//! What turning and gaps cost, in metres of route.

use crate::geometry::{Point, segments, turning};
use crate::world::Site;
use std::f64::consts::PI;

/// In sensor radii, so that a corner which gains nothing is dropped.
const CORNER_COST: f64 = 0.08;

/// Radians. A route that goes straight on has no corner to pay for.
const SLIGHTEST_CORNER: f64 = 0.003;

#[derive(Clone, Copy)]
pub struct Penalties {
    /// Metres: how far the sensor typically sees. Edits are sized by it.
    pub scale: f64,
    pub radian: f64,
    pub corner: f64,
    pub unseen_area: f64,
}

impl Penalties {
    /// A half turn costs `half_turn` sensor radii. A metre of route pays for itself if the share of
    /// its swath that is new is at least `least_yield`.
    pub fn new(radius: f64, half_turn: f64, least_yield: f64) -> Self {
        Self {
            scale: radius,
            radian: half_turn * radius / PI,
            corner: CORNER_COST * radius,
            unseen_area: 1.0 / (2.0 * radius * least_yield),
        }
    }

    /// The share of its swath that a metre of route must add to pay for itself.
    pub fn least_yield(&self) -> f64 {
        1.0 / (2.0 * self.scale * self.unseen_area)
    }

    /// For a corner of `angle` radians.
    #[inline]
    pub fn turn(&self, angle: f64) -> f64 {
        self.radian * angle + self.corner * (angle / SLIGHTEST_CORNER).min(1.0)
    }

    /// Metres through the water, plus the penalty on the turns.
    pub fn travel(&self, site: &Site, route: &[Point]) -> f64 {
        let metres: f64 = segments(route).map(|step| site.motion.water_distance(step)).sum();
        metres + route.windows(3).map(|corner| self.turn(turning(corner))).sum::<f64>()
    }
}
