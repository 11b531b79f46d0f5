//! Holds each vehicle until its time, and short of places that another has still to pass.

use super::legs::Limit;
use super::route::ActiveRoute;
use super::transitions::VehicleState;
use super::vehicle::{Hold, Vehicle};
use super::work::Slot;
use super::{Executive, Level, NodeSettings};
use crate::fleet::separation::Berths;
use crate::geometry::Point;
use crate::tracking::traffic::timetables::Rules;
use crate::tracking::traffic::{Gate, Traffic, Until};
use crate::{Ending, Settings};

#[derive(Clone, Default)]
pub struct Gates {
    pub traffic: Traffic,
    /// The starts and ends that vehicles share.
    pub slipways: Vec<Point>,
    /// Why the separation is not assured.
    pub fault: Option<String>,
}

pub fn rules<'a>(slipways: &'a [Point], route: &ActiveRoute, node: &NodeSettings) -> Rules<'a> {
    let settings: &Settings = &route.settings;
    Rules {
        separation: if settings.separation > 0.0 { settings.route_separation() } else { 0.0 },
        can_stop: route.can_stop(),
        tolerance: 2.0 * node.leg_tolerance(settings),
        seed: settings.seed,
        slipways,
    }
}

impl Gates {
    /// Slow. For the routes of a goal, whose times count from 0.
    pub fn as_planned(routes: &[ActiveRoute], node: &NodeSettings) -> Self {
        let ends = |(index, route): (usize, &ActiveRoute)| {
            let start = route.follower.course.poses[0];
            let end = match route.brief.request.underway(index).ending {
                Ending::At(end) => end.into(),
                Ending::Closed | Ending::Open => start,
            };
            [(route.vehicle, start), (route.vehicle, end)]
        };
        let separation = routes[0].settings.route_separation();
        let slipways =
            Berths::new(routes.iter().enumerate().flat_map(ends).collect(), separation).slipways();
        let drivers: Vec<_> = routes.iter().map(ActiveRoute::driver).collect();
        let traffic = Traffic::as_planned(&drivers, &rules(&slipways, &routes[0], node), 0.0);
        Self { traffic, slipways, fault: None }
    }

    pub fn delayed(&self, seconds: f64) -> Self {
        Self { traffic: self.traffic.clone().delayed(seconds), ..self.clone() }
    }
}

impl Executive {
    pub(super) fn rules_for(&self, vehicle: usize) -> Option<Rules<'_>> {
        Some(rules(&self.job.as_ref()?.gates.slipways, self.route(vehicle)?, &self.parameters.node))
    }

    /// Where `vehicle` was last believed to be, unless that is on a slipway.
    pub(super) fn afloat(&self, vehicle: usize) -> Option<Point> {
        self.rules_for(vehicle)?.afloat(self.vehicles[vehicle].driving.position?)
    }

    /// The others no longer wait for it to pass, and stop short of where it lies.
    pub(super) fn take_out_of_traffic(&mut self, vehicle: usize) {
        self.works.abandon(Slot::Timetable);
        self.job.iter_mut().for_each(|job| job.gates.traffic.forget(vehicle));
        if self.vehicles[vehicle].state() != VehicleState::Idle {
            self.fence_off(vehicle);
        }
    }

    /// Stops those under way short of where `vehicle` lies, unless they have been routed round it.
    pub(super) fn fence_off(&mut self, vehicle: usize) {
        let place = match self.vehicles[vehicle].state() {
            VehicleState::Retired => self.logbook.fleet().place_of(vehicle),
            _ => self.afloat(vehicle),
        };
        let Some((place, Gates { traffic, slipways, .. })) =
            place.zip(self.job.as_mut().map(|job| &mut job.gates))
        else {
            return;
        };
        let underway = self.vehicles.iter().filter(|own| own.state().is_underway());
        for route in underway.filter_map(|own| own.route.as_ref()) {
            let (driver, rules) = (route.driver(), rules(slipways, route, &self.parameters.node));
            if rules.separation > 0.0 && !driver.goes_round.contains(&vehicle) {
                traffic.keep_off(&driver, (vehicle, place), &rules);
            }
        }
    }

    /// Whether a retired vehicle lies on what is left of the course of `vehicle`.
    pub(super) fn is_barred_for_good(&self, vehicle: usize) -> bool {
        let mut lying = self.job.iter().flat_map(|job| job.gates.traffic.in_the_way_of(vehicle));
        lying.any(|other| self.vehicles[other].state() == VehicleState::Retired)
    }

    /// For each vehicle, the first gate at which it can be held.
    pub(super) fn shut_gates(&mut self) -> Vec<Limit> {
        let reached: Vec<_> = self.vehicles.iter().map(|own| self.pose_reached(own)).collect();
        let (is_being_timed, mut fault) = (self.works.is_busy(Slot::Timetable), self.too_near());
        let Some(job) = &mut self.job else { return vec![None; self.vehicles.len()] };
        let limit = |vehicle: &mut Vehicle| {
            let route = vehicle.route.as_ref().filter(|_| vehicle.state().is_underway())?;
            let (number, passed) = (vehicle.number, route.follower.passed);
            let gate = job.gates.traffic.first_shut(number, self.clock.job(), &reached);
            let can_hold =
                |gate: &Gate| route.can_stop() || gate.pose == 0 && vehicle.leg.sent.is_none();
            let run_through = gate.filter(|gate| !can_hold(gate) && passed > gate.pose);
            if let Some(other) = run_through.and_then(|gate| gate.waits_for()) {
                fault.get_or_insert(format!(
                    "vehicle {number} cannot stop, and is at a place that vehicle {other} should have passed"
                ));
            }
            let gate = gate.filter(can_hold);
            // A new timetable goes by where they were when it was begun, so none gets farther to go.
            let frozen = (is_being_timed && route.can_stop()).then(|| {
                (
                    vehicle.leg.sent.map_or(passed, |sent| sent.until),
                    "waiting for a new timetable".into(),
                )
            });
            vehicle.leg.gate = gate.map(|gate| gate.pose);
            gate.map(|gate| (gate.pose, words_for(gate)))
                .into_iter()
                .chain(frozen)
                .min_by_key(|limit| limit.0)
        };
        let limits = self.vehicles.iter_mut().map(limit).collect();
        let news = fault.clone().filter(|_| job.gates.fault.is_none());
        job.gates.fault = fault;
        news.into_iter().for_each(|fault| self.log(Level::Error, fault));
        limits
    }

    /// How far the others may count on it to have got, unless it has never been heard.
    fn pose_reached(&self, vehicle: &Vehicle) -> Option<usize> {
        let passed = vehicle
            .route
            .as_ref()
            .filter(|_| self.view().is_heard(vehicle.number))?
            .follower
            .passed;
        // One that is held has got as far as it will, and to wait for more might never end.
        let held_at = vehicle
            .leg
            .gate
            .filter(|_| vehicle.is_held_for(Hold::Gate) && !self.works.is_busy(Slot::Timetable));
        Some(if vehicle.state().is_underway() {
            passed.max(held_at.unwrap_or(0))
        } else {
            usize::MAX
        })
    }

    /// The first two under way that are heard to be nearer than the separation.
    fn too_near(&self) -> Option<String> {
        let separation = Some(self.lead()?.settings.separation).filter(|&metres| metres > 0.0)?;
        let underway = self.vehicles_that(VehicleState::is_underway).into_iter();
        let places: Vec<_> = underway.filter_map(|own| Some((own, self.afloat(own)?))).collect();
        places.iter().enumerate().find_map(|(index, (vehicle, place))| {
            let (other, _) =
                places[..index].iter().find(|(_, other)| (other - place).norm() < separation)?;
            Some(format!(
                "vehicles {other} and {vehicle} are nearer than the separation of {separation} m"
            ))
        })
    }
}

fn words_for(gate: Gate) -> String {
    match gate.until {
        Until::Time(_) => "waiting for its time".to_owned(),
        Until::Passed { vehicle, .. } => format!("waiting for vehicle {vehicle} to pass"),
        Until::Moved { vehicle } => format!("waiting for vehicle {vehicle}, which lies in the way"),
    }
}
