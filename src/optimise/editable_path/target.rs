//! Finds the penalty on gaps at which a route just meets the coverage target.

use super::{EditablePath, Penalties};
use crate::PlanError;
use crate::geometry::{Point, Segment, corners_only, segments};
use crate::progress::{Budget, Stage};
use crate::task::Task;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::cmp::Ordering;

const MOST_ROUNDS: usize = 10;
const SPECK_ROUNDS: usize = 4;
/// Shares of the allowed miss: the one aimed at, the least that is close enough, and the least that
/// will do once the route has stopped getting quicker.
const AIM: f64 = 1.0;
const CLOSE: f64 = 0.85;
const CLOSE_WHEN_SETTLED: f64 = 0.6;
/// A route that misses less than this many times what is allowed is made good by moving corners
/// alone, at so many times the penalty on gaps, and by so many times what it lacks.
const NEARLY: f64 = 1.2;
const STRETCHING_PENALTY: f64 = 2.0;
const STRETCHING_MARGIN: f64 = 1.3;
/// A round that keeps more than this share of the travel has gained nothing.
const SETTLED: f64 = 0.999;
/// How far the penalty on gaps may fall or rise in one round.
const PENALTY_FALL: f64 = 0.5;
const PENALTY_RISE: f64 = 2.5;
/// In sensor radii: the step that resting corners wake with, the least worth of a gap that gets a
/// detour, and how far short of its gap a forced spur stops.
const WAKING_STEP: f64 = 0.1;
const LEAST_GAP_WORTH: f64 = 0.15;
const SPUR_SHORT: f64 = 0.8;

/// A route that has been measured against the target.
#[derive(Clone)]
pub struct Finished {
    pub route: Vec<Point>,
    /// The penalties that it is in balance with.
    pub penalties: Penalties,
    /// Percent.
    pub missed: f64,
    /// Percent missed beyond what the target allows.
    pub shortfall: f64,
    pub travel: f64,
}

impl Finished {
    pub fn new(task: &Task, route: Vec<Point>, penalties: Penalties) -> Self {
        let missed = task.evaluator.missed_percent(&route);
        let shortfall = (missed - task.allowed_miss()).max(0.0);
        let travel = penalties.travel(task.site, &route);
        Self { route, penalties, missed, shortfall, travel }
    }

    /// The one nearer to the target comes first, or else the quicker.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.shortfall.total_cmp(&other.shortfall).then(self.travel.total_cmp(&other.travel))
    }

    pub fn keep_better(&mut self, other: Self) {
        if other.compare(self).is_lt() {
            *self = other;
        }
    }
}

impl EditablePath<'_> {
    /// One round of every kind of edit.
    pub fn polish(&mut self, budget: &Budget) {
        self.drop_corners(budget);
        self.nudge(WAKING_STEP, budget);
        self.fill_gaps(LEAST_GAP_WORTH * self.site.scale / self.penalties.unseen_area, budget);
        self.nudge(0.0, budget);
    }

    /// The edits that change the most, without the fine work.
    pub fn tidy(&mut self, budget: &Budget) {
        self.drop_corners(budget);
        self.fill_gaps(LEAST_GAP_WORTH * self.site.scale / self.penalties.unseen_area, budget);
    }

    /// Adds detours until the target is met, if they can meet it, and moves nothing.
    pub fn close_gaps(&mut self, task: &Task) -> Result<Finished, PlanError> {
        let mut latest = Finished::new(task, self.points(), self.penalties);
        for _ in 0..MOST_ROUNDS {
            task.budget.check()?;
            if latest.shortfall == 0.0 || task.budget.is_spent() {
                break;
            }
            self.fill_gaps(
                LEAST_GAP_WORTH * self.site.scale / self.penalties.unseen_area,
                task.budget,
            );
            latest = match self.grid.unseen_area() > 0.0 {
                true => Finished::new(task, self.points(), self.penalties),
                false => self.without_specks(task),
            };
            self.penalties.unseen_area *= PENALTY_RISE;
        }
        Ok(latest)
    }

    fn without_specks(&mut self, task: &Task) -> Finished {
        self.see_specks(
            &task.evaluator.largest_gaps(&self.points(), task.allowed_miss()),
            task.budget,
        );
        Finished::new(task, self.points(), self.penalties)
    }

    /// The route with its corners moved just far enough to meet the target, which it nearly does.
    fn stretched(&self, task: &Task, shortfall: f64) -> Option<Finished> {
        let mut path = self.clone();
        let lacking =
            task.spare_area() * (STRETCHING_MARGIN * shortfall / task.allowed_miss() + 0.01);
        path.penalties.unseen_area *= STRETCHING_PENALTY;
        path.nudge_until(WAKING_STEP, self.grid.unseen_area() - lacking, task.budget);
        Some(Finished::new(task, path.points(), self.penalties))
            .filter(|route| route.shortfall == 0.0)
    }

    /// The quickest route found that meets the target, or failing that, the most complete.
    pub fn meet_target(&mut self, task: &Task) -> Result<Finished, PlanError> {
        let allowed = task.allowed_miss();
        let mut best = Finished::new(task, self.points(), self.penalties);
        let mut missed = best.missed;
        for round in 0..MOST_ROUNDS {
            task.budget.advance(Stage::Improving, round as f64 / 20.0)?;
            let is_close = missed <= allowed && missed >= CLOSE * allowed;
            if (is_close && round > 0) || task.budget.is_spent() {
                break;
            }
            // The small terms keep the ratio finite when nothing is missed or allowed.
            let excess = (missed + 1e-3) / (AIM * allowed + 1e-4);
            self.penalties.unseen_area *= excess.clamp(PENALTY_FALL, PENALTY_RISE);
            self.polish(task.budget);
            let mut latest = Finished::new(task, self.points(), self.penalties);
            if latest.shortfall > 0.0 && latest.missed < NEARLY * allowed {
                latest = self.stretched(task, latest.shortfall).unwrap_or(latest);
            }
            missed = latest.missed;
            let has_settled =
                latest.shortfall + best.shortfall == 0.0 && latest.travel > SETTLED * best.travel;
            best.keep_better(latest);
            if has_settled && missed >= CLOSE_WHEN_SETTLED * allowed {
                break;
            }
        }
        for _ in 0..SPECK_ROUNDS {
            if best.shortfall == 0.0 || task.budget.is_spent() {
                break;
            }
            best.keep_better(self.without_specks(task));
        }
        while best.shortfall > 0.0 && !task.budget.is_spent() {
            let forced = Finished::new(task, add_spurs(task, &best.route), best.penalties);
            if forced.shortfall >= best.shortfall {
                break;
            }
            best = forced;
        }
        Ok(best)
    }
}

/// Drives out to the largest gaps and back, whatever that costs, until the target should be met.
fn add_spurs(task: &Task, route: &[Point]) -> Vec<Point> {
    let (site, steps) = (task.site, segments(route).collect::<Vec<_>>());
    let index = RTree::bulk_load(
        steps.iter().enumerate().map(|(n, &step)| GeomWithData::new(step, n)).collect(),
    );
    let mut spurs: Vec<Vec<Vec<Point>>> = vec![Vec::new(); steps.len()];
    let mut tips: RTree<[f64; 2]> = RTree::new();
    for gap in task.evaluator.largest_gaps(route, task.allowed_miss()) {
        let sees_gap = |&tip: &[f64; 2]| site.sensor.sees_from(tip.into(), gap);
        let is_seen = tips.nearest_neighbor(gap.into()).is_some_and(sees_gap);
        let Some(host) = index.nearest_neighbor(gap.into()).filter(|_| !is_seen) else { continue };
        if task.budget.is_spent() {
            break;
        }
        let foot = host.geom().nearest_to(gap);
        let short_of =
            site.reach.nearest_to(gap + (foot - gap).cap_magnitude(SPUR_SHORT * site.scale));
        let tip = if (short_of - gap).norm() < site.sight.half_width() {
            short_of
        } else {
            site.reach.nearest_to(gap)
        };
        tips.insert(tip.into());
        spurs[host.data].extend(site.path_within(foot, tip, f64::INFINITY));
    }
    let mut longer = route[..1].to_vec();
    for (Segment { from, to }, mut spurs) in steps.into_iter().zip(spurs) {
        spurs.sort_by(|a, b| (a[0] - from).norm().total_cmp(&(b[0] - from).norm()));
        longer.extend(spurs.iter().flat_map(|spur| spur.iter().chain(spur.iter().rev())));
        longer.push(to);
    }
    corners_only(&longer, site.slack * 1e-6)
}
