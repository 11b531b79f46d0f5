//! The way from one piece of work onto the next, with the run-in that a line sensor needs.

use crate::geometry::{Point, Segment, direction, heading, length};
use crate::order::{Curves, End};
use crate::progress::Budget;
use crate::route::steering::{Curve, FIRST_CHORD, Goal, Pose, Steering};
use crate::vehicle::STEADY_ANGLE;
use crate::world::Site;
use std::f64::consts::TAU;

/// Shares of the run-in that are tried in turn, where there is no room for all of it.
const LEADS: [f64; 4] = [1.0, 0.6, 0.3, 0.0];
/// In turning radii. The end of an arc is near enough to straight to count as run-in.
const STEADY_ARC: f64 = 0.25;
/// Radians. Pieces that meet at less than this need no arc between them.
const GENTLE: f64 = 0.17;
const FREE_HEADINGS: u8 = 24;

/// Where a vehicle is, and its heading as a unit vector, which is zero if any will do.
#[derive(Clone, Copy)]
pub struct Endpoint {
    pub point: Point,
    pub along: Point,
}

impl Endpoint {
    pub fn home_of(site: &Site) -> Self {
        Self { point: site.home, along: site.heading.map(direction).unwrap_or_default() }
    }

    pub fn finish_of(site: &Site) -> Option<Self> {
        let along = site.finish_heading.map(direction).unwrap_or_default();
        Some(Self { point: site.finish?, along })
    }

    /// At the start and at the end of `piece`.
    pub fn both_of(piece: Segment) -> [Self; 2] {
        let along = piece.vector().try_normalize(0.0).unwrap_or_default();
        [piece.from, piece.to].map(|point| Self { point, along })
    }

    fn pose(self) -> Option<Pose> {
        (self.along != Point::zeros()).then(|| Pose::along(self.point, self.along))
    }
}

#[derive(Clone, Copy)]
pub struct Linker<'a> {
    pub site: &'a Site,
    pub budget: &'a Budget,
    /// No longer way is looked for. With any limit, a turn is one Dubins curve or none.
    pub limit: f64,
}

impl Linker<'_> {
    /// The points after `from` and before `to`, where the sensor is to be steady.
    pub fn onto_work(&self, from: Endpoint, to: Endpoint) -> Option<Vec<Point>> {
        let site = self.site;
        let run_in = (site.sensor.run_in() - STEADY_ARC * site.turn_radius).max(0.0);
        if run_in < site.slack || to.along == Point::zeros() || self.leads_on(from, to) {
            return self.between(from, to);
        }
        let by_way_of = |share: &f64| {
            let lead = Endpoint { point: to.point - to.along * run_in * *share, ..to };
            let mut way =
                site.is_clear(lead.point, to.point).then(|| self.between(from, lead))??;
            way.extend((*share > 0.0).then_some(lead.point));
            Some(way)
        };
        LEADS.iter().find_map(by_way_of)
    }

    /// Whether a vehicle at `from` need only go on as it is.
    fn leads_on(&self, from: Endpoint, to: Endpoint) -> bool {
        let way = (to.point - from.point).try_normalize(0.0).unwrap_or(to.along);
        let is_along = |heading: Point| heading.dot(&to.along) > STEADY_ANGLE.cos();
        // A track begins steady.
        let is_setting_out = from.along == Point::zeros() && from.point == self.site.exit[0];
        (is_along(from.along) || is_setting_out) && is_along(way)
    }

    /// The points after `from` and before `to`.
    pub fn between(&self, from: Endpoint, to: Endpoint) -> Option<Vec<Point>> {
        let mut points = match self.site.turn_radius > 0.0 {
            true => self.steered(from, to)?,
            false => self.site.path_within(from.point, to.point, self.limit)?,
        };
        // Rounding would decide the heading of a shorter step.
        let least = (self.site.slack / 4.0).min(1e-4 * self.site.turn_radius);
        points.dedup_by(|next, kept| (*next - *kept).norm() <= least);
        points.retain(|point| [from, to].iter().all(|end| (point - end.point).norm() > least));
        Some(points)
    }

    fn steered(&self, from: Endpoint, to: Endpoint) -> Option<Vec<Point>> {
        let steering = Steering::of(self.site);
        let is_free = |pose: Endpoint| pose.along == Point::zeros();
        let fits = is_free(from) || is_free(to) || from.along.dot(&to.along) > GENTLE.cos();
        if from.point == to.point && fits {
            return Some(Vec::new());
        }
        let goal = Goal { point: to.point, angle: to.pose().map(|pose| pose.angle) };
        let Some(mut start) = from.pose() else {
            let towards = heading(to.point - from.point);
            let angle = |n| towards + TAU * f64::from(n) / f64::from(FREE_HEADINGS);
            let starts = (0..FREE_HEADINGS).map(|n| Pose { point: from.point, angle: angle(n) });
            return self.curve(&starts.collect::<Vec<_>>(), goal);
        };
        // The first chord of an arc would leave at an angle to the heading that the vehicle has.
        if from.point == self.site.home {
            start = start.ahead(FIRST_CHORD * steering.radius);
            self.site.is_clear(from.point, start.point).then_some(())?;
        }
        self.curve(&[start], goal)
    }

    fn curve(&self, starts: &[Pose], goal: Goal) -> Option<Vec<Point>> {
        let steering = Steering::of(self.site);
        if self.limit.is_infinite() {
            return Some(steering.manoeuvre(starts, goal, self.budget).ok()?.points);
        }
        let mut best: Option<Curve> = None;
        for &start in starts {
            let longest = best.as_ref().map_or(self.limit, Curve::length);
            let curve = match goal.angle {
                Some(angle) => {
                    steering.curve_within(start, Pose { point: goal.point, angle }, longest)
                }
                None => steering.shot(start, goal).filter(|curve| curve.length() <= longest),
            };
            best = curve.or(best);
        }
        Some(best?.points)
    }
}

impl Curves for Linker<'_> {
    fn cost(&self, from: End, to: End) -> Option<f64> {
        let pose = |end: End, sign: f64| {
            Some(Endpoint {
                point: end.place?,
                along: sign * end.leaving.try_normalize(0.0).unwrap_or_default(),
            })
        };
        let (from, to) = (pose(from, 1.0)?, pose(to, -1.0)?);
        if from.pose().is_none() || to.pose().is_none() {
            return self
                .site
                .is_clear(from.point, to.point)
                .then(|| (to.point - from.point).norm());
        }
        let way = self.between(from, to)?;
        Some(length(&[&[from.point], &way[..], &[to.point]].concat()))
    }
}
