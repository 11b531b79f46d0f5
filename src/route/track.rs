//! A polyline with a pace along each segment.

use crate::geometry::{Point, Segment};
use crate::world::Motion;

#[derive(Clone, Debug)]
pub struct Track {
    pub points: Vec<Point>,
    /// For each segment, how many times longer it takes than at full speed.
    pub paces: Vec<f64>,
}

impl From<Vec<Point>> for Track {
    fn from(points: Vec<Point>) -> Self {
        Self { paces: vec![1.0; points.len().saturating_sub(1)], points }
    }
}

impl Track {
    pub fn steps(&self) -> impl Iterator<Item = (Segment, f64)> + Clone {
        self.points
            .windows(2)
            .map(|ends| Segment::new(ends[0], ends[1]))
            .zip(self.paces.iter().copied())
    }

    pub fn last(&self) -> Point {
        self.points[self.points.len() - 1]
    }

    /// Goes on to `point`, unless already there.
    pub fn push(&mut self, point: Point, pace: f64) {
        // Rounding would decide the heading of so short a step.
        let is_there = (point - self.last()).amax() <= 1e-10 * point.amax();
        if is_there && !self.paces.is_empty() {
            self.points[self.paces.len()] = point;
        } else if point != self.last() {
            self.points.push(point);
            self.paces.push(pace);
        }
    }

    /// Goes on through `points` at full speed.
    pub fn extend(&mut self, points: impl IntoIterator<Item = Point>) {
        points.into_iter().for_each(|point| self.push(point, 1.0));
    }

    /// Goes on along `other`, which begins where this ends.
    pub fn append(&mut self, other: &Self) {
        other.steps().for_each(|(segment, pace)| self.push(segment.to, pace));
    }

    pub fn reversed(mut self) -> Self {
        self.points.reverse();
        self.paces.reverse();
        self
    }

    pub fn slowed(mut self, times: f64) -> Self {
        self.paces.iter_mut().for_each(|pace| *pace *= times);
        self
    }

    pub fn duration(&self, motion: &Motion) -> f64 {
        self.steps().fold(0.0, |sum, (segment, pace)| sum + pace * motion.time(segment.vector()))
    }

    /// The part driven between two times, which are clamped to the track's.
    pub fn between(&self, from: f64, to: f64, motion: &Motion) -> Self {
        let (mut part, mut clock) = (None, 0.0);
        for (segment, pace) in self.steps() {
            let seconds = pace * motion.time(segment.vector());
            let at = |time: f64| match time < clock + seconds {
                true => segment.at((time - clock) / seconds),
                false => segment.to,
            };
            if clock + seconds > from {
                part.get_or_insert_with(|| Self::from(vec![at(from.max(clock))]))
                    .push(at(to), pace);
            }
            clock += seconds;
            if clock > to {
                break;
            }
        }
        part.unwrap_or_else(|| vec![self.last()].into())
    }

    /// Midpoints at most `spacing` apart, each with the metres at full speed that it stands for.
    pub fn samples(&self, spacing: f64, motion: Motion) -> impl Iterator<Item = (Point, f64)> {
        self.steps().flat_map(move |(segment, pace)| {
            let count = (segment.length() / spacing).ceil();
            (0..count as usize).map(move |n| {
                (
                    segment.at((n as f64 + 0.5) / count),
                    pace * motion.water_distance(segment.vector()) / count,
                )
            })
        })
    }
}
