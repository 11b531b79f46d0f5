//! The `follow_coverage` action: sees the active route through until the area is really covered.

use super::{Mission, report};
use crate::node::Background;
use crate::node::action_server::{Call, Command, Outcome};
use crate::node::goal::Job;
use crate::node::guidance::State;
use crate::node::refusal::{Refusal, code};
use crate::settings::{Table, Value};
use crate::tracking::covered::Yardstick;
use crate::tracking::leftover::Leftover;
use crate::tracking::supervisor::{Supervisor, Verdict};
use crate::{Backend, Plan, PlanError, Request};
use r2r::coverage_planner::action::FollowCoverage::{Action, Feedback, Goal};
use r2r::unique_identifier_msgs::msg::UUID;
use std::sync::Arc;

pub struct Following {
    id: UUID,
    pub supervisor: Supervisor,
    /// The plan that set the job, which all later routes are measured against.
    first: Plan,
    yardstick: Arc<Yardstick>,
    /// A search is done when its route is: it never meant to see everything.
    is_search: bool,
    /// What the present round of going back for gaps is planned for.
    round_coverage: Option<f64>,
    /// Whether the last route was driven to the job's end, and the next is only for its gaps.
    pub awaits_gap_route: bool,
    /// When the vehicle was last driving, or a route for it was being made.
    last_busy: f64,
    /// Set once the goal is to end early, while what is left is worked out.
    ending: Option<(Outcome, Refusal)>,
}

impl Following {
    /// Fits a replan to what has been learnt.
    pub fn direct(&self, job: &mut Job) {
        job.avoided = self.supervisor.avoided();
        let Some(coverage) = self.round_coverage else { return };
        let settings = &mut job.request.settings;
        settings.coverage = coverage.max(1.0);
        // A lattice passes small gaps by.
        if matches!(settings.backend, Backend::Mst | Backend::MstHex) {
            settings.backend = Backend::Tsp;
        }
    }
}

impl Mission {
    pub(super) fn answer_follow(&mut self, call: Call<Action>) {
        match self.follow_server.answer(call) {
            Some(Command::Start(id, goal)) => match self.new_following(id.clone(), &goal) {
                Ok(following) => {
                    self.drop_following();
                    self.following = Some(following);
                    self.watch.wants_replan |=
                        self.guidance.state() == State::Blocked && !self.planner.is_replanning();
                    self.send_follow_feedback();
                }
                Err(refusal) => self.follow_server.fail(&id, Outcome::Aborted, refusal),
            },
            Some(Command::Cancel(ids))
                if self.following.as_ref().is_some_and(|following| ids.contains(&following.id)) =>
            {
                self.end_following(
                    Outcome::Cancelled,
                    Refusal::new(code!(CANCELLED), "following was cancelled"),
                );
            }
            Some(Command::Cancel(_)) | None => {}
        }
    }

    fn new_following(&self, id: UUID, goal: &Goal) -> Result<Following, Refusal> {
        let no_route = |message: &str| Refusal::new(code!(follow NO_ROUTE), message);
        let active = self.guidance.active.as_ref().filter(|_| self.guidance.state() != State::Idle);
        let active = active.ok_or_else(|| {
            no_route("there is no route; wait for the result of plan_coverage first, with resume set to go on after a stop")
        })?;
        if !active.others.is_empty() {
            return Err(no_route(
                "the route is a fleet's, and only its first vehicle is tracked; plan for one vehicle",
            ));
        }
        self.inputs.pose_in(&active.job.frame, &self.parameters.node)?;
        self.check_record_frame(&active.job.frame)?;

        let (mut planning, mut node) = (active.settings().clone(), self.parameters.node.clone());
        if goal.coverage != Goal::UNSET {
            planning.set("coverage", &Value::Number(goal.coverage)).map_err(PlanError::rejected)?;
        }
        if goal.gap_rounds != -1 {
            node.set("gap_rounds", &Value::Integer(goal.gap_rounds.into()))
                .map_err(PlanError::rejected)?;
        }
        let is_weighted =
            active.job.request.prior.is_some() || active.plan.layers.footprint.rate().is_some();
        let is_search = is_weighted || planning.time_limit.is_some();
        let rounds = if is_search { 0 } else { node.gap_rounds.into() };
        Ok(Following {
            id,
            supervisor: Supervisor::new(planning.coverage, rounds, &planning),
            first: active.plan.clone(),
            yardstick: active.yardstick.clone(),
            is_search,
            round_coverage: None,
            awaits_gap_route: false,
            last_busy: self.clock.seconds(),
            ending: None,
        })
    }

    pub(super) fn send_follow_feedback(&self) {
        let Some((following, active)) = self.following.as_ref().zip(self.guidance.active.as_ref())
        else {
            return;
        };
        let feedback = Feedback {
            covered_percent: following.yardstick.covered_percent(self.coverage.record()),
            remaining_length: active.follower.remaining(),
            round: following.supervisor.rounds,
            state: self.guidance.state() as u8,
            message: self.guidance.message().into(),
        };
        self.follow_server.send_feedback(following.id.clone(), feedback);
    }

    /// Acts on whatever state the route is in.
    pub(super) fn supervise(&mut self) {
        let Some((following, active)) = self.following.as_mut().zip(self.guidance.active.as_ref())
        else {
            return;
        };
        let (now, state) = (self.clock.seconds(), self.guidance.state());
        if self.guidance.is_driving()
            || self.planner.is_busy()
            || self.stocktaking.is_running()
            || now < following.last_busy
        {
            following.last_busy = now;
        }
        let has_waited =
            now - following.last_busy > self.parameters.node.stall_timeout(active.settings());
        match state {
            _ if self.stocktaking.is_running() => {}
            State::Stalled | State::Strayed => self.try_another_way(),
            State::Finished => {
                following.supervisor.retry_spots();
                self.take_stock();
            }
            State::Blocked if has_waited => {
                self.abort_following(code!(follow BLOCKED), self.guidance.message().into())
            }
            State::Paused if has_waited => {
                self.abort_following(code!(STALE_POSE), self.guidance.message().into())
            }
            State::Idle | State::Following | State::Blocked | State::Paused => {}
        }
    }

    fn try_another_way(&mut self) {
        let Some((following, active)) = self.following.as_mut().zip(self.guidance.active.as_ref())
        else {
            return;
        };
        let trouble = self.guidance.message().to_owned();
        if !following.supervisor.tries_again(active.follower.travelled()) {
            return self.abort_following(
                code!(follow STUCK),
                format!(
                    "{trouble}, whichever way was tried; free the vehicle, then plan with resume"
                ),
            );
        }
        if let Some(position) =
            self.driving.position.filter(|_| self.guidance.state() == State::Stalled)
        {
            following.supervisor.avoid_ahead(position, &active.follower);
        }
        self.guidance.withdraw(State::Blocked, format!("{trouble}; trying another way"));
        self.watch.wants_replan = true;
    }

    fn take_stock(&mut self) {
        let Some((following, active)) = self.following.as_ref().zip(self.guidance.active.as_ref())
        else {
            return;
        };
        let start = self
            .inputs
            .pose_in(&active.job.frame, &self.parameters.node)
            .ok()
            .or(active.job.request.start);
        let unhindered = Job { avoided: Vec::new(), ..active.job.clone() };
        let now = unhindered.as_of_now(&self.inputs, &self.parameters.node).ok();
        let now = now.map(|(world, request)| (world, Request { start, ..request }));
        let (first, avoided, driven) = (
            following.first.clone(),
            following.supervisor.avoided(),
            self.coverage.record().tracks(),
        );
        self.stocktaking = Background::start(move || {
            Leftover::of(
                &first,
                now.as_ref().map(|(world, request)| (world, request)),
                &avoided,
                &driven,
            )
        });
    }

    pub(super) fn take_leftover(&mut self, leftover: Result<Leftover, PlanError>) {
        let Some(mut following) = self.following.take() else { return };
        let leftover = match leftover {
            Ok(leftover) => leftover,
            Err(error) => {
                self.guidance.withdraw(State::Idle, error.to_string());
                return self.follow_server.fail(&following.id, Outcome::Aborted, error.into());
            }
        };
        let is_home = self.is_home();
        let (outcome, failure) = match following.ending.take() {
            Some((outcome, refusal)) => (outcome, Some(refusal)),
            None => match following.supervisor.judge(&leftover, is_home) {
                Verdict::GoBack { coverage } => {
                    following.round_coverage = Some(coverage);
                    following.awaits_gap_route = is_home;
                    let message = format!(
                        "{:.1} % is covered; planning round {} for the gaps",
                        leftover.covered_percent(),
                        following.supervisor.rounds
                    );
                    self.guidance.withdraw(State::Blocked, message);
                    self.watch.wants_replan = true;
                    self.following = Some(following);
                    return;
                }
                Verdict::Incomplete if !following.is_search => {
                    (Outcome::Aborted, Some(report::incomplete(&leftover, &following.supervisor)))
                }
                Verdict::Covered | Verdict::Incomplete => (Outcome::Succeeded, None),
            },
        };
        let mut result =
            report::of(&leftover, &following.supervisor, self.guidance.header(), failure);
        result.warnings.extend(self.coverage.warnings());
        if self.guidance.state() == State::Finished {
            result
                .warnings
                .extend((!is_home).then(|| "the vehicle could not get to the route's end".into()));
            self.guidance.set_state(
                State::Finished,
                format!("the job has ended, with {:.1} % covered", result.covered_percent),
            );
            self.guidance.publish_leg();
        }
        result
            .warnings
            .iter()
            .chain([&result.error_msg])
            .filter(|text| !text.is_empty())
            .for_each(|text| self.log.warn(text));
        self.follow_server.finish(&following.id, outcome, result);
    }

    /// Whether the route that has just been driven ended where the job should.
    fn is_home(&self) -> bool {
        let Some(active) = &self.guidance.active else { return true };
        let poses = &active.follower.course.poses;
        let near = 2.0 * active.settings().route_clearance() + active.settings().sensor_radius;
        active.end().is_none_or(|end| (end - poses[poses.len() - 1]).norm() <= near)
    }

    pub(super) fn abort_following(&mut self, code: u16, message: String) {
        self.end_following(Outcome::Aborted, Refusal::new(code, message));
    }

    /// Stops the vehicle at once. The result follows when what is left is known.
    pub(super) fn end_following(&mut self, outcome: Outcome, reason: Refusal) {
        let Some(following) = &mut self.following else { return };
        following.ending = Some((outcome, reason.clone()));
        if self.planner.is_replanning() {
            self.planner.stop(outcome, reason.clone());
        }
        self.guidance.withdraw(State::Idle, format!("the route is withdrawn: {}", reason.message));
        self.take_stock();
    }

    /// Ends the goal for a newer one, which takes over the vehicle.
    pub(super) fn drop_following(&mut self) {
        let Some(following) = self.following.take() else { return };
        self.stocktaking = Background::default();
        let (outcome, reason) =
            following.ending.unwrap_or((Outcome::Aborted, Refusal::preempted()));
        let covered_percent = following.yardstick.covered_percent(self.coverage.record());
        self.follow_server.finish(
            &following.id,
            outcome,
            crate::node::refusal::Report { covered_percent, ..reason.into() },
        );
    }
}
