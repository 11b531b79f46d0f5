//! A belt under edit. An edit stands only if it is safe and lowers the cost: the length, plus a
//! price for turning and for leaving the lanes, plus a price for the area left unseen.

use super::arcs::Bend;
use super::belt::{Belt, Mark, Pulley, straights};
use super::rails::Rails;
use crate::geometry::{Point, steps};
use crate::measure::Tally;
use crate::route::steering::{Bearing, Turn};
use crate::solvers::draft::Prices;
use std::ops::Range;

/// In sensor radii. An edit that saves less is not made.
const LEAST_SAVING: f64 = 0.005;
/// In sensor radii: what each turn costs for being there, so that one which gains nothing is dropped.
const PULLEY_COST: f64 = 0.15;

#[derive(Clone)]
pub struct Refiner<'a> {
    pub belt: Belt<'a>,
    /// Counts the belt's sketch.
    pub tally: Tally,
    pub prices: Prices,
    pub rails: &'a Rails,
    pub focus: Focus,
}

/// The disc in which a belt is being worked on.
#[derive(Clone, Copy)]
pub struct Focus {
    pub centre: Point,
    pub radius: f64,
}

impl Focus {
    pub const EVERYWHERE: Self = Self { centre: Point::new(0.0, 0.0), radius: f64::INFINITY };

    pub fn holds(&self, point: Point) -> bool {
        (point - self.centre).norm_squared() <= self.radius * self.radius
    }

    pub fn grown(self, by: f64) -> Self {
        Self { radius: self.radius + by, ..self }
    }

    pub fn touches(&self, pulley: &Pulley) -> bool {
        pulley.chords().iter().any(|&point| self.holds(point))
    }
}

/// Replacements for some turns, tried one at a time.
pub struct Revision<'r, 'a> {
    refiner: &'r mut Refiner<'a>,
    range: Range<usize>,
    /// The present sketch of the window, and its travel.
    present: Vec<Point>,
    travel: f64,
    leeway: f64,
    /// The points of it whose steps are off the tally, and the area that only they saw. A trial
    /// takes off no more than it changes.
    withdrawn: Option<Range<usize>>,
    withdrawn_area: f64,
    best: Option<Vec<Pulley>>,
    best_saving: f64,
    bends: Vec<Bend>,
    sketch: Vec<Point>,
}

impl<'a> Refiner<'a> {
    /// `tally` has seen nothing.
    pub fn new(belt: Belt<'a>, mut tally: Tally, prices: Prices, rails: &'a Rails) -> Self {
        belt.steering.site.margin_steps().for_each(|step| tally.add(&[step.from, step.to]));
        let mut refiner = Self { belt, tally, prices, rails, focus: Focus::EVERYWHERE };
        let (sketch, _) = refiner.sketch_and_travel(0..refiner.belt.pulleys.len());
        refiner.tally.add(&sketch);
        refiner
    }

    pub fn cost(&self) -> f64 {
        let (_, travel) = self.sketch_and_travel(0..self.belt.pulleys.len());
        travel + self.prices.unseen_area * self.tally.unseen_area()
    }

    fn sketch_and_travel(&self, pulleys: Range<usize>) -> (Vec<Point>, f64) {
        let (bends, mut sketch) = (self.belt.bends(pulleys), Vec::with_capacity(64));
        self.belt.sketch(&bends, &mut sketch);
        let travel = self.travel(&bends, &sketch);
        (sketch, travel)
    }

    fn travel(&self, bends: &[Bend], sketch: &[Point]) -> f64 {
        let site = self.belt.steering.site;
        let metres: f64 = steps(sketch).map(|step| site.motion.water_distance(step)).sum();
        let turning: f64 = bends.iter().map(|bend| bend.sweep).sum();
        let astray: f64 = straights(bends).map(|straight| self.rails.cost(straight)).sum();
        metres
            + self.prices.radian * turning
            + astray
            + PULLEY_COST * site.scale * bends.len() as f64
    }

    /// Lets `propose` offer replacements for the turns in `range`, which add at most `leeway` metres
    /// of travel, and makes the best that is safe and cheaper.
    pub fn revise(
        &mut self,
        range: Range<usize>,
        leeway: f64,
        propose: impl FnOnce(&mut Revision),
    ) -> bool {
        let window = self.belt.window(&range);
        let (present, travel) = self.sketch_and_travel(window.clone());
        let mut revision = Revision {
            best_saving: LEAST_SAVING * self.belt.steering.site.scale,
            refiner: self,
            range,
            present,
            travel,
            leeway,
            withdrawn: None,
            withdrawn_area: 0.0,
            best: None,
            bends: Vec::with_capacity(8),
            sketch: Vec::with_capacity(64),
        };
        propose(&mut revision);

        let Revision { present, withdrawn: Some(withdrawn), best, .. } = revision else {
            return false;
        };
        let Some(mut best) = best else {
            self.tally.add(&present[withdrawn]);
            return false;
        };
        let step =
            self.belt.pulleys[window.clone()].iter().map(|pulley| pulley.step).fold(0.0, f64::max);
        best.iter_mut().for_each(|pulley| pulley.step = step);
        let new_window = window.start..window.start + best.len();
        self.belt.pulleys.splice(window, best);
        let (sketch, _) = self.sketch_and_travel(new_window);
        self.tally.add(&sketch[withdrawn.start..sketch.len() + withdrawn.end - present.len()]);
        true
    }

    /// `revise` for the stretch between two marks, by curves through each of `ways` in turn.
    pub fn reroute(
        &mut self,
        [from, to]: [Mark; 2],
        leeway: f64,
        ways: impl Iterator<Item = Option<Bearing>>,
    ) -> bool {
        let (steering, before) = (self.belt.steering, self.belt.pulleys[from.pulley].bend.turn);
        let rejoined = to.is_on_arc.then_some(self.belt.pulleys[to.pulley].bend.turn);
        let longest = self.belt.metres_between(from, to) + leeway;
        let turns_by = |via: Option<Bearing>| {
            let poses: Vec<_> = [from.pose].into_iter().chain(via).chain([to.pose]).collect();
            let (mut turns, mut left) = (vec![before], longest);
            for ends in poses.windows(2) {
                let curve = steering.curve_within(
                    ends[0],
                    ends[1],
                    left - (to.pose.point - ends[1].point).norm(),
                )?;
                left -= curve.length();
                turns.extend(curve.turns);
            }
            turns.extend(rejoined);
            turns.dedup_by(|next, kept| next.is_same(kept));
            Some(turns.split_off(1))
        };
        self.revise(from.pulley + 1..to.pulley + 1, leeway, |revision| {
            for turns in ways.filter_map(turns_by) {
                revision.offer(&turns);
            }
        })
    }
}

impl Revision<'_, '_> {
    /// Returns whether `turns` are the best so far.
    pub fn offer(&mut self, turns: &[Turn]) -> bool {
        let belt = &self.refiner.belt;
        if belt.bend_round(self.range.clone(), turns, &mut self.bends).is_none() {
            return false;
        }
        belt.sketch(&self.bends, &mut self.sketch);
        let added_travel = self.refiner.travel(&self.bends, &self.sketch) - self.travel;
        if added_travel > self.leeway {
            return false;
        }
        let changed = self.withdraw_what_differs();
        let gain = self.refiner.tally.gain(&self.sketch[changed]) - self.withdrawn_area;
        let saving = self.refiner.prices.unseen_area * gain - added_travel;
        if saving <= self.best_saving || !self.keeps_a_way_on() {
            return false;
        }
        let Some(pulleys) = self.refiner.belt.if_safe(&self.bends) else { return false };
        self.best = Some(pulleys);
        self.best_saving = saving;
        true
    }

    /// Returns the points of the trial that stand in for all that is now withdrawn.
    fn withdraw_what_differs(&mut self) -> Range<usize> {
        let (present, trial) = (&self.present, &self.sketch);
        let shorter = present.len().min(trial.len());
        let same_before = present.iter().zip(trial).take_while(|(a, b)| a == b).count();
        let first = same_before.min(shorter).saturating_sub(1);
        let same_after =
            present.iter().rev().zip(trial.iter().rev()).take_while(|(a, b)| a == b).count();
        let end = present.len() - same_after.min(shorter - first).saturating_sub(1);
        let known = self.withdrawn.clone().unwrap_or(first..first + 1);
        let wanted = first.min(known.start)..end.max(known.end);
        for points in [wanted.start..known.start + 1, known.end - 1..wanted.end] {
            if points.len() > 1 {
                self.withdrawn_area += self.refiner.tally.withdraw(&present[points]);
            }
        }
        self.withdrawn = Some(wanted.clone());
        wanted.start..trial.len() + wanted.end - present.len()
    }

    /// An open route that ends with room to circle must go on doing so.
    fn keeps_a_way_on(&self) -> bool {
        let Belt { steering, ref pulleys, .. } = self.refiner.belt;
        let can_circle = |end: &Bend| {
            steering.can_circle(Bearing { point: end.last(), angle: end.leaving.angle })
        };
        steering.site.finish.is_some()
            || self.range.end + 1 < pulleys.len()
            || self.bends.last().is_some_and(can_circle)
            || !can_circle(&pulleys[pulleys.len() - 1].bend)
    }
}
