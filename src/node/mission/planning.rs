//! The `plan_coverage` action, and replanning what is left.

use super::Mission;
use crate::node::action_server::{Call, Command, Outcome};
use crate::node::goal::Job;
use crate::node::guidance::State;
use crate::node::planner::{Planned, Purpose};
use crate::node::refusal::{Refusal, code};
use crate::tracking::sensor::half_swath_at_start;
use crate::{PlanError, Stage};
use r2r::coverage_planner::action::PlanCoverage::{Action, Feedback, Goal};
use r2r::unique_identifier_msgs::msg::UUID;
use std::time::Instant;

/// A goal whose map, pose or transform has not come yet.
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
        let job = Job::new((*goal.goal).clone(), &self.parameters, &self.inputs);
        let may_wait = goal.since.elapsed().as_secs_f64() < self.parameters.node.input_timeout;
        match job.and_then(|job| self.start(Purpose::Goal(goal.id.clone()), job)) {
            Ok(()) => self.end_waiting(Outcome::Aborted, Refusal::preempted()),
            Err(refusal) if refusal.lacks_input() && may_wait => {
                self.end_waiting(Outcome::Aborted, Refusal::preempted());
                let feedback = Feedback { stage: Stage::Preparing.name().into(), progress: 0.0 };
                self.planner.server.send_feedback(goal.id.clone(), feedback);
                self.waiting = Some(goal);
            }
            Err(refusal) => self.planner.server.fail(&goal.id, Outcome::Aborted, refusal),
        }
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

    fn start(&mut self, purpose: Purpose, job: Job) -> Result<(), Refusal> {
        let (world, mut request) = job.as_of_now(&self.inputs, &self.parameters.node)?;
        if job.resume {
            self.check_record_frame(&job.frame)?;
        }
        if let Some(half_swath) = half_swath_at_start(&world, &request) {
            self.driving.first_sensor.get_or_insert((request.settings.clone(), half_swath));
        }
        self.record_early_poses();
        if job.resume {
            request.driven = self.coverage.record().tracks();
        }
        self.watch.wants_replan |= self.planner.is_replanning();
        self.planner.start(purpose, job, world, request, &self.parameters.node);
        Ok(())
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
        let is_replan = self.planner.is_replanning();
        let Planned { active, mut answer, markers } = match outcome {
            Ok(planned) => planned,
            Err(error) => {
                self.planner.stop(Outcome::Aborted, error.clone().into());
                if is_replan && !self.ends_round_in_vain(&error) {
                    self.replan_failed(&error.to_string());
                }
                return;
            }
        };
        if active.job.resume {
            answer.warnings.extend(self.coverage.warnings());
        }
        answer
            .warnings
            .extend(active.job.warnings.iter().chain(&active.job.forecast_warnings).cloned());
        if !active.job.preview {
            if !is_replan {
                self.drop_following();
            }
            self.following.iter_mut().for_each(|following| following.awaits_gap_route = false);
            self.guidance.activate(active, &answer.routes);
            // It may have brought the depths that the covered grid needs.
            self.coverage.map_changed();
            // The map may have changed while this was being planned.
            self.watch.restart();
            self.start_driving();
            self.publish_progress();
        }
        self.guidance.draw(&markers);
        self.planner.succeed(answer);
    }

    /// Whether the node puts the route right by itself. A fleet's is left alone, since only its
    /// first vehicle is tracked.
    pub(super) fn may_change_route(&self) -> bool {
        let is_asked = self.parameters.node.auto_replan || self.following.is_some();
        is_asked && self.guidance.active.as_ref().is_some_and(|active| active.others.is_empty())
    }

    pub(super) fn replan_if_wanted(&mut self) {
        if self.planner.is_busy() || !std::mem::take(&mut self.watch.wants_replan) {
            return;
        }
        let state = self.guidance.state();
        if !self.may_change_route() || !matches!(state, State::Blocked | State::Strayed) {
            return;
        }
        if state == State::Strayed {
            // A vehicle that drove on would have left the new route's start before it arrived.
            self.guidance
                .withdraw(State::Blocked, "the route is withdrawn: the vehicle has strayed");
        }
        let Some(active) = &self.guidance.active else { return };
        let pose = self.inputs.pose_in(&active.job.frame, &self.parameters.node);
        let started = pose.map(|pose| active.remainder(pose)).and_then(|mut job| {
            self.following.iter().for_each(|following| following.direct(&mut job));
            self.start(Purpose::Replan { may_end_anywhere: self.following.is_some() }, job)
        });
        if let Err(refusal) = started {
            self.driving.replans_on_next_pose = refusal.lacks_input();
            self.replan_failed(&refusal.message);
        }
    }

    /// Gaps that no route can see are no obstacle to wait out, so the job is judged as it stands.
    fn ends_round_in_vain(&mut self, error: &PlanError) -> bool {
        let is_in_vain =
            matches!(error, PlanError::NothingReachable(_) | PlanError::NoRoomToTurn { .. })
                && self.following.as_ref().is_some_and(|following| following.awaits_gap_route);
        if is_in_vain {
            self.guidance.set_state(State::Finished, "no route was found that sees the gaps");
        }
        is_in_vain
    }

    fn replan_failed(&mut self, reason: &str) {
        self.guidance.withdraw(State::Blocked, format!("replanning failed: {reason}"));
        // A spot that is only being avoided may have left no room at all.
        self.watch.wants_replan |=
            self.following.as_mut().is_some_and(|following| following.supervisor.retry_spots());
    }
}
