//! Runs one planning job at a time, off the event loop, for a goal or for a replan.

use super::action_server::{ActionServer, Outcome};
use super::active::Active;
use super::goal::Job;
use super::refusal::{Answer, Refusal};
use super::settings::NodeSettings;
use super::{Background, Clock, Log, forecast, markers, messages};
use crate::geometry::Point;
use crate::{Ending, Plan, PlanError, Progress, Request, Route, Settings, World};
use r2r::coverage_planner::action::PlanCoverage::{Action, Feedback};
use r2r::coverage_planner::msg::Schedule;
use r2r::std_msgs::msg::Header;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::visualization_msgs::msg::MarkerArray;

pub struct Planner {
    pub server: ActionServer<Action>,
    running: Option<Running>,
    work: Background<Result<Planned, PlanError>>,
    log: Log,
}

pub enum Purpose {
    Goal(UUID),
    /// What has been drawn in RViz.
    Drawn,
    /// No client waits for it.
    Replan {
        end_constraint: EndConstraint,
        /// The corners of the routes that stay as they are, to be drawn too.
        others: Vec<Vec<Point>>,
    },
}

/// What becomes of a vehicle that can no longer get to its end.
#[derive(Clone, Copy)]
pub enum EndConstraint {
    /// Its replan fails.
    Fixed,
    /// It ends as near as it can.
    EndsShort,
    /// It ends where its work is done, unless it has to be back within an endurance.
    EndsAnywhere,
}

/// What the planner keeps of a `Purpose`.
#[derive(PartialEq)]
enum Asker {
    Client(UUID),
    Drawing,
    Replan,
}

struct Running {
    asker: Asker,
    roster: Vec<usize>,
    progress: Progress,
}

/// All that it takes to plan a job.
pub struct Order {
    pub purpose: Purpose,
    pub job: Job,
    pub world: World,
    pub request: Request,
    pub settings: NodeSettings,
    pub clock: Clock,
}

pub struct Planned {
    /// One for each vehicle of the job.
    pub actives: Vec<Active>,
    pub schedule: Schedule,
    pub answer: Answer,
    pub markers: MarkerArray,
}

impl Planner {
    pub fn new(node: &r2r::Node, server: ActionServer<Action>) -> Self {
        Self { server, running: None, work: Background::default(), log: Log::of(node) }
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    pub fn is_planning_for(&self, vehicle: usize) -> bool {
        self.running.as_ref().is_some_and(|running| running.roster.contains(&vehicle))
    }

    /// The vehicles that a replan is being made for.
    pub fn replanned(&self) -> &[usize] {
        let replan = self.running.as_ref().filter(|running| running.asker == Asker::Replan);
        replan.map_or(&[], |running| &running.roster)
    }

    pub fn is_planning_a_drawing(&self) -> bool {
        self.running.as_ref().is_some_and(|running| running.asker == Asker::Drawing)
    }

    pub fn start(&mut self, order: Order) {
        self.stop(Outcome::Aborted, Refusal::preempted());
        let progress = Progress::new();
        self.running = Some(Running {
            asker: match &order.purpose {
                Purpose::Goal(id) => Asker::Client(id.clone()),
                Purpose::Drawn => Asker::Drawing,
                Purpose::Replan { .. } => Asker::Replan,
            },
            roster: order.job.roster.clone(),
            progress: progress.clone(),
        });
        self.work = Background::start(move || order.carry_out(&progress));
        self.send_feedback();
    }

    /// Waits for the running job. The caller must then `succeed` or `stop`.
    pub async fn finished(&mut self) -> Result<Planned, PlanError> {
        self.work.finished().await?
    }

    pub fn send_feedback(&self) {
        if let Some(Running { asker: Asker::Client(id), progress, .. }) = &self.running {
            let (stage, progress) = (progress.stage().name().into(), progress.fraction() as f32);
            self.server.send_feedback(id.clone(), Feedback { stage, progress });
        }
    }

    pub fn succeed(&mut self, answer: Answer) {
        let metrics = &answer.metrics;
        self.log.info(format_args!(
            "{} planned {:.1} m with {:.2} percent missed in {:.3} s",
            answer.backend, metrics.length, metrics.missed_percent, metrics.planning_time
        ));
        answer.warnings.iter().for_each(|warning| self.log.warn(warning));
        if let Some(Running { asker: Asker::Client(id), .. }) = self.running.take() {
            self.server.finish(&id, Outcome::Succeeded, answer);
        }
    }

    pub fn cancel(&mut self, ids: &[UUID]) {
        if matches!(&self.running, Some(Running { asker: Asker::Client(id), .. }) if ids.contains(id))
        {
            self.stop(Outcome::Cancelled, PlanError::Cancelled.into());
        }
    }

    /// Ends the running job, if there is one. Whatever its work still produces is dropped.
    pub fn stop(&mut self, outcome: Outcome, refusal: Refusal) {
        self.work = Background::default();
        let Some(Running { asker, progress, .. }) = self.running.take() else { return };
        progress.cancel();
        if let Asker::Client(id) = asker {
            self.server.fail(&id, outcome, refusal);
        }
    }
}

impl Order {
    pub fn carry_out(self, progress: &Progress) -> Result<Planned, PlanError> {
        let Self { purpose, mut job, world, request, settings, clock } = self;
        let cell_size = world.cell_size();
        let plan = |world: &World, request| match purpose {
            Purpose::Goal(_) | Purpose::Drawn => crate::plan(world, &request, progress),
            Purpose::Replan { end_constraint, .. } => {
                replan(world, request, end_constraint, progress)
            }
        };
        let (forecast, now) = (&settings.current_file, clock.seconds());
        let plan = forecast::plan_in(forecast, now, &mut job, (world, request), plan)?;
        let header = Header { stamp: clock.now(), frame_id: job.frame.clone() };
        let spacing = settings.spacing(plan.half_swath(), cell_size);
        let mut answer = messages::answer(&plan, &header, spacing)?;
        answer.warnings.extend(job.warnings.iter().chain(&job.forecast_warnings).cloned());
        let mut corners: Vec<_> = plan.routes.iter().map(Route::corners).collect();
        if let Purpose::Replan { others, .. } = purpose {
            corners.extend(others);
        }
        let markers = markers::markers(&plan, &corners, &header);
        let schedule = messages::schedule(&plan, &job.roster, &header);
        Ok(Planned { actives: Active::all(job, plan, &answer.routes), schedule, answer, markers })
    }
}

/// The routes are kept apart afterwards, together with those that stay as they are.
fn replan(
    world: &World,
    mut request: Request,
    end_constraint: EndConstraint,
    progress: &Progress,
) -> Result<Plan, PlanError> {
    request.settings =
        Settings { separation: 0.0, lateness: None, min_speed: None, ..request.settings };
    let mut outcome = crate::plan(world, &request, progress);
    for _ in 0..request.underway.len() {
        let Err(PlanError::EndUnreachable { end, nearest }) = &outcome else { break };
        // The latest map may have put the end just inside a wall, or behind a squeeze.
        let (clearance, end) = (request.settings.route_clearance(), Point::from(end.metres));
        let is_near = (end - Point::from(nearest.metres)).norm() <= 2.0 * clearance;
        let instead = match if is_near { EndConstraint::EndsShort } else { end_constraint } {
            EndConstraint::EndsShort => Ending::At(nearest.metres),
            EndConstraint::EndsAnywhere if request.settings.endurance.is_none() => Ending::Open,
            EndConstraint::EndsAnywhere | EndConstraint::Fixed => break,
        };
        let away = |ending: Ending| match ending {
            Ending::At(own) => (Point::from(own) - end).norm(),
            Ending::Closed | Ending::Open => f64::INFINITY,
        };
        let least = request.underway.iter().map(|own| away(own.ending)).fold(f64::MAX, f64::min);
        let meant = request.underway.iter_mut().filter(|own| away(own.ending) == least);
        meant.for_each(|own| own.ending = instead);
        outcome = crate::plan(world, &request, progress);
    }
    outcome
}
