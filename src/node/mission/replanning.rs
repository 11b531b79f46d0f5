//! New routes for some of the vehicles, for what the others will not see.

use super::Mission;
use super::vehicle::Replan;
use crate::node::action_server::Outcome;
use crate::node::active::Active;
use crate::node::goal::Job;
use crate::node::guidance::{Guidance, State};
use crate::node::planner::{EndConstraint, Purpose};
use crate::node::refusal::Refusal;
use crate::request::Underway;
use crate::{Ending, PlanError, Pose, Split};

/// Routes that cannot be kept apart are made anew so often: first alone, and then for all.
const TRIES_ALONE: u64 = 2;
const MOST_TRIES: u64 = 6;

impl Mission {
    /// Whether the node puts a route right by itself.
    pub(super) fn may_change_route(&self) -> bool {
        (self.parameters.node.auto_replan || self.following.is_some()) && self.is_tracked()
    }

    pub(super) fn replan_if_wanted(&mut self) {
        if self.planner.is_busy() {
            return;
        }
        let mut roster = Vec::new();
        for vehicle in 0..self.vehicles.len() {
            let (replan, state) =
                (self.vehicles[vehicle].replan, self.vehicles[vehicle].guidance.state());
            if replan == Replan::No || state == State::Recharging {
                continue;
            }
            self.vehicles[vehicle].replan = Replan::No;
            let is_allowed = replan == Replan::Always || self.may_change_route();
            if is_allowed && matches!(state, State::Blocked | State::Strayed) {
                roster
                    .extend(self.stopped_for_a_replan(vehicle, replan).map(|pose| (vehicle, pose)));
            }
        }
        let Some(job) = self.remainder(&roster) else { return };
        let vehicles = job.roster.clone();
        let staying = self.vehicles_that(|guidance| !guidance.stretches.is_empty()).into_iter();
        let others =
            staying.filter_map(|vehicle| self.active(vehicle)).flat_map(|active| active.lines(0));
        let purpose = Purpose::Replan {
            end_constraint: self.end_constraint(&vehicles),
            others: others.collect(),
        };
        if let Err(refusal) = self.start(purpose, job) {
            for &vehicle in &vehicles {
                self.vehicles[vehicle].driving.replans_on_next_pose =
                    refusal.lacks_input().then_some(Replan::IfAsked);
            }
            self.replan_failed(&vehicles, &refusal.message);
        }
    }

    /// A retired vehicle may lie on another's end, which is no reason to leave work undone.
    fn end_constraint(&self, vehicles: &[usize]) -> EndConstraint {
        let has_retired = self.coverage.fleet().afloat().next().is_some();
        let has_its_own_end = |active: &Active| {
            let rules = self.gates.rules(active, &self.parameters.node);
            active.end.is_none_or(|end| rules.afloat(end).is_some())
        };
        let mut actives = vehicles.iter().filter_map(|&vehicle| self.active(vehicle));
        match has_retired {
            // Those that share a slipway would all stop short of it in one place.
            true if actives.all(has_its_own_end) => EndConstraint::EndsShort,
            false if self.following.is_none() => EndConstraint::Fixed,
            _ => EndConstraint::EndsAnywhere,
        }
    }

    /// Where `vehicle` is, if that is known.
    fn stopped_for_a_replan(&mut self, vehicle: usize, replan: Replan) -> Option<Pose> {
        if self.vehicles[vehicle].guidance.state() == State::Strayed {
            // A vehicle that drove on would have left the new route's start before it arrived.
            self.withdraw(
                vehicle,
                State::Blocked,
                "the route is withdrawn: the vehicle has strayed",
            );
        }
        match self.inputs.pose_in(vehicle, &self.active(vehicle)?.job.frame, &self.parameters.node)
        {
            Ok(pose) => return Some(pose),
            Err(refusal) => {
                self.vehicles[vehicle].driving.replans_on_next_pose =
                    refusal.lacks_input().then_some(replan);
                self.replan_failed(&[vehicle], &refusal.message);
            }
        }
        None
    }

    /// The job of covering what is left from where the vehicles are, each to its own end, and in
    /// the time that remains.
    fn remainder(&self, roster: &[(usize, Pose)]) -> Option<Job> {
        let (vehicles, starts): (Vec<_>, Vec<_>) = roster.iter().copied().unzip();
        let actives: Vec<_> = vehicles.iter().filter_map(|&vehicle| self.active(vehicle)).collect();
        let underway = |active: &&Active| Underway {
            ending: active.end.map_or(Ending::Open, |end| Ending::At(end.into())),
            spent: self.vehicles[active.vehicle].spent,
        };
        let mut job = Job { resume: true, roster: vehicles, ..Job::clone(&actives.first()?.job) };
        let request = &mut job.request;
        request.start = Some(starts[0]);
        request.other_starts = starts[1..].to_vec();
        request.underway = actives.iter().map(underway).collect();
        let settings = &mut request.settings;
        settings.vehicles = starts.len() as u8;
        settings.time_limit =
            actives.iter().filter_map(|active| active.time_left()).reduce(f64::min);
        settings.seed += self.failed_timings;
        if self.failed_timings > TRIES_ALONE {
            // Regions of their own are the likeliest to leave them room.
            settings.split = Split::Voronoi;
        }
        self.following.iter().for_each(|following| following.direct(&mut job));
        Some(job)
    }

    /// Says whether the new routes could be timed among the others.
    pub(super) fn take_replan(&mut self, actives: Vec<Active>) -> bool {
        let vehicles: Vec<_> = actives.iter().map(|active| active.vehicle).collect();
        let why = match self.timed_anew(&actives[0], actives.iter().map(Active::driver).collect()) {
            Ok(traffic) => {
                self.failed_timings = 0;
                self.use_traffic(traffic);
                actives.into_iter().for_each(|active| self.set_out(active));
                return true;
            }
            Err(why) => why,
        };
        self.planner.stop(Outcome::Aborted, Refusal::preempted());
        self.replan_failed(&vehicles, &why);
        self.failed_timings += 1;
        match self.failed_timings {
            MOST_TRIES => self.failed_timings = 0,
            tries if tries > TRIES_ALONE => {
                self.share_anew(&format!("replanning for all, since {why}"))
            }
            _ => vehicles
                .iter()
                .for_each(|&vehicle| self.vehicles[vehicle].want_replan(Replan::Always)),
        }
        false
    }

    pub(super) fn take_failed_replan(&mut self, vehicles: &[usize], error: &PlanError) {
        // Gaps that no route can see are no obstacle to wait out, so the job is judged as it
        // stands.
        let is_in_vain =
            matches!(error, PlanError::NothingReachable(_) | PlanError::NoRoomToTurn { .. })
                && self.following.as_ref().is_some_and(|following| following.awaits_gap_route);
        if !is_in_vain {
            return self.replan_failed(vehicles, &error.to_string());
        }
        for &vehicle in vehicles {
            self.guidance(vehicle)
                .set_state(State::Finished, "no route was found that sees the gaps");
        }
    }

    fn replan_failed(&mut self, vehicles: &[usize], reason: &str) {
        // A spot that is only being avoided may have left no room at all.
        let retries =
            self.following.as_mut().is_some_and(|following| following.supervisor.retry_spots());
        for &vehicle in vehicles {
            self.withdraw(vehicle, State::Blocked, format!("replanning failed: {reason}"));
            self.vehicles[vehicle].want_replan(if retries { Replan::IfAsked } else { Replan::No });
        }
    }

    /// Ends a replan that is being made. Its vehicles still want one.
    pub(super) fn stop_replan(&mut self, outcome: Outcome, reason: Refusal) {
        let vehicles = self.planner.replanned().to_vec();
        vehicles.iter().for_each(|&vehicle| self.vehicles[vehicle].want_replan(Replan::Always));
        if !vehicles.is_empty() {
            self.planner.stop(outcome, reason);
        }
    }

    /// The same for a goal too.
    pub(super) fn stop_planner(&mut self, reason: Refusal) {
        self.stop_replan(Outcome::Aborted, reason.clone());
        self.planner.stop(Outcome::Aborted, reason);
    }

    /// What the vehicles that keep their routes have still to drive.
    pub(super) fn promised(&self, but_for: &[usize]) -> Vec<crate::Driven> {
        let keeps_its_route =
            |guidance: &Guidance| guidance.is_underway() || guidance.state() == State::Recharging;
        let others = self
            .vehicles_that(keeps_its_route)
            .into_iter()
            .filter(|vehicle| !but_for.contains(vehicle));
        others.filter_map(|vehicle| self.active(vehicle)).flat_map(Active::promised).collect()
    }
}
