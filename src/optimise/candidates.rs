//! The one penalty loop. Every edit trades travel against a penalty on what stays unseen. This
//! steers that penalty until a route just meets the coverage target, and chooses among the routes.

use crate::PlanError;
use crate::geometry::Point;
use crate::measure::ratio;
use crate::progress::{Budget, Stage};
use crate::task::Task;
use crate::task::tuning::{
    CLOSE_WHEN_SETTLED, DEAREST_AREA, DEAREST_ASKED_FOR, DEAREST_IN_VAIN, FEW_LOOPS,
    MOST_FOR_THE_REST, MOST_LEFT, SETTLED, Schedule,
};
use std::cmp::Ordering;

/// A route, or a fleet's routes, measured against the target.
#[derive(Clone)]
pub struct Measured<R = Vec<Point>> {
    pub route: R,
    /// Percent.
    pub missed: f64,
    /// Percent missed beyond what the target allows.
    pub shortfall: f64,
    /// Metres, with the penalty on the turns.
    pub travel: f64,
    /// Metres, without it.
    pub length: f64,
}

impl<R> Measured<R> {
    pub fn missing(task: &Task, missed: f64, route: R, [length, travel]: [f64; 2]) -> Self {
        Self { route, missed, shortfall: (missed - task.allowed_miss()).max(0.0), travel, length }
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

/// What an improver is asked to do next.
#[derive(Clone, Copy)]
pub struct Round {
    pub number: usize,
    /// On the gap penalty.
    pub factor: f64,
}

/// Every route that has been found for one task. There is at least one.
pub struct Candidates<'a, R = Vec<Point>> {
    routes: Vec<Measured<R>>,
    budget: &'a Budget,
    /// Percent.
    allowed_miss: f64,
    /// The percent that earlier tracks have left to see.
    unseen_at_first: f64,
    /// The metres that stopping short of the target must save, which are infinite if it may not.
    least_saving: f64,
    /// See `DEAREST_IN_VAIN`.
    dearest: f64,
}

impl<'a, R> Candidates<'a, R> {
    pub fn new(task: &Task<'a>, first: Measured<R>) -> Self {
        let (site, sheet) = (task.site, &task.evaluator.whole);
        // What is dear beside one vehicle's share or one room may be cheap beside the job.
        let may_stop_short = site.may_stop_short && site.whole_work.is_none();
        let few_loops = FEW_LOOPS * (site.scale + site.turn_radius);
        Self {
            routes: vec![first],
            budget: task.budget,
            allowed_miss: task.allowed_miss(),
            unseen_at_first: 100.0 * ratio(sheet.scan.area(&sheet.coverable), sheet.whole_area()),
            least_saving: if may_stop_short { few_loops } else { f64::INFINITY },
            dearest: if site.may_stop_short { DEAREST_IN_VAIN } else { DEAREST_ASKED_FOR },
        }
    }

    /// Never leaves a last percent for its cost.
    pub fn insisting(self) -> Self {
        Self { least_saving: f64::INFINITY, ..self }
    }

    pub fn add(&mut self, route: Measured<R>) {
        self.routes.push(route);
    }

    /// Takes in what another attempt at the same task has found.
    pub fn merged(mut self, other: Self) -> Self {
        self.routes.extend(other.routes);
        self
    }

    /// Makes every route count as this many times as long, beside those of another attempt.
    pub fn handicapped(mut self, factor: f64) -> Self {
        self.routes.iter_mut().for_each(|route| route.travel *= factor);
        self
    }

    pub fn latest(&self) -> &Measured<R> {
        &self.routes[self.routes.len() - 1]
    }

    /// The quickest that meets the target, or else the most complete. With no `coverage` given, one
    /// that stops short of a last percent that is too dear.
    pub fn chosen(&self) -> &Measured<R> {
        &self.routes[self.choice()]
    }

    pub fn into_chosen(mut self) -> Measured<R> {
        if self.is_rest_too_dear() {
            self.budget.note_stopped_short();
        }
        self.routes.swap_remove(self.choice())
    }

    /// Whether the target is still to be met, and worth more work.
    pub fn wants_more(&self) -> bool {
        self.chosen().shortfall > 0.0 && !self.is_rest_too_dear() && !self.budget.is_spent()
    }

    fn is_rest_too_dear(&self) -> bool {
        self.stopping_short().is_some()
    }

    /// The quickest that meets the target. If none does, the most complete that is not far too dear.
    fn most_complete(&self) -> usize {
        let numbers = 0..self.routes.len();
        let best = numbers.min_by(|&a, &b| self.routes[a].compare(&self.routes[b])).unwrap_or(0);
        let is_in_vain = self.routes[best].shortfall > 0.0;
        self.cheapest(self.dearest).filter(|_| is_in_vain).unwrap_or(best)
    }

    /// One that leaves a last percent, and is much the shorter for it.
    fn stopping_short(&self) -> Option<usize> {
        let whole = self.routes[self.most_complete()].length;
        let saves_much = |own: f64| whole > (MOST_FOR_THE_REST * own).max(own + self.least_saving);
        self.cheapest(DEAREST_AREA).filter(|&own| saves_much(self.routes[own].length))
    }

    /// Of the nearly whole routes, if each percent short costs so many `times` the usual travel.
    fn cheapest(&self, times: f64) -> Option<usize> {
        let seen = |own: &Measured<R>| self.unseen_at_first - own.missed;
        let nearly_whole = || {
            self.routes
                .iter()
                .enumerate()
                .filter(|(_, own)| own.shortfall < MOST_LEFT && seen(own) > 0.0)
        };
        let usual =
            nearly_whole().map(|(_, own)| own.travel / seen(own)).fold(f64::INFINITY, f64::min);
        let cost = |own: &Measured<R>| own.travel + times * usual * own.shortfall;
        nearly_whole()
            .min_by(|(_, a), (_, b)| cost(a).total_cmp(&cost(b)))
            .map(|(number, _)| number)
    }

    fn choice(&self) -> usize {
        self.stopping_short().unwrap_or_else(|| self.most_complete())
    }

    /// Has `improve` run round after round, each of which adds what it finds.
    pub fn meet_target(
        &mut self,
        schedule: Schedule,
        mut improve: impl FnMut(Round, &mut Self) -> Result<(), PlanError>,
    ) -> Result<(), PlanError> {
        let (mut missed, mut has_settled) = (self.latest().missed, false);
        for number in 0..schedule.most_rounds {
            self.budget.advance(Stage::Improving, number as f64 / schedule.most_rounds as f64)?;
            let is_done =
                number >= schedule.least_rounds && self.is_enough(schedule, missed, has_settled);
            if is_done || self.is_rest_too_dear() || self.budget.is_spent() {
                break;
            }
            // The small terms keep the ratio finite when nothing is missed or allowed.
            let excess = (missed + 1e-3) / (schedule.aim * self.allowed_miss + 1e-4);
            let factor =
                excess.powf(schedule.damping).clamp(schedule.least_factor, schedule.most_factor);
            let Measured { shortfall, travel, .. } = *self.chosen();
            improve(Round { number, factor }, self)?;
            missed = self.latest().missed;
            has_settled = shortfall == 0.0 && self.latest().travel > SETTLED * travel;
        }
        self.budget.check()
    }

    fn is_enough(&self, schedule: Schedule, missed: f64, has_settled: bool) -> bool {
        let is_met = missed <= self.allowed_miss;
        let relief = if has_settled { CLOSE_WHEN_SETTLED } else { 1.0 };
        match schedule.close {
            Some(close) => is_met && missed >= relief * close * self.allowed_miss,
            None => is_met || self.chosen().shortfall == 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Progress;

    const ALLOWED: f64 = 0.5;

    fn route(missed: f64, travel: f64) -> Measured<()> {
        Measured {
            route: (),
            missed,
            shortfall: (missed - ALLOWED).max(0.0),
            travel,
            length: travel,
        }
    }

    fn candidates<'a>(
        budget: &'a Budget,
        routes: &[(f64, f64)],
        may_stop_short: bool,
    ) -> Candidates<'a, ()> {
        let routes = routes.iter().map(|&(missed, travel)| route(missed, travel)).collect();
        let least_saving = if may_stop_short { 100.0 } else { f64::INFINITY };
        Candidates {
            routes,
            budget,
            allowed_miss: ALLOWED,
            unseen_at_first: 100.0,
            least_saving,
            dearest: DEAREST_IN_VAIN,
        }
    }

    fn chosen_miss(routes: &[(f64, f64)], may_stop_short: bool) -> f64 {
        candidates(&Budget::start(&Progress::new(), 1e6), routes, may_stop_short).chosen().missed
    }

    #[test]
    fn a_dear_last_percent_is_left_only_if_no_coverage_was_given() {
        let routes = [(3.0, 1000.0), (1.5, 1400.0), (0.4, 1800.0)];
        assert_eq!(chosen_miss(&routes, true), 3.0);
        assert_eq!(chosen_miss(&routes, false), 0.4);
    }

    #[test]
    fn a_last_percent_that_adds_little_to_the_job_is_seen_whatever_its_own_cost() {
        assert_eq!(chosen_miss(&[(0.6, 1000.0), (0.4, 1250.0)], true), 0.4);
        assert_eq!(chosen_miss(&[(0.6, 50.0), (0.4, 140.0)], true), 0.4);
    }

    #[test]
    fn a_real_part_of_the_job_is_never_left_for_its_cost() {
        assert_eq!(chosen_miss(&[(7.0, 1000.0), (0.4, 9000.0)], true), 0.4);
    }

    #[test]
    fn a_target_that_is_out_of_reach_is_not_approached_with_knots() {
        assert_eq!(chosen_miss(&[(2.0, 1000.0), (1.0, 1100.0), (0.9, 1900.0)], false), 1.0);
    }

    /// An improver whose miss falls, and whose travel grows, as the penalty rises.
    fn steered(
        first_miss: f64,
        schedule: Schedule,
        growth: f64,
        may_stop_short: bool,
    ) -> (f64, usize) {
        let (budget, mut penalty) = (Budget::start(&Progress::new(), 1e6), 1.0);
        let mut found = candidates(&budget, &[(first_miss, 1000.0)], may_stop_short);
        let improve = |round: Round, found: &mut Candidates<()>| {
            penalty *= round.factor;
            found.add(route(0.98 * first_miss / penalty, 1000.0 * penalty.powf(growth)));
            Ok(())
        };
        found.meet_target(schedule, improve).unwrap();
        (found.chosen().missed, found.routes.len() - 1)
    }

    #[test]
    fn the_loop_comes_close_to_the_target_from_either_side() {
        for first_miss in [0.02, 4.0] {
            let (missed, rounds) = steered(first_miss, Schedule::CORNERS, 0.02, true);
            assert!((0.85 * ALLOWED..=ALLOWED).contains(&missed), "{missed}");
            assert!(rounds < Schedule::CORNERS.most_rounds);
        }
    }

    #[test]
    fn the_loop_stops_as_soon_as_the_rest_proves_too_dear() {
        assert_eq!(steered(4.0, Schedule::DETOURS, 0.4, true), (4.0, 1));
        assert!(steered(4.0, Schedule::DETOURS, 0.4, false).0 <= ALLOWED);
        assert_eq!(steered(4.0, Schedule::DETOURS, 0.6, true).0, 4.0);
    }
}
