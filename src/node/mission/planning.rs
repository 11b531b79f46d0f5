//! The `plan_coverage` action, and putting its routes to work.

use super::Mission;
use super::gates::Gates;
use super::service::berth_radius;
use super::vehicle::Replan;
use crate::node::action_server::{Call, Command, Outcome};
use crate::node::active::Active;
use crate::node::goal::{Job, RetiredAfloat};
use crate::node::guidance::State;
use crate::node::planner::{Order, Planned, Purpose};
use crate::node::refusal::{Refusal, code};
use crate::tracking::sensor::half_swath_at_start;
use crate::{PlanError, Stage};
use r2r::coverage_planner::action::PlanCoverage::{Action, Feedback, Goal};
use r2r::unique_identifier_msgs::msg::UUID;
use std::time::Instant;

/// A goal whose map, pose or transform has not come yet, or whose fleet has no topics yet.
pub struct Waiting {
    id: UUID,
    goal: Box<Goal>,
    /// By the wall clock, since simulated time may be among what has not come.
    since: Instant,
}

impl Mission {
    pub(super) fn answer_plan(&mut self, call: Call<Action>) {
        match self.planner.server.answer(call) {
            Some(Command::Start(id, goal)) => {
                self.try_goal(Waiting { id, goal, since: Instant::now() })
            }
            Some(Command::Cancel(ids)) => {
                self.planner.cancel(&ids);
                if self.waiting.as_ref().is_some_and(|waiting| ids.contains(&waiting.id)) {
                    self.end_waiting(Outcome::Cancelled, PlanError::Cancelled.into());
                }
            }
            None => {}
        }
    }

    /// A goal that is refused outright leaves the others alone.
    fn try_goal(&mut self, goal: Waiting) {
        if !self.muster(&goal.goal) {
            return self.keep_waiting(goal);
        }
        let job =
            Job::new((*goal.goal).clone(), &self.parameters, &self.inputs, self.coverage.fleet());
        let may_wait = goal.since.elapsed().as_secs_f64() < self.parameters.node.input_timeout;
        match job.and_then(|job| self.start(Purpose::Goal(goal.id.clone()), job)) {
            Ok(()) => self.end_waiting(Outcome::Aborted, Refusal::preempted()),
            Err(refusal) if refusal.lacks_input() && may_wait => self.keep_waiting(goal),
            Err(refusal) => self.planner.server.fail(&goal.id, Outcome::Aborted, refusal),
        }
    }

    fn keep_waiting(&mut self, goal: Waiting) {
        self.end_waiting(Outcome::Aborted, Refusal::preempted());
        let feedback = Feedback { stage: Stage::Preparing.name().into(), progress: 0.0 };
        self.planner.server.send_feedback(goal.id.clone(), feedback);
        self.waiting = Some(goal);
    }

    pub(super) fn retry_waiting(&mut self) {
        if let Some(goal) = self.waiting.take() {
            self.try_goal(goal);
        }
    }

    pub(super) fn end_waiting(&mut self, outcome: Outcome, refusal: Refusal) {
        if let Some(goal) = self.waiting.take() {
            self.planner.server.fail(&goal.id, outcome, refusal);
        }
    }

    pub(super) fn start(&mut self, purpose: Purpose, job: Job) -> Result<(), Refusal> {
        if self.first_sensor.is_none() {
            let (world, request) = job.as_of_now(&self.inputs, &self.parameters.node)?;
            self.first_sensor =
                half_swath_at_start(&world, &request).map(|half| (request.settings, half));
        }
        self.record_early_poses();
        let order = self.order_for(purpose, job)?;
        self.stop_replan(Outcome::Aborted, Refusal::preempted());
        self.planner.start(order);
        Ok(())
    }

    /// `job` on the latest map, with what has been covered and where other vehicles lie.
    pub(super) fn order_for(&self, purpose: Purpose, mut job: Job) -> Result<Order, Refusal> {
        job.goes_round = RetiredAfloat::default();
        let (world, mut request) = job.as_of_now(&self.inputs, &self.parameters.node)?;
        if !job.preview {
            job.roster.iter().try_for_each(|&vehicle| self.check_recording(vehicle, &job.frame))?;
        }
        if job.resume {
            self.check_record_frame(&job.frame)?;
            request.driven = self.coverage.record().tracks();
        }
        if matches!(purpose, Purpose::Replan { .. }) {
            request.driven.extend(self.promised(&job.roster));
            request.keep_outs.extend(self.keep_outs_round_the_idle(&request, &job.roster));
        }
        if self.check_record_frame(&job.frame).is_ok() {
            let half_swath = half_swath_at_start(&world, &request).unwrap_or(0.0);
            let radius = berth_radius(&request.settings, half_swath);
            job.goes_round = self.retired_afloat(&request, radius);
            request.keep_outs.extend_from_slice(&job.goes_round.keep_outs);
        }
        let (settings, clock) = (self.parameters.node.clone(), self.clock.clone());
        Ok(Order { purpose, job, world, request, settings, clock })
    }

    pub(super) fn check_record_frame(&self, wanted: &str) -> Result<(), Refusal> {
        let Some(frame) = self.coverage.frame().filter(|&frame| frame != wanted) else {
            return Ok(());
        };
        let message = format!(
            "coverage was recorded in frame {frame:?}, not {wanted:?}; call reset_coverage"
        );
        Err(Refusal::new(code!(FRAME_MISMATCH), message))
    }

    pub(super) fn take_plan(&mut self, outcome: Result<Planned, PlanError>) {
        let replanned = self.planner.replanned().to_vec();
        if self.planner.is_planning_a_drawing() {
            self.settle_drawing(outcome.as_ref().map(drop).map_err(|error| error.clone().into()));
        }
        let Planned { actives, schedule, mut answer, markers } = match outcome {
            Ok(planned) => planned,
            Err(error) => {
                self.planner.stop(Outcome::Aborted, error.clone().into());
                return self.take_failed_replan(&replanned, &error);
            }
        };
        let job = actives[0].job.clone();
        if job.resume {
            answer.warnings.extend(self.coverage.warnings());
        }
        if replanned.is_empty() {
            self.overview.publish_schedule(&schedule);
            if !job.preview {
                self.begin_job(actives);
            }
        } else if !self.take_replan(actives) {
            return;
        }
        if !job.preview {
            self.following.iter_mut().for_each(|following| following.awaits_gap_route = false);
            // It may have brought the depths that the covered grid needs.
            self.coverage.map_changed();
            self.show_routes();
        }
        self.overview.draw(&markers);
        self.planner.succeed(answer);
    }

    /// Every vehicle has a full battery, and only the work of `actives`.
    fn begin_job(&mut self, actives: Vec<Active>) {
        self.drop_following();
        let (job, node) = (actives[0].job.clone(), &self.parameters.node);
        self.gates = Gates::as_planned(&actives, node, self.clock.seconds().max(job.not_before));
        self.failed_timings = 0;
        for (number, vehicle) in self.vehicles.iter_mut().enumerate() {
            vehicle.spent = 0.0;
            let guidance = &mut vehicle.guidance;
            guidance.is_in_a_fleet = job.roster != [0];
            if !job.roster.contains(&number) && guidance.is_in_service() {
                guidance.withdraw(State::Idle, "it has no part in the latest goal");
            }
            guidance.active = None;
        }
        actives.into_iter().for_each(|active| self.set_out(active));
    }

    /// The first leg goes out with the next `direct_traffic`.
    pub(super) fn set_out(&mut self, active: Active) {
        let (number, now) = (active.vehicle, self.clock.seconds());
        let vehicle = &mut self.vehicles[number];
        vehicle.guidance.activate(active);
        vehicle.replan = Replan::No;
        vehicle.last_busy = now;
        // The map may have changed while this was being planned.
        vehicle.watch.restart();
        self.start_driving(number);
    }
}
