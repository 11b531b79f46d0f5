//! Hands the executive what comes from other nodes.

use super::publishers::VehiclePublishers;
use super::rcl::action_server::{Call, Command};
use super::rcl::parameters;
use super::{Node, messages};
use crate::executive::{CallId, Event, Service};
use r2r::ServiceRequest;
use r2r::coverage_planner::action::{FollowCoverage, PlanCoverage};
use r2r::visualization_msgs::srv::GetInteractiveMarkers;

/// Answers a service call with whether it succeeded, and a message.
pub type Responder = Box<dyn FnOnce(bool, String) -> r2r::Result<()> + Send>;

pub enum Incoming {
    Event(Event),
    Service(Service, Responder),
    Parameter(parameters::Call),
    Plan(Call<PlanCoverage::Action>),
    Follow(Call<FollowCoverage::Action>),
    ListMenu(ServiceRequest<GetInteractiveMarkers::Service>),
    /// A vehicle of a fleet has got its own topics.
    Connected(usize, r2r::Result<Box<VehiclePublishers>>),
}

impl Node {
    pub(super) fn receive(&mut self, incoming: Incoming) {
        match incoming {
            Incoming::Event(event) => self.step(event),
            Incoming::Service(service, responder) => {
                self.calls_taken += 1;
                self.calls.insert(self.calls_taken, responder);
                self.step(Event::Call(CallId(self.calls_taken), service));
            }
            Incoming::Parameter(call) => {
                let before = self.parameters.values.clone();
                self.parameters.answer(call);
                if before != self.parameters.values {
                    self.step(Event::Parameters(Box::new(self.parameters.values.clone())));
                }
            }
            Incoming::Plan(call) => match self.plan_server.answer(call, &self.routes) {
                Command::Start(id, goal) => {
                    self.step(Event::Plan(id, Box::new(messages::goal(*goal))))
                }
                Command::Cancel(ids) => {
                    ids.into_iter().for_each(|id| self.step(Event::CancelPlan(id)))
                }
                Command::Nothing => {}
            },
            Incoming::Follow(call) => match self.follow_server.answer(call, &self.routes) {
                Command::Start(id, goal) => {
                    self.step(Event::Follow(id, messages::follow_goal(&goal)))
                }
                Command::Cancel(ids) => {
                    ids.into_iter().for_each(|id| self.step(Event::CancelFollow(id)))
                }
                Command::Nothing => {}
            },
            Incoming::ListMenu(request) => {
                let board = self.publishers.board.clone();
                self.pictures.run(move || board.list_menu(request));
            }
            Incoming::Connected(vehicle, publishers) => {
                match publishers {
                    Ok(publishers) => self.publishers.vehicles.push((vehicle, *publishers)),
                    Err(error) => {
                        self.log.error(format_args!("vehicle {vehicle} has no topics: {error}"))
                    }
                }
                self.step(Event::Connected(vehicle));
            }
        }
    }
}
