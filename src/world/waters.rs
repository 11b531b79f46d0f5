//! Where a vehicle that needs room to turn can get to, and get away from.
//!
//! A forward path that enters a pocket and leaves by the same mouth needs a whole turning circle
//! in it. So what lies outside all such circles is out of reach, unless it is a passage with
//! another mouth, or the route ends there.

use super::configuration_space::ConfigurationSpace;
use crate::geometry::{Point, Segment, bounds, offset, ring_edges, to_line_string, vertices};
use geo::{BooleanOps, Buffer, Intersects, MultiPolygon};
use std::f64::consts::FRAC_PI_2;
use std::slice::from_ref;

/// A circle needs this many turning radii to count as fitting, and the map's cell besides. With
/// less, there is just one way to drive it.
const ROOM: f64 = 1.05;
/// Circles are drawn by chords so many radians apart, and grown by this share to part the pockets.
const ARC_STEP: f64 = 0.12;
const PARTING: f64 = 0.005;

/// In turning radii from the shortest way through it. Nothing that holds no circle is wider than 2.
const PASSAGE_WIDTH: f64 = 1.0;

/// The reach, sorted by what a vehicle can do there.
pub struct Waters {
    /// All but the dead ends.
    pub passable: MultiPolygon,
    pub dead_ends: Vec<DeadEnd>,
}

pub struct DeadEnd {
    outline: geo::Polygon,
    /// The box round it.
    bounds: (Point, Point),
    /// The middle of its mouth.
    pub mouth: Point,
}

impl Waters {
    pub fn new(reach: &ConfigurationSpace, turn_radius: f64, cell: f64, slack: f64) -> Self {
        let room = ROOM * turn_radius + cell;
        let whole = MultiPolygon(vec![reach.outline.clone()]);
        let centres = match turn_radius > slack {
            true => offset(&whole, -room, ARC_STEP),
            false => MultiPolygon::empty(),
        };
        if centres.0.is_empty() {
            return Self { passable: whole, dead_ends: Vec::new() };
        }
        let circles = offset(&centres, room * (1.0 + PARTING), ARC_STEP);
        let mut dead_ends = Vec::new();
        for pocket in whole.difference(&circles) {
            let branches = match &mouths(&pocket, reach, slack)[..] {
                several @ [_, _, ..] => pocket.difference(&passages(several, reach, room)),
                _ => pocket.into(),
            };
            dead_ends.extend(
                branches.into_iter().filter_map(|branch| DeadEnd::new(branch, reach, slack)),
            );
        }
        let cut: MultiPolygon = dead_ends.iter().map(|end| end.outline.clone()).collect();
        // Rounding would leave hairs along the walls of what is cut off, and they would see into it.
        let passable = whole.difference(&offset(&cut, slack / 4.0, FRAC_PI_2));
        Self { passable, dead_ends }
    }
}

/// The corners of `reach` that a sonar's vehicle cannot be steady in, if it needs `room` to turn and
/// settle. A deeper pocket is a dock, and has lanes of its own.
pub fn blind_corners(reach: &ConfigurationSpace, room: f64, slack: f64) -> MultiPolygon {
    /// In `room`s. A right angle is 0.41 deep.
    const DEPTHS: std::ops::Range<f64> = 0.15..2.5;
    let whole = MultiPolygon(vec![reach.outline.clone()]);
    let circles = offset(&offset(&whole, -room, ARC_STEP), room * (1.0 + PARTING), ARC_STEP);
    let pockets = whole.difference(&circles).into_iter();
    let is_a_corner =
        |pocket: &DeadEnd| DEPTHS.contains(&((pocket.far_end() - pocket.mouth).norm() / room));
    let corners =
        pockets.filter_map(|pocket| DeadEnd::new(pocket, reach, slack)).filter(is_a_corner);
    corners.map(|corner| corner.outline).collect()
}

impl DeadEnd {
    /// `None` if it has several mouths, or holds an island to go round.
    fn new(outline: geo::Polygon, reach: &ConfigurationSpace, slack: f64) -> Option<Self> {
        let [mouth] = mouths(&outline, reach, slack)[..] else { return None };
        let bounds = bounds(vertices(from_ref(&outline)));
        outline.interiors().is_empty().then_some(Self { outline, bounds, mouth })
    }
    pub fn holds(&self, place: Point) -> bool {
        let (low, high) = self.bounds;
        place >= low && place <= high && self.outline.intersects(&geo::Point::new(place.x, place.y))
    }
    /// Its farthest corner from the mouth.
    pub fn far_end(&self) -> Point {
        let depth = |corner: &Point| (corner - self.mouth).norm_squared();
        let corners = vertices(from_ref(&self.outline));
        corners.max_by(|a, b| depth(a).total_cmp(&depth(b))).unwrap_or(self.mouth)
    }
}

/// The middle of each stretch where `pocket` opens on the rest of the reach.
fn mouths(pocket: &geo::Polygon, reach: &ConfigurationSpace, slack: f64) -> Vec<Point> {
    let is_open = |edge: &Segment| {
        let middle = edge.at(0.5);
        (reach.nearest_on_boundary(middle) - middle).norm() > slack / 4.0
    };
    let mut edges: Vec<_> =
        ring_edges(pocket.exterior()).map(|edge| (edge, is_open(&edge))).collect();
    let first_wall = edges.iter().position(|(_, is_open)| !is_open).unwrap_or(0);
    edges.rotate_left(first_wall);
    let middle = |mouth: &[(Segment, bool)]| {
        let width: f64 = mouth.iter().map(|(edge, _)| edge.length()).sum();
        mouth.iter().map(|(edge, _)| edge.at(0.5) * edge.length()).sum::<Point>() / width
    };
    edges.split(|(_, is_open)| !is_open).filter(|mouth| !mouth.is_empty()).map(middle).collect()
}

/// The water that a vehicle might use on its way from any of `mouths` to another.
fn passages(mouths: &[Point], reach: &ConfigurationSpace, turn_radius: f64) -> MultiPolygon {
    let next = mouths.iter().cycle().skip(1);
    let way = |(&from, &to)| {
        reach.shortest_path(reach.nearest_to(from), reach.nearest_to(to), f64::INFINITY)
    };
    let ways: geo::MultiLineString =
        mouths.iter().zip(next).filter_map(way).map(to_line_string).collect();
    ways.buffer(PASSAGE_WIDTH * turn_radius)
}
