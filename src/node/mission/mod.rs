//! Decides what each event means for the goals, the routes and the record of coverage.

mod driving;
mod following;
mod gates;
mod planning;
mod replanning;
mod report;
mod service;
mod showing;
mod sketching;
mod vehicle;
mod watch;

use super::action_server::{ActionServer, Call, Outcome};
use super::arguments::Arguments;
use super::coverage::Coverage;
use super::drawing::{self, Board};
use super::guidance::State;
use super::inputs::{Change, Inputs};
use super::overview::Overview;
use super::parameters::{self, Parameters};
use super::planner::{Planned, Planner};
use super::publishers::Publishers;
use super::refusal::{Refusal, code};
use super::spinner::NodeQueue;
use super::status::Status;
use super::subscriptions::{Arrival, subscribe};
use super::{Background, Clock, Fatal, Log};
use crate::tracking::leftover::Leftover;
use crate::{PlanError, Settings};
use futures::stream::{BoxStream, FuturesUnordered, StreamExt, select_all};
use r2r::coverage_planner::action::{FollowCoverage, PlanCoverage};
use r2r::coverage_planner::msg::LegOutcome;
use r2r::std_srvs::srv::{SetBool, Trigger};
use r2r::{QosProfile, ServiceRequest};
use sketching::Renewal;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};
use vehicle::Vehicle;

pub struct Mission {
    arguments: Arguments,
    parameters: Parameters,
    inputs: Inputs,
    planner: Planner,
    waiting: Option<planning::Waiting>,
    /// By their numbers. There is always the first.
    vehicles: Vec<Vehicle>,
    /// How many have had their own topics asked for, and how many have got them.
    enlisted: usize,
    connected: usize,
    /// When the latest got them.
    connected_at: Instant,
    gates: gates::Gates,
    /// How many replans in a row could not be kept apart.
    failed_timings: u64,
    obstacles: Arc<watch::KnownObstacles>,
    /// The settings of the first goal, and its half-swath.
    first_sensor: Option<(Settings, f64)>,
    follow_server: ActionServer<FollowCoverage::Action>,
    following: Option<following::Following>,
    /// Finds what is left, for `following`.
    stocktaking: Background<Leftover>,
    sketching: sketching::Sketching,
    coverage: Coverage,
    overview: Overview,
    status: Status,
    node_queue: NodeQueue,
    subscribed: Sender<BoxStream<'static, Incoming>>,
    clock: Clock,
    last_tick: f64,
    log: Log,
}

/// What comes from other nodes. The numbers are those of vehicles.
pub enum Incoming {
    Input(Box<Arrival>),
    Parameter(parameters::Call),
    Plan(Call<PlanCoverage::Action>),
    Follow(Call<FollowCoverage::Action>),
    Drawing(drawing::Call),
    LegOutcome(usize, LegOutcome),
    NextTrip(usize, ServiceRequest<Trigger::Service>),
    Retire(usize, ServiceRequest<SetBool::Service>),
    Connected(usize, r2r::Result<Box<Publishers>>),
    Stop(ServiceRequest<Trigger::Service>),
    Reset(ServiceRequest<Trigger::Service>),
    PauseRecording(ServiceRequest<SetBool::Service>),
}

/// What comes from the node's own background work.
pub enum Event {
    Planned(Box<Result<Planned, PlanError>>),
    Previewed(Box<Result<Planned, PlanError>>),
    Watched(usize, Box<Result<watch::Finding, PlanError>>),
    StockTaken(Result<Leftover, PlanError>),
}

impl Mission {
    /// All that it listens to goes to `subscribed`.
    pub fn new(
        node: &mut r2r::Node,
        node_queue: NodeQueue,
        subscribed: Sender<BoxStream<'static, Incoming>>,
    ) -> Result<Self, Fatal> {
        let arguments = Arguments::of(node)?;
        Log::open_rosout(node, &arguments)?;
        let (parameters, parameter_calls) = Parameters::new(node, &arguments)?;
        let source = parameters.node.pose_source;
        let calls = QosProfile::services_default;
        let (board, drawing_calls) = Board::new(node)?;
        let mut traffic = vec![
            drawing_calls.map(Incoming::Drawing).boxed(),
            parameter_calls.map(Incoming::Parameter).boxed(),
            subscribe(node, source)?.map(|arrival| Incoming::Input(Box::new(arrival))).boxed(),
            vehicle::calls(node, "", 0)?,
            node.create_service("stop", calls())?.map(Incoming::Stop).boxed(),
            node.create_service("reset_coverage", calls())?.map(Incoming::Reset).boxed(),
            node.create_service("pause_recording", calls())?.map(Incoming::PauseRecording).boxed(),
        ];
        let coverage = Coverage::new(node, &parameters.node.state_file)?;
        let (overview, status) = (Overview::new(node)?, Status::new(node)?);
        let mut first = Vehicle::new(0, &Clock::of(node), &Log::of(node));
        first.guidance.add_publishers(Publishers::new(node, "")?);
        // Clients take an action for a sign that the node is ready, so the actions come last.
        let (follow_server, follow_calls) = ActionServer::new(node, "follow_coverage")?;
        let (plan_server, plan_calls) = ActionServer::new(node, "plan_coverage")?;
        traffic.extend([
            follow_calls.map(Incoming::Follow).boxed(),
            plan_calls.map(Incoming::Plan).boxed(),
        ]);
        subscribed.send(select_all(traffic).boxed()).map_err(|_| "nothing spins the node")?;
        let mut mission = Self {
            inputs: Inputs::new(node, &arguments, source),
            planner: Planner::new(node, plan_server),
            waiting: None,
            vehicles: vec![first],
            enlisted: 0,
            connected: 0,
            connected_at: Instant::now(),
            gates: Default::default(),
            failed_timings: 0,
            obstacles: Arc::default(),
            first_sensor: None,
            following: None,
            stocktaking: Background::default(),
            sketching: sketching::Sketching::new(board),
            clock: Clock::of(node),
            last_tick: 0.0,
            log: Log::of(node),
            arguments,
            parameters,
            follow_server,
            coverage,
            overview,
            status,
            node_queue,
            subscribed,
        };
        mission.enlist_known_vehicles();
        let action = mission.arguments.resolve("plan_coverage");
        mission.log.info(format_args!("ready for goals on {action}"));
        Ok(mission)
    }

    /// So that their poses are recorded before any goal comes.
    fn enlist_known_vehicles(&mut self) {
        self.enlist(self.parameters.planning.vehicles.max(self.coverage.fleet().vehicles).into());
    }

    pub fn receive(&mut self, incoming: Incoming) {
        match incoming {
            Incoming::Input(arrival) => {
                match self.inputs.receive(*arrival, &self.parameters.node) {
                    Change::Nothing => {}
                    Change::Poses(moved) => moved.into_iter().for_each(|own| self.take_pose(own)),
                    Change::Map => self.take_map(),
                }
            }
            Incoming::Parameter(call) => {
                let before = (self.parameters.planning.clone(), self.parameters.node.clone());
                self.parameters.answer(call);
                self.enlist_known_vehicles();
                if before.0 != self.parameters.planning || before.1 != self.parameters.node {
                    self.preview_again(Renewal::Always);
                }
            }
            Incoming::Drawing(call) => self.take_drawing_call(call),
            Incoming::Plan(call) => self.answer_plan(call),
            Incoming::Follow(call) => self.answer_follow(call),
            Incoming::LegOutcome(vehicle, outcome) => self.take_leg_outcome(vehicle, outcome),
            Incoming::Connected(vehicle, publishers) => self.take_publishers(vehicle, publishers),
            Incoming::NextTrip(vehicle, request) => {
                let (success, message) = verdict(self.begin_next_trip(vehicle));
                self.log
                    .if_unsent("a reply", request.respond(Trigger::Response { success, message }));
            }
            Incoming::Retire(vehicle, request) => {
                let (success, message) = verdict(self.set_retired(vehicle, request.message.data));
                self.log
                    .if_unsent("a reply", request.respond(SetBool::Response { success, message }));
            }
            Incoming::Stop(request) => {
                self.stop(Refusal::new(code!(CANCELLED), "the stop service was called"));
                self.confirm(request, "the route is withdrawn");
            }
            Incoming::Reset(request) => {
                self.coverage.reset();
                self.every_second();
                self.confirm(request, "coverage is reset");
            }
            Incoming::PauseRecording(request) => {
                self.coverage.recorder.set_paused(request.message.data);
                let message =
                    if request.message.data { "recording is paused" } else { "recording goes on" };
                self.log.info(message);
                self.log.if_unsent(
                    "a reply",
                    request.respond(SetBool::Response { success: true, message: message.into() }),
                );
            }
        }
    }

    fn confirm(&self, request: ServiceRequest<Trigger::Service>, message: &str) {
        self.log.if_unsent(
            "a reply",
            request.respond(Trigger::Response { success: true, message: message.into() }),
        );
    }

    pub async fn next_event(&mut self) -> Event {
        let watching =
            self.vehicles.iter_mut().enumerate().filter(|(_, own)| own.watch.work.is_running());
        let mut findings: FuturesUnordered<_> = watching
            .map(|(number, own)| async move { (number, own.watch.work.finished().await) })
            .collect();
        tokio::select! {
            planned = self.planner.finished() => Event::Planned(Box::new(planned)),
            planned = self.sketching.work.finished() => Event::Previewed(Box::new(planned.flatten())),
            Some((vehicle, finding)) = findings.next() => Event::Watched(vehicle, Box::new(finding)),
            leftover = self.stocktaking.finished() => Event::StockTaken(leftover),
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Planned(planned) => self.take_plan(*planned),
            Event::Previewed(planned) => self.take_preview(*planned),
            Event::Watched(vehicle, finding) => self.take_finding(vehicle, *finding),
            Event::StockTaken(leftover) => self.take_leftover(leftover),
        }
    }

    /// Starts whatever the last event has made due.
    pub fn follow_up(&mut self) {
        self.steer_round_the_retired();
        self.supervise();
        (0..self.vehicles.len()).for_each(|vehicle| self.inspect(vehicle));
        self.replan_if_wanted();
        self.show_routes();
        self.notice_a_dropped_drawing();
    }

    /// Withdraws the routes, and ends all that would bring one back.
    fn stop(&mut self, reason: Refusal) {
        self.end_waiting(Outcome::Aborted, reason.clone());
        self.planner.stop(Outcome::Aborted, reason.clone());
        self.end_following(Outcome::Aborted, reason);
        self.withdraw_all("the route was stopped");
    }

    fn withdraw_all(&mut self, message: &str) {
        for vehicle in &mut self.vehicles {
            let guidance = &mut vehicle.guidance;
            if guidance.state() != State::Retired {
                guidance.withdraw(State::Idle, message);
            }
        }
    }

    pub fn every_tick(&mut self) {
        self.retry_waiting();
        (0..self.vehicles.len()).for_each(|vehicle| self.check_pose_and_headway(vehicle));
        self.keep_time();
        self.show_vehicles();
        self.planner.send_feedback();
        let lifetime = Duration::from_secs_f64(self.parameters.node.result_timeout);
        self.planner.server.expire(lifetime);
        self.follow_server.expire(lifetime);
    }

    pub fn every_second(&mut self) {
        self.inputs.look_for_publishers(&self.node_queue);
        self.preview_again(Renewal::IfAnInputWasLacking);
        self.record_early_poses();
        self.publish_progress();
        self.publish_coverage_and_health();
    }

    pub async fn shut_down(&mut self) {
        self.sketching.cancel_preview();
        self.stop(Refusal::new(code!(SHUTTING_DOWN), "the node is shutting down"));
        self.show_routes();
        self.publish_progress();
        self.record_early_poses();
        if self.stocktaking.is_running() {
            let leftover = self.stocktaking.finished().await;
            self.take_leftover(leftover);
        }
        self.coverage.save_finally().await;
    }
}

/// Whether a service has succeeded, and its message.
fn verdict(answer: Result<String, String>) -> (bool, String) {
    (answer.is_ok(), answer.unwrap_or_else(|why| why))
}
