//! A circle that a route bends round, and the straight from one to the next.

use super::Pose;
use crate::geometry::{Point, direction, left_of};

/// In radii. Circles that are nearer than this to touching, or to being one, do so or are.
const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub centre: Point,
    /// Positive to the left and negative to the right. 0 for a route's end.
    pub radius: f64,
}

impl Turn {
    pub fn point(centre: Point) -> Self {
        Self { centre, radius: 0.0 }
    }

    /// The one that a vehicle `at` a pose would begin.
    pub fn begun(at: Pose, radius: f64) -> Self {
        Self { centre: at.point + left_of(direction(at.angle)) * radius, radius }
    }

    /// Where the vehicle is when it heads along the unit vector `heading`.
    pub fn place(&self, heading: Point) -> Point {
        self.centre - left_of(heading) * self.radius
    }

    /// The same circle, driven the other way.
    pub fn reversed(self) -> Self {
        Self { radius: -self.radius, ..self }
    }

    pub fn moved(self, by: Point) -> Self {
        Self { centre: self.centre + by, ..self }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.radius == other.radius
            && (self.centre - other.centre).norm() <= TOLERANCE * self.radius.abs()
    }

    /// The direction of the straight on to `next`. There is none if they overlap and turn opposite ways.
    pub fn towards(&self, next: &Self) -> Option<Point> {
        let (offset, sidestep) = (next.centre - self.centre, next.radius - self.radius);
        let squared_length = offset.norm_squared() - sidestep * sidestep;
        if squared_length < -TOLERANCE * sidestep * sidestep || self.is_same(next) {
            return None;
        }
        (offset * squared_length.max(0.0).sqrt() - left_of(offset) * sidestep).try_normalize(0.0)
    }

    /// Whether a vehicle that leaves `from` along the unit vector `heading` runs onto this turn.
    pub fn lies_ahead(&self, from: Point, heading: Point, turn_radius: f64) -> bool {
        let (offset, tolerance) = (self.place(heading) - from, 4.0 * TOLERANCE * turn_radius);
        heading.perp(&offset).abs() <= tolerance && heading.dot(&offset) >= -tolerance
    }

    /// Moved away from `other` just far enough for there to be a straight between them.
    pub fn clear_of(self, other: &Self) -> Self {
        let (offset, least) = (self.centre - other.centre, (self.radius - other.radius).abs());
        match offset.try_normalize(0.0).filter(|_| offset.norm() < least) {
            Some(away) => Self { centre: other.centre + away * least, ..self },
            None => self,
        }
    }
}
