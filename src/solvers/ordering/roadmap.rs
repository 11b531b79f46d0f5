//! Quick estimates of the safe distance between stroke ends. An exact path across a cluttered floor
//! takes a millisecond and a tour asks for thousands, so ends are joined exactly only to those
//! beside them, and longer distances are measured along those joins.

use crate::PlanError;
use crate::geometry::{Point, length};
use crate::progress::Budget;
use crate::solvers::delaunay::{Pair, neighbours};
use crate::world::Site;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const LANDMARKS: usize = 8;
/// A join may be this many times the straight way, plus a detour that starts at so many sensor
/// radii, and grows until every place is joined.
const STRETCH: f64 = 1.2;
const FIRST_DETOUR: f64 = 3.0;
const DETOUR_GROWTH: f64 = 3.0;

pub struct Roadmap {
    joins: Vec<Vec<(usize, f64)>>,
    /// The exact path of each join, from its lower-numbered end.
    pub paths: FxHashMap<Pair, Vec<Point>>,
    /// Each place's distance to a few far-flung ones, which bounds the distance between any two.
    landmarks: Vec<[f64; LANDMARKS]>,
}

impl Roadmap {
    /// `strokes` are pairs of `places` with a clear line between them.
    pub fn new(
        site: &Site,
        places: &[Point],
        strokes: impl Iterator<Item = Pair>,
        budget: &Budget,
    ) -> Result<Self, PlanError> {
        let (joins, landmarks) =
            (vec![Vec::new(); places.len()], vec![[0.0; LANDMARKS]; places.len()]);
        let mut map = Self { joins, paths: FxHashMap::default(), landmarks };
        let mut pieces = UnionFind::new(places.len());
        for [from, to] in strokes {
            map.join([from, to], vec![places[from], places[to]]);
            pieces.union(from, to);
        }
        let (mut pending, mut detour) = (neighbours(places)?, FIRST_DETOUR * site.scale);
        while !pending.is_empty() && detour.is_finite() {
            let path = |&[from, to]: &Pair| {
                budget.check().ok()?;
                site.path_within(
                    places[from],
                    places[to],
                    STRETCH * (places[to] - places[from]).norm() + detour,
                )
            };
            let found: Vec<_> = pending.par_iter().with_min_len(64).map(path).collect();
            budget.check()?;
            for (&pair, path) in
                pending.iter().zip(found).filter_map(|(pair, path)| Some((pair, path?)))
            {
                map.join(pair, path);
                pieces.union(pair[0], pair[1]);
            }
            pending.retain(|&[from, to]| !pieces.equiv(from, to));
            detour *= DETOUR_GROWTH;
        }
        map.place_landmarks();
        Ok(map)
    }

    fn join(&mut self, [from, to]: Pair, path: Vec<Point>) {
        self.joins[from].push((to, length(&path)));
        self.joins[to].push((from, length(&path)));
        self.paths.insert([from, to], path);
    }

    /// Each landmark is the place farthest from those before it.
    fn place_landmarks(&mut self) {
        let (mut nearest, mut landmark) = (vec![f64::MAX; self.joins.len()], 0);
        for index in 0..LANDMARKS {
            let distances: Vec<_> = self.outward(landmark, |_| 0.0).collect();
            for (place, distance) in distances {
                self.landmarks[place][index] = distance;
                nearest[place] = nearest[place].min(distance);
            }
            landmark =
                (0..nearest.len()).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        }
    }

    /// Places with their distance from `from`, in order of that distance plus `remaining`.
    pub fn outward(
        &self,
        from: usize,
        remaining: impl Fn(usize) -> f64,
    ) -> impl Iterator<Item = (usize, f64)> {
        let mut best = FxHashMap::from_iter([(from, 0.0)]);
        let mut queue = BinaryHeap::from([Reverse((0, 0_u64, from))]);
        std::iter::from_fn(move || {
            loop {
                let Reverse((_, bits, place)) = queue.pop()?;
                let distance = f64::from_bits(bits);
                if best[&place] < distance {
                    continue;
                }
                for &(next, step) in &self.joins[place] {
                    let known = best.entry(next).or_insert(f64::INFINITY);
                    if distance + step < *known * (1.0 - 1e-12) {
                        *known = distance + step;
                        queue.push(Reverse((
                            (*known + remaining(next)).to_bits(),
                            known.to_bits(),
                            next,
                        )));
                    }
                }
                return Some((place, distance));
            }
        })
    }

    #[inline]
    pub fn at_least(&self, from: usize, to: usize) -> f64 {
        let gaps = self.landmarks[from].iter().zip(&self.landmarks[to]);
        gaps.fold(0.0, |most, (first, second)| f64::max(most, (first - second).abs()))
    }

    /// The distance along the joins, if it is at most `limit`.
    pub fn distance(&self, from: usize, to: usize, limit: f64) -> Option<f64> {
        let search = self.outward(from, |place| self.at_least(place, to));
        let mut within =
            search.take_while(|&(place, distance)| distance + self.at_least(place, to) <= limit);
        within.find(|&(place, _)| place == to).map(|(_, distance)| distance)
    }
}
