//! The outline and the obstacles, as a fence that an autopilot has room for.

use super::{Waters, degrees};
use crate::geometry::{Point, ring_points, rings, simplified};
use crate::{Georeference, Route};
use geo::{Distance, Euclidean};

/// A fence may leave the true shore by this share of the clearance, so the route stays well inside.
const TOLERANCE: f64 = 0.25;

pub struct Ring {
    /// Whether the vehicle must stay inside it, or outside.
    pub is_inclusion: bool,
    /// Longitude and latitude. The first is not repeated.
    pub corners: Vec<[f64; 2]>,
}

/// Round the piece of free space that `route` is in. Keep-outs are already cut out of that.
pub(super) fn fence(waters: &Waters, earth: Georeference, route: &Route) -> Vec<Ring> {
    let layers = &waters.plan.layers;
    let start = layers.frame.localise(route.corners()[0]);
    let away = |piece: &geo::Polygon| Euclidean.distance(&geo::Point::new(start.x, start.y), piece);
    let Some(piece) = layers.free.iter().min_by(|a, b| away(a).total_cmp(&away(b))) else {
        return Vec::new();
    };
    let tolerance = TOLERANCE * layers.settings.clearance.min(route.metrics.least_clearance);
    let ring = |(index, ring): (usize, &geo::LineString)| {
        let exact = ring_points(ring);
        let simpler = simplified(&exact, tolerance);
        let points: &[Point] = if simpler.len() > 3 { &simpler } else { &exact };
        let corners = points[1..].iter().map(|&at| degrees(earth, layers.frame.globalise(at)));
        Ring { is_inclusion: index == 0, corners: corners.collect() }
    };
    rings(std::slice::from_ref(piece)).enumerate().map(ring).collect()
}
