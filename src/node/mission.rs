//! Decides what each event means for the goal, the route and the record of coverage.

use super::action_server::{Call, Command, Outcome};
use super::coverage::Coverage;
use super::goal::Job;
use super::guidance::{Guidance, State};
use super::inputs::{Arrival, Change, Inputs};
use super::parameters::Parameters;
use super::planner::{Planned, Planner};
use super::refusal::{Refusal, code};
use super::spinner::Errands;
use super::status::Status;
use crate::geometry::Point;
use crate::tracking::obstruction::obstruction;
use crate::{Place, PlanError};
use r2r::unique_identifier_msgs::msg::UUID;
use std::time::Duration;
use tokio::task::JoinHandle;

type Inspection = Result<Option<Place>, PlanError>;

pub struct Mission {
    pub parameters: Parameters,
    pub inputs: Inputs,
    pub planner: Planner,
    pub guidance: Guidance,
    pub coverage: Coverage,
    pub status: Status,
    pub errands: Errands,
    pub watch: Watch,
}

/// The check of the active route against the latest map.
#[derive(Default)]
pub struct Watch {
    running: Option<JoinHandle<Inspection>>,
    /// The map has changed since the running check, or the last, began.
    is_due: bool,
    /// A replan is wanted as soon as the planner is free.
    wants_replan: bool,
}

pub enum Event {
    Planned(Box<Result<Planned, PlanError>>),
    Inspected(Inspection),
}

impl Mission {
    pub async fn next_event(&mut self) -> Event {
        let inspection = async {
            let Some(running) = &mut self.watch.running else {
                return std::future::pending().await;
            };
            running.await.unwrap_or_else(|panic| Err(PlanError::Internal(panic.to_string())))
        };
        tokio::select! {
            inspection = inspection => Event::Inspected(inspection),
            planned = self.planner.finished() => Event::Planned(Box::new(planned)),
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Planned(planned) => self.planned(*planned),
            Event::Inspected(inspection) => {
                self.watch.running = None;
                match inspection {
                    Ok(None) => {}
                    Ok(Some(place)) => self.block(format!("the map now blocks it at {place}")),
                    Err(error) => self.block(format!("it cannot be checked: {error}")),
                }
            }
        }
    }

    /// Starts whatever the last event has made due.
    pub fn follow_up(&mut self) {
        self.inspect();
        if self.watch.wants_replan && !self.planner.is_busy() {
            self.watch.wants_replan = false;
            self.replan();
        }
        if self.status.is_outdated(&self.guidance) {
            self.status.publish_progress(&self.guidance, &self.coverage);
        }
    }

    pub fn answer(&mut self, call: Call) {
        match self.planner.server.answer(call) {
            Some(Command::Start(id, goal)) => {
                // A goal that is refused outright leaves the running one alone.
                let started = Job::new(*goal, &self.parameters, &self.inputs)
                    .and_then(|job| self.start(Some(id.clone()), job));
                started.unwrap_or_else(|refusal| self.planner.fail(&id, Outcome::Aborted, refusal));
            }
            Some(Command::Cancel(ids)) => self.planner.cancel(&ids),
            None => {}
        }
    }

    fn start(&mut self, id: Option<UUID>, job: Job) -> Result<(), Refusal> {
        let (world, mut request) = job.as_of_now(&self.inputs, &self.parameters.node)?;
        if let Some(frame) = self.coverage.frame().filter(|&frame| job.resume && frame != job.frame)
        {
            let message = format!(
                "coverage was recorded in frame {frame:?}, not {:?}; call reset_coverage",
                job.frame
            );
            return Err(Refusal::new(code!(FRAME_MISMATCH), message));
        }
        request.driven = if job.resume { self.coverage.record.tracks() } else { Vec::new() };
        self.watch.wants_replan |= self.planner.is_replanning();
        self.planner.start(id, job, (world, request), &self.parameters.node);
        Ok(())
    }

    fn planned(&mut self, outcome: Result<Planned, PlanError>) {
        let mut planned = match outcome {
            Ok(planned) => planned,
            Err(error) => {
                if self.planner.is_replanning() {
                    self.guidance.withdraw(
                        State::Blocked,
                        format!("replanning failed: {error}"),
                        &self.errands,
                    );
                }
                return self.planner.stop(Outcome::Aborted, error.into());
            }
        };
        planned.answer.warnings.extend(self.coverage.fault.clone().filter(|_| planned.job.resume));
        if !planned.job.preview {
            self.guidance.activate(
                planned.job.clone(),
                planned.plan.clone(),
                &planned.answer.routes,
                &self.errands,
            );
            // The map may have changed while this was being planned.
            self.watch = Watch { is_due: true, ..Watch::default() };
            self.status.publish_progress(&self.guidance, &self.coverage);
        }
        self.planner.succeed(planned);
    }

    pub fn receive(&mut self, arrival: Arrival) {
        match self.inputs.receive(arrival) {
            Change::Nothing => {}
            Change::Pose => self.track(),
            Change::Map => {
                self.coverage.map_changed();
                self.watch.is_due = true;
                // A map that has changed again may have opened the way.
                self.watch.wants_replan |= self.guidance.state == State::Blocked;
            }
        }
    }

    fn track(&mut self) {
        let (settings, job) =
            (&self.parameters.node, self.guidance.active.as_ref().map(|active| &active.job));
        let position_in = |frame: &str| {
            let pose = self
                .inputs
                .pose_in(frame, settings)
                .ok()
                .filter(|pose| pose.validate("").is_ok())?;
            Some(Point::new(pose.x, pose.y))
        };
        let radius =
            job.map_or(&self.parameters.planning, |job| &job.request.settings).sensor_radius;
        let frame = self
            .coverage
            .frame()
            .or(job.map(|job| job.frame.as_str()))
            .or(self.inputs.map_frame())
            .map(str::to_owned);
        if let Some((frame, position)) =
            frame.and_then(|frame| position_in(&frame).map(|position| (frame, position)))
        {
            self.coverage.visit(&frame, position, radius, settings.jump_distance(radius));
        }
        if let Some(position) = job.and_then(|job| position_in(&job.frame)) {
            self.guidance.advance(position, settings);
            self.watch.wants_replan |=
                self.guidance.state == State::Strayed && !self.planner.is_replanning();
        }
    }

    fn inspect(&mut self) {
        let is_due =
            self.watch.is_due && self.watch.running.is_none() && self.guidance.is_underway();
        let Some(active) = self.guidance.active.as_ref().filter(|_| is_due) else { return };
        self.watch.is_due = false;
        let ahead = active.ahead();
        match active.job.as_of_now(&self.inputs, &self.parameters.node) {
            Ok((world, request)) => {
                let inspect = move || obstruction(&world, &request, &ahead);
                self.watch.running = Some(tokio::task::spawn_blocking(inspect));
            }
            Err(refusal) => self.block(format!("it cannot be checked: {}", refusal.message)),
        }
    }

    fn block(&mut self, reason: String) {
        if self.guidance.is_underway() {
            self.guidance.withdraw(
                State::Blocked,
                format!("the route is withdrawn: {reason}"),
                &self.errands,
            );
            self.watch.wants_replan = true;
        }
    }

    /// A fleet is never replanned unasked, since only its first vehicle is tracked.
    fn replan(&mut self) {
        let is_wanted = self.parameters.node.auto_replan
            && matches!(self.guidance.state, State::Blocked | State::Strayed);
        let Some(active) = self
            .guidance
            .active
            .as_ref()
            .filter(|active| is_wanted && active.plan.routes.len() == 1)
        else {
            return;
        };
        let job = self
            .inputs
            .pose_in(&active.job.frame, &self.parameters.node)
            .map(|pose| active.remainder(pose));
        if self.guidance.state == State::Strayed {
            // A vehicle that drove on would have left the new route's start before it arrived.
            self.guidance.withdraw(
                State::Blocked,
                "the route is withdrawn: the vehicle has strayed".into(),
                &self.errands,
            );
        }
        if let Err(refusal) = job.and_then(|job| self.start(None, job)) {
            self.guidance.withdraw(
                State::Blocked,
                format!("replanning failed: {}", refusal.message),
                &self.errands,
            );
        }
    }

    /// Withdraws the route, and ends any planning that would bring one back.
    pub fn stop(&mut self) -> &'static str {
        self.planner
            .stop(Outcome::Aborted, Refusal::new(code!(CANCELLED), "the stop service was called"));
        self.guidance.withdraw(State::Idle, "the route was stopped".into(), &self.errands);
        "the route is withdrawn"
    }

    pub fn reset(&mut self) -> &'static str {
        self.coverage.reset();
        self.every_second();
        "coverage is reset"
    }

    pub fn every_tick(&mut self) {
        self.planner.send_feedback();
        self.planner.server.expire(Duration::from_secs_f64(self.parameters.node.result_timeout));
    }

    pub fn every_second(&mut self) {
        self.inputs.look_for_map(&self.errands);
        let (world, frame) = (self.inputs.world(), self.inputs.map_frame());
        let route_frame = self.guidance.active.as_ref().map(|active| active.job.frame.as_str());
        let pose =
            self.inputs.pose_in(route_frame.or(frame).unwrap_or("map"), &self.parameters.node);
        self.coverage.flush(world.clone().ok().zip(frame));
        self.status.publish_progress(&self.guidance, &self.coverage);
        // A route on a goal's own polygons needs no map.
        let map_fault =
            world.err().filter(|fault| route_frame.is_none() || fault.code != code!(NO_MAP));
        self.status.publish_health(map_fault, pose.err(), &self.guidance, &self.coverage);
    }

    pub async fn shut_down(&mut self) {
        self.planner.stop(
            Outcome::Aborted,
            Refusal::new(code!(SHUTTING_DOWN), "the node is shutting down"),
        );
        self.coverage.save_finally().await;
    }
}
