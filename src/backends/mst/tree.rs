//! Kruskal's algorithm over loops of visits. An edge weighs what its splice adds to the contour.

use crate::geometry::{Point, direction, length, rough_angle_between};
use crate::order::delaunay::{Pair, neighbours};
use crate::progress::Budget;
use crate::world::Site;
use crate::{PlanError, Settings, TreeMetric};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Under the anisotropic metric, travel across the lanes costs this much more.
const EPSILON: f64 = 0.3;
/// And a radian of turning costs this many sensor radii.
const TURN_COST: f64 = 0.9;
/// A lattice's visits lie four to a circle, which only slow, exact arithmetic can triangulate.
const SHEAR: f64 = 1e-4;

/// The visits in contour order, beginning with the first visit of the first loop.
pub fn contour(
    site: &Site,
    loops: &[Vec<Point>],
    angle: f64,
    settings: &Settings,
    budget: &Budget,
) -> Result<Vec<Point>, PlanError> {
    let anisotropic = settings.metric == TreeMetric::Anisotropic;
    let mut forest = Forest {
        site,
        visits: loops.concat(),
        links: Vec::new(),
        lane: direction(angle),
        epsilon: if anisotropic { EPSILON } else { 0.0 },
        turn_cost: if anisotropic { TURN_COST * site.scale } else { 0.0 },
        detours: FxHashMap::default(),
    };
    let mut trees = UnionFind::new(forest.visits.len());
    for visits in loops {
        let (first, count) = (forest.links.len(), visits.len());
        for index in 0..count {
            forest.links.push([first + (index + count - 1) % count, first + (index + 1) % count]);
            trees.union(first, first + index);
        }
    }

    // Weights are whole numbers so that equal edges tie, and the seed decides between them.
    let rank = |weight: f64| (weight / site.scale * 1e4).round() as i64;
    let mut random = fastrand::Rng::with_seed(settings.seed);
    let mut queue = BinaryHeap::new();
    let sheared = |&visit: &Point| visit + forest.lane * SHEAR * forest.lane.perp(&visit);
    for pair in neighbours(&forest.visits.iter().map(sheared).collect::<Vec<_>>())? {
        if !trees.equiv(pair[0], pair[1]) {
            budget.check()?;
            queue.push(Reverse((rank(forest.best_splice(pair).weight), random.u32(..), pair)));
        }
    }
    // Splices change their neighbours' weights, and paths round walls are dear to find, so an edge
    // is weighed again at the front of the queue, and goes back if it has become heavier.
    while let Some(Reverse((queued, tie, pair))) = queue.pop() {
        if trees.equiv(pair[0], pair[1]) {
            continue;
        }
        budget.check()?;
        let Splice { weight, others } = forest.best_splice(pair);
        if rank(weight) > queued {
            queue.push(Reverse((rank(weight), tie, pair)));
        } else if forest.learn_detour(pair) || forest.learn_detour(others) {
            queue.push(Reverse((queued, tie, pair)));
        } else {
            forest.splice(pair, others);
            trees.union(pair[0], pair[1]);
        }
    }
    Ok(forest.walk())
}

/// What is known of the way between two visits, as metres more than the straight line.
#[derive(Clone, Copy)]
enum Detour {
    /// The line is blocked, and the path has not been searched for.
    Guessed(f64),
    Exact(f64),
}

/// A way to join the loops of two visits.
struct Splice {
    weight: f64,
    /// A neighbour of each, which are joined too.
    others: Pair,
}

struct Forest<'a> {
    site: &'a Site,
    visits: Vec<Point>,
    /// Each visit's two neighbours on its loop. A lone visit is its own neighbour.
    links: Vec<Pair>,
    lane: Point,
    epsilon: f64,
    turn_cost: f64,
    detours: FxHashMap<Pair, Detour>,
}

impl Forest<'_> {
    fn cost(&self, first: usize, second: usize) -> f64 {
        let step = self.visits[second] - self.visits[first];
        let detour = match self.detours.get(&[first.min(second), first.max(second)]) {
            Some(Detour::Guessed(extra) | Detour::Exact(extra)) => *extra,
            None => 0.0,
        };
        step.norm() + detour + self.epsilon * self.lane.perp(&step).abs()
    }

    /// Finds out more about the way between two visits. Returns whether its cost may have changed.
    fn learn_detour(&mut self, [first, second]: Pair) -> bool {
        let key = [first.min(second), first.max(second)];
        let (from, to) = (self.visits[first], self.visits[second]);
        let detour = match self.detours.get(&key) {
            Some(Detour::Exact(_)) => return false,
            None if self.site.is_clear(from, to) => return false,
            None => Detour::Guessed(self.site.scale),
            Some(&Detour::Guessed(guess)) => {
                let (straight, limit) = ((to - from).norm(), 4.0 * guess);
                match self.site.path_within(from, to, straight + limit) {
                    Some(path) => Detour::Exact(length(&path) - straight),
                    None if limit.is_finite() => Detour::Guessed(limit),
                    None => Detour::Exact(f64::MAX),
                }
            }
        };
        self.detours.insert(key, detour);
        true
    }

    /// The turning that `visit` gains when its neighbour `old` gives way to `new`.
    fn added_turn(&self, visit: usize, old: usize, new: usize) -> f64 {
        let [first, second] = self.links[visit];
        let (kept, here) = (self.visits[first + second - old], self.visits[visit]);
        let turn = |next: usize| rough_angle_between(here - kept, self.visits[next] - here);
        turn(new) - turn(old)
    }

    fn best_splice(&self, [first, second]: Pair) -> Splice {
        let joined = self.cost(first, second);
        let mut best =
            Splice { weight: f64::INFINITY, others: [self.links[first][0], self.links[second][0]] };
        for mine in self.links[first] {
            for theirs in self.links[second] {
                let cut = self.cost(first, mine) + self.cost(second, theirs);
                let weight = joined + self.cost(mine, theirs) - cut;
                if weight < best.weight {
                    best = Splice { weight, others: [mine, theirs] };
                }
            }
        }
        let [mine, theirs] = best.others;
        let turning = self.added_turn(first, mine, second)
            + self.added_turn(second, theirs, first)
            + self.added_turn(mine, first, theirs)
            + self.added_turn(theirs, second, mine);
        Splice { weight: best.weight + self.turn_cost * turning, ..best }
    }

    fn splice(&mut self, [first, second]: Pair, [mine, theirs]: Pair) {
        let changes = [
            (first, mine, second),
            (second, theirs, first),
            (mine, first, theirs),
            (theirs, second, mine),
        ];
        for (visit, old, new) in changes {
            let links = &mut self.links[visit];
            links[usize::from(links[0] != old)] = new;
        }
    }

    fn walk(&self) -> Vec<Point> {
        let (mut previous, mut current) = (self.links[0][0], 0);
        let step = |_| {
            let here = current;
            (previous, current) = (here, self.links[here][0] + self.links[here][1] - previous);
            self.visits[here]
        };
        (0..self.visits.len()).map(step).collect()
    }
}
