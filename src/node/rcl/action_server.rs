//! The ROS 2 action protocol: three services and two topics.
//!
//! r2r's own action server never expires goals, spins when idle, and can lose a cancelled result.

use super::{Clock, Log, latched};
use crate::executive::{GoalId, Outcome, Refusal};
use crate::node::lanes::Lane;
use futures::stream::{BoxStream, StreamExt, select_all};
use r2r::action_msgs::msg::{GoalInfo, GoalStatus, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Publisher, QosProfile, ServiceRequest, WrappedActionTypeSupport as Action};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Results that a client has fetched are dropped early beyond this many, to bound memory.
const MOST_FETCHED: usize = 16;

pub enum Call<A: Action> {
    Send(Box<ServiceRequest<A::SendGoal>>),
    Cancel(ServiceRequest<CancelGoal::Service>),
    Fetch(ServiceRequest<A::GetResult>),
}

/// What the server's owner must act on.
pub enum Command<A: Action> {
    Start(GoalId, Box<A::Goal>),
    /// It must finish these goals as cancelled.
    Cancel(Vec<GoalId>),
    Nothing,
}

/// A result's message can be large, so it is made only when it is fetched, and off the event loop.
type LazyResult<A> = Arc<dyn Fn() -> <A as Action>::Result + Send + Sync>;

struct Record<A: Action> {
    status: GoalStatus,
    waiting: Vec<ServiceRequest<A::GetResult>>,
    result: Option<(Instant, LazyResult<A>)>,
    fetched: bool,
}

pub struct ActionServer<A: Action> {
    goals: Vec<Record<A>>,
    feedback: Publisher<A::FeedbackMessage>,
    statuses: Publisher<GoalStatusArray>,
    clock: Clock,
    log: Log,
}

impl<A: Action + 'static> ActionServer<A>
where
    A::Result: From<Refusal>,
{
    pub fn new(
        node: &mut r2r::Node,
        name: &str,
    ) -> r2r::Result<(Self, BoxStream<'static, Call<A>>)> {
        let part = |part: &str| format!("{name}/_action/{part}");
        let deep = || QosProfile::services_default().keep_last(100);
        let calls = select_all([
            node.create_service(&part("send_goal"), deep())?
                .map(|call| Call::Send(Box::new(call)))
                .boxed(),
            node.create_service(&part("cancel_goal"), deep())?.map(Call::Cancel).boxed(),
            node.create_service(&part("get_result"), deep())?.map(Call::Fetch).boxed(),
        ]);
        let server = Self {
            goals: Vec::new(),
            feedback: node.create_publisher(&part("feedback"), QosProfile::default())?,
            statuses: node.create_publisher(&part("status"), latched())?,
            clock: Clock::of(node),
            log: Log::of(node),
        };
        Ok((server, calls.boxed()))
    }

    pub fn answer(&mut self, call: Call<A>, lane: &Lane) -> Command<A> {
        match call {
            Call::Send(request) => self.accept(*request).unwrap_or(Command::Nothing),
            Call::Cancel(request) => self.cancel(request),
            Call::Fetch(request) => {
                self.fetch(request, lane);
                Command::Nothing
            }
        }
    }

    fn record(&mut self, id: GoalId) -> Option<&mut Record<A>> {
        self.goals.iter_mut().find(|goal| id_of(&goal.status.goal_info.goal_id) == id)
    }

    /// Accepts every goal but one whose id is in use, so that a caller learns why a goal fails.
    fn accept(&mut self, mut request: ServiceRequest<A::SendGoal>) -> Option<Command<A>> {
        let (goal_id, goal) = A::destructure_goal_request_msg(std::mem::take(&mut request.message));
        let (accepted, stamp) = (self.record(id_of(&goal_id)).is_none(), self.clock.now());
        let response = A::make_goal_response_msg(accepted, stamp.clone());
        if let Err(error) = request.respond(response) {
            // Fast DDS gives up on a client that it has not fully discovered, which will ask again.
            self.log
                .warn(format_args!("dropping a goal whose client could not be answered: {error}"));
            return None;
        }
        if !accepted {
            self.log.warn("rejected a goal whose id is already in use");
            return None;
        }
        let goal_info = GoalInfo { goal_id: goal_id.clone(), stamp };
        let status = GoalStatus { goal_info, status: GoalStatus::STATUS_EXECUTING as i8 };
        self.goals.push(Record { status, waiting: Vec::new(), result: None, fetched: false });
        self.publish_statuses();
        Some(Command::Start(id_of(&goal_id), Box::new(goal)))
    }

    /// Cancels the named goal and all accepted by the stamp; with neither, every goal.
    fn cancel(&mut self, request: ServiceRequest<CancelGoal::Service>) -> Command<A> {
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
        } else if self.record(id_of(goal_id)).is_some() {
            CancelGoal::Response::ERROR_GOAL_TERMINATED as i8
        } else {
            CancelGoal::Response::ERROR_UNKNOWN_GOAL_ID as i8
        };
        let ids = goals_canceling.iter().map(|info| id_of(&info.goal_id)).collect();
        let response = CancelGoal::Response { return_code, goals_canceling };
        self.log.if_unsent("a cancel response", request.respond(response));
        Command::Cancel(ids)
    }

    fn fetch(&mut self, request: ServiceRequest<A::GetResult>, lane: &Lane) {
        let id = id_of(&A::destructure_result_request_msg(request.message.clone()));
        let (status, result): (_, LazyResult<A>) = match self.record(id) {
            Some(Record { result: None, waiting, .. }) => return waiting.push(request),
            Some(Record { result: Some((_, result)), status, fetched, .. }) => {
                *fetched = true;
                (status.status, result.clone())
            }
            None => (GoalStatus::STATUS_UNKNOWN as i8, Arc::new(|| Refusal::unknown_goal().into())),
        };
        let log = self.log.clone();
        lane.run(move || {
            log.if_unsent(
                "a result",
                request.respond(A::make_result_response_msg(status, result())),
            )
        });
    }

    pub fn send_feedback(&self, id: GoalId, feedback: A::Feedback) {
        let message = A::make_feedback_msg(UUID { uuid: id.0.to_be_bytes().into() }, feedback);
        self.log.if_unsent("feedback", self.feedback.publish(&message));
    }

    pub fn finish(
        &mut self,
        id: GoalId,
        outcome: Outcome,
        result: impl Fn() -> A::Result + Send + Sync + 'static,
        lane: &Lane,
    ) {
        let Some(goal) = self.record(id) else { return };
        goal.status.status = match outcome {
            Outcome::Succeeded => GoalStatus::STATUS_SUCCEEDED as i8,
            Outcome::Cancelled => GoalStatus::STATUS_CANCELED as i8,
            Outcome::Aborted => GoalStatus::STATUS_ABORTED as i8,
        };
        goal.result = Some((Instant::now(), Arc::new(result)));
        let waiting = std::mem::take(&mut goal.waiting);
        self.publish_statuses();
        waiting.into_iter().for_each(|request| self.fetch(request, lane));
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

fn id_of(id: &UUID) -> GoalId {
    GoalId(id.uuid.iter().fold(0, |number, &byte| number << 8 | u128::from(byte)))
}
