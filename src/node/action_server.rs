//! The ROS 2 action protocol: three services and two topics.
//!
//! r2r's own action server never expires goals, spins when idle, and can lose a cancelled result.

use super::{Clock, Log, latched};
use futures::stream::{LocalBoxStream, StreamExt, select_all};
use r2r::action_msgs::msg::{GoalInfo, GoalStatus, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::coverage_planner::action::PlanCoverage::{
    self, Feedback, FeedbackMessage, GetResult, Goal, SendGoal,
};
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Publisher, QosProfile, ServiceRequest};
use std::time::{Duration, Instant};

/// Results that a client has fetched are dropped early beyond this many, to bound memory.
const MOST_FETCHED: usize = 16;

pub enum Call {
    Send(Box<ServiceRequest<SendGoal::Service>>),
    Cancel(ServiceRequest<CancelGoal::Service>),
    Fetch(ServiceRequest<GetResult::Service>),
}

/// What the planner must act on.
pub enum Command {
    Start(UUID, Box<Goal>),
    /// The planner must finish these goals as cancelled.
    Cancel(Vec<UUID>),
}

#[derive(Clone, Copy)]
pub enum Outcome {
    Succeeded = GoalStatus::STATUS_SUCCEEDED as isize,
    Cancelled = GoalStatus::STATUS_CANCELED as isize,
    Aborted = GoalStatus::STATUS_ABORTED as isize,
}

struct Record {
    status: GoalStatus,
    waiting: Vec<ServiceRequest<GetResult::Service>>,
    result: Option<(Instant, PlanCoverage::Result)>,
    fetched: bool,
}

pub struct ActionServer {
    goals: Vec<Record>,
    feedback: Publisher<FeedbackMessage>,
    statuses: Publisher<GoalStatusArray>,
    clock: Clock,
    log: Log,
}

impl ActionServer {
    pub fn new(
        node: &mut r2r::Node,
        name: &str,
    ) -> r2r::Result<(Self, LocalBoxStream<'static, Call>)> {
        let part = |part: &str| format!("{name}/_action/{part}");
        let deep = || QosProfile::services_default().keep_last(100);
        let calls = select_all([
            node.create_service(&part("send_goal"), deep())?
                .map(|call| Call::Send(Box::new(call)))
                .boxed_local(),
            node.create_service(&part("cancel_goal"), deep())?.map(Call::Cancel).boxed_local(),
            node.create_service(&part("get_result"), deep())?.map(Call::Fetch).boxed_local(),
        ]);
        let server = Self {
            goals: Vec::new(),
            feedback: node.create_publisher(&part("feedback"), QosProfile::default())?,
            statuses: node.create_publisher(&part("status"), latched())?,
            clock: Clock(node.get_ros_clock()),
            log: Log::of(node),
        };
        Ok((server, calls.boxed_local()))
    }

    pub fn answer(&mut self, call: Call) -> Option<Command> {
        match call {
            Call::Send(request) => self.accept(*request),
            Call::Cancel(request) => Some(self.cancel(request)),
            Call::Fetch(request) => {
                self.fetch(request);
                None
            }
        }
    }

    fn record(&mut self, id: &UUID) -> Option<&mut Record> {
        self.goals.iter_mut().find(|goal| goal.status.goal_info.goal_id == *id)
    }

    /// Accepts every goal but one whose id is in use, so that a caller learns why a goal fails.
    fn accept(&mut self, mut request: ServiceRequest<SendGoal::Service>) -> Option<Command> {
        let SendGoal::Request { goal_id, goal } = std::mem::take(&mut request.message);
        let (accepted, stamp) = (self.record(&goal_id).is_none(), self.clock.now());
        let response = SendGoal::Response { accepted, stamp: stamp.clone() };
        self.log.if_unsent("a goal response", request.respond(response));
        if !accepted {
            self.log.warn("rejected a goal whose id is already in use");
            return None;
        }
        let goal_info = GoalInfo { goal_id: goal_id.clone(), stamp };
        let status = GoalStatus { goal_info, status: GoalStatus::STATUS_EXECUTING as i8 };
        self.goals.push(Record { status, waiting: Vec::new(), result: None, fetched: false });
        self.publish_statuses();
        Some(Command::Start(goal_id, Box::new(goal)))
    }

    /// Cancels the named goal and all accepted by the stamp; with neither, every goal.
    fn cancel(&mut self, request: ServiceRequest<CancelGoal::Service>) -> Command {
        let GoalInfo { goal_id, stamp } = &request.message.goal_info;
        let (named, until) =
            (goal_id.uuid.iter().any(|&byte| byte != 0), (stamp.sec, stamp.nanosec));
        let timed = until != (0, 0);
        let mut goals_canceling = Vec::new();
        for goal in self.goals.iter_mut().filter(|goal| goal.result.is_none()) {
            let info = &goal.status.goal_info;
            let in_time = timed && (info.stamp.sec, info.stamp.nanosec) <= until;
            if in_time || info.goal_id == *goal_id || !(named || timed) {
                goals_canceling.push(info.clone());
                goal.status.status = GoalStatus::STATUS_CANCELING as i8;
            }
        }
        let return_code = if !goals_canceling.is_empty() {
            self.publish_statuses();
            CancelGoal::Response::ERROR_NONE as i8
        } else if !named {
            CancelGoal::Response::ERROR_REJECTED as i8
        } else if self.record(goal_id).is_some() {
            CancelGoal::Response::ERROR_GOAL_TERMINATED as i8
        } else {
            CancelGoal::Response::ERROR_UNKNOWN_GOAL_ID as i8
        };
        let ids = goals_canceling.iter().map(|info| info.goal_id.clone()).collect();
        let response = CancelGoal::Response { return_code, goals_canceling };
        self.log.if_unsent("a cancel response", request.respond(response));
        Command::Cancel(ids)
    }

    fn fetch(&mut self, request: ServiceRequest<GetResult::Service>) {
        let response = match self.record(&request.message.goal_id) {
            Some(Record { result: None, waiting, .. }) => return waiting.push(request),
            Some(Record { result: Some((_, result)), status, fetched, .. }) => {
                *fetched = true;
                GetResult::Response { status: status.status, result: result.clone() }
            }
            None => GetResult::Response {
                status: GoalStatus::STATUS_UNKNOWN as i8,
                result: super::refusal::Refusal::unknown_goal().into(),
            },
        };
        self.log.if_unsent("a result", request.respond(response));
    }

    pub fn send_feedback(&self, goal_id: UUID, feedback: Feedback) {
        self.log
            .if_unsent("feedback", self.feedback.publish(&FeedbackMessage { goal_id, feedback }));
    }

    pub fn finish(&mut self, id: &UUID, outcome: Outcome, result: PlanCoverage::Result) {
        let Some(goal) = self.record(id) else { return };
        goal.status.status = outcome as i8;
        goal.result = Some((Instant::now(), result));
        let waiting = std::mem::take(&mut goal.waiting);
        self.publish_statuses();
        waiting.into_iter().for_each(|request| self.fetch(request));
    }

    /// Forgets results older than `lifetime`.
    pub fn expire(&mut self, lifetime: Duration) {
        let before = self.goals.len();
        let mut fetched = self.goals.iter().filter(|goal| goal.fetched).count();
        self.goals.retain(|goal| {
            let crowded_out = goal.fetched && fetched > MOST_FETCHED;
            fetched -= usize::from(goal.fetched);
            !crowded_out && goal.result.as_ref().is_none_or(|(at, _)| at.elapsed() < lifetime)
        });
        if self.goals.len() < before {
            self.publish_statuses();
        }
    }

    fn publish_statuses(&self) {
        let status_list = self.goals.iter().map(|goal| goal.status.clone()).collect();
        self.log
            .if_unsent("goal statuses", self.statuses.publish(&GoalStatusArray { status_list }));
    }
}
