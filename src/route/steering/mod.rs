//! Dubins curves: the shortest ways between two poses for a vehicle with a turning radius.

mod manoeuvre;

pub use manoeuvre::Goal;

use crate::geometry::{Point, Segment, direction, heading, left_of, segments};
use crate::world::Site;
use dubins_paths::f64::{Intermediate, PosRot};
use dubins_paths::{PathType, SegmentType};
use std::f64::consts::{PI, TAU};

/// Under 10 degrees by enough to allow for the points that are dropped as too close together.
const CHORD_ANGLE: f64 = 9.5 * PI / 180.0;

/// In turning radii.
const FIRST_CHORD: f64 = 0.01;
/// Of the six kinds of Dubins curve, the shortest few are checked for safety.
const CURVES_TRIED: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Bearing {
    pub point: Point,
    pub angle: f64,
}

impl Bearing {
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
    pub from: Bearing,
    pub to: Bearing,
    pub points: Vec<Point>,
    /// The step at which moving `from` last gained nothing.
    pub settled: f64,
}

impl Curve {
    pub fn new(from: Bearing, to: Bearing, points: Vec<Point>) -> Self {
        Self { from, to, points, settled: f64::INFINITY }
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
    pub fn drive(
        &self,
        from: Bearing,
        Move { side, length }: Move,
        points: &mut Vec<Point>,
    ) -> Bearing {
        if side == 0.0 {
            points.push(from.ahead(length * self.radius).point);
            return from.ahead(length * self.radius);
        }
        // A short first chord makes the route leave along the start's own heading.
        if from.point == self.site.home && length > 2.0 * FIRST_CHORD {
            let begun = self.drive(from, Move { side, length: FIRST_CHORD }, points);
            return self.drive(begun, Move { side, length: length - FIRST_CHORD }, points);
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
        Bearing { point: centre - arm, angle: from.angle + side * length }
    }

    pub fn is_clear(&self, line: &[Point]) -> bool {
        let site = self.site;
        // Away from walls, one query clears a whole arc.
        let is_in_the_open = || {
            let middle = line[line.len() / 2];
            let squared = line.iter().map(|point| (point - middle).norm_squared());
            let reach = squared.fold(0.0, f64::max).sqrt();
            site.walls.are_beyond(Segment::stay(middle), reach + site.clearance + site.slack)
        };
        line.len() > 3 && is_in_the_open()
            || segments(line).all(|step| site.is_clear(step.from, step.to))
    }

    /// How many ways, of left and right, the vehicle has room to circle. With either, it is no dead end.
    pub fn ways_to_circle(&self, at: Bearing) -> usize {
        let has_room = |side: &f64| {
            let centre = at.point + left_of(direction(at.angle)) * *side * self.radius;
            self.site
                .walls
                .within(centre, self.radius + self.site.clearance + self.site.slack)
                .next()
                .is_none()
        };
        [1.0, -1.0].iter().filter(|side| has_room(side)).count()
    }

    /// The shortest safe Dubins curve.
    pub fn curve(&self, from: Bearing, to: Bearing) -> Option<Curve> {
        self.curve_within(from, to, f64::INFINITY)
    }

    pub fn curve_within(&self, from: Bearing, to: Bearing, longest: f64) -> Option<Curve> {
        self.curve_points(from, to, longest).map(|points| Curve::new(from, to, points))
    }

    fn curve_points(&self, from: Bearing, to: Bearing, longest: f64) -> Option<Vec<Point>> {
        let offset = to.point - from.point;
        let is_along =
            |angle: f64| (direction(angle) * offset.norm() - offset).norm() < 1e-6 * self.radius;
        if is_along(from.angle) && is_along(to.angle) && (to.angle - from.angle).cos() > 1.0 - 1e-9
        {
            return self.site.is_clear(from.point, to.point).then(|| vec![from.point, to.point]);
        }
        let mut curves = self.dubins_moves(from, to);
        curves.retain(|moves| length_of(moves) * self.radius <= longest);
        curves.sort_by(|a, b| length_of(a).total_cmp(&length_of(b)));
        curves.into_iter().take(CURVES_TRIED).find_map(|moves| self.safe_points(from, moves, to))
    }

    /// Each kind of curve that joins the two, whatever is in its way.
    fn dubins_moves(&self, from: Bearing, to: Bearing) -> Vec<[Move; 3]> {
        let offset = to.point - from.point;
        let problem = Intermediate::new(
            PosRot::from_floats(0.0, 0.0, from.angle),
            PosRot::from_floats(offset.x, offset.y, to.angle),
            self.radius,
        );
        let moves = |kind: PathType| {
            let (parts, lengths) = (kind.to_segment_types(), problem.word(kind).ok()?);
            Some([0, 1, 2].map(|index| move_of(parts[index], lengths[index])))
        };
        PathType::ALL.into_iter().filter_map(moves).collect()
    }

    fn safe_points(&self, from: Bearing, moves: [Move; 3], to: Bearing) -> Option<Vec<Point>> {
        let (mut points, mut at) = (vec![from.point], from);
        for step in moves {
            let done = points.len() - 1;
            at = self.drive(at, step, &mut points);
            if points.len() > done + 1 && !self.is_clear(&points[done..]) {
                return None;
            }
        }
        points.truncate((points.len() - 1).max(1));
        points.push(to.point);
        ((at.point - to.point).norm() < 1e-5 * self.radius).then_some(points)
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
