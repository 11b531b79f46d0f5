//! Ordering strokes as a travelling-salesman problem. Each end of a stroke is a node, tied to the
//! other end, so the heading at a node is known and a link's cost can include its turns.

use super::roadmap::Roadmap;
use crate::PlanError;
use crate::backends::tour::{self, Effort, Problem};
use crate::geometry::{Point, Segment, direction, rough_angle_between, segments};
use crate::progress::Budget;
use crate::route::turning::{Bearing, Steering};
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
    Job { site, steering: None, heading: Point::zeros(), home, finish, radian }
        .solve(strokes, effort, budget)
}

/// The same, for a vehicle that needs room to turn.
pub fn order_with_turns(
    steering: Steering,
    strokes: &[Segment],
    radian: f64,
    effort: Effort,
    budget: &Budget,
) -> Result<Vec<Point>, PlanError> {
    let site = steering.site;
    let heading = site.heading.map(direction).unwrap_or_default();
    Job { site, steering: Some(steering), heading, home: site.home, finish: site.finish, radian }
        .solve(strokes, effort, budget)
}

struct Job<'a> {
    site: &'a Site,
    steering: Option<Steering<'a>>,
    heading: Point,
    home: Point,
    finish: Option<Point>,
    radian: f64,
}

impl Job<'_> {
    fn solve(
        self,
        strokes: &[Segment],
        effort: Effort,
        budget: &Budget,
    ) -> Result<Vec<Point>, PlanError> {
        let Self { site, steering, heading, home, finish, radian } = self;
        // A stroke from the finish back to home closes the cycle.
        let mut ends = vec![(finish, Point::zeros()), (Some(home), heading)];
        for stroke in strokes {
            ends.extend([
                (Some(stroke.from), -stroke.vector()),
                (Some(stroke.to), stroke.vector()),
            ]);
        }
        let places: Vec<_> = ends.iter().map(|end| end.0.unwrap_or(home)).collect();
        let roadmap =
            &Roadmap::new(site, &places, (1..=strokes.len()).map(|n| [2 * n, 2 * n + 1]), budget)?;
        let most_lead =
            places.iter().map(|&place| site.motion.lead(place)).fold(f64::MIN, f64::max);
        let mut links = Links {
            site,
            steering,
            most_lead,
            roadmap,
            ends: &ends,
            radian,
            known: FxHashMap::default(),
        };
        let mut tour = tour::solve(&mut links, effort, budget);
        let home = tour.iter().position(|&node| node == HOME).unwrap_or(0);
        tour.rotate_left(home);
        if tour[1] == FINISH {
            tour[1..].reverse();
        }
        Ok(tour.into_iter().filter_map(|node| ends[node].0).collect())
    }
}

#[derive(Clone, Copy)]
enum Known {
    Exactly(f64),
    Above(f64),
}

#[derive(Clone)]
struct Links<'a> {
    site: &'a Site,
    steering: Option<Steering<'a>>,
    /// How far down the current the farthest node is.
    most_lead: f64,
    roadmap: &'a Roadmap,
    /// Each node's place, and the heading with which a vehicle leaves its stroke there.
    ends: &'a [(Option<Point>, Point)],
    radian: f64,
    known: FxHashMap<[u32; 2], Known>,
}

impl Links<'_> {
    /// The cost of the safe Dubins curve, or failing that, `plain` and a manoeuvre at each end.
    fn with_turns(&self, from: usize, to: usize, [start, end]: [Point; 2], plain: f64) -> f64 {
        let (leaving, arriving) = (self.ends[from].1, -self.ends[to].1);
        let Some(steering) = self.steering.filter(|_| leaving != Point::zeros()) else {
            return plain;
        };
        let curve = steering.curve(Bearing::along(start, leaving), Bearing::along(end, arriving));
        let turns =
            rough_angle_between(leaving, end - start) + rough_angle_between(end - start, arriving);
        curve.map_or(plain + (4.0 + turns) * steering.radius, |curve| {
            self.travel(from, to, &curve.points)
        })
    }

    fn travel(&self, from: usize, to: usize, path: &[Point]) -> f64 {
        let (mut heading, mut length, mut angle) = (self.ends[from].1, 0.0, 0.0);
        for step in
            segments(path).map(|segment| segment.vector()).filter(|step| *step != Point::zeros())
        {
            length += self.site.motion.effort(step);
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
        let Some(end) = self.place(to).filter(|_| from ^ 1 != to) else { return 0.0 };
        // An open route does best to end down the current.
        let Some(start) = self.place(from) else {
            return self.most_lead - self.site.motion.lead(end);
        };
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
        let cost = cost.map(|cost| self.with_turns(from, to, [start, end], cost));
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
