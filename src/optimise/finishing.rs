//! The last edits, which bring a route that is near the coverage target just onto it.

use super::{Candidates, EditablePath, Measured};
use crate::PlanError;
use crate::task::tuning::Schedule;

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
pub(super) const NEARLY: f64 = 1.2;
const STRETCHING_PENALTY: f64 = 2.0;
const STRETCHING_MARGIN: f64 = 1.3;

impl EditablePath<'_> {
    /// `measured`, unless it nearly meets the target and a copy with a few more edits does.
    pub(super) fn measured_or_stretched(&mut self) -> Measured {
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
    pub(super) fn home_in(&mut self, found: &mut Candidates) {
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
    pub(super) fn close_thin_gaps(&mut self, found: &mut Candidates) -> Result<(), PlanError> {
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
    pub(super) fn finish_specks(&mut self, found: &mut Candidates) {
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
