//! The active route: hands the controller one leg at a time, and withdraws it when it must.

use super::goal::Job;
use super::settings::NodeSettings;
use super::spinner::Errands;
use super::{Clock, Log, latched};
use crate::geometry::Point;
use crate::tracking::covered::Yardstick;
use crate::tracking::follower::Follower;
use crate::tracking::legs::Leg;
use crate::tracking::obstruction::Ahead;
use crate::{Ending, Plan, Pose};
use r2r::Publisher;
use r2r::coverage_planner::msg::{Progress, Route};
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Idle = Progress::IDLE as isize,
    Following = Progress::FOLLOWING as isize,
    Finished = Progress::FINISHED as isize,
    Blocked = Progress::BLOCKED as isize,
    Strayed = Progress::STRAYED as isize,
}

pub struct Active {
    pub job: Job,
    pub follower: Follower,
    pub plan: Plan,
    pub yardstick: Yardstick,
    path: Path,
}

pub struct Guidance {
    /// The latest route, which is kept after it is withdrawn so that progress can still be given.
    pub active: Option<Active>,
    pub state: State,
    pub message: String,
    paths: Publisher<Path>,
    legs: Publisher<Path>,
    fleet: Arc<Mutex<Vec<Publisher<Path>>>>,
    clock: Clock,
    log: Log,
}

impl Guidance {
    pub fn new(node: &mut r2r::Node) -> r2r::Result<Self> {
        Ok(Self {
            active: None,
            state: State::Idle,
            message: "no route yet".into(),
            paths: node.create_publisher("coverage_path", latched())?,
            legs: node.create_publisher("coverage_leg", latched())?,
            fleet: Arc::default(),
            clock: Clock(node.get_ros_clock()),
            log: Log::of(node),
        })
    }

    pub fn is_underway(&self) -> bool {
        matches!(self.state, State::Following | State::Strayed)
    }

    pub fn activate(&mut self, job: Job, plan: Plan, routes: &[Route], errands: &Errands) {
        let Route { path, legs, .. } = &routes[0];
        let poses = path.poses.iter().map(|at| Point::new(at.pose.position.x, at.pose.position.y));
        let legs = legs
            .iter()
            .map(|leg| Leg { first: leg.first_pose as usize, last: leg.last_pose as usize });
        self.log.if_unsent("the path", self.paths.publish(path));
        let fleet = routes.iter().filter(|_| routes.len() > 1).map(|route| route.path.clone());
        self.publish_fleet(fleet.collect(), &path.header, errands);
        self.active = Some(Active {
            follower: Follower::new(poses.collect(), legs.collect()),
            path: path.clone(),
            yardstick: Yardstick::of(&plan),
            job,
            plan,
        });
        (self.state, self.message) = (State::Following, "following the route".into());
        self.publish_leg();
    }

    /// A fleet's publishers are made when first needed. Those beyond `paths` get an empty path.
    fn publish_fleet(&self, mut paths: Vec<Path>, header: &Header, errands: &Errands) {
        let (fleet, log, empty) = (
            self.fleet.clone(),
            self.log.clone(),
            Path { header: header.clone(), poses: Vec::new() },
        );
        errands.send(move |node| {
            let mut fleet = fleet.lock().unwrap_or_else(PoisonError::into_inner);
            paths.resize(paths.len().max(fleet.len()), empty);
            let outcome = paths.iter().enumerate().try_for_each(|(vehicle, path)| {
                if vehicle == fleet.len() {
                    fleet.push(node.create_publisher(
                        &format!("vehicle_{vehicle}/coverage_path"),
                        latched(),
                    )?);
                }
                fleet[vehicle].publish(path)
            });
            log.if_unsent("a fleet's paths", outcome);
        });
    }

    fn publish_leg(&self) {
        let Some(Active { follower, path, .. }) = &self.active else { return };
        let Some(&Leg { first, last }) = follower.legs.get(follower.leg) else { return };
        let header = Header { stamp: self.clock.now(), ..path.header.clone() };
        let mut poses = path.poses[first..=last].to_vec();
        poses.iter_mut().for_each(|pose| pose.header.stamp = header.stamp.clone());
        // A controller turns to the last pose's heading, which should be that of the arrival.
        if let [.., before, end] = &mut poses[..] {
            end.pose.orientation = before.pose.orientation.clone();
        }
        self.log.if_unsent("the leg", self.legs.publish(&Path { header, poses }));
    }

    pub fn advance(&mut self, position: Point, settings: &NodeSettings) {
        let is_underway = self.is_underway();
        let Some(Active { follower, job, .. }) = self.active.as_mut().filter(|_| is_underway)
        else {
            return;
        };
        let (radius, before) = (job.request.settings.sensor_radius, follower.leg);
        follower.advance(position, settings.leg_tolerance(radius));
        let (state, message) = match follower.off_route > settings.stray_distance(radius) {
            _ if follower.is_finished() => (State::Finished, "the route is finished"),
            true => (State::Strayed, "the vehicle is farther from its leg than stray_distance"),
            false => (State::Following, "following the route"),
        };
        if follower.leg != before {
            self.publish_leg();
        }
        if state != self.state {
            self.log.info(message);
            (self.state, self.message) = (state, message.into());
        }
    }

    /// An empty path tells the controller to stop.
    pub fn withdraw(&mut self, state: State, message: String, errands: &Errands) {
        let frame_id =
            self.active.as_ref().map(|active| active.job.frame.clone()).unwrap_or_default();
        let empty =
            Path { header: Header { stamp: self.clock.now(), frame_id }, poses: Vec::new() };
        self.log
            .if_unsent("the withdrawal", self.legs.publish(&empty).and(self.paths.publish(&empty)));
        self.publish_fleet(Vec::new(), &empty.header, errands);
        self.log.warn(&message);
        (self.state, self.message) = (state, message);
    }
}

impl Active {
    /// Only the first vehicle is tracked, so the others' routes count whole.
    pub fn ahead(&self) -> Vec<Ahead> {
        let route = |(vehicle, route): (usize, &crate::Route)| {
            let corners = route.corners();
            let entering_margin =
                if corners.first() == corners.last() { route.exit_length } else { 0.0 };
            let (points, travelled) = match vehicle {
                0 => (self.follower.ahead().to_vec(), self.follower.travelled()),
                _ => (corners, 0.0),
            };
            Ahead {
                points,
                leaving_margin: (route.exit_length - travelled).max(0.0),
                entering_margin,
            }
        };
        self.plan.routes.iter().enumerate().map(route).collect()
    }

    /// The job of covering what is left from `start`, to the same end and in the time that remains.
    pub fn remainder(&self, start: Pose) -> Job {
        let (mut job, route) = (Job { resume: true, ..self.job.clone() }, &self.plan.routes[0]);
        if job.request.ending == Ending::Closed {
            job.request.ending = Ending::At([route.waypoints[0].x, route.waypoints[0].y]);
        }
        let spent = route.metrics.duration * self.follower.travelled()
            / route.metrics.length.max(f64::MIN_POSITIVE);
        job.request.settings.time_limit =
            job.request.settings.time_limit.map(|limit| (limit - spent).max(1e-3));
        job.request.start = Some(start);
        job
    }
}
