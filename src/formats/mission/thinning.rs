//! Gives an autopilot fewer, longer legs. It slows for every waypoint, and on a short leg it crawls
//! while the tide carries it off. Every new leg is checked against the clearance.

use super::{Corner, LEAST_BOW, Waters};
use crate::geometry::{Point, Segment, lines_meet, segments};
use crate::measure::limits::is_too_tight;

/// In sensor radii. No leg leaves the route by more.
const TOLERANCE: f64 = 0.25;
/// In square sensor radii: the area between a leg and the route that is worth losing to save a
/// waypoint, and to do without a short leg.
const WAYPOINT_WORTH: f64 = 0.1;
const SHORT_LEG_WORTH: f64 = 10.0;
/// A line sensor's lanes are many and only just touch, and it is blind after a sharp bend. So the
/// lengths above are in this share of its narrowest half-swath.
const SHARE_OF_A_SWATH: f64 = 0.25;
/// Legs whose speeds differ by more than this factor are merged only to make one long enough.
const SPEED_TOLERANCE: f64 = 1.15;
/// Bounds the work for one leg.
const MOST_MERGED: usize = 32;

pub struct Thinner<'a> {
    waters: &'a Waters<'a>,
    /// With more corners near the ends of long legs, from which a chord can cut across a short one.
    route: Vec<Corner>,
    radius: f64,
    shortest_leg: f64,
}

/// A corner of the mission.
#[derive(Clone, Copy)]
struct Kept {
    place: Point,
    /// The first and last of the route's corners that it stands for.
    first: usize,
    last: usize,
}

/// The cheapest way found to one of the route's corners, by the chord from another.
#[derive(Clone, Copy)]
struct Shortcut {
    cost: f64,
    from: usize,
    /// Which of the ways to that one it continues.
    earlier: usize,
}

impl<'a> Thinner<'a> {
    pub(super) fn new(waters: &'a Waters, planned: &[Corner]) -> Self {
        let (frame, sensor) = (&waters.plan.layers.frame, &waters.plan.layers.sensor);
        let shortest_leg = waters.shortest_leg();
        let reaches = planned.iter().map(|corner| sensor.reach_at(frame.localise(corner.place)));
        let radius = match sensor.abeam() {
            Some(_) => (SHARE_OF_A_SWATH * reaches.fold(f64::MAX, f64::min)).max(shortest_leg),
            None => sensor.half_width(),
        };
        let mut route = Vec::new();
        for ends in planned.windows(2) {
            let leg = Segment::new(ends[0].place, ends[1].place);
            let share = (1.0 + 1e-6) * shortest_leg / leg.length();
            route.push(ends[0]);
            if share < 1.0 / 3.0 {
                route.extend(
                    [share, 1.0 - share].map(|share| Corner { place: leg.at(share), ..ends[0] }),
                );
            }
        }
        route.extend(planned.last());
        Self { waters, route, radius, shortest_leg }
    }

    /// The same, going by no more than this sensor `radius`, and doing without legs under
    /// `shortest_leg`.
    pub(super) fn finer(self, radius: f64, shortest_leg: f64) -> Self {
        Self { radius: self.radius.min(radius), shortest_leg, ..self }
    }

    /// It begins and ends as the route does.
    pub(super) fn thinned(&self) -> Vec<Corner> {
        let mut kept = self.cheapest_chords();
        while self.merge_short_legs(&mut kept) {}
        let corner = |(index, at): (usize, &Kept)| {
            let next = kept.get(index + 1).unwrap_or(at);
            Corner { place: at.place, speed: self.mean_speed(at.last, next.first), wait: 0.0 }
        };
        kept.iter().enumerate().map(corner).collect()
    }

    fn turn_radius(&self) -> f64 {
        self.waters.plan.layers.settings.turn_radius
    }

    fn keep(&self, index: usize) -> Kept {
        Kept { place: self.route[index].place, first: index, last: index }
    }

    /// The best choice among the route's own corners, by dynamic programming. A turn radius limits
    /// which chord may follow which, so then a way is kept for each chord, cheapest first.
    fn cheapest_chords(&self) -> Vec<Kept> {
        let mut ways = vec![vec![Shortcut { cost: 0.0, from: 0, earlier: 0 }]];
        for to in 1..self.route.len() {
            let chords = (to.saturating_sub(MOST_MERGED)..to).rev();
            let priced = chords.map_while(|from| Some((from, self.cost_of_chord(from, to)?)));
            let continued = |(from, cost): (usize, f64)| {
                let is_as_planned = |way: &Shortcut| way.from + 2 == to;
                let may_turn = |way: &Shortcut| {
                    let corner = [way.from, from, to].map(|index| self.keep(index));
                    from == 0 || is_as_planned(way) || self.keeps_the_turn_radius(&corner)
                };
                let earlier = ways[from].iter().position(may_turn)?;
                Some(Shortcut { cost: ways[from][earlier].cost + cost, from, earlier })
            };
            let mut own: Vec<_> = priced.filter_map(continued).collect();
            own.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let most = if self.turn_radius() > 0.0 { MOST_MERGED } else { 1 };
            ways.push(
                own.into_iter().filter(|way| self.is_allowed(way.from, to)).take(most).collect(),
            );
        }
        let back = std::iter::successors(Some((ways.len() - 1, 0)), |&(to, way)| {
            (to > 0).then(|| (ways[to][way].from, ways[to][way].earlier))
        });
        let mut kept: Vec<_> = back.map(|(index, _)| self.keep(index)).collect();
        kept.reverse();
        kept
    }

    fn keeps_the_turn_radius(&self, line: &[Kept]) -> bool {
        let is_tight =
            |three: &[Kept; 3]| is_too_tight(&three.map(|at| at.place), self.turn_radius());
        !line.array_windows().any(is_tight)
    }

    /// In square metres. `None` if it leaves the route too far.
    fn cost_of_chord(&self, from: usize, to: usize) -> Option<f64> {
        let chord = Segment::new(self.route[from].place, self.route[to].place);
        let squared =
            self.route[from..to].iter().map(|corner| chord.squared_distance_to(corner.place));
        let deviation = squared.fold(0.0, f64::max).sqrt();
        let worth =
            if chord.length() < self.shortest_leg { SHORT_LEG_WORTH } else { WAYPOINT_WORTH };
        (deviation <= TOLERANCE * self.radius)
            .then(|| worth * self.radius.powi(2) + deviation * chord.length() / 2.0)
    }

    /// A chord that lies on the route is as safe as the route, in the margin too.
    fn is_allowed(&self, from: usize, to: usize) -> bool {
        let ends = [self.keep(from), self.keep(to)];
        let is_brief = (ends[1].place - ends[0].place).norm() < 2.0 * self.shortest_leg;
        let is_on_route = || self.deviation(&ends) < 1e-9 * self.radius;
        to == from + 1
            || (is_brief || self.is_even(from, to)) && (self.is_clear(&ends) || is_on_route())
    }

    /// One pass that puts one corner in place of the two ends of short legs. Says if any went.
    fn merge_short_legs(&self, kept: &mut Vec<Kept>) -> bool {
        let mut merged: Vec<Kept> = vec![kept[0]];
        for (index, &to) in kept.iter().enumerate().skip(1) {
            let from = merged[merged.len() - 1];
            let before = merged.len().checked_sub(2).map(|index| merged[index]);
            let is_short = (to.place - from.place).norm() < self.shortest_leg;
            match is_short
                .then(|| self.one_corner(before, [from, to], kept.get(index + 1).copied()))
                .flatten()
                .filter(|&corner| {
                    let earlier = &merged[merged.len().saturating_sub(3)..merged.len() - 1];
                    let later = &kept[index + 1..kept.len().min(index + 3)];
                    self.keeps_the_turn_radius(&[earlier, &[corner], later].concat())
                }) {
                Some(corner) => drop(merged.splice(merged.len() - 1.., [corner])),
                None => merged.push(to),
            }
        }
        std::mem::replace(kept, merged).len() > kept.len()
    }

    /// The safe corner that leaves the route least. The route's own ends stay where they are.
    fn one_corner(
        &self,
        before: Option<Kept>,
        [from, to]: [Kept; 2],
        after: Option<Kept>,
    ) -> Option<Kept> {
        let places = match (before, after) {
            (None, None) => return None,
            (None, Some(_)) => vec![from.place],
            (Some(_), None) => vec![to.place],
            (Some(before), Some(after)) => {
                // Round an obstacle only a corner outside the arc keeps the clearance.
                let outside = lines_meet(
                    Segment::new(before.place, from.place),
                    Segment::new(to.place, after.place),
                );
                [from.place, to.place, (from.place + to.place) / 2.0]
                    .into_iter()
                    .chain(outside)
                    .collect()
            }
        };
        let trials = places.into_iter().filter_map(|place| {
            let corner = Kept { place, first: from.first, last: to.last };
            let line: Vec<_> = before.into_iter().chain([corner]).chain(after).collect();
            let deviation = self.deviation(&line);
            (deviation <= TOLERANCE * self.radius && self.is_clear(&line))
                .then_some((deviation, corner))
        });
        trials.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, corner)| corner)
    }

    /// The farthest that `line` and the stretch that it stands for are from each other, at their corners.
    fn deviation(&self, line: &[Kept]) -> f64 {
        let (first, last) = (line[0], line[line.len() - 1]);
        let new: Vec<_> = line.iter().map(|corner| corner.place).collect();
        let old: Vec<_> =
            self.route[first.first..=last.last].iter().map(|corner| corner.place).collect();
        let farthest = |points: &[Point], other: &[Point]| {
            let distance = |&point: &Point| {
                segments(other).map(|step| step.squared_distance_to(point)).fold(f64::MAX, f64::min)
            };
            points.iter().map(distance).fold(0.0, f64::max).sqrt()
        };
        farthest(&old, &new).max(farthest(&new, &old))
    }

    fn is_clear(&self, line: &[Kept]) -> bool {
        line.windows(2)
            .all(|ends| self.waters.is_clear(Segment::new(ends[0].place, ends[1].place), LEAST_BOW))
    }

    fn is_even(&self, from: usize, to: usize) -> bool {
        let speeds = self.route[from..to].iter().map(|corner| corner.speed);
        speeds.clone().fold(0.0, f64::max) <= SPEED_TOLERANCE * speeds.fold(f64::MAX, f64::min)
    }

    /// Over the route's legs between two of its corners.
    fn mean_speed(&self, from: usize, to: usize) -> f64 {
        let (mut metres, mut seconds) = (0.0, 0.0);
        for ends in self.route[from..=to.max(from)].windows(2) {
            let length = (ends[1].place - ends[0].place).norm();
            metres += length;
            seconds += length / ends[0].speed;
        }
        if seconds > 0.0 { metres / seconds } else { self.route[from].speed }
    }
}
