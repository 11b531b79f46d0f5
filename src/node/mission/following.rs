//! The `follow_coverage` action: sees the active routes through until the area is really covered.

use super::service::berth_radius;
use super::vehicle::Replan;
use super::{Mission, report};
use crate::node::Background;
use crate::node::action_server::{Call, Command, Outcome};
use crate::node::goal::Job;
use crate::node::guidance::{Guidance, Pause, State};
use crate::node::refusal::{Refusal, code};
use crate::settings::{Table, Value};
use crate::tracking::covered::JobScope;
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
    first: Arc<Plan>,
    scope: Arc<JobScope>,
    /// A search is done when its route is: it never meant to see everything.
    is_search: bool,
    /// What the present round of going back for gaps is planned for.
    round_coverage: Option<f64>,
    /// Whether the last route was driven to the job's end, and the next is only for its gaps.
    pub awaits_gap_route: bool,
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
                    for (number, vehicle) in self.vehicles.iter_mut().enumerate() {
                        vehicle.last_busy = self.clock.seconds();
                        let is_being_replanned = self.planner.replanned().contains(&number);
                        if vehicle.guidance.state() == State::Blocked && !is_being_replanned {
                            vehicle.want_replan(Replan::IfAsked);
                        }
                    }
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
        let in_service = self.in_service();
        let active = self.lead().filter(|_| !in_service.is_empty());
        let active = active.ok_or_else(|| {
            no_route("there is no route; wait for the result of plan_coverage first, with resume set to go on after a stop")
        })?;
        for vehicle in in_service {
            self.inputs.pose_in(vehicle, &active.job.frame, &self.parameters.node)?;
        }
        self.check_record_frame(&active.job.frame)?;

        let (mut planning, mut node) = (active.settings().clone(), self.parameters.node.clone());
        planning.coverage = active.coverage_target();
        if goal.coverage != Goal::UNSET {
            planning.set("coverage", &Value::Number(goal.coverage)).map_err(PlanError::rejected)?;
        }
        if goal.gap_rounds != -1 {
            node.set("gap_rounds", &Value::Integer(goal.gap_rounds.into()))
                .map_err(PlanError::rejected)?;
        }
        let is_weighted =
            active.job.request.prior.is_some() || active.plan.layers.sensor.rate().is_some();
        let is_search = is_weighted || planning.time_limit.is_some();
        let rounds = if is_search { 0 } else { node.gap_rounds.into() };
        Ok(Following {
            id,
            supervisor: Supervisor::new(planning.coverage, rounds, &planning),
            first: active.plan.clone(),
            scope: active.scope.clone(),
            is_search,
            round_coverage: None,
            awaits_gap_route: false,
            ending: None,
        })
    }

    pub(super) fn send_follow_feedback(&self) {
        let Some(following) = &self.following else { return };
        let actives = self.in_service().into_iter().filter_map(|vehicle| self.active(vehicle));
        let feedback = Feedback {
            covered_percent: following.scope.covered_percent(self.coverage.record()),
            remaining_length: actives.fold(0.0, |sum, active| sum + active.follower.remaining()),
            round: following.supervisor.rounds,
            state: self.foremost().state() as u8,
            message: self.foremost().named_message(),
        };
        self.follow_server.send_feedback(following.id.clone(), feedback);
    }

    /// Acts on whatever state the routes are in.
    pub(super) fn supervise(&mut self) {
        self.in_service().into_iter().for_each(|vehicle| self.supervise_one(vehicle));
        let is_busy =
            |guidance: &Guidance| guidance.is_in_service() && guidance.state() != State::Finished;
        let is_done = self.vehicles_that(is_busy).is_empty() && !self.in_service().is_empty();
        if let Some(following) =
            self.following.as_mut().filter(|_| is_done && !self.stocktaking.is_running())
        {
            following.supervisor.retry_spots();
            self.take_stock();
        }
    }

    fn supervise_one(&mut self, vehicle: usize) {
        let (now, own) = (self.clock.seconds(), &mut self.vehicles[vehicle]);
        let guidance = &own.guidance;
        let Some(active) = guidance.active.as_ref().filter(|_| self.following.is_some()) else {
            return;
        };
        let is_halted =
            guidance.state() == State::Blocked || guidance.is_paused_for(Pause::StalePose);
        if !is_halted
            || self.planner.is_busy()
            || self.stocktaking.is_running()
            || now < own.last_busy
        {
            own.last_busy = now;
        }
        let has_waited =
            now - own.last_busy > self.parameters.node.stall_timeout(active.settings());
        let (state, message) = (guidance.state(), guidance.message().to_owned());
        match state {
            _ if self.stocktaking.is_running() => {}
            State::Stalled | State::Strayed => self.try_another_way(vehicle),
            State::Blocked if has_waited => self.give_up(vehicle, code!(follow BLOCKED), message),
            // While another is heard, this one is retired in its own time.
            State::Paused
                if has_waited && self.in_service().iter().all(|&own| self.is_silent(own)) =>
            {
                self.abort_following(code!(STALE_POSE), message)
            }
            _ => {}
        }
    }

    /// Leaves the job to the others, or ends it if none could go on.
    pub(super) fn give_up(&mut self, vehicle: usize, code: u16, message: String) {
        let can_go_on =
            |guidance: &Guidance| guidance.is_in_service() && guidance.state() != State::Blocked;
        match self.vehicles_that(can_go_on).into_iter().any(|other| other != vehicle) {
            true if self.following.is_some() => self.retire(vehicle, &message),
            _ => self.abort_following(code, message),
        }
    }

    fn try_another_way(&mut self, vehicle: usize) {
        let own = &self.vehicles[vehicle];
        let Some((following, active)) = self.following.as_mut().zip(own.guidance.active.as_ref())
        else {
            return;
        };
        let trouble = own.guidance.message().to_owned();
        if !following.supervisor.tries_again(vehicle, active.follower.travelled()) {
            let advice = "free the vehicle, then plan with resume";
            let message = format!("{trouble}, whichever way was tried; {advice}");
            return self.give_up(vehicle, code!(follow STUCK), message);
        }
        if let Some(position) =
            own.driving.position.filter(|_| own.guidance.state() == State::Stalled)
        {
            following.supervisor.avoid_ahead(position, &active.follower);
        }
        self.withdraw(vehicle, State::Blocked, format!("{trouble}; trying another way"));
        self.vehicles[vehicle].want_replan(Replan::IfAsked);
    }

    fn take_stock(&mut self) {
        let Some((following, active)) = self.following.as_ref().zip(self.lead()) else { return };
        let heard = self.inputs.pose_in(active.vehicle, &active.job.frame, &self.parameters.node);
        let start = heard.ok().or(active.job.request.start);
        let unhindered =
            Job { avoided: Vec::new(), goes_round: Default::default(), ..Job::clone(&active.job) };
        let now = unhindered.as_of_now(&self.inputs, &self.parameters.node).ok();
        let alone = |request| Request { start, other_starts: Vec::new(), ..request };
        let now = now.map(|(world, request)| (world, alone(request)));
        let radius = berth_radius(active.settings(), active.plan.half_swath());
        let lost =
            now.iter().flat_map(|(_, request)| self.retired_afloat(request, radius).keep_outs);
        let avoided: Vec<_> = following.supervisor.avoided().into_iter().chain(lost).collect();
        let (first, driven) = (following.first.clone(), self.coverage.record().tracks());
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
                self.withdraw_all(&error.to_string());
                return self.follow_server.fail(&following.id, Outcome::Aborted, error.into());
            }
        };
        let is_home = self.in_service().into_iter().all(|vehicle| self.is_home(vehicle));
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
                    self.share_anew(&message);
                    self.following = Some(following);
                    return;
                }
                Verdict::Incomplete if !following.is_search => {
                    (Outcome::Aborted, Some(report::incomplete(&leftover, &following.supervisor)))
                }
                Verdict::Covered | Verdict::Incomplete => (Outcome::Succeeded, None),
            },
        };
        let mut result = report::of(&leftover, &following.supervisor, self.header(), failure);
        result.warnings.extend(self.coverage.warnings());
        let finished = self.vehicles_that(|guidance| guidance.state() == State::Finished);
        let is_astray = !is_home && !finished.is_empty();
        result
            .warnings
            .extend(is_astray.then(|| "the vehicle could not get to the route's end".into()));
        let retired = self
            .vehicles
            .iter()
            .map(|own| &own.guidance)
            .filter(|own| own.state() == State::Retired);
        result.warnings.extend(retired.map(Guidance::named_message));
        for vehicle in finished {
            let message =
                format!("the job has ended, with {:.1} % covered", result.covered_percent);
            self.guidance(vehicle).set_state(State::Finished, message);
            self.guidance(vehicle).publish_leg();
        }
        result
            .warnings
            .iter()
            .chain([&result.error_msg])
            .filter(|text| !text.is_empty())
            .for_each(|text| self.log.warn(text));
        self.follow_server.finish(&following.id, outcome, result);
    }

    /// Whether the route that has just been driven ended where the vehicle's job should.
    fn is_home(&self, vehicle: usize) -> bool {
        let Some(active) = self.active(vehicle) else { return true };
        let poses = &active.follower.course.poses;
        let near = 2.0 * active.settings().route_clearance() + active.settings().sensor_radius;
        active.end.is_none_or(|end| (end - poses[poses.len() - 1]).norm() <= near)
    }

    fn abort_following(&mut self, code: u16, message: String) {
        self.end_following(Outcome::Aborted, Refusal::new(code, message));
    }

    /// Stops the vehicles at once. The result follows when what is left is known.
    pub(super) fn end_following(&mut self, outcome: Outcome, reason: Refusal) {
        let Some(following) = &mut self.following else { return };
        following.ending = Some((outcome, reason.clone()));
        self.stop_replan(outcome, reason.clone());
        self.take_stock();
        self.withdraw_all(&format!("the route is withdrawn: {}", reason.message));
    }

    /// Ends the goal for a newer one, which takes over the vehicle.
    pub(super) fn drop_following(&mut self) {
        let Some(following) = self.following.take() else { return };
        self.stocktaking = Background::default();
        let (outcome, reason) =
            following.ending.unwrap_or((Outcome::Aborted, Refusal::preempted()));
        let covered_percent = following.scope.covered_percent(self.coverage.record());
        self.follow_server.finish(
            &following.id,
            outcome,
            crate::node::refusal::Report { covered_percent, ..reason.into() },
        );
    }
}
