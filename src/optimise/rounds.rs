//! The rounds that take a path to the coverage target: first with large moves, which change its
//! order, and then with small ones alone.

use super::descent::Optimiser;
use super::finishing::NEARLY;
use super::{Candidates, EditablePath, Measured};
use crate::PlanError;
use crate::motion::{self};
use crate::task::Effort;
use crate::task::tuning::Schedule;

/// Rounds of large moves are fewer on larger jobs, to keep to about this much `Site::work` in all.
/// A small job has little left to gain after a few, so it gets one for this much work.
const ROUND_WORK: f64 = 12_000.0;
const WORK_PER_ROUND: f64 = 30.0;
const FEWEST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 6;
/// A rigid route needs some with any effort, and each of its rounds does more.
const CAREFUL_RIGID_ROUNDS: usize = 1;
const THOROUGH_RIGID_ROUNDS: usize = 3;

impl<'a> EditablePath<'a> {
    /// The routes on the way to the target. With an `optimiser`, each new order descends as a whole.
    pub fn improved(
        mut self,
        effort: Effort,
        optimiser: Option<&Optimiser<'a>>,
    ) -> Result<Candidates<'a>, PlanError> {
        let (is_rigid, rounds) = (self.models.is_rigid(), self.large_rounds(effort));
        let mut found = self.first_candidate();
        let mut random = fastrand::Rng::with_seed(self.task.settings.seed);
        // A round that changed nothing says nothing new of the penalty.
        let mut has_changed = true;
        let schedule =
            Schedule { most_factor: self.models.motion.steepest_rise, ..Schedule::NEW_ORDERS };
        found.meet_target(schedule.exactly(rounds), |round, found| {
            self.costing.penalties.unseen_area *= if has_changed { round.factor } else { 1.0 };
            // The first new order undoes most fine work.
            let is_fine = is_rigid && round.number > 0;
            if is_fine {
                self.polish();
            }
            has_changed = self.reorder(round.number, optimiser)? || is_rigid;
            if is_fine {
                self.rework_turns(&mut random)?;
            }
            if has_changed {
                found.add(self.measured_or_stretched());
            }
            Ok(())
        })?;

        let schedule = if is_rigid { Schedule::WHOLE_LINES } else { Schedule::CORNERS };
        found.meet_target(schedule, |round, found| {
            self.costing.penalties.unseen_area *= round.factor;
            self.polish();
            if is_rigid && found.latest().missed > NEARLY * self.task.allowed_miss() {
                self.reorder(rounds + round.number, None)?;
            }
            found.add(self.measured_or_stretched());
            Ok(())
        })?;
        self.finish_specks(&mut found);
        self.close_thin_gaps(&mut found)?;
        self.home_in(&mut found);
        Ok(found)
    }

    /// Adds detours until the target is met, if they can meet it, and keeps the order.
    pub fn with_gaps_closed(mut self) -> Result<Measured, PlanError> {
        let mut found = self.first_candidate();
        found.meet_target(Schedule::DETOURS, |round, found| {
            if self.models.is_rigid() {
                self.nudge();
            }
            self.fill_gaps();
            if self.unseen_area() == 0.0 {
                self.see_specks(false);
            }
            found.add(self.measured());
            self.costing.penalties.unseen_area *= round.factor;
            Ok(())
        })?;
        Ok(found.into_chosen())
    }

    fn first_candidate(&mut self) -> Candidates<'a> {
        let first = self.measured();
        Candidates::new(&self.task, first)
    }

    fn large_rounds(&self, effort: Effort) -> usize {
        let work = self.task.site.work();
        match (effort, self.models.is_rigid()) {
            (Effort::Thorough, false) => ((ROUND_WORK / work).min(work / WORK_PER_ROUND) as usize)
                .clamp(FEWEST_ROUNDS, MOST_ROUNDS),
            (Effort::Thorough, true) => THOROUGH_RIGID_ROUNDS * self.models.tries(self.task.site),
            (Effort::Careful, true) => CAREFUL_RIGID_ROUNDS,
            (Effort::Careful, false) | (Effort::Quick, _) => 0,
        }
    }

    /// Takes a new order if, once tidied, it is the cheaper. Says whether it did.
    pub fn reorder(
        &mut self,
        round: usize,
        optimiser: Option<&Optimiser<'a>>,
    ) -> Result<bool, PlanError> {
        let rival = self.in_a_new_order(round, optimiser)?;
        let rival = rival.filter(|rival| rival.cost() < self.cost());
        Ok(rival.map(|rival| *self = rival).is_some())
    }

    pub fn in_a_new_order(
        &self,
        round: usize,
        optimiser: Option<&Optimiser<'a>>,
    ) -> Result<Option<Self>, PlanError> {
        let mut path = self.reordered(round)?;
        if let Some((optimiser, route)) = optimiser.zip(path.as_ref().map(|path| path.points())) {
            let bent = optimiser.descend_on_gaps(route, self.costing.penalties)?;
            path = motion::of(self.task.site).follow(&self.task, &bent)?;
        }
        Ok(path.map(|path| {
            let mut rival = self.rival(path);
            rival.tidy();
            rival.settle();
            rival.drop_turns();
            if rival.models.is_rigid() && rival.cost() < self.cost() {
                rival.polish();
            }
            rival
        }))
    }
}
