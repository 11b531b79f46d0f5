//! The places where a vehicle's centre may be: free space shrunk by the clearance.

use super::mesh::Mesh;
use crate::PlanError;
use crate::geometry::{Point, Segment, Walls, bounds, edges, left_of, rings};
use geo::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{BooleanOps, Buffer, CoordsIter, Simplify};
use std::collections::HashMap;
use std::slice::from_ref;

/// Corners are rounded by chords this many radians apart, which costs 0.9 % of the clearance.
const ARC_STEP: f64 = std::f64::consts::PI / 12.0;

/// In corners.
const MOST_UNTHINNED: usize = 30_000;
const FEWEST_SHARED: usize = 500;
const MOST_NEIGHBOURS: usize = 24;
const FEWEST_CROWDED_PAIRS: usize = 20_000;
const LONGEST_STRETCH: usize = 12;

/// Does two jobs on `shape`, at once if it is large enough to be worth waking a thread for.
pub fn both_on<A: Send, B: Send>(
    shape: &geo::Polygon,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if shape.coords_count() < FEWEST_SHARED {
        (first(), second())
    } else {
        rayon::join(first, second)
    }
}

/// The pieces of `free` that are at least `clearance + slack` from its boundary.
pub fn shrink(free: &geo::Polygon, clearance: f64, slack: f64) -> geo::MultiPolygon {
    let step = if clearance > slack { ARC_STEP } else { 3.0 * ARC_STEP };
    // Chords lie inside their arc, so widen the arc until they keep the distance.
    let widened = |distance: f64| distance / (step / 2.0).cos();
    let offset = |shape: &geo::Polygon, distance: f64| match is_crowded(shape, distance) {
        true => shape.difference(&band_along(shape, widened(distance), step)),
        false => shape.buffer_with_style(
            BufferStyle::new(-widened(distance)).line_join(LineJoin::Round(step)),
        ),
    };
    // A finely drawn shore is thinned first, and the offset grows by as much as that may move it.
    match free.coords_count() > MOST_UNTHINNED {
        true => offset(&free.simplify(slack / 2.0), clearance + 1.5 * slack),
        false => offset(free, clearance + slack),
    }
}

/// Offsetting a shape whole is quadratic in the corners that lie within `distance` of each other.
fn is_crowded(shape: &geo::Polygon, distance: f64) -> bool {
    let mut counts = HashMap::<_, usize>::new();
    for corner in shape.coords_iter() {
        *counts.entry([corner.x, corner.y].map(|value| (value / distance) as i64)).or_default() +=
            1;
    }
    let pairs: usize = counts.values().map(|count| count * count).sum();
    pairs > FEWEST_CROWDED_PAIRS.max(MOST_NEIGHBOURS * shape.coords_count())
}

/// All within `distance` of the boundary of `shape`. Short stretches are widened and then joined
/// two by two, so the crossings inside each are gone before it meets the next.
fn band_along(shape: &geo::Polygon, distance: f64, step: f64) -> geo::MultiPolygon {
    let bands: Vec<_> =
        rings(from_ref(shape)).map(|ring| band_round(&ring.0, distance, step)).collect();
    geo::unary_union(&bands)
}

fn band_round(line: &[geo::Coord], distance: f64, step: f64) -> geo::MultiPolygon {
    if line.len() <= LONGEST_STRETCH {
        let style = BufferStyle::new(distance)
            .line_join(LineJoin::Round(step))
            .line_cap(LineCap::Round(step));
        return geo::LineString::from(line.to_vec()).buffer_with_style(style);
    }
    let middle = line.len() / 2;
    let (first, second) = rayon::join(
        || band_round(&line[..=middle], distance, step),
        || band_round(&line[middle..], distance, step),
    );
    first.union(&second)
}

/// The point of `edge` nearest to `point`, moved `inset` into the polygon on the edge's left.
pub fn just_inside(edge: &Segment, point: Point, inset: f64) -> Point {
    let nearest = edge.nearest_to(point);
    // A corner is a mesh vertex, which is inside as it is.
    if nearest == edge.from || nearest == edge.to {
        return nearest;
    }
    nearest + left_of(edge.vector()).normalize() * inset
}

/// One connected piece of shrunk free space.
pub struct ConfigurationSpace {
    pub outline: geo::Polygon,
    boundary: Walls,
    mesh: Mesh,
    inset: f64,
    /// The lowest corner of the box round it, and the box's diagonal.
    corner: Point,
    pub diagonal: f64,
}

impl ConfigurationSpace {
    pub fn new(outline: geo::Polygon, slack: f64) -> Result<Self, PlanError> {
        let boundary = || Walls::new(edges(std::slice::from_ref(&outline)));
        let (mesh, boundary) = both_on(&outline, || Mesh::new(&outline), boundary);
        let mesh = mesh?;
        let (corner, opposite) = bounds(mesh.points.iter().copied());
        let diagonal = (opposite - corner).norm();
        Ok(Self { outline, boundary, mesh, corner, diagonal, inset: slack / 64.0 })
    }

    pub fn contains(&self, point: Point) -> bool {
        self.mesh.locate(point).is_some()
    }

    /// `point` if it is inside, or else the nearest point that is.
    pub fn nearest_to(&self, point: Point) -> Point {
        if self.contains(point) { point } else { self.nearest_on_boundary(point) }
    }

    pub fn nearest_on_boundary(&self, point: Point) -> Point {
        self.boundary_points_from(point).next().unwrap_or(point)
    }

    /// The nearest point of each boundary edge, nearest first.
    pub fn boundary_points_from(&self, point: Point) -> impl Iterator<Item = Point> {
        self.boundary.by_distance_from(point).map(move |edge| {
            let inside = just_inside(edge, point, self.inset);
            if self.contains(inside) {
                return inside;
            }
            // In the tip of a sharp corner the inset can cross the other side.
            let from_is_nearer = (edge.from - inside).norm() < (edge.to - inside).norm();
            if from_is_nearer { edge.from } else { edge.to }
        })
    }

    /// The stretches inside of the line through `origin`, in metres along the unit vector `along`.
    pub fn chords(&self, origin: Point, along: Point) -> Vec<[f64; 2]> {
        let far = (origin - self.corner).norm() + 2.0 * self.diagonal;
        let crossings =
            self.boundary.crossings(Segment::new(origin - along * far, origin + along * far));
        let metres = |fraction: f64| (2.0 * fraction - 1.0) * far;
        crossings.chunks_exact(2).map(|pair| [metres(pair[0]), metres(pair[1])]).collect()
    }

    /// The middle of `line` if that is inside, or else of its first stretch that is.
    pub fn middle_on(&self, line: Segment) -> Option<Point> {
        if self.contains(line.at(0.5)) {
            return Some(line.at(0.5));
        }
        let crossings = self.boundary.crossings(line);
        let ends: Vec<_> = [0.0].into_iter().chain(crossings).chain([1.0]).collect();
        let mut middles = ends.windows(2).map(|ends| line.at((ends[0] + ends[1]) / 2.0));
        middles.find(|&middle| ends.len() > 2 && self.contains(middle))
    }

    /// The shortest path between two points inside, if there is one of at most `limit` metres.
    pub fn shortest_path(&self, from: Point, to: Point, limit: f64) -> Option<Vec<Point>> {
        super::paths::shortest(&self.mesh, from, to, limit)
    }
}
