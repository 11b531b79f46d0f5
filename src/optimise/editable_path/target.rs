//! Finds the penalty on gaps at which a route just meets the coverage target.

use super::EditablePath;
use crate::PlanError;
use crate::geometry::{Point, Segment, corners_only, segments};
use crate::optimise::{Candidates, Measured, Next, Schedule};
use crate::progress::Budget;
use crate::task::Task;
use rstar::RTree;
use rstar::primitives::GeomWithData;

const SPECK_ROUNDS: usize = 4;
/// A route that misses less than this many times what is allowed is made good by moving corners
/// alone, at so many times the penalty on gaps, and by so many times what it lacks.
const NEARLY: f64 = 1.2;
const STRETCHING_PENALTY: f64 = 2.0;
const STRETCHING_MARGIN: f64 = 1.3;
/// In sensor radii: the step that resting corners wake with, the least worth of a gap that gets a
/// detour, and how far short of its gap a forced spur stops.
const WAKING_STEP: f64 = 0.1;
const LEAST_GAP_WORTH: f64 = 0.15;
const SPUR_SHORT: f64 = 0.8;

impl<'a> EditablePath<'a> {
    /// One round of every kind of edit.
    pub fn polish(&mut self, budget: &Budget) {
        self.drop_corners(budget);
        self.nudge(WAKING_STEP, budget);
        self.fill_worthy_gaps(budget);
        self.nudge(0.0, budget);
    }

    /// The edits that change the most, without the fine work.
    pub fn tidy(&mut self, budget: &Budget) {
        self.drop_corners(budget);
        self.fill_worthy_gaps(budget);
    }

    /// Adds detours until the target is met, if they can meet it, and moves nothing.
    pub fn close_gaps(&mut self, task: &Task) -> Result<Measured, PlanError> {
        let mut found = Candidates::new(task, self.measured(task));
        found.meet_target(Schedule::DETOURS, |round, found| {
            self.fill_worthy_gaps(task.budget);
            found.add(match self.grid.unseen_area() > 0.0 {
                true => self.measured(task),
                false => self.without_specks(task),
            });
            self.penalties.unseen_area *= round.factor;
            Ok(Next::Continue)
        })?;
        Ok(found.into_chosen())
    }

    pub fn measured(&self, task: &Task) -> Measured {
        Measured::new(task, self.points(), self.penalties)
    }

    fn fill_worthy_gaps(&mut self, budget: &Budget) {
        let least_area = LEAST_GAP_WORTH * self.site.scale / self.penalties.unseen_area;
        self.fill_gaps(least_area, budget);
    }

    fn without_specks(&mut self, task: &Task) -> Measured {
        self.see_specks(
            &task.evaluator.largest_gaps(&self.points(), task.allowed_miss()),
            task.budget,
        );
        self.measured(task)
    }

    /// The route with its corners moved just far enough to meet the target, which it nearly does.
    fn stretched(&self, task: &Task, shortfall: f64) -> Option<Measured> {
        let mut path = self.clone();
        let lacking =
            task.spare_area() * (STRETCHING_MARGIN * shortfall / task.allowed_miss() + 0.01);
        path.penalties.unseen_area *= STRETCHING_PENALTY;
        path.nudge_until(WAKING_STEP, self.grid.unseen_area() - lacking, task.budget);
        Some(Measured::new(task, path.points(), self.penalties))
            .filter(|route| route.shortfall == 0.0)
    }

    /// The routes on the way to the target.
    pub fn meet_target(&mut self, task: &Task<'a>) -> Result<Candidates<'a>, PlanError> {
        let mut found = Candidates::new(task, self.measured(task));
        found.meet_target(Schedule::CORNERS, |round, found| {
            self.penalties.unseen_area *= round.factor;
            self.polish(task.budget);
            let latest = self.measured(task);
            let is_nearly_met =
                latest.shortfall > 0.0 && latest.missed < NEARLY * task.allowed_miss();
            let stretched = is_nearly_met.then(|| self.stretched(task, latest.shortfall)).flatten();
            found.add(stretched.unwrap_or(latest));
            Ok(Next::Continue)
        })?;
        for _ in 0..SPECK_ROUNDS {
            if found.wants_more() {
                found.add(self.without_specks(task));
            }
        }
        while found.wants_more() {
            let best = found.chosen();
            let forced = Measured::new(task, add_spurs(task, &best.route), best.penalties);
            if forced.shortfall >= best.shortfall {
                break;
            }
            found.add(forced);
        }
        Ok(found)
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
