//! Distances by safe water from one place to everywhere, to within a few percent.

use super::Site;
use super::tiling::Tiling;
use crate::PlanError;
use crate::geometry::{Point, Scan, edges, vertices};
use geo::Area;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::slice::from_ref;

/// About so many corners of tiles lie in the target, and so many in the rest of the reach.
const CORNERS_IN_TARGET: f64 = 2500.0;
const CORNERS_ELSEWHERE: f64 = 1000.0;
/// In sensor radii.
const FINEST_PITCH: f64 = 0.5;
/// A tile is linked straight to those up to so many chords away, so that no direction is favoured.
const HOPS: usize = 3;

pub struct Network {
    pub tiling: Tiling,
    /// About how far apart the corners in the target are.
    pub pitch: f64,
    /// For each tile, those that a chord's gate leads to.
    pub beside: Vec<Vec<usize>>,
    links: Vec<Vec<Link>>,
}

#[derive(Clone, Copy)]
struct Link {
    to: u32,
    metres: f32,
}

impl Network {
    pub fn new(site: &Site) -> Result<Self, PlanError> {
        let pitch =
            (site.target.unsigned_area() / CORNERS_IN_TARGET).sqrt().max(FINEST_PITCH * site.scale);
        let coarse = (site.reachable.outline.unsigned_area() / CORNERS_ELSEWHERE).sqrt();
        let mut inner = lattice(site, &site.target.0, pitch);
        if coarse > 3.0 * pitch {
            inner.extend(lattice(site, from_ref(&site.reachable.outline), coarse));
        }
        let tiling = Tiling::new(site, pitch, &inner)?;
        let mut beside = vec![Vec::new(); tiling.tiles.len()];
        for chord in tiling.chords.iter().filter(|chord| chord.gate.is_some()) {
            let [left, right] = chord.tiles;
            beside[left].push(right);
            beside[right].push(left);
        }
        let links =
            (0..beside.len()).into_par_iter().map(|tile| links(site, &tiling, &beside, tile));
        Ok(Self { links: links.collect(), tiling, pitch, beside })
    }

    /// For each tile. Infinite for those with no safe place.
    pub fn metres_from(&self, tile: usize) -> Vec<f32> {
        let mut metres = vec![f32::INFINITY; self.links.len()];
        metres[tile] = 0.0;
        // By the bits of a distance, which sort as it does.
        let mut queue = BinaryHeap::from([Reverse((0, tile as u32))]);
        while let Some(Reverse((bits, tile))) = queue.pop() {
            let here = metres[tile as usize];
            if here.to_bits() != bits {
                continue;
            }
            for link in &self.links[tile as usize] {
                let there = &mut metres[link.to as usize];
                if here + link.metres < *there {
                    *there = here + link.metres;
                    queue.push(Reverse((there.to_bits(), link.to)));
                }
            }
        }
        metres
    }
}

/// Safe places in `area` that make equal-sided triangles, and are not close to a wall.
fn lattice(site: &Site, area: &[geo::Polygon], pitch: f64) -> Vec<Point> {
    let scan = Scan::over(vertices(area), 0.0, pitch * 0.75_f64.sqrt());
    let inside = scan.inside(edges(area));
    let mut places = Vec::new();
    for row in 0..scan.rows {
        let shift = 0.5 * (row % 2) as f64;
        for span in inside.row(row) {
            let [first, end] = span.map(|along| (along / pitch - shift).ceil() as i64);
            places.extend(
                (first..end).map(|column| scan.place(row, (column as f64 + shift) * pitch)),
            );
        }
    }
    places.retain(|&at| {
        site.reachable.contains(at) && site.walls.within(at, pitch / 3.0).next().is_none()
    });
    places
}

fn links(site: &Site, tiling: &Tiling, beside: &[Vec<usize>], tile: usize) -> Vec<Link> {
    let Some(from) = tiling.tiles[tile].stand else { return Vec::new() };
    let (mut near, mut searched) = (vec![tile], 0);
    for _ in 0..HOPS {
        for index in std::mem::replace(&mut searched, near.len())..searched {
            for &next in &beside[near[index]] {
                if !near.contains(&next) {
                    near.push(next);
                }
            }
        }
    }
    let link = |&other: &usize| {
        let to = tiling.tiles[other].stand?;
        let is_linked = beside[tile].contains(&other) || site.is_clear(from, to);
        is_linked.then(|| Link { to: other as u32, metres: (to - from).norm() as f32 })
    };
    near[1..].iter().filter_map(link).collect()
}
