//! Vehicles that leave the job, for good or for a new battery, and come back to it.

use super::Mission;
use super::vehicle::Replan;
use crate::Polygon;
use crate::geometry::Point;
use crate::node::action_server::Outcome;
use crate::node::goal::RetiredAfloat;
use crate::node::guidance::{Guidance, Pause, State};
use crate::node::refusal::{Refusal, code};
use crate::tracking::state_file::Retired;
use crate::tracking::supervisor::disc;
use crate::{Request, Settings};

/// The sides of a keep-out lie at this share of its corners' radius.
const INSCRIBED: f64 = 0.96;

impl Mission {
    /// Counts each vehicle's time out, and retires one that has been silent while another is heard.
    pub(super) fn keep_time(&mut self) {
        let now = self.clock.seconds();
        let seconds = (now - std::mem::replace(&mut self.last_tick, now)).max(0.0);
        for vehicle in &mut self.vehicles {
            let guidance = &vehicle.guidance;
            let has_left =
                guidance.active.as_ref().is_some_and(|active| active.follower.passed > 0);
            let is_at_work = guidance.is_underway() || guidance.state() == State::Blocked;
            if is_at_work && (has_left || vehicle.spent > 0.0) {
                vehicle.spent += seconds;
            }
        }
        let in_service = self.in_service();
        for &vehicle in in_service.iter().filter(|_| in_service.len() > 1) {
            let is_silent = self.is_silent(vehicle) && !self.is_resting(vehicle);
            let since = &mut self.vehicles[vehicle].silent_since;
            *since = is_silent.then(|| since.unwrap_or(now).min(now));
            let silence = since.map_or(0.0, |since| now - since);
            let is_alone_in_that =
                || self.in_service().into_iter().any(|other| !self.is_silent(other));
            if silence > self.parameters.node.silence_timeout()
                && self.is_tracked()
                && is_alone_in_that()
            {
                self.retire(vehicle, "it has fallen silent");
            }
        }
    }

    pub(super) fn is_silent(&self, vehicle: usize) -> bool {
        let pose = |active: &crate::node::active::Active| {
            self.inputs.pose_in(vehicle, &active.job.frame, &self.parameters.node)
        };
        self.active(vehicle)
            .map(pose)
            .is_some_and(|pose| pose.is_err_and(|fault| fault.code == code!(STALE_POSE)))
    }

    /// It may well have been switched off.
    fn is_resting(&self, vehicle: usize) -> bool {
        matches!(self.vehicles[vehicle].guidance.state(), State::Finished | State::Recharging)
    }

    /// The `retire` service. Gives its answer.
    pub(super) fn set_retired(
        &mut self,
        vehicle: usize,
        is_retired: bool,
    ) -> Result<String, String> {
        let in_service = self.in_service();
        if !is_retired {
            self.coverage
                .enrol(vehicle, |registry| registry.retired.retain(|own| own.vehicle != vehicle));
            if self.vehicles[vehicle].guidance.state() == State::Retired {
                self.guidance(vehicle)
                    .set_state(State::Idle, "it is back, and waits for the next goal");
            }
            return Ok(format!("vehicle {vehicle} takes part in the next goal"));
        }
        let others: Vec<_> = in_service.iter().copied().filter(|&other| other != vehicle).collect();
        if in_service.contains(&vehicle) {
            if others.is_empty() {
                return Err("no other vehicle could take its work; call stop".into());
            }
            if let Some(unheard) =
                others.iter().find(|&&other| !self.inputs.is_heard(other, &self.parameters.node))
            {
                return Err(format!(
                    "vehicle {unheard} has no pose, so the work cannot be shared anew"
                ));
            }
        }
        self.retire(vehicle, "the retire service was called");
        Ok(format!("vehicle {vehicle} is retired"))
    }

    pub(super) fn retire(&mut self, vehicle: usize, reason: &str) {
        let guidance = &self.vehicles[vehicle].guidance;
        let leaves_work = guidance.is_in_service() && guidance.state() != State::Finished;
        let place = self.afloat(vehicle).map(Into::into);
        if !self.coverage.fleet().is_retired(vehicle) {
            self.coverage
                .enrol(vehicle, |registry| registry.retired.push(Retired { vehicle, place }));
        }
        self.guidance(vehicle).is_in_a_fleet = true;
        self.withdraw(vehicle, State::Retired, format!("it is retired: {reason}"));
        if self.planner.is_planning_for(vehicle) {
            self.stop_planner(Refusal::new(
                code!(PREEMPTED),
                format!("vehicle {vehicle} was retired meanwhile"),
            ));
        }
        if leaves_work {
            self.share_anew(&format!("taking over from vehicle {vehicle}"));
        }
    }

    /// Stops every vehicle that is heard, for new routes. One that recharges gets its own
    /// afterwards.
    pub(super) fn share_anew(&mut self, reason: &str) {
        self.stop_replan(Outcome::Aborted, Refusal::preempted());
        let in_service = self.in_service();
        let all_are_silent = in_service.iter().all(|&vehicle| self.is_silent(vehicle));
        for vehicle in in_service {
            if self.vehicles[vehicle].guidance.state() == State::Recharging {
                self.vehicles[vehicle].want_replan(Replan::Always);
            } else if all_are_silent || !self.is_silent(vehicle) {
                self.withdraw(vehicle, State::Blocked, reason);
                self.vehicles[vehicle].want_replan(Replan::Always);
            }
        }
    }

    /// No wait would get a vehicle past one that is retired, even if that one has left no work.
    pub(super) fn steer_round_the_retired(&mut self) {
        for vehicle in self.vehicles_that(Guidance::is_underway) {
            if self.is_barred_for_good(vehicle) && !self.is_silent(vehicle) {
                let reason = "the route is withdrawn: a retired vehicle lies in the way";
                self.withdraw(vehicle, State::Blocked, reason);
                self.vehicles[vehicle].want_replan(Replan::Always);
            }
        }
    }

    /// The `next_trip` service. Gives its answer.
    pub(super) fn begin_next_trip(&mut self, vehicle: usize) -> Result<String, String> {
        let guidance = &self.vehicles[vehicle].guidance;
        let active = guidance.active.as_ref().filter(|_| guidance.state() == State::Recharging);
        let active = active.ok_or_else(|| format!("no trip is waiting: {}", guidance.message()))?;
        let is_in_the_way = |(retired, _)| !active.job.goes_round.vehicles.contains(&retired);
        let is_outdated = active.job.forecast_lag.is_some()
            || self.vehicles[vehicle].replan != Replan::No
            || self.coverage.fleet().afloat().any(is_in_the_way);
        if is_outdated {
            self.vehicles[vehicle].spent = 0.0;
            self.withdraw(vehicle, State::Blocked, "planning the next trip");
            self.vehicles[vehicle].want_replan(Replan::Always);
            return Ok("the next trip is being planned".into());
        }
        let traffic = self.timed_anew(active, active.next_driver().into_iter().collect());
        self.use_traffic(traffic.map_err(|why| format!("{why}; call again later"))?);
        self.vehicles[vehicle].spent = 0.0;
        if let Some(mut active) = self.guidance(vehicle).active.take() {
            active.begin_next_trip();
            self.set_out(active);
        }
        Ok("the next trip has begun".into())
    }

    /// With keep-outs of `radius` where they were last heard.
    pub(super) fn retired_afloat(&self, request: &Request, radius: f64) -> RetiredAfloat {
        let (vehicles, places): (Vec<_>, Vec<_>) = self.coverage.fleet().afloat().unzip();
        let keep_outs = places.into_iter().filter_map(|place| keep_out(request, place, radius));
        RetiredAfloat { vehicles, keep_outs: keep_outs.collect() }
    }

    /// Round those that lie still, and will get no new route.
    pub(super) fn keep_outs_round_the_idle(
        &self,
        request: &Request,
        roster: &[usize],
    ) -> Vec<Polygon> {
        let lies = |guidance: &Guidance| {
            guidance.is_in_service()
                && (!guidance.is_underway() || guidance.is_paused_for(Pause::StalePose))
        };
        let settings = &request.settings;
        let idle = self.vehicles_that(lies).into_iter().filter(|own| !roster.contains(own));
        let places = idle.filter_map(|own| self.afloat(own)).filter(|_| settings.separation > 0.0);
        places.filter_map(|place| keep_out(request, place, settings.route_separation())).collect()
    }
}

/// It is smaller than `radius` if a vehicle of `request` is nearer already, so that it can set out.
fn keep_out(request: &Request, place: Point, radius: f64) -> Option<Polygon> {
    let starts = request.start.iter().chain(&request.other_starts);
    let nearest = starts.map(|start| (start.position() - place).norm()).fold(f64::MAX, f64::min);
    let radius = (radius / INSCRIBED).min(INSCRIBED * nearest);
    (radius > 0.0).then(|| disc(place, radius))
}

/// How far routes keep from a retired vehicle, beyond their clearance.
pub fn berth_radius(settings: &Settings, half_swath: f64) -> f64 {
    if settings.separation > 0.0 { settings.route_separation() } else { half_swath }
}
