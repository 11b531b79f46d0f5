//! Follows a vehicle along its leg, and notices when it is silent, off the route or getting
//! nowhere.

use super::Mission;
use super::vehicle::Replan;
use crate::geometry::Point;
use crate::node::active::Active;
use crate::node::guidance::{FOLLOWING, Pause, State};
use crate::node::refusal::{Refusal, code};
use crate::node::settings::NodeSettings;
use crate::tracking::follower::Follower;
use crate::tracking::jumps::Jumps;
use crate::tracking::obstruction::Obstacles;
use crate::tracking::recorder::RecorderSettings;
use crate::tracking::stall::Headway;
use crate::{Place, Sensor, Settings};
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
    pub replans_on_next_pose: Option<Replan>,
    /// The end of a leg that was cut short, if the controller has got as near to it as it will.
    pub halted_at: Option<usize>,
    /// Whether the controller says when it has reached the end of a leg.
    hears_outcomes: bool,
    /// The metres travelled when the stall was noticed.
    stalled_at: f64,
}

impl Mission {
    fn position_in(&self, vehicle: usize, frame: &str) -> Option<Point> {
        self.inputs.pose_in(vehicle, frame, &self.parameters.node).ok().map(|pose| pose.position())
    }

    /// The sensor that the vehicles are taken to have, and its half-swath. `None` until someone has
    /// given a sensor radius, or a plan has shown a multibeam's.
    pub(super) fn sensor(&self) -> Option<(&Settings, f64)> {
        let own = &self.parameters.planning;
        let of_route =
            self.lead().map(|active| (&active.job.request.settings, active.plan.half_swath()));
        let has_radius = self.parameters.has_radius && own.sensor != Sensor::Multibeam;
        let of_first_goal = self.first_sensor.as_ref().map(|(settings, half)| (settings, *half));
        of_route.or(has_radius.then_some((own, own.sensor_radius))).or(of_first_goal)
    }

    fn recording(&self) -> Option<RecorderSettings> {
        self.sensor()
            .map(|(settings, half_swath)| self.parameters.node.recording(settings, half_swath))
    }

    pub(super) fn record_early_poses(&mut self) {
        if let Some(recording) = self.recording() {
            self.coverage.recorder.catch_up(recording);
        }
    }

    pub(super) fn take_pose(&mut self, vehicle: usize) {
        let route_frame = self.lead().map(|active| active.job.frame.as_str());
        let frame =
            self.coverage.frame().or(route_frame).or(self.inputs.map_frame()).map(str::to_owned);
        if let Some(frame) = frame
            && let Some(position) = self.position_in(vehicle, &frame)
        {
            self.coverage.visit(vehicle, &frame, position, self.recording());
        }
        let frame = self.lead().map(|active| active.job.frame.as_str()).or(self.inputs.map_frame());
        let unplaced = frame.and_then(|frame| self.check_recording(vehicle, frame).err());
        self.coverage.note_unplaced(unplaced.map(|refusal| refusal.message));
        if let Some(replan) = self.vehicles[vehicle].driving.replans_on_next_pose.take() {
            self.vehicles[vehicle].want_replan(replan);
        }
        self.follow_pose(vehicle);
    }

    /// Fails if the vehicle has a place in `frame`, and none in the frame of the record.
    pub(super) fn check_recording(&self, vehicle: usize, frame: &str) -> Result<(), Refusal> {
        let is_placed = |frame: &str| self.position_in(vehicle, frame).is_some();
        match self.coverage.frame() {
            Some(own) if own != frame && !is_placed(own) && is_placed(frame) => {
                self.check_record_frame(frame)
            }
            _ => Ok(()),
        }
    }

    /// For a new route. A silent localiser may send no pose until the vehicle moves.
    pub(super) fn start_driving(&mut self, vehicle: usize) {
        let driving = &mut self.vehicles[vehicle].driving;
        *driving = Driving { hears_outcomes: driving.hears_outcomes, ..Driving::default() };
        self.follow_pose(vehicle);
    }

    fn follow_pose(&mut self, vehicle: usize) {
        let Some(active) = self.active(vehicle) else { return };
        let Some(position) = self.position_in(vehicle, &active.job.frame) else { return };
        let longest_step = self.parameters.node.jump_distance(active.settings().sensor_radius);
        let tolerance = self.parameters.node.leg_tolerance(active.settings());
        for believed in self.vehicles[vehicle].driving.jumps.believe(position, longest_step) {
            self.vehicles[vehicle].driving.position = Some(believed);
            self.move_on(vehicle, |follower| follower.advance(believed, tolerance));
        }
        self.guidance(vehicle).pause(Pause::StalePose, None);
    }

    /// Makes `change` to where the vehicle is on its route, and acts on it.
    pub(super) fn move_on(&mut self, vehicle: usize, change: impl FnOnce(&mut Follower)) {
        let is_being_replanned = self.planner.replanned().contains(&vehicle);
        let (own, settings) = (&mut self.vehicles[vehicle], &self.parameters.node);
        let (state, is_underway) = (own.guidance.state(), own.guidance.is_underway());
        let Some(active) = own.guidance.active.as_mut().filter(|_| is_underway) else { return };
        let leg = active.follower.leg;
        change(&mut active.follower);
        let follower = &active.follower;
        own.watch.note_position(follower.passed);
        let has_new_leg = follower.leg != leg;
        let is_far_off =
            follower.off_route > settings.stray_distance(active.settings().sensor_radius);
        let in_the_way = own.driving.position.zip(own.watch.obstacles.as_deref()).and_then(
            |(position, obstacles)| match is_far_off {
                true => obstacles.on_the_way(position, follower.nearest_to(position)),
                false => cut_off(active, settings, position, obstacles),
            },
        );
        let has_strayed = is_far_off || in_the_way.is_some();
        let has_got_on = has_new_leg
            || follower.travelled()
                > own.driving.stalled_at + settings.leg_tolerance(active.settings());

        if follower.is_finished() {
            return self.finish_route(vehicle);
        } else if has_strayed && state != State::Stalled {
            let message = match is_far_off {
                true => "the vehicle is farther from its leg than stray_distance",
                false => "the vehicle is off its leg",
            };
            own.guidance.set_state(State::Strayed, message);
            own.want_replan(if is_being_replanned { Replan::No } else { Replan::IfAsked });
        } else if own.guidance.has_strayed() || state == State::Stalled && has_got_on {
            own.driving.headway.restart();
            own.guidance.set_state(State::Following, FOLLOWING);
        }
        let reason = |place| {
            format!(
                "the vehicle is stopped: it has strayed, and its way back is blocked at {place}"
            )
        };
        own.guidance.pause(Pause::CutOff, in_the_way.map(reason));
        if has_new_leg {
            own.driving.headway.restart();
            if own.guidance.is_driving() {
                own.guidance.publish_leg();
            }
        }
        own.guidance.announce_stretch();
    }

    fn finish_route(&mut self, vehicle: usize) {
        let Some(active) = self.active(vehicle) else { return };
        let covered = active.scope.covered_percent(self.coverage.record());
        let (settings, trips) = (active.settings(), active.later_trips.len());
        let (target, has_no_limit) = (active.coverage_target(), settings.time_limit.is_none());
        let is_the_last = self
            .vehicles_that(|own| own.is_in_service() && own.state() != State::Finished)
            == [vehicle];
        let message = format!("the route is finished, with {covered:.1} % covered");
        if trips > 0 {
            let message =
                format!("the trip is done, with {trips} to go; call next_trip when it is ready");
            self.guidance(vehicle).set_state(State::Recharging, message);
        } else if covered < target && has_no_limit && is_the_last && self.following.is_none() {
            let advice =
                format!("{message} where {target} % was asked; follow_coverage goes back for gaps");
            self.log.warn(&advice);
            self.guidance(vehicle).set_state(State::Finished, advice);
        } else {
            self.guidance(vehicle).set_state(State::Finished, message);
        }
        self.guidance(vehicle).settle_leg();
    }

    pub(super) fn check_pose_and_headway(&mut self, vehicle: usize) {
        let Some(active) = self.active(vehicle) else { return };
        let pose = self.inputs.pose_in(vehicle, &active.job.frame, &self.parameters.node);
        let stale = pose.err().filter(|refusal| refusal.code == code!(STALE_POSE));
        let own = &mut self.vehicles[vehicle];
        own.guidance.pause(
            Pause::StalePose,
            stale.map(|stale| format!("the vehicle is stopped: {}", stale.message)),
        );
        if own.guidance.is_driving() && own.driving.position.is_some() {
            self.check_headway(vehicle);
        } else {
            own.driving.headway.restart();
        }
    }

    fn check_headway(&mut self, vehicle: usize) {
        let (own, settings) = (&mut self.vehicles[vehicle], &self.parameters.node);
        let Some(active) = &own.guidance.active else { return };
        let (planning, follower) = (active.settings(), &active.follower);
        let (timeout, tolerance) =
            (settings.stall_timeout(planning), settings.leg_tolerance(planning));
        let step = tolerance.min(LEAST_HEADWAY * planning.speed * timeout);
        let stray_distance = settings.stray_distance(planning.sensor_radius);
        let idle = own.driving.headway.idle_time(
            follower.travelled(),
            self.clock.seconds(),
            step,
            stray_distance,
        );

        // The last pose heard may be a whole step behind where the controller has stopped.
        let left = own.guidance.left_of_leg();
        let is_near_end = left.max(follower.off_route)
            <= tolerance + settings.jump_distance(planning.sensor_radius);
        let has_settled = idle > SETTLING_TIME + left / (SLOWEST_APPROACH * planning.speed);
        if is_near_end && !own.driving.hears_outcomes && (has_settled || idle > timeout) {
            self.reach_end_of_leg(vehicle);
        } else if idle > timeout && own.guidance.state() == State::Following {
            self.stall(vehicle, format!("the vehicle has got no farther for {timeout:.0} s"));
        }
    }

    fn reach_end_of_leg(&mut self, vehicle: usize) {
        let own = &mut self.vehicles[vehicle];
        own.driving.halted_at = own.guidance.cut_short_at();
        match own.driving.halted_at {
            Some(_) => own.driving.headway.restart(),
            None => self.move_on(vehicle, Follower::end_leg),
        }
    }

    fn stall(&mut self, vehicle: usize, message: String) {
        let travelled = self.active(vehicle).map_or(0.0, |active| active.follower.travelled());
        self.vehicles[vehicle].driving.stalled_at = travelled;
        self.guidance(vehicle).set_state(State::Stalled, message);
    }

    pub(super) fn take_leg_outcome(
        &mut self,
        vehicle: usize,
        LegOutcome { leg_stamp, outcome, message }: LegOutcome,
    ) {
        let own = &mut self.vehicles[vehicle];
        own.driving.hears_outcomes = true;
        let Some(active) =
            own.guidance.active.as_ref().filter(|_| own.guidance.is_current_leg(&leg_stamp))
        else {
            return;
        };
        let short = own.guidance.left_of_leg();
        let is_near_end = own.driving.position.is_none()
            || short <= self.parameters.node.stray_distance(active.settings().sensor_radius);
        if outcome == LegOutcome::REACHED as u8 && is_near_end {
            self.reach_end_of_leg(vehicle);
        } else if outcome == LegOutcome::REACHED as u8 {
            self.stall(
                vehicle,
                format!("the controller stopped {short:.1} m short of the leg's end"),
            );
        } else if outcome == LegOutcome::UNUSABLE as u8 {
            let message = format!("the controller cannot be used: {message}");
            self.stall(vehicle, message.clone());
            self.give_up(vehicle, code!(follow CONTROLLER_UNUSABLE), message);
        } else {
            self.stall(vehicle, format!("the controller gave up: {message}"));
        }
    }
}

/// What lies between a vehicle that is not far off and its leg.
fn cut_off(
    active: &Active,
    node: &NodeSettings,
    position: Point,
    obstacles: &Obstacles,
) -> Option<Place> {
    let room = active.settings().route_clearance().max(node.leg_tolerance(active.settings()));
    // A pose that is just inside a wall is more likely wrong than the vehicle is there.
    let may_be = active.follower.off_route > room && obstacles.is_free(position);
    may_be.then(|| obstacles.on_the_way(position, active.follower.nearest_to(position)))?
}
