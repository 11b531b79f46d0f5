//! Decides what each event means for the goals, the route and the record of coverage.

mod driving;
mod following;
mod planning;
mod report;
mod watch;

use super::action_server::{ActionServer, Call, Outcome};
use super::arguments::Arguments;
use super::coverage::Coverage;
use super::guidance::{Guidance, State};
use super::inputs::{Change, Inputs};
use super::parameters::{self, Parameters};
use super::planner::{Planned, Planner};
use super::refusal::{Refusal, code};
use super::spinner::Errands;
use super::status::Status;
use super::subscriptions::{Arrival, subscribe};
use super::{Background, Clock, Fatal, Log};
use crate::tracking::leftover::Leftover;
use crate::{PlanError, World};
use futures::stream::{BoxStream, StreamExt, select_all};
use r2r::coverage_planner::action::{FollowCoverage, PlanCoverage};
use r2r::coverage_planner::msg::LegOutcome;
use r2r::std_srvs::srv::{SetBool, Trigger};
use r2r::{QosProfile, ServiceRequest};
use std::time::Duration;

pub struct Mission {
    parameters: Parameters,
    inputs: Inputs,
    planner: Planner,
    waiting: Option<planning::Waiting>,
    guidance: Guidance,
    driving: driving::Driving,
    watch: watch::Watch,
    follow_server: ActionServer<FollowCoverage::Action>,
    following: Option<following::Following>,
    /// Finds what is left, for `following`.
    stocktaking: Background<Leftover>,
    coverage: Coverage,
    status: Status,
    errands: Errands,
    clock: Clock,
    log: Log,
}

/// What comes from other nodes.
pub enum Incoming {
    Input(Box<Arrival>),
    Parameter(parameters::Call),
    Plan(Call<PlanCoverage::Action>),
    Follow(Call<FollowCoverage::Action>),
    LegOutcome(LegOutcome),
    Stop(ServiceRequest<Trigger::Service>),
    Reset(ServiceRequest<Trigger::Service>),
    PauseRecording(ServiceRequest<SetBool::Service>),
}

/// What comes from the node's own background work.
pub enum Event {
    Planned(Box<Result<Planned, PlanError>>),
    Watched(Box<Result<watch::Finding, PlanError>>),
    StockTaken(Result<Leftover, PlanError>),
}

impl Mission {
    pub fn new(
        node: &mut r2r::Node,
        errands: Errands,
    ) -> Result<(Self, BoxStream<'static, Incoming>), Fatal> {
        let arguments = Arguments::of(node)?;
        Log::open_rosout(node, &arguments)?;
        let (parameters, parameter_calls) = Parameters::new(node, &arguments)?;
        let source = parameters.node.pose_source;
        let calls = QosProfile::services_default;
        let mut traffic = vec![
            parameter_calls.map(Incoming::Parameter).boxed(),
            subscribe(node, source)?.map(|arrival| Incoming::Input(Box::new(arrival))).boxed(),
            node.subscribe("leg_outcome", QosProfile::default())?.map(Incoming::LegOutcome).boxed(),
            node.create_service("stop", calls())?.map(Incoming::Stop).boxed(),
            node.create_service("reset_coverage", calls())?.map(Incoming::Reset).boxed(),
            node.create_service("pause_recording", calls())?.map(Incoming::PauseRecording).boxed(),
        ];
        let coverage = Coverage::new(node, &parameters.node.state_file)?;
        let (guidance, status) = (Guidance::new(node, errands.clone())?, Status::new(node)?);
        // Clients take an action for a sign that the node is ready, so the actions come last.
        let (follow_server, follow_calls) = ActionServer::new(node, "follow_coverage")?;
        let (plan_server, plan_calls) = ActionServer::new(node, "plan_coverage")?;
        traffic.extend([
            follow_calls.map(Incoming::Follow).boxed(),
            plan_calls.map(Incoming::Plan).boxed(),
        ]);
        let mission = Self {
            inputs: Inputs::new(node, &arguments, source),
            planner: Planner::new(node, plan_server),
            waiting: None,
            driving: Default::default(),
            watch: Default::default(),
            following: None,
            stocktaking: Background::default(),
            clock: Clock::of(node),
            log: Log::of(node),
            parameters,
            guidance,
            follow_server,
            coverage,
            status,
            errands,
        };
        mission.log.info(format_args!("ready for goals on {}", arguments.resolve("plan_coverage")));
        Ok((mission, select_all(traffic).boxed()))
    }

    pub fn receive(&mut self, incoming: Incoming) {
        match incoming {
            Incoming::Input(arrival) => {
                match self.inputs.receive(*arrival, &self.parameters.node) {
                    Change::Nothing => {}
                    Change::Pose => self.take_pose(),
                    Change::Map => self.take_map(),
                }
            }
            Incoming::Parameter(call) => self.parameters.answer(call),
            Incoming::Plan(call) => self.answer_plan(call),
            Incoming::Follow(call) => self.answer_follow(call),
            Incoming::LegOutcome(outcome) => self.take_leg_outcome(outcome),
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
        tokio::select! {
            planned = self.planner.finished() => Event::Planned(Box::new(planned)),
            finding = self.watch.work.finished() => Event::Watched(Box::new(finding)),
            leftover = self.stocktaking.finished() => Event::StockTaken(leftover),
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Planned(planned) => self.take_plan(*planned),
            Event::Watched(finding) => self.take_finding(*finding),
            Event::StockTaken(leftover) => self.take_leftover(leftover),
        }
    }

    /// Starts whatever the last event has made due.
    pub fn follow_up(&mut self) {
        self.supervise();
        self.inspect();
        self.replan_if_wanted();
        if self.status.is_outdated(&self.guidance) {
            self.publish_progress();
        }
    }

    fn publish_progress(&mut self) {
        self.status.publish_progress(&self.guidance, &self.coverage);
        self.send_follow_feedback();
    }

    /// Withdraws the route, and ends all that would bring one back.
    fn stop(&mut self, reason: Refusal) {
        self.end_waiting(Outcome::Aborted, reason.clone());
        self.planner.stop(Outcome::Aborted, reason.clone());
        self.end_following(Outcome::Aborted, reason);
        self.guidance.withdraw(State::Idle, "the route was stopped");
    }

    pub fn every_tick(&mut self) {
        self.retry_waiting();
        self.check_pose_and_headway();
        self.planner.send_feedback();
        let lifetime = Duration::from_secs_f64(self.parameters.node.result_timeout);
        self.planner.server.expire(lifetime);
        self.follow_server.expire(lifetime);
    }

    pub fn every_second(&mut self) {
        self.inputs.look_for_publishers(&self.errands);
        self.record_early_poses();
        self.publish_progress();
        let (world, frame) = (self.inputs.world(), self.inputs.map_frame());
        let route_frame = self.guidance.active.as_ref().map(|active| active.job.frame.as_str());
        let pose =
            self.inputs.pose_in(route_frame.or(frame).unwrap_or("map"), &self.parameters.node);
        let job = self.guidance.active.as_ref().map(|active| &active.job);
        let over_the_floor = |mut world: World| {
            world.depths = job.filter(|_| route_frame == frame).and_then(|job| job.depths.clone());
            world
        };
        let settings =
            self.sensor().map_or(&self.parameters.planning, |(settings, _)| settings).clone();
        self.coverage.flush(world.clone().ok().map(over_the_floor).zip(frame), settings);
        // A route on a goal's own polygons needs no map.
        let map_fault =
            world.err().filter(|fault| route_frame.is_none() || fault.code != code!(NO_MAP));
        self.status.publish_health(map_fault, pose.err(), &self.guidance, &self.coverage);
    }

    pub async fn shut_down(&mut self) {
        self.stop(Refusal::new(code!(SHUTTING_DOWN), "the node is shutting down"));
        self.publish_progress();
        self.record_early_poses();
        if self.stocktaking.is_running() {
            let leftover = self.stocktaking.finished().await;
            self.take_leftover(leftover);
        }
        self.coverage.save_finally().await;
    }
}
