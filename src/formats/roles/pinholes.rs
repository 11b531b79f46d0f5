//! Fills the pinholes that are left where zones meet. Nobody drew them, so they are no obstacles.

use super::fences;
use super::placing::{box_round, solid};
use crate::Polygon;
use crate::geometry::{extent, offset, ring_edges};
use geo::orient::Direction;
use geo::{Area, MultiPolygon, Orient, unary_union};
use rstar::primitives::Rectangle;
use rstar::{RTree, RTreeObject};

/// Metres, and share of the map. A hole whose mean width is under both is a pinhole.
const WIDEST: f64 = 0.005;
const WIDEST_SHARE: f64 = 1e-3;

/// `zones`, and a patch over each pinhole between their outlines.
pub fn patched(mut zones: Vec<Polygon>) -> Vec<Polygon> {
    let cover = |zone: &Polygon| {
        let (low, high) = box_round(&zone.outline);
        Rectangle::<[f64; 2]>::from_corners(low.into(), high.into())
    };
    let covers = RTree::bulk_load(zones.iter().map(cover).collect());
    let has_a_neighbour = |zone: &&Polygon| {
        covers.locate_in_envelope_intersecting(cover(zone).envelope()).count() > 1
    };
    let solid = |zone: &Polygon| solid(&zone.outline).orient(Direction::Default);
    let solids: Vec<_> = zones.iter().filter(has_a_neighbour).map(solid).collect();
    let whole = unary_union(&solids);
    let widest = WIDEST.min(WIDEST_SHARE * extent(&whole.0));
    for ring in whole.iter().flat_map(geo::Polygon::interiors) {
        let hole = geo::Polygon::new(ring.clone(), Vec::new()).orient(Direction::Default);
        let perimeter: f64 = ring_edges(ring).map(|edge| edge.length()).sum();
        if 2.0 * hole.unsigned_area() < widest * perimeter {
            zones.extend(fences::polygons(&offset(&MultiPolygon(vec![hole]), widest / 4.0, 1.0)));
        }
    }
    zones
}
