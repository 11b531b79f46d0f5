//! Where the laps run: the outlines of ever smaller regions.

use crate::PlanError;
use crate::geometry::{Point, length, ring_points, rings, simplified};
use crate::motion;
use crate::progress::Budget;
use crate::world::Site;
use geo::orient::Direction;
use geo::{MultiPolygon, Orient};

/// In sensor radii: from the edge to the first lap, and from each to the next. They overlap a
/// little, to see into the corners.
const FIRST_INSET: f64 = 0.9;
const SPACING: f64 = 1.9;
/// In sensor radii. A shorter ring only marks the middle of a room.
const SHORTEST_RING: f64 = 4.0;
/// In sensor radii: the most of a shore's detail that a lap passes over.
const COARSEST: f64 = 0.1;

/// Closed lines with the area on their left.
pub type Rings = Vec<Vec<Point>>;

/// The rings of each of `count` laps from the outermost in, as far as they fit.
pub fn levels(site: &Site, count: u8, budget: &Budget) -> Result<Vec<Rings>, PlanError> {
    let mut levels = Vec::new();
    let (model, mut region) = (motion::of(site), None);
    // Shores are known no better than the map's cells.
    let tolerance = (site.scale - site.sight.half_width()).min(COARSEST * site.scale);
    while levels.len() < count.into() {
        budget.check()?;
        let inner = match &region {
            None => model.first_lap(site, FIRST_INSET * site.scale, tolerance),
            Some(outer) => model.next_lap(site, outer, SPACING * site.scale, tolerance),
        };
        let rings = rings_of(site, &inner);
        if rings.is_empty() {
            break;
        }
        levels.push(rings);
        region = Some(inner);
    }
    Ok(levels)
}

fn rings_of(site: &Site, region: &MultiPolygon) -> Rings {
    let mut parts = region.orient(Direction::Default).0;
    parts.retain(|part| length(&ring_points(part.exterior())) > SHORTEST_RING * site.scale);
    let safe = |ring| {
        let corners = simplified(&ring_points(ring), site.slack / 64.0);
        corners.into_iter().map(|corner| site.reachable.nearest_to(corner)).collect::<Vec<_>>()
    };
    rings(&parts).map(safe).filter(|ring| length(ring) > 0.0).collect()
}
