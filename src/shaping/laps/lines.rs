//! Where the laps run: the outlines of ever smaller regions.

use super::rounding;
use crate::PlanError;
use crate::geometry::{Point, length, offset, ring_points, rings, simplified};
use crate::progress::Budget;
use crate::world::Site;
use geo::orient::Direction;
use geo::{BooleanOps, MultiPolygon, Orient, Simplify};

/// In sensor radii: from the edge to the first lap, and from each to the next. They overlap a
/// little, to see into the corners.
const FIRST_INSET: f64 = 0.9;
const SPACING: f64 = 1.9;
/// In sensor radii. A shorter ring only marks the middle of a room.
const SHORTEST_RING: f64 = 4.0;
/// In sensor radii: the most of a shore's detail that a lap passes over.
const COARSEST: f64 = 0.1;
/// Radians between the chords of a rounded corner.
const ARC_STEP: f64 = 0.5;

/// Closed lines with the area on their left.
pub type Rings = Vec<Vec<Point>>;

/// The rings of each of `count` laps from the outermost in, as far as they fit.
pub fn levels(site: &Site, count: u8, budget: &Budget) -> Result<Vec<Rings>, PlanError> {
    let mut levels = Vec::new();
    let mut region = None;
    while levels.len() < count.into() {
        budget.check()?;
        let inner = region.map_or_else(|| outermost(site), |outer| inside(site, &outer));
        let rings = rings_of(site, &inner);
        if rings.is_empty() {
            break;
        }
        levels.push(rings);
        region = Some(inner);
    }
    Ok(levels)
}

/// Shores are known no better than the map's cells.
fn tolerance(site: &Site) -> f64 {
    (site.scale - site.sight.half_width()).min(COARSEST * site.scale)
}

fn outermost(site: &Site) -> MultiPolygon {
    let (tolerance, has_to_turn) = (tolerance(site), site.turn_radius > 0.0);
    let inset = FIRST_INSET * site.scale - if has_to_turn { tolerance } else { 0.0 };
    let region = offset(&site.target.simplify(tolerance / 2.0), -inset, ARC_STEP);
    let safe = region.intersection(&site.reach.outline);
    match has_to_turn {
        true => {
            rounding::drivable(&safe.simplify(0.9 * tolerance), site.turn_radius, 0.9 * tolerance)
        }
        false => safe,
    }
}

fn inside(site: &Site, outer: &MultiPolygon) -> MultiPolygon {
    let spacing = SPACING * site.scale;
    match site.turn_radius > 0.0 {
        true => rounding::inside(outer, spacing, site.turn_radius),
        false => offset(&outer.simplify(tolerance(site)), -spacing, ARC_STEP),
    }
}

fn rings_of(site: &Site, region: &MultiPolygon) -> Rings {
    let mut parts = region.orient(Direction::Default).0;
    parts.retain(|part| length(&ring_points(part.exterior())) > SHORTEST_RING * site.scale);
    let tolerance = if site.turn_radius > 0.0 { site.slack / 64.0 } else { tolerance(site) };
    let safe = |ring| {
        let corners = simplified(&ring_points(ring), tolerance);
        corners.into_iter().map(|corner| site.reach.nearest_to(corner)).collect::<Vec<_>>()
    };
    rings(&parts).map(safe).filter(|ring| length(ring) > 0.0).collect()
}
