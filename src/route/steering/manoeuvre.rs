//! Finds a drivable way between two poses that no single Dubins curve joins safely: an A* search
//! over short arcs (hybrid A*), guided by the shortest safe path.

use super::{Curve, Move, Pose, Steering};
use crate::geometry::{Point, Segment, segments, simplified};
use crate::progress::Budget;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

const HEADINGS: f64 = 20.0;
const STEP: f64 = TAU / HEADINGS;
const MOVES: [Move; 3] = [
    Move { side: 0.0, length: STEP },
    Move { side: 1.0, length: STEP },
    Move { side: -1.0, length: STEP },
];
const CELLS_PER_RADIUS: f64 = 5.0;
/// The search gives up after this many poses, and so many more for each radius of the way.
const LEAST_EXPANSIONS: usize = 2500;
const EXPANSIONS_PER_RADIUS: f64 = 100.0;
/// Each end is first searched from for this many poses, which shows if it is shut in.
const GLANCE: usize = 300;
/// An arc costs this much more than a straight.
const ARC_SURCHARGE: f64 = 0.1;
/// The distance left counts this many times, which finds a way sooner but not the shortest.
const GREED: f64 = 1.6;
/// Within this many radii of the goal, a single curve to it is tried more often.
const NEAR_GOAL: f64 = 6.0;
const ARRIVAL_HEADINGS: u8 = 16;

/// Where to get to. With no angle, any heading will do.
#[derive(Clone, Copy)]
pub struct Goal {
    pub point: Point,
    pub angle: Option<f64>,
}

impl From<Pose> for Goal {
    fn from(pose: Pose) -> Self {
        Self { point: pose.point, angle: Some(pose.angle) }
    }
}

/// Why no way was found.
#[derive(Clone, Copy, PartialEq)]
pub enum NoWay {
    /// The vehicle cannot get away from where it starts.
    Trapped,
    NotFound,
}

struct Node {
    at: Pose,
    cost: f64,
    previous: Option<Arrival>,
    /// The guide's segment that it is nearest to.
    progress: usize,
}

#[derive(Clone, Copy)]
struct Arrival {
    from_node: usize,
    by: Move,
}

impl Steering<'_> {
    /// The shortest single curve to `goal`.
    pub fn shot(&self, from: Pose, goal: Goal) -> Option<Curve> {
        let arriving = |angle| self.curve(from, Pose { point: goal.point, angle });
        match goal.angle {
            Some(angle) => arriving(angle),
            None if from.point == goal.point => Some(Curve::straight(from.point, from)),
            None => {
                let direct = crate::geometry::heading(goal.point - from.point);
                let angle = |n| direct + f64::from(n) * TAU / f64::from(ARRIVAL_HEADINGS);
                shortest((0..ARRIVAL_HEADINGS).map(angle).filter_map(arriving))
            }
        }
    }

    /// A drivable way from any of `starts`, which share one point, to `goal`.
    pub fn manoeuvre(&self, starts: &[Pose], goal: Goal, budget: &Budget) -> Result<Curve, NoWay> {
        if let Some(curve) = shortest(starts.iter().filter_map(|&start| self.shot(start, goal))) {
            return Ok(curve);
        }
        let mut path = self.site.path(starts[0].point, goal.point);
        if path.is_empty() {
            return Err(NoWay::NotFound);
        }
        let guide = Guide::new(&path, self.radius);
        match self.search(starts, goal, &guide, GLANCE, budget) {
            Err(NoWay::NotFound) => {}
            outcome => return outcome,
        }
        if let (Some(angle), [start]) = (goal.angle, starts) {
            path.reverse();
            let (from, guide) =
                (Pose { point: goal.point, angle }.reversed(), Guide::new(&path, self.radius));
            match self.search(&[from], start.reversed().into(), &guide, GLANCE, budget) {
                Ok(back) => return Ok(back.reversed(from)),
                Err(NoWay::Trapped) => return Err(NoWay::NotFound),
                Err(NoWay::NotFound) => {}
            }
        }
        let allowance = (EXPANSIONS_PER_RADIUS * guide.remaining[0] / self.radius) as usize;
        self.search(starts, goal, &guide, LEAST_EXPANSIONS + allowance, budget)
    }

    fn search(
        &self,
        starts: &[Pose],
        goal: Goal,
        guide: &Guide,
        expansions: usize,
        budget: &Budget,
    ) -> Result<Curve, NoWay> {
        let mut nodes: Vec<_> =
            starts.iter().map(|&at| Node { at, cost: 0.0, previous: None, progress: 0 }).collect();
        let mut queue: BinaryHeap<_> = (0..nodes.len()).map(|node| Reverse((0, node))).collect();
        let (mut seen, mut points) = (FxHashSet::default(), Vec::new());
        for expanded in 0..expansions {
            budget.check().or(Err(NoWay::NotFound))?;
            let Reverse((_, index)) = queue.pop().ok_or(NoWay::Trapped)?;
            let Node { at, cost, progress, .. } = nodes[index];
            if expanded % self.shot_period(at, goal) == 1 && self.shot(at, goal).is_some() {
                return self.smoothed(&nodes, index, goal).ok_or(NoWay::NotFound);
            }
            for step in MOVES {
                points.clear();
                points.push(at.point);
                let next = self.drive(at, step, &mut points);
                let cell = self.cell_of(next);
                if !seen.contains(&cell) && self.is_clear(&points) {
                    seen.insert(cell);
                    let cost =
                        cost + step.length * self.radius * (1.0 + ARC_SURCHARGE * step.side.abs());
                    let (left, progress) = guide.estimate(next.point, progress);
                    queue.push(Reverse(((cost + GREED * left).to_bits(), nodes.len())));
                    let previous = Some(Arrival { from_node: index, by: step });
                    nodes.push(Node { at: next, cost, previous, progress });
                }
            }
        }
        Err(NoWay::NotFound)
    }

    /// How many poses pass between tries of a single curve. One with a free heading is dearer.
    fn shot_period(&self, at: Pose, goal: Goal) -> usize {
        let period = if goal.angle.is_some() { 2 } else { 8 };
        let is_near = (goal.point - at.point).norm() < NEAR_GOAL * self.radius;
        if is_near { period } else { 8 * period }
    }

    /// Poses in one cell of place and heading count as the same.
    fn cell_of(&self, pose: Pose) -> [i64; 3] {
        let cell = pose.point / self.radius * CELLS_PER_RADIUS;
        let heading = ((pose.angle / STEP).round() as i64).rem_euclid(HEADINGS as i64);
        [cell.x as i64, cell.y as i64, heading]
    }

    /// Replaces runs of the search's short moves by single curves.
    fn smoothed(&self, nodes: &[Node], last: usize, goal: Goal) -> Option<Curve> {
        let chain =
            std::iter::successors(Some(last), |&node| Some(nodes[node].previous?.from_node));
        let mut chain: Vec<_> = chain.map(|node| &nodes[node]).collect();
        chain.reverse();
        let start = chain[0].at;
        let mut way = Curve { to: start, points: vec![start.point], turns: Vec::new() };
        let mut done = 0;
        while done + 1 < chain.len() {
            let skips =
                std::iter::successors(Some(chain.len() - 1 - done), |skip| Some(skip * 3 / 4));
            let shortcut = skips.take_while(|&skip| skip > 2).find_map(|skip| {
                let (from, to) = (chain[done], chain[done + skip]);
                self.curve(from.at, to.at)
                    .filter(|curve| curve.length() <= to.cost - from.cost)
                    .map(|curve| (skip, curve))
            });
            let (skip, curve) = match shortcut {
                Some(shortcut) => shortcut,
                None => (1, self.safe_move(chain[done].at, chain[done + 1].previous?.by)?),
            };
            way.append(curve);
            done += skip;
        }
        way.append(self.shot(nodes[last].at, goal)?);
        Some(way)
    }
}

fn shortest(curves: impl Iterator<Item = Curve>) -> Option<Curve> {
    curves.min_by(|a, b| a.length().total_cmp(&b.length()))
}

struct Guide {
    steps: Vec<Segment>,
    /// The length from the start of each step to the goal.
    remaining: Vec<f64>,
}

impl Guide {
    fn new(path: &[Point], radius: f64) -> Self {
        let steps: Vec<_> = segments(&simplified(path, radius / 8.0)).collect();
        let mut left: f64 = steps.iter().map(Segment::length).sum();
        let remaining = steps.iter().map(|step| {
            left -= step.length();
            left + step.length()
        });
        Self { remaining: remaining.collect(), steps }
    }

    /// The distance left from `point`, and its nearest step, which is looked for about `progress`.
    fn estimate(&self, point: Point, progress: usize) -> (f64, usize) {
        let near = progress.saturating_sub(1)..(progress + 2).min(self.steps.len());
        let distance = |&step: &usize| self.steps[step].squared_distance_to(point);
        let step =
            near.rev().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(progress);
        let Segment { from, to } = self.steps[step];
        ((to - point).norm() + (self.remaining[step] - (to - from).norm()).max(0.0), step)
    }
}
