//! Runs one planning job at a time, off the event loop, for a goal or for a replan.

use super::action_server::{ActionServer, Outcome};
use super::goal::Job;
use super::refusal::{Answer, Refusal, code};
use super::settings::NodeSettings;
use super::{Clock, Log, latched, markers, messages};
use crate::{Ending, Plan, PlanError, Progress, Request, World};
use r2r::Publisher;
use r2r::coverage_planner::action::PlanCoverage::Feedback;
use r2r::std_msgs::msg::Header;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::visualization_msgs::msg::MarkerArray;
use tokio::task::JoinHandle;

pub struct Planner {
    pub server: ActionServer,
    running: Option<Running>,
    markers: Publisher<MarkerArray>,
    clock: Clock,
    log: Log,
}

struct Running {
    /// `None` for a replan, which no client waits for.
    id: Option<UUID>,
    progress: Progress,
    work: JoinHandle<Result<Planned, PlanError>>,
}

pub struct Planned {
    pub job: Job,
    pub plan: Plan,
    pub answer: Answer,
    markers: MarkerArray,
}

impl Planner {
    pub fn new(node: &mut r2r::Node, server: ActionServer) -> r2r::Result<Self> {
        let markers = node.create_publisher("coverage_markers", latched())?;
        Ok(Self {
            server,
            running: None,
            markers,
            clock: Clock(node.get_ros_clock()),
            log: Log::of(node),
        })
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    pub fn is_replanning(&self) -> bool {
        self.running.as_ref().is_some_and(|running| running.id.is_none())
    }

    pub fn start(
        &mut self,
        id: Option<UUID>,
        job: Job,
        (world, mut request): (World, Request),
        settings: &NodeSettings,
    ) {
        self.stop(
            Outcome::Aborted,
            Refusal::new(code!(PREEMPTED), "a newer goal replaced this one"),
        );
        let (progress, clock, radius) =
            (Progress::new(), self.clock.clone(), request.settings.sensor_radius);
        let (spacing, separation) =
            (settings.pose_spacing(radius, world.cell_size()), settings.leg_separation(radius));
        let (watched, is_replan) = (progress.clone(), id.is_none());
        let work = tokio::task::spawn_blocking(move || {
            let plan = match crate::plan(&world, &request, &watched) {
                // The first route may have begun in the margin, where no later one may end.
                Err(PlanError::EndUnreachable { end, nearest })
                    if is_replan
                        && (end.metres[0] - nearest.metres[0])
                            .hypot(end.metres[1] - nearest.metres[1])
                            <= 2.0 * request.settings.clearance =>
                {
                    request.ending = Ending::At(nearest.metres);
                    crate::plan(&world, &request, &watched)
                }
                outcome => outcome,
            }?;
            let header = Header { stamp: clock.now(), frame_id: job.frame.clone() };
            let answer = messages::answer(&plan, &header, spacing, separation)?;
            Ok(Planned { markers: markers::markers(&plan, &header), job, plan, answer })
        });
        self.running = Some(Running { id, progress, work });
        self.send_feedback();
    }

    /// Waits for the running job. The caller must then `succeed` or `stop`.
    pub async fn finished(&mut self) -> Result<Planned, PlanError> {
        let Some(running) = &mut self.running else { return std::future::pending().await };
        (&mut running.work)
            .await
            .unwrap_or_else(|panic| Err(PlanError::Internal(panic.to_string())))
    }

    pub fn send_feedback(&self) {
        if let Some(Running { id: Some(id), progress, .. }) = &self.running {
            let (stage, progress) = (progress.stage().name().into(), progress.fraction() as f32);
            self.server.send_feedback(id.clone(), Feedback { stage, progress });
        }
    }

    pub fn succeed(&mut self, Planned { answer, markers, .. }: Planned) {
        self.log.if_unsent("the markers", self.markers.publish(&markers));
        let metrics = &answer.metrics;
        self.log.info(format_args!(
            "{} planned {:.1} m with {:.2} percent missed in {:.3} s",
            answer.backend, metrics.length, metrics.missed_percent, metrics.planning_time
        ));
        answer.warnings.iter().for_each(|warning| self.log.warn(warning));
        if let Some(id) = self.running.take().and_then(|running| running.id) {
            self.server.finish(&id, Outcome::Succeeded, answer);
        }
    }

    pub fn cancel(&mut self, ids: &[UUID]) {
        if self
            .running
            .as_ref()
            .and_then(|running| running.id.as_ref())
            .is_some_and(|id| ids.contains(id))
        {
            self.stop(Outcome::Cancelled, PlanError::Cancelled.into());
        }
    }

    /// Ends the running job, if there is one. Whatever its work still produces is dropped.
    pub fn stop(&mut self, outcome: Outcome, refusal: Refusal) {
        if let Some(running) = self.running.take() {
            running.progress.cancel();
            running.id.iter().for_each(|id| self.fail(id, outcome, refusal.clone()));
        }
    }

    pub fn fail(&mut self, id: &UUID, outcome: Outcome, refusal: Refusal) {
        self.log.warn(&refusal.message);
        self.server.finish(id, outcome, refusal.into());
    }
}
