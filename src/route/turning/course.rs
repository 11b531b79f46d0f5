//! A drivable route: poses joined by curves.

use super::manoeuvre::Goal;
use super::steering::{Bearing, Steering};
use crate::geometry::{Point, Segment, heading};
use crate::progress::Budget;
use crate::route::Track;
use std::f64::consts::PI;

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
}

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
        let Steering { site, radius } = self.steering;
        let time = |curves: &[Curve]| {
            curves
                .iter()
                .map(|curve| Track::from(curve.points.clone()).duration(&site.motion))
                .sum::<f64>()
        };
        loop {
            let end = self.curves.last().map(|curve| curve.to);
            let spare = seconds - time(&self.curves);
            let direct = site.finish.map_or(0.0, |finish| {
                site.motion.time(finish - end.map_or(site.home, |end| end.point))
            });
            let link = match site.finish {
                _ if direct > spare => None,
                Some(point) => self.link_to(Goal { point, angle: self.last_angle() }, budget),
                None => end.is_none_or(|end| self.steering.ways_to_circle(end) > 0).then(Vec::new),
            };
            if let Some(link) = link.filter(|link| time(link) <= spare) {
                self.curves.extend(link);
                return true;
            }
            let Some(last) = self.curves.pop() else { return false };
            // Against a time limit, a long straight is shortened rather than dropped.
            let cut = (0.5 * (direct - spare) * site.motion.speed).max(0.5 * radius);
            if let [from, to] = last.points[..]
                && seconds.is_finite()
                && (to - from).norm() > cut + 0.1 * radius
            {
                let to = last.to.ahead(-cut);
                self.curves.push(Curve { to, points: vec![from, to.point], ..last });
            }
        }
    }

    pub fn points(&self) -> Vec<Point> {
        let mut points = vec![self.steering.site.home];
        points.extend(self.curves.iter().flat_map(|curve| &curve.points));
        points.dedup();
        points
    }
}
