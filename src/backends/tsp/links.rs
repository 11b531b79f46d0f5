//! Ordering strokes as a travelling-salesman problem. Each end of a stroke is a node, tied to the
//! other end, so the heading at a node is known and a link's cost can include its turns.

use super::roadmap::Roadmap;
use crate::PlanError;
use crate::backends::tour::{self, Effort, Problem};
use crate::geometry::{Point, Segment, rough_angle_between, segments};
use crate::progress::Budget;
use crate::world::Site;
use rustc_hash::FxHashMap;

/// Radians, for a link whose exact path is not known.
const TYPICAL_TURNING: f64 = 3.0;
const HOME: usize = 1;
const FINISH: usize = 0;

/// The ends of `strokes` in the quickest order found, from home to the finish.
pub fn order(
    site: &Site,
    (home, finish): (Point, Option<Point>),
    strokes: &[Segment],
    radian: f64,
    effort: Effort,
    budget: &Budget,
) -> Result<Vec<Point>, PlanError> {
    // A stroke from the finish back to home closes the cycle.
    let mut ends = vec![(finish, Point::zeros()), (Some(home), Point::zeros())];
    for stroke in strokes {
        ends.extend([(Some(stroke.from), -stroke.vector()), (Some(stroke.to), stroke.vector())]);
    }
    let places: Vec<_> = ends.iter().map(|end| end.0.unwrap_or(home)).collect();
    let roadmap =
        &Roadmap::new(site, &places, (1..=strokes.len()).map(|n| [2 * n, 2 * n + 1]), budget)?;
    let mut links = Links { site, roadmap, ends: &ends, radian, known: FxHashMap::default() };
    let mut tour = tour::solve(&mut links, effort, budget);
    let home = tour.iter().position(|&node| node == HOME).unwrap_or(0);
    tour.rotate_left(home);
    if tour[1] == FINISH {
        tour[1..].reverse();
    }
    Ok(tour.into_iter().filter_map(|node| ends[node].0).collect())
}

#[derive(Clone, Copy)]
enum Known {
    Exactly(f64),
    Above(f64),
}

#[derive(Clone)]
struct Links<'a> {
    site: &'a Site,
    roadmap: &'a Roadmap,
    /// Each node's place, and the heading with which a vehicle leaves its stroke there.
    ends: &'a [(Option<Point>, Point)],
    radian: f64,
    known: FxHashMap<[u32; 2], Known>,
}

impl Links<'_> {
    fn travel(&self, from: usize, to: usize, path: &[Point]) -> f64 {
        let (mut heading, mut length, mut angle) = (self.ends[from].1, 0.0, 0.0);
        for step in
            segments(path).map(|segment| segment.vector()).filter(|step| *step != Point::zeros())
        {
            length += step.norm();
            angle += rough_angle_between(std::mem::replace(&mut heading, step), step);
        }
        length + self.radian * (angle + rough_angle_between(heading, -self.ends[to].1))
    }
}

impl Problem for Links<'_> {
    fn nodes(&self) -> usize {
        self.ends.len()
    }

    fn place(&self, node: usize) -> Option<Point> {
        self.ends[node].0
    }

    fn cost(&mut self, from: usize, to: usize, limit: f64) -> f64 {
        let (from, to) = (from.min(to), from.max(to));
        let (Some(start), Some(end)) = (self.place(from), self.place(to)) else { return 0.0 };
        if from ^ 1 == to {
            return 0.0;
        }
        // The joins are seldom half as long again as the true way.
        if (end - start).norm() > limit
            || self.roadmap.at_least(from, to) > 1.5 * limit + self.site.radius
        {
            return f64::INFINITY;
        }
        let key = [from as u32, to as u32];
        let reach = match self.known.get(&key) {
            Some(&Known::Exactly(cost)) => return cost,
            Some(&Known::Above(least)) if least >= limit => return f64::INFINITY,
            // Looking farther than asked saves searching again for each slightly higher limit.
            _ => 1.5 * limit,
        };
        let cost = match self.roadmap.paths.get(&[from, to]) {
            Some(path) => Some(self.travel(from, to, path)),
            None if self.site.is_clear(start, end) => Some(self.travel(from, to, &[start, end])),
            None => self
                .roadmap
                .distance(from, to, reach)
                .map(|metres| metres + TYPICAL_TURNING * self.radian),
        };
        self.known.insert(key, cost.map_or(Known::Above(reach), Known::Exactly));
        cost.unwrap_or(f64::INFINITY)
    }

    fn partner(&self, node: usize) -> Option<usize> {
        Some(node ^ 1)
    }

    fn near(&self, node: usize, count: usize) -> Option<Vec<usize>> {
        let nodes = self.roadmap.outward(node, |_| 0.0).map(|(other, _)| other);
        Some(nodes.filter(|&other| self.place(other).is_some()).take(count).collect())
    }
}
