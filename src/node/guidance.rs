//! Hands a controller one leg of its vehicle's route at a time, and takes it away when it must.

use super::active::Active;
use super::publishers::Publishers;
use super::{Clock, Log, overview};
use crate::geometry::Point;
use r2r::builtin_interfaces::msg::Time;
use r2r::coverage_planner::msg::{Progress, Stretch};
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;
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
    Recharging = Progress::RECHARGING as isize,
    Retired = Progress::RETIRED as isize,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::Idle => "IDLE",
            Self::Following => "FOLLOWING",
            Self::Finished => "FINISHED",
            Self::Blocked => "BLOCKED",
            Self::Strayed => "STRAYED",
            Self::Paused => "PAUSED",
            Self::Stalled => "STALLED",
            Self::Recharging => "RECHARGING",
            Self::Retired => "RETIRED",
        }
    }
}

/// Why the leg is held back for now.
#[derive(Clone, Copy, PartialEq)]
pub enum Pause {
    StalePose,
    Mending,
    /// It has strayed, and something lies between it and its leg.
    CutOff,
    /// For its time, or for another vehicle.
    AtAGate,
}

pub struct Guidance {
    /// The latest route, which is kept after it is withdrawn so that progress can still be given.
    pub active: Option<Active>,
    /// Those of the route, and none once it is withdrawn.
    pub stretches: Vec<Stretch>,
    /// Whether the route has changed since this was last cleared.
    pub has_changed: bool,
    /// The pose at which legs end for now.
    pub limit: Option<usize>,
    /// Whether it is one of several.
    pub is_in_a_fleet: bool,
    vehicle: usize,
    /// Never `Paused`, which the pauses lay over it.
    state: State,
    message: String,
    /// By `Pause`.
    pauses: [Option<String>; 4],
    /// The stamp of the last message on `coverage_leg`. No two have the same.
    leg_sent: Duration,
    /// The pose that it ended at.
    sent_until: usize,
    /// Whether that was of an earlier route.
    owes_a_leg: bool,
    stretch_sent: Option<Stretch>,
    progress_sent: Option<Progress>,
    publishers: Vec<Publishers>,
    clock: Clock,
    log: Log,
}

impl Guidance {
    pub fn new(vehicle: usize, clock: Clock, log: Log) -> Self {
        Self {
            active: None,
            stretches: Vec::new(),
            has_changed: false,
            limit: None,
            is_in_a_fleet: false,
            vehicle,
            state: State::Idle,
            message: "no route yet".into(),
            pauses: Default::default(),
            leg_sent: Duration::ZERO,
            sent_until: 0,
            owes_a_leg: false,
            stretch_sent: None,
            progress_sent: None,
            publishers: Vec::new(),
            clock,
            log,
        }
    }

    pub fn add_publishers(&mut self, publishers: Publishers) {
        self.publishers.push(publishers);
        self.stretch_sent = None;
        self.progress_sent = None;
        self.announce_stretch();
    }

    fn pause_message(&self) -> Option<&str> {
        self.pauses.iter().find_map(Option::as_deref).filter(|_| self.is_underway())
    }

    pub fn state(&self) -> State {
        let is_only_cut_off =
            self.is_paused_for(Pause::CutOff) && self.pauses.iter().flatten().count() == 1;
        if self.pause_message().is_some() && !is_only_cut_off { State::Paused } else { self.state }
    }

    pub fn message(&self) -> &str {
        self.pause_message().unwrap_or(&self.message)
    }

    /// For those who hear of all vehicles.
    pub fn named_message(&self) -> String {
        match self.is_in_a_fleet {
            true => format!("vehicle {}: {}", self.vehicle, self.message()),
            false => self.message().into(),
        }
    }

    /// Whether a route stands, paused or not.
    pub fn is_underway(&self) -> bool {
        matches!(self.state, State::Following | State::Strayed | State::Stalled)
    }

    /// Whether the controller has a leg.
    pub fn is_driving(&self) -> bool {
        self.is_underway() && self.pause_message().is_none()
    }

    pub fn is_paused_for(&self, pause: Pause) -> bool {
        self.is_underway() && self.pauses[pause as usize].is_some()
    }

    /// Whether it has a part in the present job.
    pub fn is_in_service(&self) -> bool {
        self.active.is_some() && !matches!(self.state, State::Idle | State::Retired)
    }

    /// How much the vehicle needs attention: not at all, some, or at once.
    pub fn concern(&self) -> u8 {
        let is_held_up = self.is_paused_for(Pause::StalePose) || self.is_paused_for(Pause::Mending);
        match self.state() {
            _ if self.is_paused_for(Pause::CutOff) => 2,
            State::Blocked | State::Stalled => 2,
            State::Strayed | State::Retired => 1,
            State::Paused => is_held_up.into(),
            State::Idle | State::Following | State::Finished | State::Recharging => 0,
        }
    }

    pub fn is_current_leg(&self, stamp: &Time) -> bool {
        self.is_driving() && *stamp == r2r::Clock::to_builtin_time(&self.leg_sent)
    }

    /// The pose at which the leg that the controller has ends, if that is short of the whole leg.
    pub fn cut_short_at(&self) -> Option<usize> {
        let leg = self.active.as_ref()?.follower.current_leg()?;
        (self.is_driving() && self.sent_until < leg.last).then_some(self.sent_until)
    }

    /// The metres to the end of the leg that the controller has.
    pub fn left_of_leg(&self) -> f64 {
        let Some(Active { follower, .. }) = &self.active else { return 0.0 };
        let to_pose =
            |pose: usize| (follower.course.travelled[pose] - follower.travelled()).max(0.0);
        self.cut_short_at().map_or(follower.left_of_leg(), to_pose)
    }

    /// Has the leg sent again, once it is known where the gates are.
    pub fn renew_leg(&mut self) {
        self.owes_a_leg |= self.is_driving();
    }

    /// Empties the leg if it is still that of an earlier route.
    pub fn settle_leg(&mut self) {
        if self.owes_a_leg {
            self.publish_leg();
        }
    }

    /// Paused or not.
    pub fn has_strayed(&self) -> bool {
        self.state == State::Strayed
    }

    /// Where a leg that was sent now would end.
    pub fn end_of_leg(&self) -> Option<usize> {
        let follower = &self.active.as_ref()?.follower;
        let last = follower.current_leg()?.last;
        Some(self.limit.map_or(last, |limit| limit.clamp(follower.passed, last)))
    }

    /// What is left of the leg that the controller has.
    pub fn leg_ahead(&self) -> &[Point] {
        let follower = self.active.as_ref().filter(|_| self.is_driving()).map(|own| &own.follower);
        follower.and_then(|own| own.course.poses.get(own.passed..=self.sent_until)).unwrap_or(&[])
    }

    pub fn sent_until(&self) -> usize {
        self.sent_until
    }

    pub fn set_state(&mut self, state: State, message: impl Into<String>) {
        let message = message.into();
        let is_news = message != self.message;
        self.state = state;
        self.message = message;
        let name =
            if self.is_in_a_fleet { format!("vehicle {}: ", self.vehicle) } else { String::new() };
        match state {
            _ if !is_news => {}
            State::Blocked | State::Strayed | State::Stalled | State::Retired => {
                self.log.warn(format_args!("{name}{}", self.message))
            }
            _ => self.log.info(format_args!("{name}{}", self.message)),
        }
        self.announce_stretch();
    }

    /// Says which stretch the vehicle is on, if that has changed.
    pub fn announce_stretch(&mut self) {
        let driven = self.active.as_ref().filter(|_| self.is_driving());
        let current = driven.and_then(|Active { follower, .. }| {
            let ahead =
                self.stretches.partition_point(|own| own.last_pose as usize <= follower.passed);
            self.stretches.get(ahead).or(self.stretches.last())
        });
        let current = current.cloned().unwrap_or_default();
        if self.stretch_sent.as_ref() != Some(&current) {
            self.send("the current stretch", |publishers| publishers.stretch.publish(&current));
            self.stretch_sent = Some(current);
        }
    }

    /// Empties the leg while there is a `reason`, and sends it again once no pause is left.
    pub fn pause(&mut self, pause: Pause, reason: Option<String>) {
        let was_driving = self.is_driving();
        let slot = &mut self.pauses[pause as usize];
        if slot.is_some() != reason.is_some() || pause == Pause::AtAGate {
            *slot = reason;
        }
        if self.is_driving() != was_driving || pause == Pause::AtAGate && self.owes_a_leg {
            self.publish_leg();
            if pause != Pause::AtAGate {
                self.log.warn(self.named_message());
            }
        }
    }

    /// No leg is sent until it is known whether the vehicle is held at a gate.
    pub fn activate(&mut self, active: Active) {
        self.active = Some(active);
        self.pauses[Pause::Mending as usize] = None;
        self.pauses[Pause::CutOff as usize] = None;
        self.pauses[Pause::AtAGate as usize] = Some("about to set out".into());
        self.limit = None;
        self.owes_a_leg = true;
        self.set_state(State::Following, FOLLOWING);
        self.publish_path();
    }

    /// Sends the active route, when it is new or has been mended.
    pub fn publish_path(&mut self) {
        let Some(Active { path, follower, .. }) = &self.active else { return };
        let none = Path { header: path.header.clone(), poses: Vec::new() };
        self.send("the path", |publishers| {
            publishers.path.publish(if publishers.is_numbered && !self.is_in_a_fleet {
                &none
            } else {
                path
            })
        });
        self.stretches = overview::stretches(&follower.course, self.vehicle);
        self.has_changed = true;
        // Its legs and length are news, even if the state is not.
        self.progress_sent = None;
        self.announce_stretch();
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
            && let Some(last) = self.end_of_leg()
        {
            poses = path.poses[follower.passed..=last].to_vec();
            self.sent_until = last;
        }
        poses.iter_mut().for_each(|pose| pose.header.stamp = header.stamp.clone());
        // A controller turns to the last pose's heading, which should be that of the arrival.
        if let [.., before, end] = &mut poses[..] {
            end.pose.orientation = before.pose.orientation.clone();
        }
        self.owes_a_leg = false;
        let leg = Path { header, poses };
        self.send("the leg", |publishers| publishers.leg.publish(&leg));
        self.announce_stretch();
    }

    fn leg(&self) -> u32 {
        let follower = self.active.as_ref().map(|active| &active.follower);
        follower.map_or(0, |follower| follower.leg.min(follower.course.legs.len() - 1) as u32)
    }

    /// Whether the route, the state, its message or the leg differs from what was last published.
    pub fn is_progress_outdated(&self) -> bool {
        let now = (self.state() as u8, self.message(), self.leg());
        self.progress_sent
            .as_ref()
            .is_none_or(|last| (last.state, last.message.as_str(), last.leg) != now)
    }

    pub fn publish_progress(&mut self, covered_percent: f64) {
        let follower = self.active.as_ref().map(|active| &active.follower);
        let progress = Progress {
            header: self.header(),
            state: self.state() as u8,
            message: self.message().into(),
            leg: self.leg(),
            legs: follower.map_or(0, |follower| follower.course.legs.len() as u32),
            remaining_length: follower.map_or(0.0, |follower| follower.remaining()),
            covered_percent,
        };
        self.send("progress", |publishers| publishers.progress.publish(&progress));
        self.progress_sent = Some(progress);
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
        self.send("the withdrawal", |publishers| publishers.path.publish(&empty));
        self.stretches.clear();
        self.has_changed = true;
    }

    fn send(&self, what: &str, publish: impl Fn(&Publishers) -> r2r::Result<()>) {
        self.publishers.iter().for_each(|publishers| self.log.if_unsent(what, publish(publishers)));
    }
}
