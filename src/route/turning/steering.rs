//! Dubins curves: the shortest ways between two poses for a vehicle with a turning radius.

use super::course::Curve;
use crate::geometry::{Point, Segment, direction, heading, left_of, segments};
use crate::world::Site;
use dubins_paths::f64::{Intermediate, PosRot};
use dubins_paths::{PathType, SegmentType};
use std::f64::consts::{PI, TAU};

/// Under 10 degrees by enough to allow for the points that are dropped as too close together.
const CHORD_ANGLE: f64 = 9.5 * PI / 180.0;

const FIRST_CHORD: f64 = 0.01;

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

/// 1 for left, -1 for right or 0 for straight on, and a length in turning radii.
pub type Move = (f64, f64);

#[derive(Clone, Copy)]
pub struct Steering<'a> {
    pub site: &'a Site,
    pub radius: f64,
}

impl Steering<'_> {
    /// Adds the chords of `step` to `points`, and returns where it ends.
    pub fn drive(&self, from: Bearing, (side, length): Move, points: &mut Vec<Point>) -> Bearing {
        if side == 0.0 {
            points.push(from.ahead(length * self.radius).point);
            return from.ahead(length * self.radius);
        }
        // A short first chord makes the route leave along the start's own heading.
        if from.point == self.site.home && length > 2.0 * FIRST_CHORD {
            let begun = self.drive(from, (side, FIRST_CHORD), points);
            return self.drive(begun, (side, length - FIRST_CHORD), points);
        }
        let spoke = |angle: f64| left_of(direction(angle)) * side * self.radius;
        let (centre, chords) = (from.point + spoke(from.angle), (length / CHORD_ANGLE).ceil());
        let (turn, mut arm) = (direction(side * length / chords.max(1.0)), spoke(from.angle));
        points.extend((0..chords as usize).map(|_| {
            arm = arm * turn.x + left_of(arm) * turn.y;
            centre - arm
        }));
        Bearing { point: centre - arm, angle: from.angle + side * length }
    }

    pub fn is_clear(&self, line: &[Point]) -> bool {
        // Away from walls, one query clears a whole arc.
        let (middle, site) = (line[line.len() / 2], self.site);
        let reach =
            line.iter().map(|point| (point - middle).norm_squared()).fold(0.0, f64::max).sqrt();
        line.len() > 3
            && site
                .walls
                .are_beyond(Segment::new(middle, middle), reach + site.clearance + site.slack)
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
        let pose = |at: Point, angle: f64| PosRot::from_floats(at.x, at.y, angle);
        let problem = Intermediate::new(
            pose(Point::zeros(), from.angle),
            pose(offset, to.angle),
            self.radius,
        );
        let moves = |kind: PathType| {
            let side = |part| match part {
                SegmentType::L => 1.0,
                SegmentType::S => 0.0,
                SegmentType::R => -1.0,
            };
            let (sides, lengths) = (kind.to_segment_types().map(side), problem.word(kind).ok()?);
            // Rounding can turn no arc at all into a whole circle.
            Some([0, 1, 2].map(|n| {
                (
                    sides[n],
                    if sides[n] != 0.0 && lengths[n] > TAU - 1e-7 { 0.0 } else { lengths[n] },
                )
            }))
        };
        let length = |moves: &[Move; 3]| moves.iter().map(|step| step.1).sum::<f64>();
        let mut curves: Vec<_> = PathType::ALL.into_iter().filter_map(moves).collect();
        curves.retain(|moves| length(moves) * self.radius <= longest);
        curves.sort_by(|a, b| length(a).total_cmp(&length(b)));
        curves.into_iter().take(3).find_map(|moves| self.safe_points(from, moves, to))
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
