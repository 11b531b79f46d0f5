//! The start's free space in small triangles, for cutting it into parts.
//!
//! With corners on the walls alone, this is the dual of the walls' Voronoi diagram: the gates lie
//! along the medial axis, and a chord is as long as the passage that it spans is wide.

use super::Ground;
use super::configuration_space::shrink;
use super::exit::piece_nearest;
use super::mesh::{Mesh, Place};
use crate::PlanError;
use crate::geometry::{
    Point, Segment, corners_only, densified, edges, ring_points, rings, side, to_line_string,
};
use geo::{Area, MultiPolygon};
use petgraph::unionfind::UnionFind;
use std::collections::{BTreeMap, VecDeque};
use std::slice::from_ref;

/// Walls are cut into no more pieces than this, beyond those that they have.
const MOST_WALL_PIECES: f64 = 40_000.0;
/// So many of the nearest places are asked who could see a tile that is out of reach.
const VIEWPOINTS: usize = 12;

pub struct Tiling {
    mesh: Mesh,
    pub tiles: Vec<Tile>,
    pub chords: Vec<Chord>,
    /// For each edge of the mesh.
    tile_beside: Vec<Option<usize>>,
}

pub struct Tile {
    pub corners: [Point; 3],
    /// A safe place in it, if it has one.
    pub stand: Option<Point>,
    edges: [u32; 3],
}

/// A side that two tiles share. The first is on its left.
pub struct Chord {
    pub line: Segment,
    pub tiles: [usize; 2],
    /// The middle of the part that is safe to cross, if there is one.
    pub gate: Option<Point>,
}

impl Tile {
    pub fn centre(&self) -> Point {
        self.corners.iter().sum::<Point>() / 3.0
    }

    pub fn area(&self) -> f64 {
        side(self.corners[0], self.corners[1], self.corners[2]) / 2.0
    }
}

impl Tiling {
    /// With corners at most `spacing` apart along the walls, and at the safe places `inner`.
    pub fn new(ground: &Ground, spacing: f64, inner: &[Point]) -> Result<Self, PlanError> {
        let triangulated =
            |piece: &geo::Polygon| Mesh::through(&with_more_corners(piece, spacing), inner);
        // Walls that touch may cross by a rounding error once they have more corners.
        let mesh = triangulated(&ground.piece).or_else(|error| {
            let apart = shrink(&ground.piece, 0.0, ground.slack / 2.0);
            triangulated(
                &piece_nearest(apart, ground.reachable.nearest_to(ground.start)).ok_or(error)?,
            )
        })?;
        let mut tiling = Self {
            tile_beside: vec![None; mesh.edges.len()],
            mesh,
            tiles: Vec::new(),
            chords: Vec::new(),
        };
        tiling.find_tiles();
        tiling.find_chords(ground);
        let start = ground.reachable.nearest_to(ground.start);
        let first = tiling.at(start);
        tiling.tiles[first].stand.get_or_insert(start);
        Ok(tiling)
    }

    fn find_tiles(&mut self) {
        for first in 0..self.mesh.edges.len() as u32 {
            if self.mesh.edge(first).inside && self.tile_beside[first as usize].is_none() {
                let second = self.mesh.edge(first).next;
                let edges = [first, second, self.mesh.edge(second).next];
                for edge in edges {
                    self.tile_beside[edge as usize] = Some(self.tiles.len());
                }
                let corners = edges.map(|edge| self.origin(edge));
                self.tiles.push(Tile { corners, stand: None, edges });
            }
        }
    }

    fn find_chords(&mut self, ground: &Ground) {
        for (pair, sides) in self.tile_beside.chunks_exact(2).enumerate() {
            let [Some(left), Some(right)] = *sides else { continue };
            let edge = 2 * pair as u32;
            let line = Segment::new(self.origin(edge), self.origin(edge + 1));
            let is_walled = |end: Point| !ground.is_clear(end, end);
            let is_shut = line.length() < 2.0 * ground.clearance
                && is_walled(line.from)
                && is_walled(line.to);
            let gate = if is_shut { None } else { ground.reachable.middle_on(line) };
            self.chords.push(Chord { line, tiles: [left, right], gate });
        }
        for chord in &self.chords {
            for tile in chord.tiles {
                let tile = &mut self.tiles[tile];
                tile.stand = tile.stand.or_else(|| {
                    let gate = chord.gate?;
                    Some(if ground.is_clear(gate, tile.centre()) { tile.centre() } else { gate })
                });
            }
        }
    }

    fn origin(&self, edge: u32) -> Point {
        self.mesh.points[self.mesh.edge(edge).origin as usize]
    }

    /// The tile that holds `place`, or else the one whose centre is nearest.
    pub fn at(&self, place: Point) -> usize {
        let edge = match self.mesh.locate(place) {
            Some(Place::Triangle(edge)) => Some(edge),
            Some(Place::Vertex(vertex)) => self.mesh.fan(vertex).next(),
            None => None,
        };
        edge.and_then(|edge| self.tile_beside[edge as usize]).unwrap_or_else(|| {
            let away = |&tile: &usize| (self.tiles[tile].centre() - place).norm();
            (0..self.tiles.len()).min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(0)
        })
    }

    fn neighbours(&self, tile: usize) -> impl Iterator<Item = usize> {
        self.tiles[tile].edges.into_iter().filter_map(|edge| self.tile_beside[edge as usize ^ 1])
    }

    /// Gives each tile that has no owner the one that can see it: its neighbour's, if that one can,
    /// since the nearest may be behind a wall. Those out of all sight keep none.
    pub fn share_out_the_rim(&self, ground: &Ground, owners: &mut [Option<usize>]) {
        let mut beside = owners.to_vec();
        let mut queue: VecDeque<_> =
            (0..owners.len()).filter(|&tile| owners[tile].is_some()).collect();
        while let Some(tile) = queue.pop_front() {
            for next in self.neighbours(tile) {
                if beside[next].is_none() {
                    beside[next] = beside[tile];
                    queue.push_back(next);
                }
            }
        }
        for (index, tile) in self.tiles.iter().enumerate() {
            if owners[index].is_some() {
                continue;
            }
            let centre = tile.centre();
            let to_see = |corner: &Point| ground.nominal_sensor.reach_at(*corner).max(ground.scale);
            let sight = tile.corners.iter().map(to_see).fold(0.0, f64::max);
            let size = tile.corners.iter().map(|at| (at - centre).norm()).fold(0.0, f64::max);
            let mut viewpoints = ground.reachable.boundary_points_from(centre).take(VIEWPOINTS);
            let is_within = |place: &Point, metres: f64| (place - centre).norm() <= metres;
            let Some(nearest) = viewpoints.next().filter(|at| is_within(at, sight + size)) else {
                continue;
            };
            let owner_at = |place: Point| beside[self.at(place)];
            let mut others = viewpoints.take_while(|at| is_within(at, ground.sight.half_width()));
            let is_seen_from_beside = || others.any(|place| owner_at(place) == beside[index]);
            let nearest = owner_at(nearest);
            let keeps = nearest == beside[index] || { is_seen_from_beside }();
            owners[index] = if keeps { beside[index] } else { nearest };
        }
    }

    /// What each of so many owners has.
    pub fn shapes(&self, owners: &[Option<usize>], count: usize) -> Vec<MultiPolygon> {
        let mut parts = UnionFind::new(self.tiles.len());
        for &Chord { tiles: [left, right], .. } in &self.chords {
            if owners[left] == owners[right] {
                parts.union(left, right);
            }
        }
        let owner_beside =
            |edge: u32| self.tile_beside[edge as usize].and_then(|tile| owners[tile]);
        let is_border = |edge: u32| owner_beside(edge) != owner_beside(edge ^ 1);
        let mut is_traced = vec![false; self.tile_beside.len()];
        let mut rings: BTreeMap<usize, Vec<geo::Polygon>> = BTreeMap::new();
        for (index, tile) in
            self.tiles.iter().enumerate().filter(|(tile, _)| owners[*tile].is_some())
        {
            for mut edge in tile.edges.into_iter().filter(|&edge| is_border(edge)) {
                let mut ring = Vec::new();
                while !std::mem::replace(&mut is_traced[edge as usize], true) {
                    ring.push(self.origin(edge));
                    edge = self.mesh.edge(edge).next;
                    while !is_border(edge) {
                        edge = self.mesh.edge(edge ^ 1).next;
                    }
                }
                if !ring.is_empty() {
                    rings.entry(parts.find(index)).or_default().push(without_extra_corners(&ring));
                }
            }
        }
        let mut shapes = vec![MultiPolygon::empty(); count];
        for (tile, mut rings) in rings {
            // Only the outer ring of a part runs anticlockwise.
            rings.sort_by(|a, b| b.signed_area().total_cmp(&a.signed_area()));
            let mut rings = rings.into_iter().map(|ring| ring.into_inner().0);
            if let Some((owner, outline)) = owners[tile].zip(rings.next()) {
                shapes[owner].0.push(geo::Polygon::new(outline, rings.collect()));
            }
        }
        shapes
    }
}

fn with_more_corners(piece: &geo::Polygon, spacing: f64) -> geo::Polygon {
    let walls: f64 = edges(from_ref(piece)).map(|edge| edge.length()).sum();
    let spacing = spacing.max(walls / MOST_WALL_PIECES);
    let mut rings =
        rings(from_ref(piece)).map(|ring| to_line_string(densified(&ring_points(ring), spacing)));
    geo::Polygon::new(rings.next().unwrap_or_else(geo::LineString::empty), rings.collect())
}

fn without_extra_corners(ring: &[Point]) -> geo::Polygon {
    let rounding = 1e-12 * ring.iter().map(Point::amax).fold(0.0, f64::max);
    geo::Polygon::new(to_line_string(corners_only(ring, rounding)), Vec::new())
}
