//! Where on a lane there is room to turn.

use crate::geometry::{Point, Segment};
use crate::lanes::Lane;
use crate::route::steering::{CHORD_ANGLE, Move, Pose, Steering};
use std::f64::consts::FRAC_PI_4;

/// In turning radii: the steps by which an end is cut back, and the most that an open shore needs.
const CUT_STEP: f64 = 0.15;
const CUT_FOR_A_SHORE: f64 = 2.5;
/// Where there is no room to circle, the vehicle must be able to go on for so many of these.
const MOVES_AHEAD: usize = 7;
const MOVE_LENGTH: f64 = FRAC_PI_4;

/// `lane`, with those of its ends that `may_cut` allows cut back to where the vehicle can turn.
pub fn trimmed(steering: Steering, mut lane: Lane, may_cut: [bool; 2]) -> Option<Lane> {
    if let [place] = lane[..] {
        return (!steering.site.is_in_a_dead_end(place)).then_some(lane);
    }
    for may_cut in may_cut {
        lane.reverse();
        if may_cut {
            trim_end(steering, &mut lane)?;
        }
    }
    Some(lane)
}

fn trim_end(steering: Steering, lane: &mut Vec<Point>) -> Option<()> {
    loop {
        let [.., before, last] = lane[..] else { return None };
        let step = Segment::new(before, last);
        // A chord of an arc is kept whole or not at all.
        let most = (step.length() - CHORD_ANGLE * steering.radius).max(f64::MIN_POSITIVE);
        lane.pop();
        if let Some(cut) = cut_back(steering, Pose::along(last, step.vector()), most) {
            lane.push(if cut > 0.0 { step.at(1.0 - cut / step.length()) } else { last });
            return Some(());
        }
    }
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
