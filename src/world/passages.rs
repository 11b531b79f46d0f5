//! The passages that a vehicle would fit through, if it did not stray.

use super::Ground;
use super::configuration_space::shrink;
use super::exit::piece_nearest;
use crate::geometry::{Point, vertices};
use geo::{BooleanOps, Buffer};
use std::slice::from_ref;

/// In tracking errors. The reach draws back by one from a wall, and by more from a corner.
const DRAWN_BACK: f64 = 2.5;

/// A part of free space that the tracking error cuts off.
pub struct CutOff {
    /// Where the vehicle could have gone.
    pub reach: geo::Polygon,
    pub entrance: Point,
}

impl Ground {
    pub fn cut_off_by_tracking_error(&self) -> Vec<CutOff> {
        if self.tracking_error == 0.0 {
            return Vec::new();
        }
        let unstrayed = shrink(&self.piece, self.clearance - self.tracking_error, self.slack);
        let inside = vertices(from_ref(&self.reachable.outline)).next().unwrap_or(self.start);
        let Some(unstrayed) = piece_nearest(unstrayed, inside) else { return Vec::new() };
        let beyond =
            unstrayed.difference(&self.reachable.outline.buffer(DRAWN_BACK * self.tracking_error));
        let cut_off = |reach: geo::Polygon| {
            let corners = vertices(from_ref(&reach))
                .map(|at| ((self.reachable.nearest_to(at) - at).norm(), at));
            let (_, entrance) = corners.min_by(|(a, _), (b, _)| a.total_cmp(b))?;
            Some(CutOff { reach, entrance })
        };
        beyond.into_iter().filter_map(cut_off).collect()
    }
}
