//! Hands the controller one leg of the active route at a time, and takes it away when it must.

use super::active::Active;
use super::spinner::Errands;
use super::stretches::Announcer;
use super::{Clock, Log, latched, markers};
use r2r::Publisher;
use r2r::builtin_interfaces::msg::Time;
use r2r::coverage_planner::msg::{Progress, Route};
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;
use r2r::visualization_msgs::msg::MarkerArray;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

pub const FOLLOWING: &str = "following the route";

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Idle = Progress::IDLE as isize,
    Following = Progress::FOLLOWING as isize,
    Finished = Progress::FINISHED as isize,
    Blocked = Progress::BLOCKED as isize,
    Strayed = Progress::STRAYED as isize,
    Paused = Progress::PAUSED as isize,
    Stalled = Progress::STALLED as isize,
}

/// Why the leg is held back for now.
#[derive(Clone, Copy)]
pub enum Pause {
    StalePose,
    Mending,
}

pub struct Guidance {
    /// The latest route, which is kept after it is withdrawn so that progress can still be given.
    pub active: Option<Active>,
    /// Never `Paused`, which the pauses lay over it.
    state: State,
    message: String,
    /// By `Pause`.
    pauses: [Option<String>; 2],
    /// The stamp of the last message on `coverage_leg`. No two have the same.
    leg_sent: Duration,
    paths: Publisher<Path>,
    legs: Publisher<Path>,
    fleet: Arc<Mutex<Vec<Publisher<Path>>>>,
    markers: Publisher<MarkerArray>,
    stretches: Announcer,
    errands: Errands,
    clock: Clock,
    log: Log,
}

impl Guidance {
    pub fn new(node: &mut r2r::Node, errands: Errands) -> r2r::Result<Self> {
        Ok(Self {
            active: None,
            state: State::Idle,
            message: "no route yet".into(),
            pauses: Default::default(),
            leg_sent: Duration::ZERO,
            paths: node.create_publisher("coverage_path", latched())?,
            legs: node.create_publisher("coverage_leg", latched())?,
            fleet: Arc::default(),
            markers: node.create_publisher("coverage_markers", latched())?,
            stretches: Announcer::new(node)?,
            errands,
            clock: Clock::of(node),
            log: Log::of(node),
        })
    }

    fn pause_message(&self) -> Option<&str> {
        self.pauses.iter().find_map(Option::as_deref).filter(|_| self.is_underway())
    }

    pub fn state(&self) -> State {
        if self.pause_message().is_some() { State::Paused } else { self.state }
    }

    pub fn message(&self) -> &str {
        self.pause_message().unwrap_or(&self.message)
    }

    /// Whether a route stands, paused or not.
    pub fn is_underway(&self) -> bool {
        matches!(self.state, State::Following | State::Strayed | State::Stalled)
    }

    /// Whether the controller has a leg.
    pub fn is_driving(&self) -> bool {
        self.is_underway() && self.pause_message().is_none()
    }

    pub fn is_current_leg(&self, stamp: &Time) -> bool {
        self.is_driving() && *stamp == r2r::Clock::to_builtin_time(&self.leg_sent)
    }

    pub fn set_state(&mut self, state: State, message: impl Into<String>) {
        let message = message.into();
        match state {
            _ if message == self.message => {}
            State::Blocked | State::Strayed | State::Stalled => self.log.warn(&message),
            State::Idle | State::Following | State::Finished | State::Paused => {
                self.log.info(&message)
            }
        }
        self.state = state;
        self.message = message;
        self.announce_stretch();
    }

    /// Says which stretch the vehicle is on, if that has changed.
    pub fn announce_stretch(&mut self) {
        let driven = self.active.as_ref().filter(|_| self.is_driving());
        self.stretches.follow(driven.map(|active| active.follower.passed));
    }

    /// Empties the leg while there is a `reason`, and sends it again once no pause is left.
    pub fn pause(&mut self, pause: Pause, reason: Option<String>) {
        let was_driving = self.is_driving();
        let slot = &mut self.pauses[pause as usize];
        if slot.is_some() != reason.is_some() {
            *slot = reason;
        }
        if self.is_driving() != was_driving {
            self.publish_leg();
            self.log.warn(self.message());
        }
    }

    pub fn activate(&mut self, active: Active, routes: &[Route]) {
        self.log.if_unsent("the path", self.paths.publish(&active.path));
        let fleet = routes.iter().filter(|_| routes.len() > 1).map(|route| route.path.clone());
        self.publish_fleet(fleet.collect(), &active.path.header);
        self.stretches.publish(&active);
        self.active = Some(active);
        self.pauses[Pause::Mending as usize] = None;
        self.set_state(State::Following, FOLLOWING);
        self.publish_leg();
    }

    /// Sends the active route again, once it has been mended.
    pub fn publish_path(&mut self) {
        if let Some(active) = &self.active {
            self.stretches.publish(active);
            self.log.if_unsent("the path", self.paths.publish(&active.path));
        }
        self.announce_stretch();
    }

    pub fn draw(&self, markers: &MarkerArray) {
        self.log.if_unsent("the markers", self.markers.publish(markers));
    }

    /// A fleet's publishers are made when first needed. Those beyond `paths` get an empty path.
    fn publish_fleet(&self, mut paths: Vec<Path>, header: &Header) {
        let (fleet, log) = (self.fleet.clone(), self.log.clone());
        let empty = Path { header: header.clone(), poses: Vec::new() };
        self.errands.send(move |node| {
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

    /// Sends what is left of the leg, since a controller looks for the vehicle only near a path's
    /// start. Unless the vehicle is to drive, that is nothing.
    pub fn publish_leg(&mut self) {
        let now = self.clock.elapsed();
        let is_taken =
            self.leg_sent.checked_sub(now).is_some_and(|ahead| ahead < Duration::from_millis(1));
        self.leg_sent = if is_taken { self.leg_sent + Duration::from_nanos(1) } else { now };
        let header = Header { stamp: r2r::Clock::to_builtin_time(&self.leg_sent), ..self.header() };
        let mut poses = Vec::new();
        if let Some(Active { follower, path, .. }) =
            self.active.as_ref().filter(|_| self.is_driving())
            && let Some(leg) = follower.current_leg()
        {
            poses = path.poses[follower.passed..=leg.last].to_vec();
        }
        poses.iter_mut().for_each(|pose| pose.header.stamp = header.stamp.clone());
        // A controller turns to the last pose's heading, which should be that of the arrival.
        if let [.., before, end] = &mut poses[..] {
            end.pose.orientation = before.pose.orientation.clone();
        }
        self.log.if_unsent("the leg", self.legs.publish(&Path { header, poses }));
        self.announce_stretch();
    }

    pub fn header(&self) -> Header {
        let frame_id = self.active.as_ref().map(|active| active.job.frame.clone());
        Header { stamp: self.clock.now(), frame_id: frame_id.unwrap_or_default() }
    }

    /// An empty path tells the controller to stop.
    pub fn withdraw(&mut self, state: State, message: impl Into<String>) {
        self.set_state(state, message);
        self.publish_leg();
        let empty = Path { header: self.header(), poses: Vec::new() };
        self.log.if_unsent("the withdrawal", self.paths.publish(&empty));
        self.publish_fleet(Vec::new(), &empty.header);
        self.stretches.withdraw(empty.header.clone());
        self.draw(&markers::cleared(empty.header));
    }
}
