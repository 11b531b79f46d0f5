//! Checks a mission as the vehicle will drive it, and mends what is not safe.
//!
//! A vehicle turns for the next waypoint once it is within its arrival radius, and a boat swings
//! wide of a hairpin. Hairpins near the shore become two corners, and waypoints are moved off it.
//! Where there is no room for that, the arrival radius shrinks.

use super::{Corner, Waters};
use crate::geometry::{Point, Segment, left_of, length, turning, unit};
use crate::measure::limits::is_too_tight;
use crate::settings::MOST_TRACKING_ERROR;
use std::f64::consts::TAU;

/// ArduRover, as a boat, swings wide of a corner that turns by more than this.
const HAIRPIN_DEGREES: f64 = 119.0;
/// It swings by up to as far as it goes in this time. Slowing down does not help: it then has less
/// steerage, and still swings by so many metres.
const SWING_SECONDS: f64 = 3.0;
const LEAST_SWING: f64 = 3.0;
/// In shortest legs: how far the two corners that replace a hairpin may be drawn back from its tip,
/// and to one side.
const DRAWN_BACK: [f64; 9] = [0.0, 0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0];
const SHIFTED: [f64; 5] = [0.0, 0.25, -0.25, 0.5, -0.5];
/// In sensor radii. A longer way in and out is a part of the job, and is not left out.
const LONGEST_SPUR: f64 = 4.0;
/// Keeps a new leg from being a hair too short.
const LEG_ROUNDING: f64 = 1.01;
/// Of the clearance: what is left at the widest of a swing.
const KEPT_IN_A_SWING: f64 = 0.5;
/// Of the clearance: what an early turn may use up, where its waypoints cannot be moved.
const MOST_CUT: f64 = 0.1;
/// A waypoint is tried in so many directions, at these multiples of the room that it needs.
const DIRECTIONS: usize = 16;
const STEPS: [f64; 5] = [0.125, 0.25, 0.5, 1.0, 1.5];
const MOST_PASSES: usize = 8;
/// The most lines that the water inside one early turn is searched with.
const MOST_CUTS_TRIED: f64 = 8.0;

pub struct Drivable {
    pub arrival_radius: f64,
    pub routes: Vec<Vec<Corner>>,
}

enum Hazard {
    EarlyTurn(Point),
    Hairpin(Point),
}

/// `routes` are in the map's frame, and keep the clearance themselves. The arrival radius is the
/// `wanted` one if that is safe, and never under the `least` that the vehicle can hit.
pub fn drivable(
    waters: &Waters,
    routes: &[Vec<Corner>],
    [least, wanted]: [f64; 2],
) -> Result<Drivable, String> {
    let mut arrival_radius = wanted.max(least);
    loop {
        let mended = |route: &Vec<Corner>| Driver::new(waters, route, arrival_radius).mended();
        let place = |at: Point| waters.plan.layers.frame.place(waters.localise(at));
        match routes.iter().map(mended).collect() {
            Ok(routes) => return Ok(Drivable { arrival_radius, routes }),
            Err(Hazard::EarlyTurn(_)) if arrival_radius > least => {
                arrival_radius = ((arrival_radius / least / 2.0).floor() * least).max(least);
            }
            Err(Hazard::EarlyTurn(at)) => {
                let error = 2.0 * least;
                let radius = (error / MOST_TRACKING_ERROR).ceil();
                let wider = match waters.plan.half_swath() < radius {
                    true => format!(", which takes a --radius of {radius} m or more"),
                    false => String::new(),
                };
                return Err(format!(
                    "is not written: the vehicle may turn {least} m before a waypoint, and at {} \
                     there is no room for that; plan with --tracking-error {error}{wider}",
                    place(at)
                ));
            }
            Err(Hazard::Hairpin(at)) => {
                return Err(format!(
                    "is not written: a boat would swing wide of the hairpin at {}, and has no \
                     room; give its --turn-radius, which is 0 if it pivots",
                    place(at)
                ));
            }
        }
    }
}

struct Driver<'a> {
    waters: &'a Waters<'a>,
    arrival_radius: f64,
    corners: Vec<Corner>,
    /// For each corner, the metres that the leg from it and the early turn at it must keep. They
    /// are less than the clearance where the route leaves or enters the margin.
    floors: Vec<Floors>,
}

#[derive(Clone, Copy)]
struct Floors {
    leg: f64,
    early_turn: f64,
}

impl<'a> Driver<'a> {
    fn new(waters: &'a Waters, corners: &[Corner], arrival_radius: f64) -> Self {
        let settings = &waters.plan.layers.settings;
        let mut driver =
            Self { waters, arrival_radius, corners: corners.to_vec(), floors: Vec::new() };
        let floors = |index: usize| {
            let leg = waters.room(driver.leg(index), settings.route_clearance() + waters.least_bow);
            let approach = driver.turning_place(index, arrival_radius);
            let approach = Segment::new(approach, corners[index].place);
            let early_turn = waters.room(approach, leg.min(settings.clearance + waters.least_bow));
            Floors { leg, early_turn }
        };
        driver.floors = (0..corners.len()).map(floors).collect();
        driver
    }

    fn mended(mut self) -> Result<Vec<Corner>, Hazard> {
        let mut index = 1;
        while index + 1 < self.corners.len() {
            let is_settled = self.swing_shortfall(index) == 0.0 || self.square_off(index);
            // The corner before one that is left out may have become a hairpin.
            index =
                if !is_settled && self.leave_out(index) { (index - 1).max(1) } else { index + 1 };
        }
        let inner = 1..self.corners.len().saturating_sub(1);
        for _ in 0..MOST_PASSES {
            let mut has_moved = false;
            for index in inner.clone() {
                // An early turn may graze the shore at either of its ends.
                if self.shortfall(index) + self.cut_shortfall(index - 1) > 0.0 {
                    has_moved |= self.move_off_the_shore(index);
                }
            }
            if !has_moved {
                break;
            }
        }
        for index in inner {
            let place = self.corners[index].place;
            if self.cut_shortfall(index) > MOST_CUT {
                return Err(Hazard::EarlyTurn(place));
            } else if self.swing_shortfall(index) > 0.0 {
                return Err(Hazard::Hairpin(place));
            }
        }
        Ok(self.corners)
    }

    /// Puts two corners, a shortest leg apart, in place of a hairpin, and says if they fit.
    fn square_off(&mut self, index: usize) -> bool {
        let (tip, floors) = (self.corners[index], self.floors[index]);
        let [before, after] = [index - 1, index].map(|leg| unit(self.leg(leg).vector()));
        let back = unit(after - before) * self.waters.shortest_leg() * LEG_ROUNDING;
        let across = left_of(back) * if before.perp(&after) < 0.0 { 1.0 } else { -1.0 };
        let leg = floors.leg.min(self.floors[index - 1].leg);
        self.corners.insert(index + 1, Corner { wait: 0.0, ..tip });
        self.floors.insert(index, Floors { leg, ..floors });
        for (drawn_back, shifted) in
            DRAWN_BACK.into_iter().flat_map(|by| SHIFTED.map(|to| (by, to)))
        {
            let middle = tip.place + back * drawn_back + across * shifted;
            self.corners[index].place = middle - across / 2.0;
            self.corners[index + 1].place = middle + across / 2.0;
            let fits = |index| self.keeps_its_legs(index) && !self.is_hairpin(index);
            if fits(index) && fits(index + 1) {
                return true;
            }
        }
        self.corners.splice(index..=index + 1, [tip]);
        self.floors.remove(index);
        false
    }

    /// Does without the tip of a spur into water too narrow to turn in, if the way past is clear.
    fn leave_out(&mut self, index: usize) -> bool {
        let [before, tip, after] = [index - 1, index, index + 1].map(|index| self.corners[index]);
        let floor = self.floors[index - 1].leg.min(self.floors[index].leg);
        let past = Segment::new(before.place, after.place);
        let is_a_spur = self.leg(index - 1).length().min(self.leg(index).length())
            <= LONGEST_SPUR * self.waters.plan.half_swath();
        if !is_a_spur
            || tip.wait > 0.0
            || past.length() == 0.0
            || self.waters.room(past, floor) < floor
        {
            return false;
        }
        self.corners.remove(index);
        self.floors.remove(index);
        self.floors[index - 1].leg = floor;
        true
    }

    /// Takes the shortest step that mends all round the corner, or else the one that helps most.
    fn move_off_the_shore(&mut self, index: usize) -> bool {
        let home = self.corners[index].place;
        let around = index - 1..(index + 3).min(self.corners.len() - 1);
        let total = |own: &Self| around.clone().map(|index| own.shortfall(index)).sum::<f64>();
        let swing = self.swing_shortfall(index) * self.room_to_swing(index);
        let reach = self.arrival_radius.max(swing);
        let shorter_leg = |own: &Self| own.leg(index - 1).length().min(own.leg(index).length());
        let shortest = shorter_leg(self).min(self.waters.shortest_leg());
        let (mut least, mut best) = (total(self), home);
        for step in STEPS {
            for direction in 0..DIRECTIONS {
                let (north, east) = (TAU * direction as f64 / DIRECTIONS as f64).sin_cos();
                let place = home + Point::new(east, north) * step * reach;
                self.corners[index].place = place;
                if shorter_leg(self) >= shortest && self.keeps_its_legs(index) {
                    let shortfall = total(self);
                    if shortfall < least * (1.0 - 1e-3) {
                        (least, best) = (shortfall, place);
                    }
                }
            }
            if least == 0.0 {
                break;
            }
        }
        self.corners[index].place = best;
        best != home
    }

    /// Whether the legs on both sides of a corner still keep the clearance and the turn radius.
    fn keeps_its_legs(&self, index: usize) -> bool {
        let turn_radius = self.waters.plan.layers.settings.turn_radius;
        let is_clear = |index: usize| {
            let floor = self.floors[index].leg;
            self.waters.room(self.leg(index), floor) >= floor
        };
        let mut turns = (index - 1..=index + 1).filter_map(|index| self.turn(index));
        is_clear(index - 1) && is_clear(index) && !turns.any(|at| is_too_tight(&at, turn_radius))
    }

    fn shortfall(&self, index: usize) -> f64 {
        self.cut_shortfall(index) + self.swing_shortfall(index)
    }

    /// The share of its floor that an early turn loses.
    fn cut_shortfall(&self, index: usize) -> f64 {
        let (floor, radius) = (self.floors[index].early_turn, self.arrival_radius);
        if index == 0 || floor == 0.0 {
            return 0.0;
        }
        let count = (radius / floor).ceil().min(MOST_CUTS_TRIED);
        let cut = |number: usize| {
            let from = self.turning_place(index, radius * number as f64 / count);
            Segment::new(from, self.leg(index).to)
        };
        let kept = (1..=count as usize).fold(floor, |kept, at| self.waters.room(cut(at), kept));
        1.0 - kept / floor
    }

    /// The share of the room that a hairpin needs and does not have.
    fn swing_shortfall(&self, index: usize) -> f64 {
        if !self.is_hairpin(index) {
            return 0.0;
        }
        let needed = self.room_to_swing(index);
        1.0 - self.waters.room(Segment::stay(self.corners[index].place), needed) / needed
    }

    /// Only if nobody has said how the vehicle turns. Corners that lie close together count as one.
    fn is_hairpin(&self, index: usize) -> bool {
        let Some(turn @ [before, at, after]) = self.turn(index) else { return false };
        let is_apart = |place: &Point| (place - at).norm() >= self.waters.shortest_leg() / 2.0;
        let earlier = self.corners[..index].iter().rev().map(|corner| corner.place).find(is_apart);
        let later = self.corners[index + 1..].iter().map(|corner| corner.place).find(is_apart);
        let as_one = [earlier.unwrap_or(before), at, later.unwrap_or(after)];
        self.waters.plan.defaulted.turn_radius
            && turning(&turn).max(turning(&as_one)).to_degrees() > HAIRPIN_DEGREES
    }

    fn room_to_swing(&self, index: usize) -> f64 {
        /// A mission does not set a speed again for a change of under 1 %.
        const SPEED_ROUNDING: f64 = 1.02;
        let swing = SPEED_ROUNDING * SWING_SECONDS * self.corners[index - 1].speed;
        swing.max(LEAST_SWING) + KEPT_IN_A_SWING * self.waters.plan.layers.settings.clearance
    }

    /// From a corner to the next.
    fn leg(&self, index: usize) -> Segment {
        let from = &self.corners[index];
        Segment::new(from.place, self.corners.get(index + 1).unwrap_or(from).place)
    }

    fn turn(&self, index: usize) -> Option<[Point; 3]> {
        let three: &[Corner; 3] = self.corners.get(index.checked_sub(1)?..)?.first_chunk()?;
        Some(three.map(|corner| corner.place))
    }

    /// So many `metres` before a corner, on the leg that leads to it.
    fn turning_place(&self, index: usize, metres: f64) -> Point {
        let [before, at] = [index.saturating_sub(1), index].map(|index| self.corners[index].place);
        if length(&[before, at]) > metres {
            at + (before - at).normalize() * metres
        } else {
            before
        }
    }
}
