//! Where along its route a vehicle is.

use super::legs::Leg;
use crate::geometry::{Point, Segment};

/// The way along a leg is taken to be at most this many times the straight distance.
const WINDING: f64 = 2.0;
/// In leg tolerances: how far off its line a vehicle that has passed a leg's end may be, and how
/// much of the leg one that is near its end may have left.
const OVERSHOOT_WIDTH: f64 = 3.0;
const LAST_STRETCH: f64 = 2.0;

pub struct Follower {
    poses: Vec<Point>,
    travelled: Vec<f64>,
    pub legs: Vec<Leg>,
    /// `legs.len()` once the route is finished.
    pub leg: usize,
    /// The last pose passed. It never goes back.
    passed: usize,
    /// How far the vehicle was from its leg when last heard.
    pub off_route: f64,
}

impl Follower {
    pub fn new(poses: Vec<Point>, legs: Vec<Leg>) -> Self {
        let travelled = super::travelled(&poses);
        Self { poses, travelled, legs, leg: 0, passed: 0, off_route: 0.0 }
    }

    pub fn is_finished(&self) -> bool {
        self.leg >= self.legs.len()
    }

    pub fn travelled(&self) -> f64 {
        self.travelled[self.passed]
    }

    pub fn remaining(&self) -> f64 {
        self.travelled[self.poses.len() - 1] - self.travelled()
    }

    pub fn ahead(&self) -> &[Point] {
        &self.poses[self.passed..]
    }

    /// Takes a new position. A leg is done once the vehicle is within `tolerance` of its end.
    pub fn advance(&mut self, position: Point, tolerance: f64) {
        while let Some(&leg) = self.legs.get(self.leg) {
            self.locate(position, leg, tolerance);
            if !self.has_arrived(position, leg, tolerance)
                && !self.has_overshot(position, leg, tolerance)
            {
                return;
            }
            self.leg += 1;
            self.passed = leg.last;
        }
    }

    /// Moves `passed` on to the step of `leg` that is nearest to `position`.
    fn locate(&mut self, position: Point, leg: Leg, tolerance: f64) {
        let distance = |index: usize| {
            let step = Segment::new(self.poses[index], self.poses[(index + 1).min(leg.last)]);
            step.squared_distance_to(position).sqrt()
        };
        // Looking only as far ahead as the vehicle can have come keeps it from skipping a lane.
        let range = WINDING * ((position - self.poses[self.passed]).norm() + tolerance);
        let ahead = self.travelled.partition_point(|&metres| metres <= self.travelled() + range);
        let candidates = self.passed..=ahead.clamp(self.passed, leg.last);
        let nearest =
            candidates.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(leg.last);
        // A vehicle that has fallen back along its leg has not strayed.
        let behind = self.travelled.partition_point(|&metres| metres < self.travelled() - range);
        let fallen_back = (behind.max(leg.first)..self.passed).map(distance);
        self.off_route = fallen_back.fold(distance(nearest), f64::min);
        self.passed = nearest;
    }

    fn has_arrived(&self, position: Point, leg: Leg, tolerance: f64) -> bool {
        let next = (self.passed + 1).min(leg.last);
        (self.poses[leg.last] - position).norm() <= tolerance
            && self.travelled[leg.last] - self.travelled[next] <= LAST_STRETCH * tolerance
    }

    fn has_overshot(&self, position: Point, leg: Leg, tolerance: f64) -> bool {
        let end = self.poses[leg.last];
        let last_step = end - self.poses[leg.last.max(leg.first + 1) - 1];
        self.passed + 1 >= leg.last
            && (position - end).dot(&last_step) > 0.0
            && self.off_route <= OVERSHOOT_WIDTH * tolerance
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tracking::obstruction::{Ahead, obstruction};
    use crate::world::testing::rectangle;

    #[test]
    fn only_the_route_ahead_can_be_obstructed() {
        let poses: Vec<_> = (1..10).map(|x| Point::new(x.into(), 1.0)).collect();
        let mut follower = Follower::new(poses, vec![Leg { first: 0, last: 8 }]);
        let room = rectangle(0.0, 0.0, 10.0, 4.0).with_hole(rectangle(3.0, 1.2, 4.0, 2.0).outline);
        let (world, mut request) =
            (crate::World::from_polygons(&[room]).unwrap(), crate::Request::default());
        request.settings.clearance = 0.3;
        let obstructed = [2.0, 4.0, 6.0].map(|x| {
            follower.advance(Point::new(x + 0.1, 1.0), 0.3);
            let ahead = Ahead {
                points: follower.ahead().to_vec(),
                leaving_margin: 0.0,
                entering_margin: 0.0,
            };
            obstruction(&world, &request, &[ahead]).unwrap().is_some()
        });
        assert_eq!(obstructed, [true, true, false]);
    }

    #[test]
    fn a_closed_route_is_not_finished_at_its_start() {
        let poses: Vec<_> =
            (-10..=10).map(|n: i8| Point::new(f64::from(10 - n.abs()), 0.0)).collect();
        let mut follower = Follower::new(poses.clone(), crate::tracking::legs::legs(&poses, 1.5));
        let legs: Vec<_> = poses
            .iter()
            .map(|&pose| {
                follower.advance(pose + Point::y() * 0.1, 0.3);
                follower.leg
            })
            .collect();
        assert_eq!(legs, [[0; 10], [1; 10]].concat().into_iter().chain([2]).collect::<Vec<_>>());
        assert!(follower.remaining() == 0.0 && (follower.off_route - 0.1).abs() < 1e-9);
    }
}
