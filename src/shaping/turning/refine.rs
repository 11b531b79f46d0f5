//! Improves a course by moving, removing and adding its poses. Every edit keeps it drivable.

use super::course::Course;
use crate::geometry::{Point, Segment, direction, heading, left_of, length, segments};
use crate::measure::Tally;
use crate::progress::Budget;
use crate::route::steering::{Bearing, Curve, Steering};
use crate::solvers::draft::Prices;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::f64::consts::PI;
use std::ops::Range;

/// In sensor radii. An edit that saves less is not made.
const LEAST_SAVING: f64 = 0.01;
/// A trial that is more than this many radii longer than the present is a needless loop, and not
/// worth drawing. One that adds a pose may be longer.
const LONGEST_CHANGE: f64 = 2.0;
const LONGEST_DETOUR: f64 = 9.0;
/// Radians that a free first or last heading is tried at.
const END_TURNS: [f64; 4] = [0.3, -0.3, 0.1, -0.1];
/// In square sensor radii.
const LEAST_GAP: f64 = 0.25;
/// A detour leaves from one of the nearest few curves, looked for among so many chords, and within
/// so many turning radii.
const HOSTS: usize = 2;
const CHORDS_SEARCHED: usize = 40;
const FARTHEST_HOST: f64 = 5.0;
/// How many sensor radii short of its gap a detour passes.
const DETOUR_SHORT: f64 = 0.6;
/// In radii.
const LONGEST_STRAIGHT: f64 = 10.0;
/// A pose turns by this share of what it would over one step along an arc.
const TURN_PER_STEP: f64 = 0.7;

/// A gap, and a curve that a detour to it might leave from.
struct Wish {
    host: usize,
    gap: Point,
}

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
        let present_points = points_of(present);
        let unseen = tally.unseen_area();
        present.iter().for_each(|curve| tally.remove(&curve.points));
        let gain = tally.unseen_area() - unseen;
        let mut least = prices.travel(steering.site, &present_points)
            - prices.unseen_area * gain
            - LEAST_SAVING * steering.site.scale;
        let mut best = None;
        let present_length = length(&present_points);
        for poses in trials {
            let leeway =
                if poses.len() > present.len() + 1 { LONGEST_DETOUR } else { LONGEST_CHANGE };
            let longest = present_length + leeway * steering.radius.max(steering.site.scale);
            let Some(curves) = chain(steering, &poses, longest) else { continue };
            let points = points_of(&curves);
            let cost =
                prices.travel(steering.site, &points) - prices.unseen_area * tally.gain(&points);
            if cost < least {
                least = cost;
                best = Some(curves);
            }
        }
        best.as_deref().unwrap_or(present).iter().for_each(|curve| tally.add(&curve.points));
        best.map(|best| drop(self.course.curves.splice(range, best))).is_some()
    }

    /// One pass that tries each pose a little to either side, along, and turned; and without it.
    pub fn nudge(&mut self, step: f64, budget: &Budget) {
        let Steering { site, radius } = self.course.steering;
        let metres = step * site.scale.min(radius * 2.0);
        let mut index = 1;
        while index < self.course.curves.len() && !budget.is_spent() {
            let curves = &mut self.course.curves;
            let count = curves.len();
            if curves[index - 1].settled.max(curves[index].settled) > step {
                curves[index].settled = step;
                self.move_pose(index, metres);
                if self.course.curves.len() == count {
                    self.move_two_poses(index, metres);
                }
            }
            // Where a pose was dropped, the next has taken its number.
            index += usize::from(self.course.curves.len() == count);
        }
        self.nudge_ends(metres);
    }

    /// Moves or drops the pose that curve `index` begins with.
    fn move_pose(&mut self, index: usize, metres: f64) {
        let from = self.course.curves[index - 1].from;
        let Curve { from: here, to, .. } = self.course.curves[index];
        let trials =
            moved(here, metres, self.course.steering.radius).map(|pose| vec![from, pose, to]);
        self.revise(index - 1..index + 1, trials.chain([vec![from, to]]));
    }

    /// Poses that are close together, as round a turn, can only move together.
    fn move_two_poses(&mut self, index: usize, metres: f64) {
        let curves = &self.course.curves;
        let Some(next) = curves.get(index + 1).map(|curve| curve.to) else { return };
        let from = curves[index - 1].from;
        let Curve { from: here, to, .. } = curves[index];
        let shifts = (0..4).map(|n| direction(here.angle + f64::from(n) * PI / 2.0) * metres);
        let shifted = |pose: Bearing, shift: Point| Bearing { point: pose.point + shift, ..pose };
        let trials = shifts.map(|shift| vec![from, shifted(here, shift), shifted(to, shift), next]);
        self.revise(index - 1..index + 2, trials.chain([vec![from, next]]));
    }

    fn nudge_ends(&mut self, metres: f64) {
        let (steering, count) = (self.course.steering, self.course.curves.len());
        let turned = |pose: Bearing| END_TURNS.map(|by| Bearing { angle: pose.angle + by, ..pose });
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
        let site = self.course.steering.site;
        self.cut_up_straights();
        let mut wishes = self.wishes();
        // Detours are made from the last curve back, so that the numbers of the rest stay true.
        wishes.sort_by_key(|wish| std::cmp::Reverse(wish.host));
        for Wish { host, gap } in wishes {
            if !self.tally.is_unseen(gap) || host >= self.course.curves.len() {
                continue;
            }
            if budget.is_spent() {
                return;
            }
            let Curve { from, to, .. } = self.course.curves[host];
            let foot = Segment::new(from.point, to.point).nearest_to(gap);
            let point =
                site.reach.nearest_to(gap + (foot - gap).cap_magnitude(DETOUR_SHORT * site.scale));
            let headings = (0..8).map(|n| heading(gap - foot) + f64::from(n) * PI / 4.0);
            self.revise(
                host..host + 1,
                headings.map(|angle| vec![from, Bearing { point, angle }, to]),
            );
        }
    }

    fn wishes(&self) -> Vec<Wish> {
        let Steering { site, radius } = self.course.steering;
        let chords = self.course.curves.iter().enumerate().flat_map(|(number, curve)| {
            segments(&curve.points).map(move |chord| GeomWithData::new(chord, number))
        });
        let index = RTree::bulk_load(chords.collect());
        let farthest = FARTHEST_HOST * radius + site.scale;
        let mut wishes = Vec::new();
        for gap in self.tally.gaps(LEAST_GAP * site.scale.powi(2)) {
            let mut hosts = Vec::new();
            for chord in index.nearest_neighbor_iter(gap.centre.into()).take(CHORDS_SEARCHED) {
                let is_near = chord.geom().squared_distance_to(gap.centre) < farthest.powi(2);
                if is_near && !hosts.contains(&chord.data) {
                    hosts.push(chord.data);
                }
            }
            wishes.extend(hosts.into_iter().take(HOSTS).map(|host| Wish { host, gap: gap.centre }));
        }
        wishes
    }

    /// Gives long straights poses along the way, so that a detour can leave from near its gap.
    fn cut_up_straights(&mut self) {
        let Steering { site, radius } = self.course.steering;
        let longest = LONGEST_STRAIGHT * radius.max(site.scale);
        for curve in std::mem::take(&mut self.course.curves) {
            let Some(pieces) = cut_up(&curve, longest) else {
                self.course.curves.push(curve);
                continue;
            };
            self.tally.remove(&curve.points);
            pieces.iter().for_each(|piece| self.tally.add(&piece.points));
            self.course.curves.extend(pieces);
        }
    }
}

/// `curve` in pieces, if it has a straight of over `longest`.
fn cut_up(curve: &Curve, longest: f64) -> Option<Vec<Curve>> {
    let (index, straight) =
        segments(&curve.points).enumerate().find(|(_, chord)| chord.length() > longest)?;
    let parts = (straight.length() / longest).ceil() as usize;
    let mut pieces = Vec::new();
    let mut from = curve.from;
    let mut points = curve.points[..=index].to_vec();
    for part in 1..parts {
        let to = Bearing::along(straight.at(part as f64 / parts as f64), straight.vector());
        points.push(to.point);
        pieces.push(Curve::new(from, to, points));
        from = to;
        points = vec![to.point];
    }
    points.extend(&curve.points[index + 1..]);
    pieces.push(Curve::new(from, curve.to, points));
    Some(pieces)
}

fn points_of(curves: &[Curve]) -> Vec<Point> {
    curves.iter().flat_map(|curve| &curve.points).copied().collect()
}

/// Safe curves through `poses`, if they come to at most `longest`.
fn chain(steering: Steering, poses: &[Bearing], longest: f64) -> Option<Vec<Curve>> {
    let mut left = longest;
    let curve = |ends: &[Bearing]| {
        let curve = steering.curve_within(ends[0], ends[1], left)?;
        left -= curve.length();
        Some(curve)
    };
    poses.windows(2).map(curve).collect()
}

fn moved(pose: Bearing, metres: f64, radius: f64) -> impl Iterator<Item = Bearing> {
    let aside = left_of(direction(pose.angle)) * metres;
    [1.0, -1.0].into_iter().flat_map(move |sign| {
        [
            pose.ahead(sign * metres),
            Bearing { point: pose.point + aside * sign, ..pose },
            Bearing { angle: pose.angle + sign * TURN_PER_STEP * metres / radius, ..pose },
        ]
    })
}
