//! Makes a region's outline one that a vehicle with a turning radius can follow.

use crate::geometry::{
    Point, Segment, Walls, direction, edges, left_of, offset, ring_points, rings, to_line_string,
};
use crate::world::Site;
use geo::orient::Direction;
use geo::{BooleanOps, MultiPolygon, Orient, Simplify, unary_union};
use std::f64::consts::TAU;

/// In turning radii. With no room to spare, there would be just one way to drive a curve.
const ROOM: f64 = 1.1;
/// In turning radii: how much nearer to an obstacle the vehicle may come than its line does.
const CUT_INSIDE: f64 = 0.03;
/// Radians between the chords of a corner that is rounded again later.
const ROUGH_ARC_STEP: f64 = 0.5;
const CHORDS: u8 = 64;
const ARC_STEP: f64 = TAU / CHORDS as f64;

/// See `MotionModel::first_lap`.
pub fn first(site: &Site, inset: f64, tolerance: f64) -> MultiPolygon {
    let region = offset(&site.target.simplify(tolerance / 2.0), tolerance - inset, ROUGH_ARC_STEP);
    let safe = region.intersection(&site.reachable.outline);
    drivable(&safe.simplify(0.9 * tolerance), site.turn_radius, 0.9 * tolerance)
}

/// What a circle can sweep out within `region`, `inset` from its edge, while swinging wide of its
/// corners.
fn drivable(region: &MultiPolygon, turn_radius: f64, inset: f64) -> MultiPolygon {
    let radius = ROOM * turn_radius;
    let region = region.orient(Direction::Default);
    let walls = Walls::new(edges(&region.0));
    let corners = rings(&region.0).flat_map(|ring| jutting_corners(&ring_points(ring)));
    let discs: Vec<_> = corners.map(|corner| disc_round(&walls, corner, radius)).collect();
    rounded(&region.difference(&unary_union(&discs)), inset, turn_radius)
}

/// The same for a region whose corners are wide already.
pub fn rounded(region: &MultiPolygon, inset: f64, turn_radius: f64) -> MultiPolygon {
    let radius = ROOM * turn_radius;
    offset(&offset(region, -inset - radius, ARC_STEP), radius, ARC_STEP)
}

/// Where `ring` turns right: from each such corner, a metre into the obstacle.
fn jutting_corners(ring: &[Point]) -> Vec<Segment> {
    let count = ring.len().saturating_sub(1);
    let corner = |index: usize| {
        let here = ring[index];
        let arriving = (here - ring[(index + count - 1) % count]).try_normalize(0.0)?;
        let leaving = (ring[index + 1] - here).try_normalize(0.0)?;
        let inward = (-left_of(arriving + leaving) + leaving - arriving).try_normalize(0.0)?;
        (arriving.perp(&leaving) < 0.0).then(|| Segment::new(here, here + inward))
    };
    (0..count).filter_map(corner).collect()
}

/// A disc that holds `corner` and lies as far as may be in its obstacle, but not beyond its middle.
fn disc_round(walls: &Walls, corner: Segment, radius: f64) -> geo::Polygon {
    let deepest = radius * (1.0 - CUT_INSIDE);
    let probe = Segment::new(corner.at(1e-6 * radius), corner.at(2.0 * deepest));
    let far_side = walls.crossings(probe).into_iter().find(|share| (0.0..1.0).contains(share));
    let centre = corner.at(deepest * far_side.unwrap_or(1.0));
    let rim = (0..CHORDS).map(|chord| centre + direction(f64::from(chord) * ARC_STEP) * radius);
    geo::Polygon::new(to_line_string(rim), Vec::new())
}
