//! What the node keeps for each vehicle, and the topics and services that it gets in a fleet.

use super::driving::Driving;
use super::watch::Watch;
use super::{Incoming, Mission};
use crate::node::active::Active;
use crate::node::goal::fleet_size;
use crate::node::guidance::{Guidance, State};
use crate::node::publishers::Publishers;
use crate::node::settings::PoseSource;
use crate::node::{Clock, Log, subscriptions};
use futures::stream::{self, BoxStream, StreamExt, select_all};
use r2r::QosProfile;
use r2r::coverage_planner::action::PlanCoverage::Goal;
use std::time::{Duration, Instant};

/// What DDS is given to find the publishers of a fleet's poses. Fast DDS often takes over 3 s.
const DISCOVERY: Duration = Duration::from_secs(5);

pub struct Vehicle {
    pub guidance: Guidance,
    pub driving: Driving,
    pub watch: Watch,
    pub replan: Replan,
    /// The seconds that it has been out since its battery was last full.
    pub spent: f64,
    /// When it was last driving, or a route for it was being made.
    pub last_busy: f64,
    /// When its pose went stale.
    pub silent_since: Option<f64>,
}

/// Whether a new route is due as soon as the planner is free.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Replan {
    No,
    IfAsked,
    /// It has work to take over or to begin, whatever `auto_replan` says.
    Always,
}

impl Vehicle {
    pub fn new(number: usize, clock: &Clock, log: &Log) -> Self {
        Self {
            guidance: Guidance::new(number, clock.clone(), log.clone()),
            driving: Driving::default(),
            watch: Watch::default(),
            replan: Replan::No,
            spent: 0.0,
            last_busy: 0.0,
            silent_since: None,
        }
    }

    pub fn want_replan(&mut self, replan: Replan) {
        if replan > self.replan {
            self.replan = replan;
        }
    }
}

/// What `vehicle` hears under `prefix`, which is empty or such as `vehicle_1/`.
pub fn calls(
    node: &mut r2r::Node,
    prefix: &str,
    vehicle: usize,
) -> r2r::Result<BoxStream<'static, Incoming>> {
    let outcomes = node.subscribe(&format!("{prefix}leg_outcome"), QosProfile::default())?;
    let trips =
        node.create_service(&format!("{prefix}next_trip"), QosProfile::services_default())?;
    let outcomes = outcomes.map(move |outcome| Incoming::LegOutcome(vehicle, outcome));
    Ok(stream::select(outcomes, trips.map(move |call| Incoming::NextTrip(vehicle, call))).boxed())
}

/// It begins with the vehicle's publishers.
fn connect(
    node: &mut r2r::Node,
    vehicle: usize,
    source: PoseSource,
) -> r2r::Result<BoxStream<'static, Incoming>> {
    let prefix = format!("vehicle_{vehicle}/");
    let publishers = Incoming::Connected(vehicle, Ok(Box::new(Publishers::new(node, &prefix)?)));
    let poses = subscriptions::poses(node, &format!("{prefix}pose"), vehicle, source)?;
    let retirements =
        node.create_service(&format!("{prefix}retire"), QosProfile::services_default())?;
    let heard = select_all([
        poses.map(|arrival| Incoming::Input(Box::new(arrival))).boxed(),
        retirements.map(move |call| Incoming::Retire(vehicle, call)).boxed(),
        calls(node, &prefix, vehicle)?,
    ]);
    Ok(stream::iter([publishers]).chain(heard).boxed())
}

impl Mission {
    /// Has the topics made for a fleet of so many. Says if they are all there.
    pub(super) fn enlist(&mut self, count: usize) -> bool {
        let newcomers = self.enlisted..if count > 1 { count } else { 0 };
        for vehicle in self.vehicles.len()..count {
            self.vehicles.push(Vehicle::new(vehicle, &self.clock, &self.log));
            self.inputs.add_vehicle(self.arguments.resolve(&format!("vehicle_{vehicle}/pose")));
        }
        if !newcomers.is_empty() {
            self.inputs.look_for_publishers(&self.node_queue);
            self.enlisted = count;
        }
        for vehicle in newcomers {
            let (subscribed, source) = (self.subscribed.clone(), self.parameters.node.pose_source);
            self.node_queue.send(move |node| {
                let failure = |error: r2r::Error| {
                    stream::iter([Incoming::Connected(vehicle, Err(error))]).boxed()
                };
                // This fails only once the node is shutting down.
                let _ = subscribed.send(connect(node, vehicle, source).unwrap_or_else(failure));
            });
        }
        count <= self.connected.max(1)
    }

    /// Enlists the vehicles of `goal`. Says if they have their topics, and have had time to be heard.
    pub(super) fn muster(&mut self, goal: &Goal) -> bool {
        let count = fleet_size(goal, &self.parameters);
        let needs_poses = count > 1 && goal.starts.is_empty();
        self.enlist(count) && !(needs_poses && self.may_yet_hear_the_fleet())
    }

    /// Whether it is too soon to take silence to mean that the vehicles have no poses of their own.
    fn may_yet_hear_the_fleet(&self) -> bool {
        self.connected_at.elapsed() < DISCOVERY
            && !self.inputs.has_fleet_poses(&self.parameters.node)
    }

    pub(super) fn take_publishers(
        &mut self,
        vehicle: usize,
        publishers: r2r::Result<Box<Publishers>>,
    ) {
        self.connected += 1;
        self.connected_at = Instant::now();
        let guidance = &mut self.vehicles[vehicle].guidance;
        match publishers {
            Ok(publishers) => guidance.add_publishers(*publishers),
            Err(error) => self.log.error(format_args!("vehicle {vehicle} has no topics: {error}")),
        }
        if self.coverage.fleet().is_retired(vehicle) && !guidance.is_in_service() {
            guidance.is_in_a_fleet = true;
            guidance.withdraw(State::Retired, "it was retired before the node started");
        }
        self.retry_waiting();
    }

    pub(super) fn guidance(&mut self, vehicle: usize) -> &mut Guidance {
        &mut self.vehicles[vehicle].guidance
    }

    pub(super) fn active(&self, vehicle: usize) -> Option<&Active> {
        self.vehicles[vehicle].guidance.active.as_ref()
    }

    /// Those that have a part in the present job.
    pub(super) fn in_service(&self) -> Vec<usize> {
        self.vehicles_that(Guidance::is_in_service)
    }

    pub(super) fn vehicles_that(&self, is_meant: impl Fn(&Guidance) -> bool) -> Vec<usize> {
        (0..self.vehicles.len())
            .filter(|&vehicle| is_meant(&self.vehicles[vehicle].guidance))
            .collect()
    }

    /// The route that speaks for the job: its frame, its sensor, and what it can cover.
    pub(super) fn lead(&self) -> Option<&Active> {
        let guided = || self.vehicles.iter().map(|vehicle| &vehicle.guidance);
        let in_service = guided().find(|guidance| guidance.is_in_service());
        in_service.into_iter().chain(guided()).find_map(|guidance| guidance.active.as_ref())
    }

    /// The vehicle that most needs attention, or else the first that is busy.
    pub(super) fn foremost(&self) -> &Guidance {
        let rank = |guidance: &&Guidance| {
            let is_busy = guidance.is_in_service() && guidance.state() != State::Finished;
            (is_busy, guidance.concern(), guidance.is_driving(), guidance.is_in_service())
        };
        let guided = self.vehicles.iter().map(|vehicle| &vehicle.guidance);
        guided.rev().max_by_key(rank).unwrap_or(&self.vehicles[0].guidance)
    }

    /// Whether every vehicle of the job has been heard. If not, a fleet's routes stand or fall
    /// together.
    pub(super) fn is_tracked(&self) -> bool {
        let in_service = self.in_service();
        let is_heard = |&vehicle: &usize| self.inputs.is_heard(vehicle, &self.parameters.node);
        in_service.len() == 1 || in_service.iter().all(is_heard)
    }
}
