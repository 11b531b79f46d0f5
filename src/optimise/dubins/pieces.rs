//! The stretches that do the covering, before they are put in order and joined.

use crate::geometry::{Point, Segment};
use crate::order::End;
use crate::route::steering::{Move, Pose, Steering, Turn};
use std::f64::consts::FRAC_PI_4;

/// In turning radii: the steps by which an end is cut back, and the most that an open shore needs.
const CUT_STEP: f64 = 0.15;
const CUT_FOR_A_SHORE: f64 = 2.5;
/// Where there is no room to circle, the vehicle must be able to go on for so many of these.
const MOVES_AHEAD: usize = 7;
const MOVE_LENGTH: f64 = FRAC_PI_4;

#[derive(Clone)]
pub struct Piece {
    pub ends: [End; 2],
    pub turns: Vec<Turn>,
}

impl Piece {
    pub fn straight(lane: Segment) -> Self {
        Self { ends: End::both_of(lane), turns: Vec::new() }
    }

    pub fn reversed(&self) -> Self {
        let turns = self.turns.iter().rev().map(|turn| turn.reversed()).collect();
        Self { ends: [self.ends[1], self.ends[0]], turns }
    }

    pub fn chord(&self) -> Segment {
        let [from, to] = self.ends.map(|end| end.place.unwrap_or_default());
        Segment::new(from, to)
    }

    /// A place to pass through, on any heading.
    pub fn is_a_visit(&self) -> bool {
        self.ends[0].leaving == Point::zeros()
    }
}

/// `lane`, cut back to where the vehicle can get onto it and away from it.
pub fn trimmed(steering: Steering, lane: Segment) -> Option<Segment> {
    let whole = lane.length();
    if whole < steering.site.slack {
        return (!steering.site.is_in_a_dead_end(lane.from)).then_some(Segment::stay(lane.from));
    }
    let forwards = Pose::along(lane.to, lane.vector());
    let last = cut_back(steering, forwards, whole)?;
    let first = cut_back(steering, Pose::along(lane.from, -lane.vector()), whole - last)?;
    let kept = Segment::new(lane.at(first / whole), lane.at(1.0 - last / whole));
    (kept.length() > steering.site.slack && steering.site.is_clear(kept.from, kept.to))
        .then_some(kept)
}

/// The metres to give up at `end`, if they are less than `whole`.
fn cut_back(steering: Steering, end: Pose, whole: f64) -> Option<f64> {
    let step = CUT_STEP * steering.radius.max(steering.site.scale / 4.0);
    let cuts = (0..).map(|n| f64::from(n) * step).take_while(|&cut| cut < whole);
    let mut near = cuts.clone().take_while(|&cut| cut <= CUT_FOR_A_SHORE * steering.radius + step);
    let leads_on = |cut: &f64| {
        let end = end.ahead(-cut);
        !steering.site.is_in_a_dead_end(end.point) && can_go_on(steering, end, MOVES_AHEAD)
    };
    near.find(|&cut| steering.can_circle(end.ahead(-cut)))
        .or_else(|| cuts.step_by(3).find(leads_on))
}

fn can_go_on(steering: Steering, from: Pose, moves: usize) -> bool {
    if steering.can_circle(from) || moves == 0 {
        return !steering.site.is_in_a_dead_end(from.point);
    }
    [0.0, 1.0, -1.0].into_iter().any(|side| {
        let curve = steering.safe_move(from, Move { side, length: MOVE_LENGTH });
        curve.is_some_and(|curve| can_go_on(steering, curve.to, moves - 1))
    })
}
