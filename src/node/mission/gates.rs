//! Holds each vehicle's leg until its time, and short of places that another has still to pass.

use super::Mission;
use crate::fleet::separation::Berths;
use crate::geometry::Point;
use crate::node::active::Active;
use crate::node::guidance::{Guidance, Pause, State};
use crate::node::settings::NodeSettings;
use crate::tracking::traffic::timetables::{Driver, Rules};
use crate::tracking::traffic::{Gate, Traffic, Until};

/// In stopping distances. A leg is sent again, longer, once the vehicle is this near its end.
const RENEWED_WITHIN: f64 = 2.0;

#[derive(Default)]
pub struct Gates {
    traffic: Traffic,
    /// The starts and ends that vehicles share.
    slipways: Vec<Point>,
    /// Why the separation is not assured.
    pub fault: Option<String>,
}

impl Gates {
    pub fn rules(&self, active: &Active, node: &NodeSettings) -> Rules<'_> {
        let settings = active.settings();
        Rules {
            separation: if settings.separation > 0.0 { settings.route_separation() } else { 0.0 },
            can_stop: active.can_stop(),
            slipways: &self.slipways,
            tolerance: 2.0 * node.leg_tolerance(settings),
            seed: settings.seed,
        }
    }

    /// For the routes of a goal, whose times count from `epoch`.
    pub fn as_planned(actives: &[Active], node: &NodeSettings, epoch: f64) -> Self {
        let ends = |active: &Active| {
            let places = [active.follower.course.poses[0]].into_iter().chain(active.end);
            places.map(|place| (active.vehicle, place)).collect::<Vec<_>>()
        };
        let separation = actives[0].settings().route_separation();
        let berths = Berths::new(actives.iter().flat_map(ends).collect(), separation);
        let gates = Self { slipways: berths.slipways(), ..Self::default() };
        let drivers: Vec<_> = actives.iter().map(Active::driver).collect();
        Self {
            traffic: Traffic::as_planned(&drivers, &gates.rules(&actives[0], node), epoch),
            ..gates
        }
    }
}

impl Mission {
    /// New gates for `changed` courses, with those of the other vehicles under way. Fails with a
    /// message, unless there is room for all.
    pub(super) fn timed_anew<'a>(
        &'a self,
        like: &Active,
        changed: Vec<Driver<'a>>,
    ) -> Result<Traffic, String> {
        let new: Vec<_> = changed.iter().map(|driver| driver.vehicle).collect();
        let drivers: Vec<_> = self.drivers_but_for(&new).into_iter().chain(changed).collect();
        let (rules, now) = (self.gates.rules(like, &self.parameters.node), self.clock.seconds());
        let epoch = now.max(like.job.not_before);
        let mut traffic = Traffic::from_here(&drivers, &rules, epoch).map_err(|place| {
            format!(
                "the vehicles could not keep their separation at ({:.3}, {:.3})",
                place.x, place.y
            )
        })?;
        for driver in drivers.iter().filter(|_| epoch > now) {
            traffic.hold_until(driver, epoch);
        }
        let halted =
            self.vehicles_that(|own| matches!(own.state(), State::Blocked | State::Retired));
        for vehicle in halted.into_iter().filter(|vehicle| !new.contains(vehicle)) {
            self.fence_off(&mut traffic, &drivers, vehicle);
        }
        Ok(traffic)
    }

    /// Of the vehicles under way.
    fn drivers_but_for(&self, left_out: &[usize]) -> Vec<Driver<'_>> {
        let underway = self.vehicles_that(Guidance::is_underway).into_iter();
        let actives =
            underway.filter(|own| !left_out.contains(own)).filter_map(|own| self.active(own));
        actives.map(Active::driver).collect()
    }

    pub(super) fn use_traffic(&mut self, traffic: Traffic) {
        self.gates.traffic = traffic;
    }

    /// Where `vehicle` was last believed to be, unless that is on a slipway.
    pub(super) fn afloat(&self, vehicle: usize) -> Option<Point> {
        let rules = self.gates.rules(self.active(vehicle)?, &self.parameters.node);
        rules.afloat(self.vehicles[vehicle].driving.position?)
    }

    /// Stops the `drivers` short of where `vehicle` lies, unless they have been routed round it.
    fn fence_off(&self, traffic: &mut Traffic, drivers: &[Driver], vehicle: usize) {
        let place = match self.vehicles[vehicle].guidance.state() {
            State::Retired => self.coverage.fleet().place_of(vehicle),
            _ => self.afloat(vehicle),
        };
        let Some((active, place)) = self.active(vehicle).zip(place) else { return };
        let rules = self.gates.rules(active, &self.parameters.node);
        let is_unaware = |driver: &&Driver| !driver.goes_round.contains(&vehicle);
        for driver in drivers.iter().filter(is_unaware).filter(|_| rules.separation > 0.0) {
            traffic.keep_off(driver, (vehicle, place), &rules);
        }
    }

    /// Whether a retired vehicle lies on what is left of the course of `vehicle`.
    pub(super) fn is_barred_for_good(&self, vehicle: usize) -> bool {
        let mut lying = self.gates.traffic.in_the_way_of(vehicle);
        lying.any(|other| self.vehicles[other].guidance.state() == State::Retired)
    }

    /// Takes the route of `vehicle` away. It will not pass where the others wait for it to.
    pub(super) fn withdraw(&mut self, vehicle: usize, state: State, message: impl Into<String>) {
        self.guidance(vehicle).withdraw(state, message);
        let mut traffic = std::mem::take(&mut self.gates.traffic);
        traffic.forget(vehicle);
        self.fence_off(&mut traffic, &self.drivers_but_for(&[]), vehicle);
        self.gates.traffic = traffic;
    }

    pub(super) fn direct_traffic(&mut self) {
        let reached = |(number, vehicle): (usize, &super::Vehicle)| {
            let (guidance, is_heard) =
                (&vehicle.guidance, self.inputs.is_heard(number, &self.parameters.node));
            let passed = guidance.active.as_ref()?.follower.passed;
            // One that is held has got as far as it will, and to wait for more might never end.
            let held_at = guidance.limit.filter(|_| guidance.is_paused_for(Pause::AtAGate));
            is_heard.then_some(if guidance.is_underway() {
                passed.max(held_at.unwrap_or(0))
            } else {
                usize::MAX
            })
        };
        let reached: Vec<_> = self.vehicles.iter().enumerate().map(reached).collect();
        let (now, mut fault) = (self.clock.seconds(), None);
        for vehicle in self.vehicles_that(Guidance::is_underway) {
            let gate = self.gates.traffic.first_shut(vehicle, now, &reached);
            fault = self.obey(vehicle, gate).or(fault);
        }
        let fault = self.too_near().or(fault);
        if let Some(fault) = fault.as_ref().filter(|_| self.gates.fault.is_none()) {
            self.log.error(fault);
        }
        self.gates.fault = fault;
    }

    /// Says so, if `vehicle` cannot stop and has run through the `gate`.
    fn obey(&mut self, vehicle: usize, gate: Option<Gate>) -> Option<String> {
        let (node, own) = (&self.parameters.node, &mut self.vehicles[vehicle]);
        let (guidance, halted_at) = (&mut own.guidance, own.driving.halted_at);
        let active = guidance.active.as_ref()?;
        let (follower, settings) = (&active.follower, active.settings());
        let is_waiting = guidance.is_paused_for(Pause::AtAGate);
        let can_hold = |gate: &Gate| active.can_stop() || is_waiting && gate.pose == 0;
        let run_through = gate.filter(|gate| !can_hold(gate) && follower.passed > gate.pose);
        let gate = gate.filter(can_hold);

        let ahead = |pose: usize| follower.course.travelled[pose] - follower.travelled();
        let is_there = |gate: &Gate| {
            gate.pose <= follower.passed + 1
                || ahead(gate.pose) <= node.leg_tolerance(settings)
                || halted_at == Some(gate.pose)
        };
        let reason = gate.filter(is_there).map(|gate| match gate.until {
            Until::Time(_) => "waiting for its time".to_owned(),
            Until::Passed { vehicle, .. } => format!("waiting for vehicle {vehicle} to pass"),
            Until::Moved { vehicle } => {
                format!("waiting for vehicle {vehicle}, which lies in the way")
            }
        });
        let sent = guidance.sent_until().min(follower.course.poses.len() - 1);
        let is_running_out =
            ahead(sent) <= RENEWED_WITHIN * node.stop_distance(settings) || halted_at == Some(sent);
        let whole = follower.current_leg().map(|leg| leg.last);

        guidance.limit = gate.map(|gate| gate.pose);
        let was_driving = guidance.is_driving();
        guidance.pause(Pause::AtAGate, reason);
        let is_due =
            |end: usize| end < sent || end > sent && (is_running_out || Some(end) == whole);
        if was_driving && guidance.is_driving() && guidance.end_of_leg().is_some_and(is_due) {
            guidance.publish_leg();
        }
        let other = run_through?.waits_for()?;
        Some(format!(
            "vehicle {vehicle} cannot stop, and is at a place that vehicle {other} should have \
             passed"
        ))
    }

    /// The first two under way that are heard to be nearer than the separation.
    fn too_near(&self) -> Option<String> {
        let separation = Some(self.lead()?.settings().separation).filter(|&metres| metres > 0.0)?;
        let underway = self.vehicles_that(Guidance::is_underway).into_iter();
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
