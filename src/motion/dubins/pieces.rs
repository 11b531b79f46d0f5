//! Reads the turns out of a polyline. Chords of an arc give back its circle, so a route that was
//! drivable is recovered exactly, and any other corner gets the circle that fits inside it.

use crate::geometry::{Point, Segment, direction, heading, steps};
use crate::order::End;
use crate::route::steering::{CHORD_ANGLE, Move, Pose, Steering, Turn};
use std::ops::Range;

/// Radians by which a chord may be off its circle, since points that were too close are left out.
const CHORD_ERROR: f64 = 1e-3;
/// Radians. A slighter corner is only rounding, and an arc inside a sharper one cuts off too much.
const SLIGHTEST_CORNER: f64 = 1e-7;
const SHARPEST_CORNER: f64 = 2.4;
/// In turning radii. A shorter straight between two corners that cannot be taken is not followed.
const SHORTEST_ALONE: f64 = 2.0;

/// A stretch that the vehicle can drive, before it is joined to others.
#[derive(Clone)]
pub struct Piece {
    pub ends: [End; 2],
    pub turns: Vec<Turn>,
}

impl Piece {
    pub fn straight(lane: Segment) -> Self {
        Self { ends: End::both_of(lane), turns: Vec::new() }
    }

    /// Those of `line`, which is broken at each corner that cannot be taken.
    pub fn all_along(steering: Steering, line: &[Point]) -> Vec<Self> {
        if let [place] = *line {
            return vec![Self::straight(Segment::stay(place))];
        }
        let steps = read(steering, line);
        runs(steering, &steps).map(|run| Self::of(steering, &steps[run])).collect()
    }

    fn of(steering: Steering, run: &[Step]) -> Self {
        let mut turns: Vec<Turn> = Vec::new();
        for (index, step) in run.iter().enumerate() {
            let goes_on = index > 0 && run[index - 1].half_sweep * step.half_sweep > 0.0;
            let turn = match step.joint {
                Joint::Corner(angle) if index > 0 => Some(step.inscribed(angle, steering).0),
                _ if step.half_sweep == 0.0 || goes_on => None,
                _ => Some(Turn::begun(step.start(), steering.radius.copysign(step.half_sweep))),
            };
            turns.extend(turn.map(|turn| turns.last().map_or(turn, |last| turn.clear_of(last))));
        }
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let spare = |step: &Step, other_corner: Option<&Step>| match other_corner {
            _ if step.half_sweep != 0.0 => 0.0,
            Some(other) => 0.99 * (step.line.length() - other.joint.tangent(steering)),
            None => step.line.length() / 2.0,
        };
        let end = |pose: Pose, spare| End {
            place: Some(pose.point),
            leaving: direction(pose.angle),
            spare,
        };
        let spares = [spare(first, run.get(1)), spare(last, run.get(1).map(|_| last))];
        Self { ends: [end(first.start().reversed(), spares[0]), end(last.end(), spares[1])], turns }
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

/// The parts of `route` that can be driven as they are, or with their corners rounded.
pub fn drivable_runs<'r>(steering: Steering, route: &'r [Point]) -> Vec<&'r [Point]> {
    let steps = read(steering, route);
    let is_worth_following = |run: &Range<usize>| {
        let metres: f64 = steps[run.clone()].iter().map(|step| step.line.length()).sum();
        metres > SHORTEST_ALONE * steering.radius || run.len() == steps.len()
    };
    runs(steering, &steps)
        .filter(is_worth_following)
        .map(|run| &route[run.start..=run.end])
        .collect()
}

struct Step {
    line: Segment,
    /// Half the signed angle of the arc that it is a chord of, or 0 for a straight.
    half_sweep: f64,
    /// With the step before it.
    joint: Joint,
}

#[derive(Clone, Copy, PartialEq)]
enum Joint {
    Smooth,
    /// So many signed radians between two straights.
    Corner(f64),
    Break,
}

impl Joint {
    /// How much of each straight the arc inside it takes.
    fn tangent(self, steering: Steering) -> f64 {
        if let Self::Corner(angle) = self {
            steering.radius * (angle.abs() / 2.0).tan()
        } else {
            0.0
        }
    }
}

impl Step {
    fn start(&self) -> Pose {
        Pose { point: self.line.from, angle: heading(self.line.vector()) - self.half_sweep }
    }

    fn end(&self) -> Pose {
        Pose { point: self.line.to, angle: heading(self.line.vector()) + self.half_sweep }
    }

    /// The circle inside the corner of `angle` that it begins at, and where the arc begins.
    fn inscribed(&self, angle: f64, steering: Steering) -> (Turn, Pose) {
        let arriving = Pose { angle: self.start().angle - angle, ..self.start() };
        let begins = arriving.ahead(-self.joint.tangent(steering));
        (Turn::begun(begins, steering.radius.copysign(angle)), begins)
    }
}

fn read(steering: Steering, line: &[Point]) -> Vec<Step> {
    let lines: Vec<_> = steps(line).collect();
    let corner_at = |index: usize| {
        let [before, after] = [index - 1, index].map(|index| lines[index].vector());
        before.perp(&after).atan2(before.dot(&after))
    };
    let as_a_chord = |index: usize| {
        let sine = lines[index].length() / (2.0 * steering.radius);
        (sine <= CHORD_ANGLE / 2.0).then(|| sine.asin())
    };
    // The half sweep with which step `index` goes on smoothly from one that had `before`.
    let going_on = |before: f64, index: usize| {
        let owed = corner_at(index) - before;
        let error = |half_sweep: &f64| (owed - half_sweep).abs();
        let choices = as_a_chord(index).map(|half| half.copysign(owed)).into_iter().chain([0.0]);
        choices
            .min_by(|a, b| error(a).total_cmp(&error(b)))
            .filter(|best| error(best) < CHORD_ERROR)
    };
    let beginning = |index: usize| {
        let choices = as_a_chord(index).into_iter().flat_map(|half| [0.0, half, -half]);
        let mut choices = choices.filter(|_| index + 1 < lines.len());
        choices.find(|&half_sweep| going_on(half_sweep, index + 1).is_some()).unwrap_or(0.0)
    };
    let mut read: Vec<Step> = Vec::with_capacity(lines.len());
    for (index, &line) in lines.iter().enumerate() {
        let before = read.last().map(|step| step.half_sweep);
        let smooth = before.and_then(|before| going_on(before, index));
        let half_sweep = smooth.unwrap_or_else(|| beginning(index));
        let joint = match before {
            Some(0.0) if half_sweep == 0.0 => match corner_at(index) {
                angle if angle.abs() < SLIGHTEST_CORNER => Joint::Smooth,
                angle if angle.abs() < SHARPEST_CORNER => Joint::Corner(angle),
                _ => Joint::Break,
            },
            _ if smooth.is_some() => Joint::Smooth,
            _ => Joint::Break,
        };
        read.push(Step { line, half_sweep, joint });
    }
    read
}

/// The numbers of `steps`, parted wherever a corner has no room or its arc is not safe.
fn runs(steering: Steering, steps: &[Step]) -> impl Iterator<Item = Range<usize>> + use<> {
    let has_room = |index: usize| {
        let taken = steps[index..].iter().take(2).map(|step| step.joint.tangent(steering));
        taken.sum::<f64>() <= steps[index].line.length()
    };
    let is_a_break = |&index: &usize| match steps[index].joint {
        Joint::Corner(angle) => {
            let arc = Move { side: angle.signum(), length: angle.abs() };
            let is_safe =
                || steering.safe_move(steps[index].inscribed(angle, steering).1, arc).is_some();
            !(has_room(index - 1) && has_room(index) && is_safe())
        }
        joint => joint == Joint::Break,
    };
    let starts: Vec<_> = (0..steps.len()).filter(is_a_break).chain([steps.len()]).collect();
    (1..starts.len()).map(move |run| starts[run - 1]..starts[run])
}
