//! Follows laps, in their order, as closely as the vehicle can.

use super::linking::Linker;
use super::pieces::Piece;
use crate::PlanError;
use crate::geometry::{Point, Segment, Walls, angle_between, segments, steps};
use crate::route::steering::{Pose, Steering};
use crate::task::Task;
use crate::world::Site;

/// In turning radii. A step this long is driven as it is; of a curve's short ones, only one in every
/// so many turning radii, or radians.
const SHORTEST_STRAIGHT: f64 = 0.5;
const LONGEST_CURVE: f64 = 2.0;
const WIDEST_CURVE: f64 = 0.9;
/// In turning radii: what a straight gives up at each end, for the bend onto the next.
const ROUNDING: f64 = 0.1;
/// In turning radii: a shorter step has no heading to speak of.
const SHORTEST_STEP: f64 = 0.01;
/// In turning radii. The vehicle has this much of a line to get onto it in.
const ROOM_TO_JOIN: f64 = 2.5;
/// A step is on its lap within so many sensor radii, and turning radii, and if the cosine of the
/// angle between them is over this.
const ASTRAY: f64 = 0.3;
const ASTRAY_WHEN_TURNING: f64 = 0.3;
const LEAST_ALONG: f64 = 0.7;

/// A drivable way from the site's home along `lines`, none of which curves too tightly.
pub fn along(task: &Task, lines: &[Vec<Point>]) -> Result<Vec<Point>, PlanError> {
    let site = &task.site.open_ended();
    let linker = Linker::usual(&task.on(site));
    let pieces: Vec<_> = lines.iter().flat_map(|line| pieces(linker.steering, line)).collect();
    let path = linker.join(&pieces).filter(|_| !pieces.is_empty());
    task.budget.check()?;
    Ok(path.map_or_else(Vec::new, |path| path.chords()))
}

/// The steps of `course` that keep to `lines`.
pub fn steps_near(site: &Site, course: &[Point], lines: &[Vec<Point>]) -> Vec<Segment> {
    let lines = Walls::new(lines.iter().flat_map(|line| segments(line)));
    let astray = ASTRAY * site.scale + ASTRAY_WHEN_TURNING * site.turn_radius;
    let is_on_a_line = |step: &Segment| {
        let is_along = |line: &Segment| {
            line.vector().normalize().dot(&step.vector().normalize()) > LEAST_ALONG
        };
        [0.0, 0.5, 1.0].iter().all(|&share| lines.within(step.at(share), astray).any(is_along))
    };
    steps(course).filter(is_on_a_line).collect()
}

fn pieces(steering: Steering, line: &[Point]) -> Vec<Piece> {
    let Steering { site, radius } = steering;
    let is_usable = |step: &Segment| {
        step.length() > SHORTEST_STEP * radius && site.is_clear(step.from, step.to)
    };
    let mut usable: Vec<_> = steps(line).filter(is_usable).collect();
    // A ring is joined a little way on, and so is driven that much past its end.
    if line.first() == line.last() {
        let skipped = drop_first(&mut usable, ROOM_TO_JOIN * radius);
        usable.extend(skipped);
    }
    let mut chosen: Vec<Segment> = Vec::new();
    for (index, &step) in usable.iter().enumerate() {
        let is_straight = step.length() > SHORTEST_STRAIGHT * radius;
        let rounding = if is_straight { ROUNDING * radius / step.length() } else { 0.49 };
        let step = Segment::new(step.at(rounding), step.at(1.0 - rounding));
        let is_due = |last: &Segment| {
            (step.from - last.to).norm() > LONGEST_CURVE * radius
                || angle_between(last.vector(), step.vector()) > WIDEST_CURVE
        };
        if is_straight || index + 1 == usable.len() || chosen.last().is_none_or(is_due) {
            // A step of a curve gives way to one that could be got to from it only by a loop.
            let is_in_the_way = |last: &mut Segment| {
                last.length() < ROUNDING * radius && !leads_onto(steering, *last, step)
            };
            chosen.pop_if(is_in_the_way);
            chosen.push(step);
        }
    }
    chosen.into_iter().map(Piece::straight).collect()
}

fn leads_onto(steering: Steering, from: Segment, to: Segment) -> bool {
    let (leaving, arriving) =
        (Pose::along(from.to, from.vector()), Pose::along(to.from, to.vector()));
    steering.curve_within(leaving, arriving, (to.from - from.to).norm() + steering.radius).is_some()
}

/// Takes the first `metres` off `steps`, or half of them, and gives those.
fn drop_first(steps: &mut Vec<Segment>, metres: f64) -> Vec<Segment> {
    let mut left = metres.min(steps.iter().map(Segment::length).sum::<f64>() / 2.0);
    let mut dropped = Vec::new();
    while let Some(first) = steps.first_mut().filter(|_| left > 0.0) {
        if first.length() > left + metres / 8.0 {
            let cut = first.at(left.max(metres / 8.0) / first.length());
            dropped.push(Segment::new(std::mem::replace(&mut first.from, cut), cut));
            break;
        }
        left -= first.length();
        dropped.push(steps.remove(0));
    }
    dropped
}
