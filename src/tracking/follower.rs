//! Where along its route a vehicle is.

use crate::geometry::{Point, Segment};

pub struct Follower {
    poses: Vec<Point>,
    travelled: Vec<f64>,
    pub legs: Vec<[usize; 2]>,
    /// `legs.len()` once the route is finished.
    pub leg: usize,
    /// The last pose passed. It never goes back.
    passed: usize,
    /// How far the vehicle was from its leg when last heard.
    pub off_route: f64,
}

impl Follower {
    pub fn new(poses: Vec<Point>, legs: Vec<[usize; 2]>) -> Self {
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
        while let Some(&[first, last]) = self.legs.get(self.leg) {
            // Looking only as far ahead as the vehicle can have come keeps it from skipping a lane.
            let reach = self.travelled()
                + 2.0 * (position - self.poses[self.passed]).norm()
                + 2.0 * tolerance;
            let end = self.travelled.partition_point(|&metres| metres <= reach).min(last);
            let distance = |index: usize| {
                Segment::new(self.poses[index], self.poses[(index + 1).min(last)])
                    .squared_distance_to(position)
                    .sqrt()
            };
            let nearest = (self.passed..=end.max(self.passed))
                .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
                .unwrap_or(last);
            // A vehicle that has fallen back along its leg has not strayed.
            let behind = self
                .travelled
                .partition_point(|&metres| metres < 2.0 * self.travelled() - reach)
                .max(first);
            (self.off_route, self.passed) = (
                (behind..self.passed).chain([nearest]).map(distance).fold(f64::MAX, f64::min),
                nearest,
            );
            let is_at_end = (self.poses[last] - position).norm() <= tolerance;
            let next = (self.passed + 1).min(last);
            let has_overshot = next == last
                && (position - self.poses[last])
                    .dot(&(self.poses[last] - self.poses[last.max(first + 1) - 1]))
                    > 0.0
                && self.off_route <= 3.0 * tolerance;
            if !(has_overshot
                || is_at_end && self.travelled[last] - self.travelled[next] <= 2.0 * tolerance)
            {
                return;
            }
            (self.leg, self.passed) = (self.leg + 1, last);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::testing::rectangle;

    #[test]
    fn only_the_route_ahead_can_be_obstructed() {
        let poses: Vec<_> = (1..10).map(|x| Point::new(x.into(), 1.0)).collect();
        let mut follower = Follower::new(poses, vec![[0, 8]]);
        let room = rectangle(0.0, 0.0, 10.0, 4.0).with_hole(rectangle(3.0, 1.2, 4.0, 2.0).outline);
        let (world, mut request) =
            (crate::World::from_polygons(&[room]).unwrap(), crate::Request::default());
        request.settings.clearance = 0.3;
        let obstructed = [2.0, 4.0, 6.0].map(|x| {
            follower.advance(Point::new(x + 0.1, 1.0), 0.3);
            world.obstruction(&request, follower.ahead(), [0.0; 2]).unwrap().is_some()
        });
        assert_eq!(obstructed, [true, true, false]);
    }

    #[test]
    fn a_closed_route_is_not_finished_at_its_start() {
        let poses: Vec<_> =
            (-10..=10).map(|n: i8| Point::new(f64::from(10 - n.abs()), 0.0)).collect();
        let mut follower = Follower::new(poses.clone(), vec![[0, 10], [10, 20]]);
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
