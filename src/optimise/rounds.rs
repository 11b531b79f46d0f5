//! The rounds that take a path to the coverage target: first with large moves, which change its
//! order, and then with small ones alone.

use super::descent::Optimiser;
use super::reorder::Ruin;
use super::{Candidates, EditablePath, Measured};
use crate::PlanError;
use crate::motion::{self, Vicinity};
use crate::task::Effort;
use crate::task::tuning::Schedule;
use std::ops::Range;

/// Rounds of large moves are fewer on larger jobs, to keep to about this much `Site::work` in all.
/// A small job has little left to gain after a few, so it gets one for this much work.
const ROUND_WORK: f64 = 12_000.0;
const WORK_PER_ROUND: f64 = 30.0;
const FEWEST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 6;
/// A rigid route needs some with any effort, and each of its rounds does more.
const CAREFUL_RIGID_ROUNDS: usize = 1;
const THOROUGH_RIGID_ROUNDS: usize = 3;

/// A round reworks so many turns. Each costs in proportion to the job, so a large one gets only so
/// much `Site::work` of them.
const MOST_REWORKS: usize = 12;
const REWORK_WORK: f64 = 12_000.0;
/// What a rework draws at random: how far it reaches, in turning radii and sensor radii together,
/// and the shares of their swaths that the lanes and turns there must see to be kept.
const REACHES: Range<f64> = 1.0..3.0;
const LANE_YIELDS: Range<f64> = 0.0..0.6;
const TURN_YIELDS: Range<f64> = 0.3..1.3;
/// A reworked path is polished further only while it costs less than so much more: first in turning
/// radii and sensor radii together, then in sensor radii. One that differs by less than the last is the same.
const HOPELESS: f64 = 12.0;
const PROMISING: f64 = 4.0;
const THE_SAME: f64 = 0.01;

/// A route that leaves more than this share of the allowed miss unused is trimmed. Each
/// time takes this share of what is unused, since the count misses some of the gaps that open.
const LEAST_ROOM: f64 = 0.06;
const ROOM_USED: f64 = 0.7;
/// Tries at coming close to the target. Samples learn from each, and a rigid route moves in jumps.
const HOMINGS: usize = 5;
const SMOOTH_HOMINGS: usize = 2;
/// The penalty on gaps falls by this factor at a time, so that the least useful metres go first.
const TRIM_STEP: f64 = 1.6;
const TRIM_STEPS: usize = 4;

const SPECK_ROUNDS: usize = 4;
/// A route that misses less than this many times what is allowed is made good by small edits alone,
/// at so many times the penalty on gaps, and by so many times what it lacks.
const NEARLY: f64 = 1.2;
const STRETCHING_PENALTY: f64 = 2.0;
const STRETCHING_MARGIN: f64 = 1.3;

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
        found.meet_target(Schedule::NEW_ORDERS.exactly(rounds), |round, found| {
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

    /// New orders round one turn at a time. Over the whole path, the good and the bad of such
    /// changes would cancel out.
    fn rework_turns(&mut self, random: &mut fastrand::Rng) -> Result<(), PlanError> {
        let (site, scale) = (self.task.site, self.costing.penalties.scale);
        let unit = site.turn_radius + scale;
        let reworks = MOST_REWORKS.min((REWORK_WORK / site.work()) as usize);
        let budget = self.task.budget;
        for _ in (0..reworks).take_while(|_| !budget.is_spent()) {
            let (corners, present) = (self.points(), self.cost());
            let [reach, least_lane_yield, least_turn_yield] = [REACHES, LANE_YIELDS, TURN_YIELDS]
                .map(|range| range.start + (range.end - range.start) * random.f64());
            let vicinity =
                Vicinity { centre: corners[random.usize(..corners.len())], radius: reach * unit };
            let ruin = Ruin { vicinity, least_lane_yield, least_turn_yield };
            let Some(path) = self.rebuilt(ruin, random.u64(..))? else { continue };
            let mut rival = self.rival(path);
            rival.costing.vicinity = vicinity.grown(unit);
            if (rival.cost() - present).abs() < THE_SAME * scale {
                continue;
            }
            rival.settle();
            if rival.cost() < present + HOPELESS * unit {
                rival.drop_turns();
                rival.fill_gaps();
                rival.settle();
            }
            if rival.cost() < present + PROMISING * scale {
                rival.drop_turns();
                rival.nudge();
            }
            if rival.cost() < present {
                rival.costing.vicinity = Vicinity::EVERYWHERE;
                *self = rival;
            }
        }
        Ok(())
    }

    /// `measured`, unless it nearly meets the target and a copy with a few more edits does.
    fn measured_or_stretched(&mut self) -> Measured {
        let (latest, task) = (self.measured(), self.task);
        if latest.shortfall == 0.0 || latest.missed >= NEARLY * task.allowed_miss() {
            return latest;
        }
        let mut stretched = self.clone();
        stretched.stretch(latest.missed, STRETCHING_PENALTY);
        Some(stretched.measured()).filter(|route| route.shortfall == 0.0).unwrap_or(latest)
    }

    /// Once the target has been met, takes turns at giving up what it has room for and at making
    /// good what that loses too much.
    fn home_in(&mut self, found: &mut Candidates) {
        let tries = if self.models.sensor.is_smooth && !self.models.is_rigid() {
            SMOOTH_HOMINGS
        } else {
            HOMINGS
        };
        let (mut missed, mut urgency) = (self.missed, 1.0);
        for _ in 0..tries {
            let room = 1.0 - missed / self.task.allowed_miss();
            if found.chosen().shortfall > 0.0
                || (0.0..LEAST_ROOM).contains(&room)
                || self.task.budget.is_spent()
            {
                return;
            }
            if room > 0.0 {
                urgency = 1.0;
                self.trim(room);
            } else {
                urgency *= STRETCHING_PENALTY;
                self.stretch(missed, urgency);
            }
            found.add(self.measured());
            missed = found.latest().missed;
        }
    }

    /// Sees just so much more that a route which `missed` that percentage meets the target, at
    /// `urgency` times the penalty on gaps.
    fn stretch(&mut self, missed: f64, urgency: f64) {
        let (task, penalties) = (self.task, self.costing.penalties);
        let lacking = STRETCHING_MARGIN * (missed / task.allowed_miss() - 1.0) + 0.01;
        self.costing.enough = self.unseen_area() - lacking * task.spare_area();
        self.costing.penalties.unseen_area *= urgency;
        self.nudge();
        if self.models.is_rigid() {
            self.fill_gaps();
        }
        (self.costing.enough, self.costing.penalties) = (0.0, penalties);
    }

    /// Gives up what sees the least for its length, until a share `room` of the allowed miss is used.
    fn trim(&mut self, room: f64) {
        let (penalties, room) = (self.costing.penalties, ROOM_USED * room * self.task.spare_area());
        self.costing.most_unseen = self.unseen_area() + room;
        for _ in 0..TRIM_STEPS {
            self.costing.penalties.unseen_area /= TRIM_STEP;
            self.drop_turns();
            self.nudge();
            if self.costing.most_unseen - self.unseen_area() < LEAST_ROOM * room {
                break;
            }
        }
        (self.costing.most_unseen, self.costing.penalties) = (f64::INFINITY, penalties);
    }

    /// The last resort, for a path that cannot simply be bent towards a speck.
    fn close_thin_gaps(&mut self, found: &mut Candidates) -> Result<(), PlanError> {
        let Some(finer) = found.wants_more().then(|| self.blank.finer(&self.task)).flatten() else {
            return Ok(());
        };
        self.count_on(finer);
        self.measured();
        found.meet_target(Schedule::THIN_GAPS, |round, found| {
            self.costing.penalties.unseen_area *= round.factor;
            self.nudge();
            self.fill_gaps();
            found.add(self.measured());
            Ok(())
        })
    }

    /// Goes for the gaps that are too small to be counted, first gently and then at any cost.
    fn finish_specks(&mut self, found: &mut Candidates) {
        for round in 0.. {
            let shortfall = found.latest().shortfall;
            if !found.wants_more() || !self.see_specks(round >= SPECK_ROUNDS) {
                return;
            }
            found.add(self.measured());
            if round >= SPECK_ROUNDS && found.latest().shortfall >= shortfall {
                return;
            }
        }
    }
}
