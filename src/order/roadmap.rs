//! Quick estimates of the safe distance between lane ends. An exact path across a cluttered floor
//! takes a millisecond and a tour asks for thousands, so ends are joined exactly only to those
//! beside them, and longer distances are measured along those joins.

use super::delaunay::{Pair, neighbours};
use super::explorer::{Explorer, Join};
use crate::PlanError;
use crate::geometry::{Point, length};
use crate::progress::Budget;
use crate::world::Site;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

const LANDMARKS: usize = 8;
/// A join may be this many times the straight way, plus a detour that starts at so many sensor
/// radii, and grows until every place is joined.
const STRETCH: f64 = 1.2;
const FIRST_DETOUR: f64 = 1.0;
const DETOUR_GROWTH: f64 = 4.0;
/// A join of over this many such detours must be straight. Most that are not cross a wall.
const LONGEST_BENT: f64 = 8.0;
/// The distance left counts this many times, which finds a way sooner and nearly as short.
const GREED: f64 = 1.2;

pub struct Roadmap {
    joins: Vec<Vec<Join>>,
    /// The exact path of each join, from its lower-numbered end.
    pub paths: FxHashMap<Pair, Vec<Point>>,
    /// Each place's distance to a few far-flung ones, which bounds the distance between any two.
    landmarks: Vec<[f32; LANDMARKS]>,
}

impl Roadmap {
    /// `lanes` are pairs of `places` with a clear line between them.
    pub fn new(
        site: &Site,
        places: &[Point],
        lanes: impl Iterator<Item = Pair>,
        budget: &Budget,
    ) -> Result<Self, PlanError> {
        let (joins, landmarks) =
            (vec![Vec::new(); places.len()], vec![[0.0; LANDMARKS]; places.len()]);
        let mut map = Self { joins, paths: FxHashMap::default(), landmarks };
        let mut pieces = UnionFind::new(places.len());
        for [from, to] in lanes {
            map.join([from, to], vec![places[from], places[to]]);
            pieces.union(from, to);
        }
        let (mut pending, mut detour) = (neighbours(places)?, FIRST_DETOUR * site.scale);
        while !pending.is_empty() && detour.is_finite() {
            let path = |&[from, to]: &Pair| {
                budget.check().ok()?;
                let straight = (places[to] - places[from]).norm();
                match straight <= LONGEST_BENT * detour {
                    true => site.path_within(places[from], places[to], STRETCH * straight + detour),
                    false => site
                        .is_clear(places[from], places[to])
                        .then(|| vec![places[from], places[to]]),
                }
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
        let mut explorer = Explorer::new(self.joins.len());
        for index in 0..LANDMARKS {
            for (place, distance) in explorer.outward(&self.joins, landmark, f64::INFINITY, |_| 0.0)
            {
                self.landmarks[place][index] = distance as f32;
                nearest[place] = nearest[place].min(distance);
            }
            landmark =
                (0..nearest.len()).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        }
    }

    /// Every place, nearest to `from` first.
    pub fn around(&self, from: usize, explorer: &mut Explorer) -> impl Iterator<Item = usize> {
        explorer.outward(&self.joins, from, f64::INFINITY, |_| 0.0).map(|(place, _)| place)
    }

    #[inline]
    pub fn at_least(&self, from: usize, to: usize) -> f64 {
        let (from, to) = (&self.landmarks[from], &self.landmarks[to]);
        let gaps: [f32; LANDMARKS] = std::array::from_fn(|index| (from[index] - to[index]).abs());
        gaps.into_iter().fold(0.0, |most, gap| if gap > most { gap } else { most }).into()
    }

    /// The distance along the joins, unless it is well over `limit`.
    pub fn distance(&self, [from, to]: Pair, limit: f64, explorer: &mut Explorer) -> Option<f64> {
        let remaining = |place| GREED * self.at_least(place, to);
        let mut search = explorer.outward(&self.joins, from, GREED * limit, remaining);
        search.find(|&(place, _)| place == to).map(|(_, distance)| distance)
    }
}
