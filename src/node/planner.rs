//! Runs one goal at a time, off the event loop.

use super::action_server::{ActionServer, Call, Command, Outcome};
use super::goal::Job;
use super::inputs::Inputs;
use super::parameters::Parameters;
use super::refusal::{Answer, Refusal, code};
use super::{Clock, Log, latched, markers, messages};
use crate::{PlanError, Progress};
use r2r::Publisher;
use r2r::coverage_planner::action::PlanCoverage::{Feedback, Goal};
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::visualization_msgs::msg::MarkerArray;
use std::time::Duration;
use tokio::task::JoinHandle;
use tokio::time::{Interval, MissedTickBehavior};

const TICK: Duration = Duration::from_millis(100);

pub struct Planner {
    pub parameters: Parameters,
    pub inputs: Inputs,
    server: ActionServer,
    running: Option<Running>,
    paths: Publisher<Path>,
    markers: Publisher<MarkerArray>,
    ticks: Interval,
    clock: Clock,
    log: Log,
}

struct Running {
    id: UUID,
    progress: Progress,
    work: JoinHandle<Result<Planned, PlanError>>,
}

pub struct Planned {
    answer: Answer,
    markers: MarkerArray,
    preview: bool,
}

pub enum Event {
    Tick,
    Finished(Result<Box<Planned>, PlanError>),
}

impl Planner {
    pub fn new(
        node: &mut r2r::Node,
        parameters: Parameters,
        inputs: Inputs,
        server: ActionServer,
    ) -> r2r::Result<Self> {
        let mut ticks = tokio::time::interval(TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
        let paths = node.create_publisher("coverage_path", latched())?;
        let markers = node.create_publisher("coverage_markers", latched())?;
        let (clock, log) = (Clock(node.get_ros_clock()), Log::of(node));
        Ok(Self { parameters, inputs, server, running: None, paths, markers, ticks, clock, log })
    }

    pub fn answer(&mut self, call: Call) {
        match self.server.answer(call) {
            Some(Command::Start(id, goal)) => self.start(id, *goal),
            Some(Command::Cancel(ids))
                if self.running.as_ref().is_some_and(|goal| ids.contains(&goal.id)) =>
            {
                self.stop(Outcome::Cancelled, PlanError::Cancelled.into());
            }
            Some(Command::Cancel(_)) | None => {}
        }
    }

    pub async fn next_event(&mut self) -> Event {
        let Some(running) = &mut self.running else {
            self.ticks.tick().await;
            return Event::Tick;
        };
        tokio::select! {
            _ = self.ticks.tick() => Event::Tick,
            joined = &mut running.work => {
                let outcome = joined.unwrap_or_else(|panic| Err(PlanError::Internal(panic.to_string())));
                Event::Finished(outcome.map(Box::new))
            }
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Tick => {
                self.send_feedback();
                self.server.expire(Duration::from_secs_f64(self.parameters.node.result_timeout));
            }
            Event::Finished(Ok(planned)) => self.succeed(*planned),
            Event::Finished(Err(error)) => self.stop(Outcome::Aborted, error.into()),
        }
    }

    pub fn shut_down(&mut self) {
        self.stop(
            Outcome::Aborted,
            Refusal::new(code!(SHUTTING_DOWN), "the node is shutting down"),
        );
    }

    /// A goal that is refused outright leaves the running one alone.
    fn start(&mut self, id: UUID, goal: Goal) {
        let job = match Job::new(goal, &self.parameters, &self.inputs) {
            Ok(job) => job,
            Err(refusal) => return self.fail(&id, Outcome::Aborted, refusal),
        };
        self.stop(
            Outcome::Aborted,
            Refusal::new(code!(PREEMPTED), "a newer goal replaced this one"),
        );
        let (progress, clock) = (Progress::new(), self.clock.clone());
        let watched = progress.clone();
        let work = tokio::task::spawn_blocking(move || {
            let plan = crate::plan(&job.world, &job.request, &watched)?;
            let header = Header { stamp: clock.now(), frame_id: job.frame };
            let answer = messages::answer(&plan, &header, job.pose_spacing)?;
            Ok(Planned { answer, markers: markers::markers(&plan, &header), preview: job.preview })
        });
        self.running = Some(Running { id, progress, work });
        self.send_feedback();
    }

    fn send_feedback(&self) {
        if let Some(Running { id, progress, .. }) = &self.running {
            let (stage, progress) = (progress.stage().name().into(), progress.fraction() as f32);
            self.server.send_feedback(id.clone(), Feedback { stage, progress });
        }
    }

    fn succeed(&mut self, Planned { answer, markers, preview }: Planned) {
        let Some(running) = self.running.take() else { return };
        if !preview {
            self.log.if_unsent("the path", self.paths.publish(&answer.path));
        }
        self.log.if_unsent("the markers", self.markers.publish(&markers));
        let metrics = &answer.metrics;
        self.log.info(format_args!(
            "{} planned {:.1} m with {:.2} percent missed in {:.3} s",
            answer.backend, metrics.length, metrics.missed_percent, metrics.planning_time
        ));
        answer.warnings.iter().for_each(|warning| self.log.warn(warning));
        self.server.finish(&running.id, Outcome::Succeeded, answer);
    }

    /// Ends the running goal, if there is one. Whatever its work still produces is dropped.
    fn stop(&mut self, outcome: Outcome, refusal: Refusal) {
        if let Some(running) = self.running.take() {
            running.progress.cancel();
            self.fail(&running.id, outcome, refusal);
        }
    }

    fn fail(&mut self, id: &UUID, outcome: Outcome, refusal: Refusal) {
        self.log.warn(&refusal.message);
        self.server.finish(id, outcome, refusal.into());
    }
}
