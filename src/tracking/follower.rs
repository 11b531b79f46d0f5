//! Where along its course a vehicle is.

use super::course::Course;
use super::legs::Leg;
use crate::geometry::{Point, Segment};
use std::sync::Arc;

/// The way along a leg is taken to be at most this many times the straight distance.
const WINDING: f64 = 2.0;
/// In leg tolerances: how far off its line a vehicle that has passed a leg's end may be, and how
/// much of the leg one that is near its end may have left.
const OVERSHOOT_WIDTH: f64 = 3.0;
const LAST_STRETCH: f64 = 2.0;

#[derive(Clone)]
pub struct Follower {
    pub course: Arc<Course>,
    /// The number of legs once the course is finished.
    pub leg: usize,
    /// The last pose passed. Within a leg it can go back, so a wrong position does no lasting harm.
    pub passed: usize,
    /// How far the vehicle was from its leg when last heard.
    pub off_route: f64,
}

impl Follower {
    pub fn new(course: Arc<Course>) -> Self {
        Self { course, leg: 0, passed: 0, off_route: 0.0 }
    }

    /// Goes on along `course`, which is the same as the present one up to pose `unchanged`.
    pub fn switch_to(&mut self, course: Arc<Course>, unchanged: usize) {
        self.passed = self.passed.min(unchanged);
        let done = course.legs.iter().take_while(|leg| leg.last <= self.passed).count();
        self.leg = done.min(course.legs.len() - 1);
        self.course = course;
    }

    pub fn current_leg(&self) -> Option<Leg> {
        self.course.legs.get(self.leg).copied()
    }

    pub fn is_finished(&self) -> bool {
        self.current_leg().is_none()
    }

    pub fn travelled(&self) -> f64 {
        self.course.travelled[self.passed]
    }

    pub fn remaining(&self) -> f64 {
        self.course.length() - self.travelled()
    }

    pub fn left_of_leg(&self) -> f64 {
        self.current_leg().map_or(0.0, |leg| self.course.travelled[leg.last] - self.travelled())
    }

    /// The first pose ahead that is at least `distance` from `position`.
    pub fn first_beyond(&self, position: Point, distance: f64) -> Option<Point> {
        self.course.poses[self.passed + 1..]
            .iter()
            .copied()
            .find(|pose| (pose - position).norm() >= distance)
    }

    /// The place on its leg that a vehicle at `position` would go back to.
    pub fn nearest_to(&self, position: Point) -> Point {
        let poses = &self.course.poses;
        Segment::new(poses[self.passed], poses[(self.passed + 1).min(poses.len() - 1)])
            .nearest_to(position)
    }

    pub fn end_leg(&mut self) {
        if let Some(leg) = self.current_leg() {
            self.leg += 1;
            self.passed = leg.last;
        }
    }

    /// Takes a new position. A leg is done once the vehicle is within `tolerance` of its end.
    pub fn advance(&mut self, position: Point, tolerance: f64) {
        while let Some(leg) = self.current_leg() {
            self.locate(position, leg, tolerance);
            if !self.has_arrived(position, leg, tolerance)
                && !self.has_overshot(position, leg, tolerance)
            {
                return;
            }
            self.end_leg();
        }
    }

    /// Moves `passed` to the step of `leg` that is nearest to `position`.
    fn locate(&mut self, position: Point, leg: Leg, tolerance: f64) {
        let course = &self.course;
        let distance = |index: usize| {
            let step = Segment::new(course.poses[index], course.poses[(index + 1).min(leg.last)]);
            step.squared_distance_to(position).sqrt()
        };
        // Looking only as far as the vehicle can have come keeps it from skipping a lane.
        let range = WINDING * ((position - course.poses[self.passed]).norm() + tolerance);
        let behind = course.index_at(self.travelled() - range).saturating_sub(1).max(leg.first);
        let ahead = course.index_at(self.travelled() + range).min(leg.last);
        let nearest = (behind..=ahead)
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(leg.last);
        self.off_route = distance(nearest);
        self.passed = nearest;
    }

    fn has_arrived(&self, position: Point, leg: Leg, tolerance: f64) -> bool {
        let Course { poses, travelled, .. } = &*self.course;
        let next = (self.passed + 1).min(leg.last);
        (poses[leg.last] - position).norm() <= tolerance
            && travelled[leg.last] - travelled[next] <= LAST_STRETCH * tolerance
    }

    fn has_overshot(&self, position: Point, leg: Leg, tolerance: f64) -> bool {
        let end = self.course.poses[leg.last];
        let last_step = end - self.course.poses[leg.last.max(leg.first + 1) - 1];
        self.passed + 1 >= leg.last
            && (position - end).dot(&last_step) > 0.0
            && self.off_route <= OVERSHOOT_WIDTH * tolerance
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tracking::legs::legs;

    /// Ten metres out along the x axis, and back.
    fn there_and_back() -> Follower {
        let poses: Vec<_> =
            (-10..=10).map(|n: i8| Point::new(f64::from(10 - n.abs()), 0.0)).collect();
        Follower::new(Arc::new(Course::new(poses.clone(), legs(&poses, 1.5))))
    }

    #[test]
    fn a_closed_route_is_not_finished_at_its_start() {
        let mut follower = there_and_back();
        let leg_at = |pose: Point| {
            follower.advance(pose + Point::y() * 0.1, 0.3);
            follower.leg
        };
        let legs: Vec<_> = there_and_back().course.poses.iter().copied().map(leg_at).collect();
        assert_eq!(legs, [[0; 10], [1; 10]].concat().into_iter().chain([2]).collect::<Vec<_>>());
        assert!(follower.remaining() == 0.0 && (follower.off_route - 0.1).abs() < 1e-9);
    }

    #[test]
    fn progress_comes_back_after_a_wrong_position() {
        let mut follower = there_and_back();
        let passed = [[1.5, 0.0], [8.5, 0.2], [2.5, 0.0]].map(|position| {
            follower.advance(position.into(), 0.3);
            follower.passed
        });
        assert_eq!(passed, [1, 8, 2]);
    }
}
