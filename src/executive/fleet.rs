//! Vehicles that join a fleet, leave the job for good or for a new battery, and come back to it.

use super::brief::RetiredAfloat;
use super::timing::Purpose;
use super::transitions::{VehicleState, VehicleTrigger};
use super::vehicle::{Hold, Vehicle};
use super::{CallId, Effect, Executive, Goal};
use crate::geometry::Point;
use crate::tracking::state_file::Retired;
use crate::tracking::supervisor::disc;
use crate::{Polygon, Request, Settings};

/// The seconds that DDS is given to find the publishers of a fleet's poses. Fast DDS often takes over 3.
const DISCOVERY: f64 = 5.0;
/// The sides of a keep-out lie at this share of its corners' radius.
const INSCRIBED: f64 = 0.96;

#[derive(Default)]
pub struct Enlistment {
    /// How many vehicles have had their own topics asked for, and how many have got them.
    asked: usize,
    connected: usize,
    /// When the latest got them, by the wall clock.
    connected_at: f64,
}

impl Executive {
    /// So that their poses are recorded before any goal comes.
    pub(super) fn enlist_known_vehicles(&mut self) {
        let known = self.parameters.planning.vehicles.max(self.logbook.fleet().vehicles);
        self.enlist(self.stored_fleet_size().max(known.into()));
    }

    /// Has the topics made for a fleet of so many. Says if they are all there.
    pub(super) fn enlist(&mut self, count: usize) -> bool {
        for number in self.vehicles.len()..count {
            self.vehicles.push(Vehicle::new(number));
            self.inputs.add_vehicle();
        }
        if count > self.enlistment.asked.max(1) {
            self.effects.extend((self.enlistment.asked..count).map(Effect::Connect));
            self.effects.extend(
                self.inputs.silent_topics(&self.parameters.node).map(Effect::FindPublishers),
            );
            self.enlistment.asked = count;
        }
        let fleet = self.logbook.fleet();
        for vehicle in self.vehicles.iter_mut().filter(|own| fleet.is_retired(own.number)) {
            vehicle.is_in_a_fleet |=
                vehicle.apply(VehicleTrigger::Retire, "it was retired before the node started");
        }
        count <= self.enlistment.connected.max(1)
    }

    /// Enlists the vehicles of `goal`. Says if they have their topics, and have had time to be heard.
    pub(super) fn muster_for(&mut self, goal: &Goal) -> bool {
        let count = goal.fleet_size(&self.parameters);
        let may_yet_be_heard = self.clock.wall() - self.enlistment.connected_at < DISCOVERY;
        self.enlist(count)
            && !(count > 1
                && goal.starts.is_empty()
                && may_yet_be_heard
                && !self.view().has_fleet_poses())
    }

    pub(super) fn take_connection(&mut self, vehicle: usize) {
        self.enlistment.connected += 1;
        self.enlistment.connected_at = self.clock.wall();
        self.vehicles[vehicle].told.forget_the_state();
        if !self.state.is_active() {
            self.recall_leg(vehicle);
        }
        self.retry_pending();
    }

    /// Adds `seconds` to the time that each vehicle at work has been out.
    pub(super) fn count_time_out(&mut self, seconds: f64) {
        for vehicle in self
            .vehicles
            .iter_mut()
            .filter(|own| own.state().is_in_service() && !own.state().is_resting())
        {
            if vehicle.spent > 0.0
                || vehicle.route.as_ref().is_some_and(|route| route.follower.passed > 0)
            {
                vehicle.spent += seconds;
            }
        }
    }

    /// Those that have been silent for too long while another is heard.
    pub(super) fn retire_the_silent(&mut self) {
        let now = self.clock.job();
        for vehicle in 0..self.vehicles.len() {
            let state = self.vehicles[vehicle].state();
            let is_silent = state.is_in_service() && !state.is_resting() && self.is_silent(vehicle);
            let since = &mut self.vehicles[vehicle].silent_since;
            *since = is_silent.then(|| since.unwrap_or(now));
            if since.is_some_and(|since| now - since > self.parameters.node.silence_timeout())
                && !self.logbook.is_paused
                && self.is_tracked()
                && self.in_service().into_iter().any(|other| !self.is_silent(other))
            {
                self.retire(vehicle, "it has fallen silent");
            }
        }
    }

    /// The `retire` service. Gives its answer.
    pub(super) fn set_retired(
        &mut self,
        vehicle: usize,
        is_retired: bool,
    ) -> Result<String, String> {
        if !is_retired {
            self.logbook
                .enrol(vehicle, |registry| registry.retired.retain(|own| own.vehicle != vehicle));
            self.vehicles[vehicle]
                .apply(VehicleTrigger::Return, "it is back, and waits for the next goal");
            return Ok(format!("vehicle {vehicle} takes part in the next goal"));
        }
        let (own, others): (Vec<_>, Vec<_>) =
            self.in_service().into_iter().partition(|&own| own == vehicle);
        if !own.is_empty() && others.is_empty() {
            return Err("no other vehicle could take its work; call stop".into());
        }
        if let Some(unheard) =
            others.into_iter().find(|&other| !own.is_empty() && !self.view().is_heard(other))
        {
            return Err(format!(
                "vehicle {unheard} has no pose, so the work cannot be shared anew"
            ));
        }
        self.retire(vehicle, "the retire service was called");
        Ok(format!("vehicle {vehicle} is retired"))
    }

    pub(super) fn retire(&mut self, vehicle: usize, reason: &str) {
        let state = self.vehicles[vehicle].state();
        let place = self.afloat(vehicle).map(Into::into);
        if !self.logbook.fleet().is_retired(vehicle) {
            self.logbook
                .enrol(vehicle, |registry| registry.retired.push(Retired { vehicle, place }));
        }
        self.vehicles[vehicle].is_in_a_fleet = true;
        self.withdraw(vehicle, VehicleTrigger::Retire, format!("it is retired: {reason}"));
        if state.is_in_service() && !state.is_done() {
            self.share_anew(&format!("taking over from vehicle {vehicle}"));
        }
    }

    /// Stops every vehicle that is heard, for new routes. One that recharges gets its own afterwards.
    pub(super) fn share_anew(&mut self, reason: &str) {
        self.abandon_replan();
        let in_service = self.in_service();
        let all_are_silent = in_service.iter().all(|&vehicle| self.is_silent(vehicle));
        for vehicle in in_service {
            if self.vehicles[vehicle].state() == VehicleState::Recharging {
                self.vehicles[vehicle].is_next_trip_outdated = true;
                self.drop_proposal(vehicle, "the work is being shared anew; call again");
            } else if all_are_silent || !self.is_silent(vehicle) {
                self.withdraw(vehicle, VehicleTrigger::Replan, reason);
            }
        }
    }

    /// No wait would get a vehicle past one that is retired, even if that one has left no work.
    pub(super) fn steer_round_the_retired(&mut self) {
        for vehicle in self.vehicles_that(VehicleState::is_underway) {
            if self.is_barred_for_good(vehicle) && !self.is_silent(vehicle) {
                let reason = "the route is withdrawn: a retired vehicle lies in the way";
                self.withdraw(vehicle, VehicleTrigger::Replan, reason);
            }
        }
    }

    /// The `next_trip` service.
    pub(super) fn begin_next_trip(&mut self, call: CallId, vehicle: usize) {
        let own = &self.vehicles[vehicle];
        let is_waiting = own.state() == VehicleState::Recharging && own.proposal.is_none();
        let Some(trip) =
            own.route.as_ref().filter(|_| is_waiting).and_then(|route| route.next_trip())
        else {
            return self
                .effects
                .push(Effect::Reply(call, Err(format!("no trip is waiting: {}", own.message()))));
        };
        let is_in_the_way = |(retired, _)| !trip.brief.goes_round.vehicles.contains(&retired);
        if trip.brief.forecast_lag.is_none()
            && !own.is_next_trip_outdated
            && !self.logbook.fleet().afloat().any(is_in_the_way)
        {
            return self.propose(trip, Purpose::NextTrip(call));
        }
        self.vehicles[vehicle].spent = 0.0;
        self.withdraw(vehicle, VehicleTrigger::Replan, "planning the next trip");
        self.effects.push(Effect::Reply(call, Ok("the next trip is being planned".into())));
    }

    /// With keep-outs of `radius` where they were last heard.
    pub(super) fn retired_afloat(&self, request: &Request, radius: f64) -> RetiredAfloat {
        let (vehicles, places): (Vec<_>, Vec<_>) = self.logbook.fleet().afloat().unzip();
        let keep_outs = places.into_iter().filter_map(|place| keep_out(request, place, radius));
        RetiredAfloat { vehicles, keep_outs: keep_outs.collect() }
    }

    /// Round those that lie still, and will get no new route.
    pub(super) fn keep_outs_round_the_idle(
        &self,
        request: &Request,
        roster: &[usize],
    ) -> Vec<Polygon> {
        let lies = |own: &&Vehicle| {
            let is_still = !own.state().is_underway() || own.is_held_for(Hold::NoPose);
            own.state().is_in_service() && is_still && !roster.contains(&own.number)
        };
        let settings = &request.settings;
        let idle = self.vehicles.iter().filter(lies).filter(|_| settings.separation > 0.0);
        let places = idle.filter_map(|own| self.afloat(own.number));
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
