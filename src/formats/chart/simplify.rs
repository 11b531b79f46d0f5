//! Simplifies the water's outline without ever adding to the water.

use crate::geometry::{Point, Segment, ring_points, side, to_line_string};
use geo::bool_ops::FillRule;
use geo::{BooleanOps, LineString, MultiPolygon, OpType, Polygon};

/// The shore moves at most this many pixels into the water.
const TOLERANCE: f64 = 1.0;

/// `water` has the water on the left of every ring.
pub fn shore_of(water: &Polygon) -> MultiPolygon {
    let simpler =
        Polygon::new(ring(water.exterior()), water.interiors().iter().map(ring).collect());
    // In a channel a pixel wide the two shores can cross, and the intersection removes what that adds.
    simpler.boolean_op_with_fill_rule(water, OpType::Intersection, FillRule::Positive)
}

/// Douglas and Peucker's method, with no tolerance on the water's side.
fn ring(ring: &LineString) -> LineString {
    let points = ring_points(ring);
    let mut keep = vec![false; points.len()];
    let (half, last) = (points.len() / 2, points.len() - 1);
    let mut stretches = vec![(0, half), (half, last)];
    while let Some((first, end)) = stretches.pop() {
        (keep[first], keep[end]) = (true, true);
        let chord = Segment::new(points[first], points[end]);
        let strays = |point: Point| {
            let distance = chord.squared_distance_to(point).sqrt();
            let is_land_cut_off = side(chord.from, chord.to, point) > 0.0;
            if is_land_cut_off { distance } else { distance - TOLERANCE }
        };
        let worst = (first + 1..end)
            .map(|index| (strays(points[index]), index))
            .max_by(|(a, _), (b, _)| a.total_cmp(b));
        if let Some((_, index)) = worst.filter(|&(strayed, _)| strayed > 0.0) {
            stretches.extend([(first, index), (index, end)]);
        }
    }
    to_line_string(points.into_iter().zip(keep).filter(|(_, keep)| *keep).map(|(point, _)| point))
}
