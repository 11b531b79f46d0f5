//! The places where a vehicle's centre may be: free space shrunk by the clearance.

use super::mesh::Mesh;
use crate::PlanError;
use crate::geometry::{Point, Segment, Walls, bounds, edges, left_of};
use geo::buffer::{BufferStyle, LineJoin};
use geo::{Buffer, CoordsIter, Simplify};

/// Corners are rounded by chords this many radians apart, which costs 0.9 % of the clearance.
const ARC_STEP: f64 = std::f64::consts::PI / 12.0;

/// In corners.
const MOST_UNTHINNED: usize = 30_000;
const FEWEST_SHARED: usize = 500;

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
    let style = |distance: f64| {
        BufferStyle::new(-distance / (step / 2.0).cos()).line_join(LineJoin::Round(step))
    };
    // Offsetting is quadratic in the points that lie within a clearance of each other, so a finely
    // drawn shore is thinned first, and the offset grows by as much as that may move it.
    match free.coords_count() > MOST_UNTHINNED {
        true => free.simplify(slack / 2.0).buffer_with_style(style(clearance + 1.5 * slack)),
        false => free.buffer_with_style(style(clearance + slack)),
    }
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
pub struct Reach {
    pub outline: geo::Polygon,
    boundary: Walls,
    mesh: Mesh,
    inset: f64,
    /// The lowest corner of the box round it, and the box's diagonal.
    corner: Point,
    pub diagonal: f64,
}

impl Reach {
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
