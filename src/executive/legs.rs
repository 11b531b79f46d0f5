//! Hands each controller one leg at a time. After every step, the leg that a vehicle should have is
//! worked out afresh from its state and its holds, and sent if it has another.

use super::vehicle::{Hold, Vehicle};
use super::{Effect, Executive, Header, NodeSettings};
use std::time::Duration;

/// In stopping distances. A leg is sent again, longer, once the vehicle is this near its end.
const RENEWED_WITHIN: f64 = 2.0;

#[derive(Default)]
pub struct Leg {
    /// What the controller has.
    pub sent: Option<Sent>,
    /// That of the last message. No two have the same.
    pub stamp: Duration,
    /// A message is due, even if it is an empty one.
    pub is_outdated: bool,
    /// The pose at which the controller has stopped, if the leg that it had was cut short there.
    pub halted_at: Option<usize>,
    /// The pose of the first gate that is shut.
    pub gate: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Sent {
    /// Which of the course's legs it is, and the pose that it ends at.
    pub number: usize,
    pub until: usize,
}

/// A pose that a vehicle may not go beyond for now, and the words for waiting there.
pub type Limit = Option<(usize, String)>;

impl Leg {
    pub fn begin_a_new_route(&mut self) {
        self.is_outdated |= self.sent.take().is_some();
        (self.halted_at, self.gate) = (None, None);
    }
}

impl Vehicle {
    /// The pose at which the leg that the controller has ends, if that is short of the whole leg.
    pub fn cut_short_at(&self) -> Option<usize> {
        let whole = self.route.as_ref()?.follower.current_leg()?;
        Some(self.leg.sent?.until).filter(|&until| until < whole.last)
    }

    /// The metres to the end of the leg that the controller has.
    pub fn left_of_leg(&self) -> f64 {
        let whole = self.route.as_ref().map_or(0.0, |route| route.follower.left_of_leg());
        self.cut_short_at().map_or(whole, |until| self.metres_to(until).max(0.0))
    }

    fn metres_to(&self, pose: usize) -> f64 {
        let follower = self.route.as_ref().map(|route| &route.follower);
        follower.map_or(0.0, |own| {
            own.course.travelled[pose.min(own.course.poses.len() - 1)] - own.travelled()
        })
    }

    /// Holds it at those of `limits` that it has got to. Gives the first pose of them all.
    fn obey(&mut self, limits: [(Hold, Limit); 3], node: &NodeSettings) -> Option<usize> {
        let route = self.route.as_ref()?;
        let (passed, tolerance) = (route.follower.passed, node.leg_tolerance(&route.settings));
        let first = limits.iter().filter_map(|(_, limit)| Some(limit.as_ref()?.0)).min();
        for (hold, limit) in limits {
            let is_there = |&(pose, _): &(usize, String)| {
                pose <= passed + 1
                    || self.metres_to(pose) <= tolerance
                    || self.leg.halted_at == Some(pose)
            };
            self.hold(hold, limit.filter(is_there).map(|(_, words)| words));
        }
        first
    }

    fn due_leg(&self, limit: Option<usize>, node: &NodeSettings) -> Option<Sent> {
        let route = self.route.as_ref()?;
        let (follower, sent) = (&route.follower, self.leg.sent.filter(|_| !self.leg.is_outdated));
        // The controller may finish the last of a route, within a tolerance of its own.
        if self.state().is_resting() && self.holds.is_empty() {
            return sent;
        }
        let whole = follower.current_leg().filter(|_| self.is_driving())?.last;
        let until = limit.map_or(whole, |limit| limit.clamp(follower.passed, whole));
        // A controller slows down for each new path, so a leg is not lengthened a little at a time.
        let will_do = |sent: &Sent| {
            let is_running_out = self.leg.halted_at == Some(sent.until)
                || self.metres_to(sent.until)
                    <= RENEWED_WITHIN * node.stop_distance(&route.settings);
            sent.number == follower.leg && sent.until <= until && until < whole && !is_running_out
        };
        sent.filter(will_do).or(Some(Sent { number: follower.leg, until }))
    }
}

impl Executive {
    pub(super) fn guide_vehicles(&mut self) {
        for (number, gate) in self.shut_gates().into_iter().enumerate() {
            let mut limit = None;
            if self.vehicles[number].state().is_underway() {
                let limits = [
                    (Hold::Gate, gate),
                    (Hold::Repair, self.short_of_obstruction(number)),
                    (Hold::Obstacle, self.short_of_passing_thing(number)),
                ];
                limit = self.vehicles[number].obey(limits, &self.parameters.node);
            }
            let vehicle = &self.vehicles[number];
            let due = vehicle.due_leg(limit, &self.parameters.node);
            if due != vehicle.leg.sent || vehicle.leg.is_outdated {
                self.send_leg(number, due);
            }
        }
    }

    /// Only what is left of it, since a controller looks for the vehicle near a path's start.
    fn send_leg(&mut self, number: usize, due: Option<Sent>) {
        let (now, frame) = (self.clock.stamp(), self.header().frame);
        let Vehicle { leg, route, .. } = &mut self.vehicles[number];
        let is_taken =
            leg.stamp.checked_sub(now).is_some_and(|ahead| ahead < Duration::from_millis(1));
        leg.stamp = if is_taken { leg.stamp + Duration::from_nanos(1) } else { now };
        (leg.sent, leg.is_outdated) = (due, false);
        leg.halted_at.take_if(|_| due.is_some());
        let follower = route.as_ref().map(|route| &route.follower);
        let poses =
            due.zip(follower).map(|(due, own)| (own.course.clone(), own.passed..=due.until));
        self.effects.push(Effect::Leg(number, Header { stamp: leg.stamp, frame }, poses));
    }

    /// After a crash, a controller may still be driving a leg that nobody watches any more.
    pub(super) fn recall_leg(&mut self, vehicle: usize) {
        let was_at_work = self.logbook.job().is_some() || self.logbook.is_paused;
        let leg = &mut self.vehicles[vehicle].leg;
        leg.is_outdated |= was_at_work && leg.sent.is_none();
    }

    /// The pose of its course that is the stopping distance before the one at `step`.
    pub(super) fn stop_before(&self, vehicle: usize, step: usize) -> Option<usize> {
        let route = self.route(vehicle)?;
        let course = &route.follower.course;
        Some(
            course.index_at(
                course.travelled[step] - self.parameters.node.stop_distance(&route.settings),
            ),
        )
    }
}
