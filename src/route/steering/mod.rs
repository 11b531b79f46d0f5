//! Dubins curves: the shortest ways between two poses for a vehicle with a turning radius.

mod manoeuvre;
mod turn;

pub use manoeuvre::{Goal, NoWay};
pub use turn::Turn;

use crate::geometry::{Point, Segment, direction, heading, left_of, segments};
use crate::world::Site;
use dubins_paths::f64::{Intermediate, PosRot};
use dubins_paths::{PathType, SegmentType};
use std::f64::consts::{PI, TAU};

/// Under 10 degrees by enough to allow for the points that are dropped as too close together.
pub const CHORD_ANGLE: f64 = 9.5 * PI / 180.0;

/// In turning radii.
pub const FIRST_CHORD: f64 = 0.01;
/// Of the six kinds of Dubins curve, the shortest few are checked for safety.
const CURVES_TRIED: usize = 4;
/// Radians. A shorter arc is left out.
const LEAST_ARC: f64 = 1e-10;

#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub point: Point,
    pub angle: f64,
}

impl Pose {
    pub fn along(point: Point, vector: Point) -> Self {
        Self { point, angle: heading(vector) }
    }

    pub fn reversed(self) -> Self {
        Self { angle: self.angle + PI, ..self }
    }

    pub fn ahead(self, metres: f64) -> Self {
        Self { point: self.point + direction(self.angle) * metres, ..self }
    }
}

/// An arc or a straight.
#[derive(Clone, Copy)]
pub struct Move {
    /// 1 for left, -1 for right or 0 for straight on.
    pub side: f64,
    /// In turning radii.
    pub length: f64,
}

/// A drivable way from one pose to another, as chords.
#[derive(Clone)]
pub struct Curve {
    pub to: Pose,
    pub points: Vec<Point>,
    pub turns: Vec<Turn>,
}

impl Curve {
    fn straight(from: Point, to: Pose) -> Self {
        Self { to, points: vec![from, to.point], turns: Vec::new() }
    }

    /// The same way, driven back to `from`, where it began.
    fn reversed(mut self, from: Pose) -> Self {
        self.points.reverse();
        let turns = self.turns.into_iter().rev().map(Turn::reversed).collect();
        Self { to: from.reversed(), points: self.points, turns }
    }

    fn append(&mut self, next: Self) {
        self.to = next.to;
        self.points.extend(&next.points[1..]);
        self.turns.extend(next.turns);
    }

    pub fn length(&self) -> f64 {
        crate::geometry::length(&self.points)
    }
}

#[derive(Clone, Copy)]
pub struct Steering<'a> {
    pub site: &'a Site,
    pub radius: f64,
}

impl<'a> Steering<'a> {
    pub fn of(site: &'a Site) -> Self {
        Self { site, radius: site.turn_radius }
    }

    /// Adds the chords of a move to `points`, and returns where it ends.
    pub fn drive(&self, from: Pose, Move { side, length }: Move, points: &mut Vec<Point>) -> Pose {
        if side == 0.0 {
            points.push(from.ahead(length * self.radius).point);
            return from.ahead(length * self.radius);
        }
        // From the vehicle to the centre of its turn.
        let mut arm = left_of(direction(from.angle)) * side * self.radius;
        let centre = from.point + arm;
        let chords = (length / CHORD_ANGLE).ceil();
        let turn = direction(side * length / chords.max(1.0));
        points.extend((0..chords as usize).map(|_| {
            arm = arm * turn.x + left_of(arm) * turn.y;
            centre - arm
        }));
        Pose { point: centre - arm, angle: from.angle + side * length }
    }

    /// `drive`, with a short first chord that makes a route leave along the start's own heading.
    pub fn drive_off(&self, from: Pose, step: Move, points: &mut Vec<Point>) -> Pose {
        if step.side == 0.0 || step.length <= 2.0 * FIRST_CHORD {
            return self.drive(from, step, points);
        }
        let begun = self.drive(from, Move { length: FIRST_CHORD, ..step }, points);
        self.drive(begun, Move { length: step.length - FIRST_CHORD, ..step }, points)
    }

    pub fn is_clear(&self, line: &[Point]) -> bool {
        segments(line).all(|step| self.site.is_clear(step.from, step.to))
    }

    /// Whether the vehicle has room to circle to the left or the right, and so is in no dead end.
    pub fn can_circle(&self, at: Pose) -> bool {
        let room = self.radius + self.site.clearance + self.site.slack;
        let has_room = |radius| {
            self.site.walls.are_beyond(Segment::stay(Turn::begun(at, radius).centre), room)
        };
        has_room(self.radius) || has_room(-self.radius)
    }

    /// `step` as a curve, if it is safe.
    pub fn safe_move(&self, from: Pose, step: Move) -> Option<Curve> {
        let mut curve = Curve { to: from, points: vec![from.point], turns: Vec::new() };
        self.extend_safely(&mut curve, step).then_some(curve)
    }

    fn extend_safely(&self, curve: &mut Curve, step: Move) -> bool {
        if step.length < LEAST_ARC {
            return true;
        }
        let done = curve.points.len() - 1;
        curve
            .turns
            .extend((step.side != 0.0).then(|| Turn::begun(curve.to, step.side * self.radius)));
        curve.to = self.drive(curve.to, step, &mut curve.points);
        self.is_clear(&curve.points[done..])
    }

    /// The shortest safe Dubins curve.
    pub fn curve(&self, from: Pose, to: Pose) -> Option<Curve> {
        self.curve_within(from, to, f64::INFINITY)
    }

    pub fn curve_within(&self, from: Pose, to: Pose, longest: f64) -> Option<Curve> {
        let mut curves: Vec<_> = self.dubins_moves(from, to).collect();
        curves.retain(|moves| length_of(moves) * self.radius <= longest);
        curves.sort_by(|a, b| length_of(a).total_cmp(&length_of(b)));
        curves.into_iter().take(CURVES_TRIED).find_map(|moves| self.safe_curve(from, moves, to))
    }

    /// Each kind of curve that joins the two, whatever is in its way.
    pub fn dubins_moves(&self, from: Pose, to: Pose) -> impl Iterator<Item = [Move; 3]> + use<> {
        let offset = to.point - from.point;
        let is_along =
            || (direction(from.angle) * offset.norm() - offset).norm() < 1e-6 * self.radius;
        let is_straight = (to.angle - from.angle).cos() > 1.0 - 1e-13 && is_along();
        let straight =
            [offset.norm() / self.radius, 0.0, 0.0].map(|length| Move { side: 0.0, length });
        let problem = Intermediate::new(
            PosRot::from_floats(0.0, 0.0, from.angle),
            PosRot::from_floats(offset.x, offset.y, to.angle),
            self.radius,
        );
        let moves = move |kind: PathType| {
            let (parts, lengths) = (kind.to_segment_types(), problem.word(kind).ok()?);
            Some([0, 1, 2].map(|index| move_of(parts[index], lengths[index])))
        };
        let curved = PathType::ALL.into_iter().filter(move |_| !is_straight).filter_map(moves);
        curved.chain(is_straight.then_some(straight))
    }

    /// `moves`, which lead from one pose to the other, if they are safe.
    pub fn safe_curve(&self, from: Pose, moves: [Move; 3], to: Pose) -> Option<Curve> {
        let mut curve = Curve { to: from, points: vec![from.point], turns: Vec::new() };
        let is_safe = moves.into_iter().all(|step| self.extend_safely(&mut curve, step));
        let arrives = (curve.to.point - to.point).norm() < 1e-5 * self.radius;
        curve.points.truncate((curve.points.len() - 1).max(1));
        curve.points.push(to.point);
        (is_safe && arrives).then_some(Curve { to, ..curve })
    }
}

fn move_of(part: SegmentType, length: f64) -> Move {
    let side = match part {
        SegmentType::L => 1.0,
        SegmentType::S => 0.0,
        SegmentType::R => -1.0,
    };
    // Rounding can turn no arc at all into a whole circle.
    let is_whole_circle = side != 0.0 && length > TAU - 1e-7;
    Move { side, length: if is_whole_circle { 0.0 } else { length } }
}

fn length_of(moves: &[Move; 3]) -> f64 {
    moves.iter().map(|step| step.length).sum()
}
