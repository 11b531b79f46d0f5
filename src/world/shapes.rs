//! Turns the caller's polygons into valid shapes in the local frame.

use super::{Georeference, LocalFrame};
use crate::geometry::{
    Frame, Place, Point, Walls, bounds, ring_edges, ring_points, side, to_line_string, vertices,
};
use crate::request::validate_point;
use crate::{PlanError, Polygon};
use geo::bool_ops::FillRule;
use geo::orient::Direction;
use geo::{Area, BooleanOps, MultiPolygon, OpType, Orient, unary_union};
use std::slice::from_ref;

/// A ring that crosses itself is repaired if its loops that run the wrong way have at most this
/// share of its area, and the curls inside it, which it goes round twice, at most the second.
const LARGEST_TWIST: f64 = 0.005;
const LARGEST_CURL: f64 = 0.1;

/// The union of `polygons`, each less its holes. Holes may overlap each other or the outline.
pub fn union_of(
    polygons: &[Polygon],
    frame: &LocalFrame,
    what: &str,
    repairs: &mut Vec<Place>,
) -> Result<MultiPolygon, PlanError> {
    merge(polygons, frame, None, what, repairs)
}

/// Finds the faults that planning would, and calls the polygon `name`.
pub fn check_polygon(
    polygon: &Polygon,
    earth: Option<Georeference>,
    name: &str,
) -> Result<(), PlanError> {
    let corner = polygon.outline.first().copied().unwrap_or_default();
    let frame = LocalFrame { axes: Frame::new(corner.into(), 0.0), earth };
    simple_ring(&polygon.outline, &frame, name, &mut Vec::new())?;
    polygon.holes.iter().enumerate().try_for_each(|(index, hole)| {
        let name = format!("hole {} of {name}", index + 1);
        simple_ring(hole, &frame, &name, &mut Vec::new()).map(drop)
    })
}

fn merge(
    polygons: &[Polygon],
    frame: &LocalFrame,
    window: Option<(Point, Point)>,
    what: &str,
    repairs: &mut Vec<Place>,
) -> Result<MultiPolygon, PlanError> {
    let mut solid = |ring: &[[f64; 2]], name: &str| {
        let points = simple_ring(ring, frame, name, repairs)?;
        let points = match window {
            Some(window) => clip(points, window),
            None => points,
        };
        Ok(geo::Polygon::new(to_line_string(points), Vec::new()))
    };
    let mut solids = Vec::new();
    for (index, polygon) in polygons.iter().enumerate() {
        let name = format!("{what} {}", index + 1);
        let outline = solid(&polygon.outline, &name)?;
        let holes = polygon.holes.iter().enumerate();
        let holes = holes.map(|(n, hole)| solid(hole, &format!("hole {} of {name}", n + 1)));
        let holes: Vec<_> = holes.collect::<Result<_, _>>()?;
        solids.push((outline, holes));
    }
    let pegs = if solids.len() > 1 { pegs_round(&solids) } else { Vec::new() };
    let less_holes = |(outline, holes): (geo::Polygon, Vec<_>)| {
        let holes = MultiPolygon([holes, pegs.clone()].concat());
        outline.boolean_op_with_fill_rule(&holes, OpType::Difference, FillRule::NonZero)
    };
    let parts: Vec<_> = solids.into_iter().flat_map(less_holes).collect();
    Ok(if polygons.len() > 1 { unary_union(&parts) } else { MultiPolygon(parts) })
}

/// Two triangles beyond opposite corners of all the rings. An operation rounds to a grid over its
/// inputs, so with these each rounds alike, and no hairline opens between polygons that share an edge.
fn pegs_round(solids: &[(geo::Polygon, Vec<geo::Polygon>)]) -> Vec<geo::Polygon> {
    let rings = solids.iter().flat_map(|(outline, holes)| holes.iter().chain([outline]));
    let (low, high) = bounds(rings.flat_map(|ring| vertices(from_ref(ring))));
    let side = (high - low).max() / 100.0;
    let peg = |(corner, outwards): (Point, f64)| {
        let corners = [[1.0, 1.0], [2.0, 1.0], [2.0, 2.0]];
        let corners = corners.map(|steps| corner + Point::from(steps) * outwards);
        geo::Polygon::new(to_line_string(corners), Vec::new())
    };
    [(low, -side), (high, side)].into_iter().filter(|_| side > 0.0).map(peg).collect()
}

/// One ring in the local frame, anticlockwise.
fn simple_ring(
    ring: &[[f64; 2]],
    frame: &LocalFrame,
    name: &str,
    repairs: &mut Vec<Place>,
) -> Result<Vec<Point>, PlanError> {
    ring.iter().try_for_each(|&point| validate_point(name, point))?;
    let mut points: Vec<Point> = ring.iter().map(|&point| frame.localise(point.into())).collect();
    points.dedup();
    if points.iter().skip(2).all(|&point| side(points[0], points[1], point) == 0.0) {
        let problem = "encloses no area; give at least three points that are not in a line";
        return Err(PlanError::geometry(name, problem));
    }
    let solid = geo::Polygon::new(to_line_string(points), Vec::new());
    if let Some(crossing) = Walls::new(ring_edges(solid.exterior())).first_crossing() {
        let area_by = |rule| {
            let none = MultiPolygon::empty();
            solid.boolean_op_with_fill_rule(&none, OpType::Union, rule).unsigned_area()
        };
        let [one_way, other_way] = [FillRule::Positive, FillRule::Negative].map(area_by);
        let (filled, twisted) = (one_way + other_way, one_way.min(other_way));
        let curled = solid.unsigned_area() - (filled - 2.0 * twisted);
        let place = frame.place(crossing);
        let is_slight = twisted < LARGEST_TWIST * filled && curled < LARGEST_CURL * filled;
        if !is_slight {
            let problem =
                format!("crosses itself at {place}, so its area is in doubt; untangle it");
            return Err(PlanError::geometry(name, problem));
        }
        repairs.push(place);
    }
    Ok(ring_points(solid.orient(Direction::Default).exterior()))
}

/// The union of `polygons` near `world`. Polygon operations round in proportion to their inputs'
/// size, so a huge polygon is cut down before it meets the map.
pub fn union_within(
    polygons: &[Polygon],
    world: &super::World,
    what: &str,
    repairs: &mut Vec<Place>,
) -> Result<MultiPolygon, PlanError> {
    let margin = world.size.max() / 8.0;
    let window = (Point::repeat(-margin), world.size.add_scalar(margin));
    merge(polygons, &world.frame, Some(window), what, repairs)
}

/// The part of a ring inside a box, by Sutherland and Hodgman's method.
fn clip(mut ring: Vec<Point>, (low, high): (Point, Point)) -> Vec<Point> {
    for (axis, limit, sign) in
        [(0, low.x, 1.0), (1, low.y, 1.0), (0, high.x, -1.0), (1, high.y, -1.0)]
    {
        let depth = |point: Point| sign * (point[axis] - limit);
        let mut kept = Vec::with_capacity(ring.len());
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            if depth(from) >= 0.0 {
                kept.push(from);
            }
            if (depth(from) >= 0.0) != (depth(to) >= 0.0) {
                kept.push(from + (to - from) * (depth(from) / (depth(from) - depth(to))));
            }
        }
        ring = kept;
    }
    ring
}
