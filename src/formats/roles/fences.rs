//! An autopilot's fences. It keeps a vehicle inside all of those that allow, and outside the rest.

use super::placing::{Placed, solid};
use crate::Polygon;
use geo::{BooleanOps, MultiPolygon};

/// Where all of `fences` allow, or `None` if there are none.
pub fn allowed(fences: &[Placed]) -> Result<Option<MultiPolygon>, String> {
    let each = fences.iter().map(|fence| MultiPolygon(vec![solid(&fence.polygon.outline)]));
    match each.reduce(|allowed, fence| allowed.intersection(&fence)) {
        Some(nowhere) if nowhere.0.is_empty() => Err(
            "its fences to stay inside have no place in common; keep only the one that is meant"
                .into(),
        ),
        allowed => Ok(allowed),
    }
}

pub fn polygons(shapes: &MultiPolygon) -> Vec<Polygon> {
    shapes.iter().map(|shape| Polygon::placed(shape, |point| point)).collect()
}
