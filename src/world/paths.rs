//! Exact shortest paths in a triangle mesh.
//!
//! An A* search spreads cones of sight from the start across triangle edges. A corner that a cone
//! grazes becomes the apex of new cones into the shadow behind it. The idea is that of Polyanya
//! (Cui, Harabor and Grastien, 2017), whose crate works in f32: too coarse for a large lake.

use super::mesh::{Mesh, Place};
use crate::geometry::{Point, side};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// As a share of a coordinate.
const ROUNDING: f64 = 1e-14;

/// A point that a path bends at.
#[derive(Clone, Copy)]
struct Apex {
    point: Point,
    travelled: f64,
    previous: Option<usize>,
}

/// What `apex` sees through `edge`, between the rays through `right` and `left`.
#[derive(Clone, Copy)]
struct Cone {
    apex: usize,
    /// Runs from left to right, with the triangle to enter on its far side.
    edge: u32,
    right: Point,
    left: Point,
}

#[derive(Clone, Copy)]
enum Step {
    Look(Cone),
    Bend { apex: usize, vertex: u32 },
    Arrive { apex: usize },
}

struct Search<'a> {
    mesh: &'a Mesh,
    goal: Point,
    goal_place: Place,
    limit: f64,
    apexes: Vec<Apex>,
    steps: Vec<Step>,
    /// Keyed by the bits of a lower bound on the path's length, which sort as the number does.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    shortest_to: FxHashMap<u32, f64>,
}

pub fn shortest(mesh: &Mesh, start: Point, goal: Point, limit: f64) -> Option<Vec<Point>> {
    let mut search = Search {
        mesh,
        goal,
        goal_place: mesh.locate(goal)?,
        limit,
        apexes: vec![Apex { point: start, travelled: 0.0, previous: None }],
        steps: Vec::with_capacity(64),
        queue: BinaryHeap::with_capacity(64),
        shortest_to: FxHashMap::default(),
    };
    match mesh.locate(start)? {
        Place::Vertex(vertex) => search.look_all_round(0, vertex),
        Place::Triangle(edge) => {
            let second = mesh.edge(edge).next;
            for edge in [edge, second, mesh.edge(second).next] {
                search.look_out(0, edge, None, None);
            }
        }
    }
    while let Some(Reverse((_, step))) = search.queue.pop() {
        match search.steps[step] {
            Step::Look(cone) => search.cross(cone),
            Step::Bend { apex, vertex } => search.bend(apex, vertex),
            Step::Arrive { apex } => return Some(search.path_through(apex)),
        }
    }
    None
}

impl Search<'_> {
    fn origin(&self, edge: u32) -> Point {
        self.mesh.points[self.mesh.edge(edge).origin as usize]
    }

    fn push(&mut self, bound: f64, step: Step) {
        if bound <= self.limit {
            self.queue.push(Reverse((bound.to_bits(), self.steps.len())));
            self.steps.push(step);
        }
    }

    fn arrive(&mut self, apex: usize) {
        let Apex { point, travelled, .. } = self.apexes[apex];
        self.push(travelled + (self.goal - point).norm(), Step::Arrive { apex });
    }

    /// Looks through `edge` from an apex in the triangle on its left, between two rays that
    /// default to the edge's ends.
    fn look_out(&mut self, apex: usize, edge: u32, right: Option<Point>, left: Option<Point>) {
        if matches!(self.goal_place, Place::Triangle(goal) if self.same_triangle(goal, edge)) {
            self.arrive(apex);
        }
        self.sight(apex, edge);
        self.sight(apex, edge ^ 1);
        let (right, left) =
            (right.unwrap_or(self.origin(edge)), left.unwrap_or(self.origin(edge ^ 1)));
        self.look(Cone { apex, edge: edge ^ 1, right, left });
    }

    fn same_triangle(&self, first: u32, second: u32) -> bool {
        let next = self.mesh.edge(second).next;
        first == second || first == next || first == self.mesh.edge(next).next
    }

    fn look_all_round(&mut self, apex: usize, vertex: u32) {
        for spoke in self.mesh.fan(vertex) {
            self.look_out(apex, self.mesh.edge(spoke).next, None, None);
        }
    }

    /// Looks between the ray from `from` past `vertex` and the wall that hides the rest.
    fn look_into_shadow(&mut self, apex: usize, vertex: u32, from: Point, wall: Point, sign: f64) {
        let centre = self.apexes[apex].point;
        let ahead = centre + (centre - from);
        for spoke in self.mesh.fan(vertex) {
            let rim = self.mesh.edge(spoke).next;
            let ends = [self.origin(rim), self.origin(rim ^ 1)];
            let [lit_end, dark_end] = if sign > 0.0 { ends } else { [ends[1], ends[0]] };
            let is_dark = |end| sign * side(from, centre, end) >= 0.0;
            if is_dark(dark_end) && sign * side(centre, wall, dark_end) <= 0.0 {
                let edge_of_shadow = (!is_dark(lit_end)).then_some(ahead);
                match sign > 0.0 {
                    true => self.look_out(apex, rim, edge_of_shadow, None),
                    false => self.look_out(apex, rim, None, edge_of_shadow),
                }
            }
        }
    }

    /// Notes that `apex` sees the origin of `edge`.
    fn sight(&mut self, apex: usize, edge: u32) {
        let vertex = self.mesh.edge(edge).origin;
        if matches!(self.goal_place, Place::Vertex(goal) if goal == vertex) {
            return self.arrive(apex);
        }
        let (from, point) = (self.apexes[apex], self.origin(edge));
        let Some([before, after]) = self.wall_sides(from.point, vertex) else { return };
        if before * after < 0.0 {
            return;
        }
        let travelled = from.travelled + (point - from.point).norm();
        let known = self.shortest_to.entry(vertex).or_insert(f64::INFINITY);
        if travelled < *known {
            *known = travelled;
            self.apexes.push(Apex { point, travelled, previous: Some(apex) });
            let step = Step::Bend { apex: self.apexes.len() - 1, vertex };
            self.push(travelled + (self.goal - point).norm(), step);
        }
    }

    /// Which side of the ray from `from` each wall at `vertex` is on. A ray grazes if they agree.
    fn wall_sides(&self, from: Point, vertex: u32) -> Option<[f64; 2]> {
        let points = &self.mesh.points;
        let ends = self.mesh.bends[vertex as usize]?;
        Some(ends.map(|end| side(from, points[vertex as usize], points[end as usize])))
    }

    fn bend(&mut self, apex: usize, vertex: u32) {
        let Apex { travelled, previous, .. } = self.apexes[apex];
        if self.shortest_to.get(&vertex) != Some(&travelled) {
            return;
        }
        let from = self.apexes[previous.unwrap_or(apex)].point;
        let lean: f64 = self.wall_sides(from, vertex).map_or(0.0, |sides| sides[0] + sides[1]);
        match self.mesh.bends[vertex as usize] {
            Some(walls) if lean != 0.0 => {
                let wall = self.mesh.points[walls[usize::from(lean < 0.0)] as usize];
                self.look_into_shadow(apex, vertex, from, wall, lean.signum());
            }
            _ => self.look_all_round(apex, vertex),
        }
    }

    fn look(&mut self, cone: Cone) {
        if !self.mesh.edge(cone.edge).inside {
            return;
        }
        let Apex { point: apex, travelled, .. } = self.apexes[cone.apex];
        let (left_end, right_end) = (self.origin(cone.edge), self.origin(cone.edge ^ 1));
        let along = right_end - left_end;
        let meet = |through: Point| {
            let fraction =
                (apex - left_end).perp(&(through - apex)) / along.perp(&(through - apex));
            // A ray along the edge meets it nowhere in particular.
            left_end + along * if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) }
        };
        let left = if cone.left == left_end { left_end } else { meet(cone.left) };
        let right = if cone.right == right_end { right_end } else { meet(cone.right) };
        // A path to a goal on this side of the edge is as long as one to its mirror image.
        let behind = side(left_end, right_end, self.goal).min(0.0) / along.norm_squared();
        let goal = self.goal - crate::geometry::left_of(along) * 2.0 * behind;
        let via = |point: Point| (point - apex).norm() + (goal - point).norm();
        let remaining = if side(apex, right, goal) < 0.0 || side(apex, left, goal) > 0.0 {
            via(right).min(via(left))
        } else {
            (goal - apex).norm()
        };
        self.push(travelled + remaining, Step::Look(cone));
    }

    /// Carries `cone` over the triangle beyond its edge.
    fn cross(&mut self, cone: Cone) {
        let apex = self.apexes[cone.apex].point;
        let sides = |point: Point| (side(apex, cone.right, point), -side(apex, cone.left, point));
        // A goal or a corner on the line between two cones must not be rounded out of both.
        let is_in_sight = |point: Point| {
            let (from_right, from_left) = sides(point);
            let rounding = ROUNDING * point.amax().max(apex.amax()) * (point - apex).norm();
            from_right >= -rounding && from_left >= -rounding
        };
        if matches!(self.goal_place, Place::Triangle(goal) if self.same_triangle(goal, cone.edge))
            && is_in_sight(self.goal)
        {
            self.arrive(cone.apex);
        }
        let right_edge = self.mesh.edge(cone.edge).next;
        let left_edge = self.mesh.edge(right_edge).next;
        let tip = self.origin(left_edge);
        let (from_right, from_left) = sides(tip);
        if is_in_sight(tip) {
            self.sight(cone.apex, left_edge);
        }
        if from_right > 0.0 {
            let left = if from_left > 0.0 { tip } else { cone.left };
            self.look(Cone { edge: right_edge ^ 1, left, ..cone });
        }
        if from_left > 0.0 {
            let right = if from_right > 0.0 { tip } else { cone.right };
            self.look(Cone { edge: left_edge ^ 1, right, ..cone });
        }
    }

    fn path_through(&self, last: usize) -> Vec<Point> {
        let apexes = std::iter::successors(Some(last), |&apex| self.apexes[apex].previous);
        let mut path = vec![self.goal];
        path.extend(apexes.map(|apex| self.apexes[apex].point));
        path.reverse();
        path
    }
}

#[cfg(test)]
mod tests {
    use super::super::{configuration_space::shrink, outline};
    use super::*;
    use crate::geometry::{Segment, Walls, edges, length, segments};
    use crate::{Grid, Pose};
    use geo::Area;
    use petgraph::{algo::dijkstra, graph::UnGraph};

    /// Dijkstra's algorithm on the full visibility graph of `points`, from the first to the second.
    fn brute_force(mesh: &Mesh, boundary: &[Segment], points: &[Point]) -> f64 {
        let mut graph = UnGraph::<(), f64>::default();
        let nodes: Vec<_> = points.iter().map(|_| graph.add_node(())).collect();
        for (first, &from) in points.iter().enumerate() {
            for (second, &to) in points.iter().enumerate().take(first) {
                let sight = Segment::new(from, to);
                let inside = |point: Point| {
                    mesh.locate(point).is_some()
                        || boundary.iter().any(|wall| wall.squared_distance_to(point) < 1e-18)
                };
                if boundary.iter().all(|wall| wall.crossing(&sight).is_none())
                    && (1..40).all(|step| inside(sight.at(f64::from(step) / 40.0)))
                {
                    graph.add_edge(nodes[first], nodes[second], sight.length());
                }
            }
        }
        dijkstra(&graph, nodes[0], Some(nodes[1]), |edge| *edge.weight())[&nodes[1]]
    }

    #[test]
    fn paths_are_safe_and_as_short_as_in_the_visibility_graph() {
        for seed in 0..12 {
            let mut random = fastrand::Rng::with_seed(seed);
            let cells = (0..81).map(|_| i8::from(random.f64() < 0.25)).collect();
            let grid = Grid::new(9, 9, 1.0, Pose::default(), cells).unwrap();
            let largest = |shapes: geo::MultiPolygon| {
                shapes.into_iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))
            };
            let free = [largest(outline::trace(&grid, |cell| cell == 0)).unwrap()];
            let reach = [largest(shrink(&free[0], 0.0, 0.2)).unwrap()];
            let (mesh, walls) = (Mesh::new(&reach[0]).unwrap(), Walls::new(edges(&free)));
            let boundary: Vec<_> = edges(&reach).collect();
            for _ in 0..6 {
                // Quarter cells put many points in line with corners, and some on mesh edges.
                let mut lattice = std::iter::repeat_with(|| {
                    Point::new(f64::from(random.u8(..36)), f64::from(random.u8(..36))) / 4.0
                });
                let mut inside = || lattice.find(|&point| mesh.locate(point).is_some()).unwrap();
                let (start, mut goal) = (inside(), inside());
                if random.bool() {
                    goal = mesh.points[random.usize(..mesh.points.len())];
                }
                let path = shortest(&mesh, start, goal, f64::INFINITY).unwrap();
                assert!(segments(&path).all(|segment| walls.are_beyond(segment, 0.1999)));
                let points = [&[start, goal][..], &mesh.points].concat();
                let expected = brute_force(&mesh, &boundary, &points);
                assert!((length(&path) - expected).abs() < 1e-6, "seed {seed}");
                assert!(shortest(&mesh, start, goal, expected - 0.01).is_none());
            }
        }
    }
}
