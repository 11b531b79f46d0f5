//! Improves a course by moving, removing and adding its poses. Every edit keeps it drivable.

use super::course::{Course, Curve};
use super::steering::{Bearing, Steering};
use crate::backends::draft::Prices;
use crate::geometry::{Point, Segment, direction, left_of, segments};
use crate::measure::Tally;
use crate::progress::Budget;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::f64::consts::PI;
use std::ops::Range;

pub struct Refiner<'a> {
    pub course: Course<'a>,
    pub tally: Tally,
    prices: Prices,
}

impl<'a> Refiner<'a> {
    /// `tally` has seen nothing.
    pub fn new(course: Course<'a>, mut tally: Tally, prices: Prices) -> Self {
        course.curves.iter().for_each(|curve| tally.add(&curve.points));
        Self { course, tally, prices }
    }

    pub fn cost(&self) -> f64 {
        let travel = self.prices.travel(self.course.steering.site, &self.course.points());
        travel + self.prices.unseen_area * self.tally.unseen_area()
    }

    /// Replaces the curves in `range` by the cheapest chain of curves through one of `trials`, if
    /// that is cheaper than they are.
    fn revise(
        &mut self,
        range: Range<usize>,
        trials: impl IntoIterator<Item = Vec<Bearing>>,
    ) -> bool {
        let (steering, prices, tally) = (self.course.steering, self.prices, &mut self.tally);
        let present = &self.course.curves[range.clone()];
        let line = |curves: &[Curve]| {
            curves.iter().flat_map(|curve| &curve.points).copied().collect::<Vec<_>>()
        };
        let unseen = tally.unseen_area();
        present.iter().for_each(|curve| tally.remove(&curve.points));
        let gain = tally.unseen_area() - unseen;
        let mut least = prices.travel(steering.site, &line(present))
            - prices.unseen_area * gain
            - 0.01 * steering.site.radius;
        let (mut best, length) = (None, crate::geometry::length(&line(present)));
        for poses in trials {
            // A trial much longer than the present is a needless loop, and not worth drawing.
            let longest = length
                + if poses.len() > present.len() + 1 { 9.0 } else { 2.0 }
                    * steering.radius.max(steering.site.radius);
            let mut left = longest;
            let curve = |ends: &[Bearing]| {
                let curve = steering.curve_within(ends[0], ends[1], left)?;
                left -= crate::geometry::length(&curve.points);
                Some(curve)
            };
            let curves: Option<Vec<_>> = poses.windows(2).map(curve).collect();
            let Some(curves) = curves else { continue };
            let points = line(&curves);
            let cost =
                prices.travel(steering.site, &points) - prices.unseen_area * tally.gain(&points);
            if cost < least {
                (least, best) = (cost, Some(curves));
            }
        }
        best.as_deref().unwrap_or(present).iter().for_each(|curve| tally.add(&curve.points));
        best.map(|best| drop(self.course.curves.splice(range, best))).is_some()
    }

    /// One pass that tries each pose a little to either side, along, and turned; and without it.
    pub fn nudge(&mut self, step: f64, budget: &Budget) {
        let Steering { site, radius } = self.course.steering;
        let metres = step * site.radius.min(radius * 2.0);
        let mut index = 1;
        while index < self.course.curves.len() && !budget.is_spent() {
            if self.course.curves[index - 1].settled.max(self.course.curves[index].settled) <= step
            {
                index += 1;
                continue;
            }
            self.course.curves[index].settled = step;
            let [from, here, to] = [
                self.course.curves[index - 1].from,
                self.course.curves[index].from,
                self.course.curves[index].to,
            ];
            let trials = moved(here, metres, radius).map(|pose| vec![from, pose, to]);
            let count = self.course.curves.len();
            self.revise(index - 1..index + 1, trials.chain([vec![from, to]]));
            if let Some(next) = self.course.curves.get(index + 1).map(|curve| curve.to)
                && self.course.curves.len() == count
            {
                // Poses that are close together, as round a turn, can only move together.
                let here = self.course.curves[index].from;
                let shifts =
                    (0..4).map(|n| direction(here.angle + f64::from(n) * PI / 2.0) * metres);
                let shifted =
                    |pose: Bearing, shift: Point| Bearing { point: pose.point + shift, ..pose };
                let trials =
                    shifts.map(|shift| vec![from, shifted(here, shift), shifted(to, shift), next]);
                self.revise(index - 1..index + 2, trials.chain([vec![from, next]]));
            }
            index += usize::from(self.course.curves.len() == count);
        }
        self.nudge_ends(metres);
    }

    fn nudge_ends(&mut self, metres: f64) {
        let (steering, count) = (self.course.steering, self.course.curves.len());
        let turned = |pose: Bearing| {
            [0.3, -0.3, 0.1, -0.1].map(|by| Bearing { angle: pose.angle + by, ..pose })
        };
        if let Some(&Curve { from, to, .. }) =
            self.course.curves.first().filter(|_| steering.site.heading.is_none())
        {
            self.revise(0..1, turned(from).map(|from| vec![from, to]));
        }
        if let Some(&Curve { from, to, .. }) =
            self.course.curves.last().filter(|_| self.course.last_angle().is_none())
        {
            let ends: Vec<_> = match steering.site.finish {
                Some(_) => turned(to).into(),
                None => moved(to, metres, steering.radius)
                    .filter(|&end| steering.ways_to_circle(end) > 0)
                    .collect(),
            };
            self.revise(count - 1..count, ends.into_iter().map(|to| vec![from, to]));
        }
    }

    /// One pass that tries a detour through each gap worth one.
    pub fn fill_gaps(&mut self, budget: &Budget) {
        let Steering { site, radius } = self.course.steering;
        self.cut_up_straights();
        let index_of = |course: &Course| {
            let chords = course.curves.iter().enumerate().flat_map(|(n, curve)| {
                segments(&curve.points).map(move |chord| GeomWithData::new(chord, n))
            });
            RTree::bulk_load(chords.collect())
        };
        let index = index_of(&self.course);
        // Detours are made from the last curve back, so that the numbers of the rest stay true.
        let mut wishes = Vec::new();
        for gap in self.tally.gaps(0.25 * site.radius.powi(2)) {
            let nearest = index.nearest_neighbor_iter(gap.centre.into()).take(40);
            let mut hosts: Vec<_> = nearest
                .filter(|chord| {
                    chord.geom().squared_distance_to(gap.centre)
                        < (5.0 * radius + site.radius).powi(2)
                })
                .map(|chord| chord.data)
                .collect();
            let mut listed = Vec::new();
            hosts.retain(|host| {
                !listed.contains(host) && {
                    listed.push(*host);
                    true
                }
            });
            wishes.extend(hosts.into_iter().take(2).map(|host| (host, gap.centre)));
        }
        wishes.sort_by_key(|wish| std::cmp::Reverse(wish.0));
        for (host, gap) in wishes {
            if !self.tally.is_unseen(gap) || host >= self.course.curves.len() {
                continue;
            }
            if budget.is_spent() {
                return;
            }
            let Curve { from, to, .. } = self.course.curves[host];
            let foot = Segment::new(from.point, to.point).nearest_to(gap);
            let point = site.reach.nearest_to(gap + (foot - gap).cap_magnitude(0.6 * site.radius));
            let headings =
                (0..8).map(|n| crate::geometry::heading(gap - foot) + f64::from(n) * PI / 4.0);
            self.revise(
                host..host + 1,
                headings.map(|angle| vec![from, Bearing { point, angle }, to]),
            );
        }
    }

    /// Gives long straights poses along the way, so that a detour can leave from near its gap.
    fn cut_up_straights(&mut self) {
        let Steering { site, radius } = self.course.steering;
        let longest = 10.0 * radius.max(site.radius);
        for curve in std::mem::take(&mut self.course.curves) {
            let straight =
                segments(&curve.points).enumerate().find(|(_, chord)| chord.length() > longest);
            let Some((index, straight)) = straight else {
                self.course.curves.push(curve);
                continue;
            };
            let parts = (straight.length() / longest).ceil() as usize;
            let (mut from, mut points) = (curve.from, curve.points[..=index].to_vec());
            self.tally.remove(&curve.points);
            for part in 1..=parts {
                let on_the_way =
                    Bearing::along(straight.at(part as f64 / parts as f64), straight.vector());
                let to = if part < parts { on_the_way } else { curve.to };
                if part < parts {
                    points.push(to.point)
                } else {
                    points.extend(&curve.points[index + 1..])
                }
                self.tally.add(&points);
                self.course.curves.push(Curve::new(
                    from,
                    to,
                    std::mem::replace(&mut points, vec![to.point]),
                ));
                from = to;
            }
        }
    }
}

fn moved(pose: Bearing, metres: f64, radius: f64) -> impl Iterator<Item = Bearing> {
    let aside = left_of(direction(pose.angle)) * metres;
    [1.0, -1.0].into_iter().flat_map(move |sign| {
        [
            pose.ahead(sign * metres),
            Bearing { point: pose.point + aside * sign, ..pose },
            Bearing { angle: pose.angle + sign * 0.7 * metres / radius, ..pose },
        ]
    })
}
