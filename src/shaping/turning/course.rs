//! A drivable route: poses joined by curves.

use crate::geometry::{Point, Segment, heading};
use crate::progress::Budget;
use crate::route::Track;
use crate::route::steering::{Bearing, Curve, Goal, Steering};
use std::f64::consts::PI;

/// In turning radii: the least that a straight is shortened by, and the least that is left of it.
const LEAST_CUT: f64 = 0.5;
const LEAST_STRAIGHT: f64 = 0.1;

#[derive(Clone)]
pub struct Course<'a> {
    pub steering: Steering<'a>,
    pub curves: Vec<Curve>,
}

impl<'a> Course<'a> {
    /// Passes over any stroke that the vehicle cannot get to, or cannot get to the finish from.
    /// `None` if it cannot get to the finish at all.
    pub fn join(
        steering: Steering<'a>,
        strokes: impl Iterator<Item = Segment>,
        budget: &Budget,
    ) -> Option<Self> {
        let mut course = Self { steering, curves: Vec::new() };
        for Segment { from, to } in strokes {
            let linked = |(from, to): (Point, Point)| {
                let ends = [from, to].map(|end| Bearing::along(end, to - from));
                let mut curves = course.link_to(ends[0].into(), budget)?;
                curves.push(Curve::new(ends[0], ends[1], vec![from, to]));
                Some(curves)
            };
            let curves = [(from, to), (to, from)].into_iter().find_map(linked);
            course.curves.extend(curves.into_iter().flatten());
        }
        course.finish(f64::INFINITY, budget).then_some(course)
    }

    fn link_to(&self, goal: Goal, budget: &Budget) -> Option<Vec<Curve>> {
        let Steering { site, .. } = self.steering;
        let starts = match (self.curves.last(), site.heading) {
            (Some(curve), _) => vec![curve.to],
            (None, Some(angle)) => vec![Bearing { point: site.home, angle }],
            (None, None) => {
                let straight = heading(goal.point - site.home);
                let all_round =
                    (0..24).map(|n| goal.angle.unwrap_or(straight) + f64::from(n) * PI / 12.0);
                all_round
                    .chain([straight])
                    .map(|angle| Bearing { point: site.home, angle })
                    .collect()
            }
        };
        self.steering.manoeuvre(&starts, goal, budget)
    }

    /// The heading that the course must end with: a route that left the margin by a curve returns along it.
    pub fn last_angle(&self) -> Option<f64> {
        let site = self.steering.site;
        site.heading.filter(|_| site.returns && site.exit.len() > 1).map(|angle| angle + PI)
    }

    /// Gives up the end of the course until the finish can be reached within `seconds`, and goes there.
    pub fn finish(&mut self, seconds: f64, budget: &Budget) -> bool {
        let site = self.steering.site;
        loop {
            let end = self.curves.last().map(|curve| curve.to);
            let spent = self.duration(&self.curves, 0.0);
            let spare = seconds - spent;
            let place = end.map_or(site.home, |end| end.point);
            let direct = site
                .finish
                .map_or(0.0, |finish| site.motion.seconds(Segment::new(place, finish), spent));
            let link = match site.finish {
                _ if direct > spare => None,
                Some(point) => self.link_to(Goal { point, angle: self.last_angle() }, budget),
                None => end.is_none_or(|end| self.steering.ways_to_circle(end) > 0).then(Vec::new),
            };
            if let Some(link) = link.filter(|link| self.duration(link, spent) <= spare) {
                self.curves.extend(link);
                return true;
            }
            let Some(last) = self.curves.pop() else { return false };
            if seconds.is_finite() {
                self.curves.extend(self.shortened(last, direct - spare));
            }
        }
    }

    /// The time that `curves` take, if begun so many seconds after leaving home.
    fn duration(&self, curves: &[Curve], begun: f64) -> f64 {
        let site = self.steering.site;
        curves.iter().fold(0.0, |spent, curve| {
            let track = Track::from(curve.points.clone()).leaving_home(site).delayed(begun + spent);
            spent + track.duration(&site.motion)
        })
    }

    /// Against a time limit, a long straight is shortened rather than dropped. That saves the way
    /// back as well.
    fn shortened(&self, curve: Curve, overtime: f64) -> Option<Curve> {
        let Steering { site, radius } = self.steering;
        let cut = (0.5 * overtime * site.motion.speed).max(LEAST_CUT * radius);
        let [start, end] = curve.points[..] else { return None };
        let to = curve.to.ahead(-cut);
        ((end - start).norm() > cut + LEAST_STRAIGHT * radius).then(|| Curve {
            to,
            points: vec![start, to.point],
            ..curve
        })
    }

    pub fn points(&self) -> Vec<Point> {
        let mut points = vec![self.steering.site.home];
        points.extend(self.curves.iter().flat_map(|curve| &curve.points));
        points.dedup();
        points
    }
}
