//! Follows the vehicle along its leg, and notices when it is silent, off the route or getting nowhere.

use super::Mission;
use crate::geometry::Point;
use crate::node::guidance::{FOLLOWING, Pause, State};
use crate::node::refusal::code;
use crate::tracking::follower::Follower;
use crate::tracking::jumps::Jumps;
use crate::tracking::recorder::Pen;
use crate::tracking::stall::Headway;
use crate::{Sensor, Settings};
use r2r::coverage_planner::msg::LegOutcome;

/// Headway is this share of what the planned speed makes in the stall timeout, or a leg tolerance if
/// that is less.
const LEAST_HEADWAY: f64 = 0.1;
/// A vehicle near the end of its leg has stopped there after this many seconds, and the time that
/// the rest would take at so small a share of its speed.
const SETTLING_TIME: f64 = 3.0;
const SLOWEST_APPROACH: f64 = 0.25;

#[derive(Default)]
pub struct Driving {
    jumps: Jumps,
    headway: Headway,
    /// Where the vehicle was last believed to be, in the route's frame.
    pub position: Option<Point>,
    /// The settings of the first goal, and its half-swath.
    pub first_sensor: Option<(Settings, f64)>,
    pub replans_on_next_pose: bool,
    /// Whether the controller says when it has reached the end of a leg.
    hears_outcomes: bool,
    /// The metres travelled when the stall was noticed.
    stalled_at: f64,
}

impl Mission {
    fn position_in(&self, frame: &str) -> Option<Point> {
        self.inputs.pose_in(frame, &self.parameters.node).ok().map(|pose| pose.position())
    }

    /// The sensor that the vehicle is taken to have, and its half-swath. `None` until someone has
    /// given a sensor radius, or a plan has shown a multibeam's.
    pub(super) fn sensor(&self) -> Option<(&Settings, f64)> {
        let (active, own) = (self.guidance.active.as_ref(), &self.parameters.planning);
        let of_route =
            active.map(|active| (&active.job.request.settings, active.plan.half_swath()));
        let has_radius = self.parameters.has_radius && own.sensor != Sensor::Multibeam;
        let of_first_goal =
            self.driving.first_sensor.as_ref().map(|(settings, half)| (settings, *half));
        of_route.or(has_radius.then_some((own, own.sensor_radius))).or(of_first_goal)
    }

    fn pen(&self) -> Option<Pen> {
        self.sensor().map(|(settings, half_swath)| self.parameters.node.pen(settings, half_swath))
    }

    pub(super) fn record_early_poses(&mut self) {
        if let Some(pen) = self.pen() {
            self.coverage.recorder.catch_up(pen);
        }
    }

    pub(super) fn take_pose(&mut self) {
        let route_frame = self.guidance.active.as_ref().map(|active| active.job.frame.as_str());
        let frame =
            self.coverage.frame().or(route_frame).or(self.inputs.map_frame()).map(str::to_owned);
        if let Some(frame) = frame
            && let Some(position) = self.position_in(&frame)
        {
            self.coverage.visit(&frame, position, self.pen());
        }
        self.watch.wants_replan |= std::mem::take(&mut self.driving.replans_on_next_pose);
        self.follow_pose();
    }

    /// For a new route. A silent localiser may send no pose until the vehicle moves.
    pub(super) fn start_driving(&mut self) {
        self.driving.jumps = Jumps::default();
        self.driving.position = None;
        self.driving.headway.restart();
        self.follow_pose();
    }

    fn follow_pose(&mut self) {
        let Some(active) = &self.guidance.active else { return };
        let Some(position) = self.position_in(&active.job.frame) else { return };
        let longest_step = self.parameters.node.jump_distance(active.settings().sensor_radius);
        let tolerance = self.parameters.node.leg_tolerance(active.settings());
        for believed in self.driving.jumps.believe(position, longest_step) {
            self.driving.position = Some(believed);
            self.move_on(|follower| follower.advance(believed, tolerance));
        }
        self.guidance.pause(Pause::StalePose, None);
    }

    /// Makes `change` to where the vehicle is on its route, and acts on it.
    fn move_on(&mut self, change: impl FnOnce(&mut Follower)) {
        let (state, is_underway) = (self.guidance.state(), self.guidance.is_underway());
        let Some(active) = self.guidance.active.as_mut().filter(|_| is_underway) else { return };
        let leg = active.follower.leg;
        change(&mut active.follower);
        let (follower, settings) = (&active.follower, &self.parameters.node);
        self.watch.note_position(follower.passed);
        let has_new_leg = follower.leg != leg;
        let has_strayed =
            follower.off_route > settings.stray_distance(active.settings().sensor_radius);
        let has_got_on = has_new_leg
            || follower.travelled()
                > self.driving.stalled_at + settings.leg_tolerance(active.settings());

        if follower.is_finished() {
            return self.finish_route();
        } else if has_strayed && state != State::Stalled {
            self.guidance.set_state(
                State::Strayed,
                "the vehicle is farther from its leg than stray_distance",
            );
            self.watch.wants_replan |= !self.planner.is_replanning();
        } else if state == State::Strayed || state == State::Stalled && has_got_on {
            self.driving.headway.restart();
            self.guidance.set_state(State::Following, FOLLOWING);
        }
        if has_new_leg {
            self.driving.headway.restart();
            self.guidance.publish_leg();
        }
        self.guidance.announce_stretch();
    }

    fn finish_route(&mut self) {
        let Some(active) = &self.guidance.active else { return };
        let covered = active.yardstick.covered_percent(self.coverage.record());
        let settings = active.settings();
        let is_short = covered < settings.coverage
            && settings.time_limit.is_none()
            && active.others.is_empty();
        let message = format!("the route is finished, with {covered:.1} % covered");
        if is_short && self.following.is_none() {
            let advice = format!(
                "{message} where {} % was asked; follow_coverage goes back for gaps",
                settings.coverage
            );
            self.log.warn(&advice);
            self.guidance.set_state(State::Finished, advice);
        } else {
            self.guidance.set_state(State::Finished, message);
        }
    }

    pub(super) fn check_pose_and_headway(&mut self) {
        let Some(active) = &self.guidance.active else { return };
        let pose = self.inputs.pose_in(&active.job.frame, &self.parameters.node);
        let stale = pose.err().filter(|refusal| refusal.code == code!(STALE_POSE));
        self.guidance.pause(
            Pause::StalePose,
            stale.map(|stale| format!("the vehicle is stopped: {}", stale.message)),
        );
        if self.guidance.is_driving() && self.driving.position.is_some() {
            self.check_headway();
        } else {
            self.driving.headway.restart();
        }
    }

    fn check_headway(&mut self) {
        let Some(active) = &self.guidance.active else { return };
        let (settings, planning, follower) =
            (&self.parameters.node, active.settings(), &active.follower);
        let (timeout, tolerance) =
            (settings.stall_timeout(planning), settings.leg_tolerance(planning));
        let step = tolerance.min(LEAST_HEADWAY * planning.speed * timeout);
        let stray_distance = settings.stray_distance(planning.sensor_radius);
        let idle = self.driving.headway.idle_time(
            follower.travelled(),
            self.clock.seconds(),
            step,
            stray_distance,
        );

        // The last pose heard may be a whole step behind where the controller has stopped.
        let is_near_end = follower.left_of_leg().max(follower.off_route)
            <= tolerance + settings.jump_distance(planning.sensor_radius);
        let has_settled =
            idle > SETTLING_TIME + follower.left_of_leg() / (SLOWEST_APPROACH * planning.speed);
        if is_near_end && !self.driving.hears_outcomes && (has_settled || idle > timeout) {
            self.move_on(Follower::end_leg);
        } else if idle > timeout && self.guidance.state() == State::Following {
            self.stall(format!("the vehicle has got no farther for {timeout:.0} s"));
        }
    }

    fn stall(&mut self, message: String) {
        self.driving.stalled_at =
            self.guidance.active.as_ref().map_or(0.0, |active| active.follower.travelled());
        self.guidance.set_state(State::Stalled, message);
    }

    pub(super) fn take_leg_outcome(
        &mut self,
        LegOutcome { leg_stamp, outcome, message }: LegOutcome,
    ) {
        self.driving.hears_outcomes = true;
        let Some(active) =
            self.guidance.active.as_ref().filter(|_| self.guidance.is_current_leg(&leg_stamp))
        else {
            return;
        };
        let short = active.follower.left_of_leg();
        let is_near_end = self.driving.position.is_none()
            || short <= self.parameters.node.stray_distance(active.settings().sensor_radius);
        if outcome == LegOutcome::REACHED as u8 && is_near_end {
            self.move_on(Follower::end_leg);
        } else if outcome == LegOutcome::REACHED as u8 {
            self.stall(format!("the controller stopped {short:.1} m short of the leg's end"));
        } else if outcome == LegOutcome::UNUSABLE as u8 {
            let message = format!("the controller cannot be used: {message}");
            self.stall(message.clone());
            self.abort_following(code!(follow CONTROLLER_UNUSABLE), message);
        } else {
            self.stall(format!("the controller gave up: {message}"));
        }
    }
}
