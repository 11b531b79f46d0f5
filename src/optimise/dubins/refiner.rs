//! A Dubins path under edit. An edit stands only if it is safe and lowers the cost: the length,
//! plus a penalty for turning and for leaving the lanes, plus a penalty for the area left unseen.

use super::bends::Bend;
use super::path::{DubinsPath, Mark, TurnArc, straights};
use super::rails::Rails;
use crate::geometry::{Point, steps};
use crate::measure::CoverageGrid;
use crate::optimise::Penalties;
use crate::route::steering::{Pose, Turn};
use std::ops::Range;

/// In sensor radii. An edit that saves less is not made.
const LEAST_SAVING: f64 = 0.005;
/// In sensor radii: what each turn costs for being there, so that one which gains nothing is dropped.
const ARC_COST: f64 = 0.15;

#[derive(Clone)]
pub struct Refiner<'a> {
    pub path: DubinsPath<'a>,
    /// Counts the path's sketch.
    pub grid: CoverageGrid,
    pub penalties: Penalties,
    pub rails: &'a Rails,
    pub focus: Focus,
}

/// The disc in which a path is being worked on.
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

    pub fn touches(&self, arc: &TurnArc) -> bool {
        arc.chords().iter().any(|&point| self.holds(point))
    }
}

/// Replacements for some turns, tried one at a time.
pub struct Revision<'r, 'a> {
    refiner: &'r mut Refiner<'a>,
    range: Range<usize>,
    /// The present sketch of the window, and its travel.
    present: Vec<Point>,
    travel: f64,
    most_added: f64,
    /// The points of it whose steps are off the coverage grid, and the area that only they saw. A
    /// trial takes off no more than it changes.
    withdrawn: Option<Range<usize>>,
    withdrawn_area: f64,
    best: Option<Vec<TurnArc>>,
    best_saving: f64,
    bends: Vec<Bend>,
    sketch: Vec<Point>,
}

impl<'a> Refiner<'a> {
    /// `grid` has seen nothing.
    pub fn new(
        path: DubinsPath<'a>,
        mut grid: CoverageGrid,
        penalties: Penalties,
        rails: &'a Rails,
    ) -> Self {
        path.steering.site.margin_steps().for_each(|step| grid.add(&[step.from, step.to]));
        let mut refiner = Self { path, grid, penalties, rails, focus: Focus::EVERYWHERE };
        let (sketch, _) = refiner.sketch_and_travel(0..refiner.path.arcs.len());
        refiner.grid.add(&sketch);
        refiner
    }

    pub fn cost(&self) -> f64 {
        let (_, travel) = self.sketch_and_travel(0..self.path.arcs.len());
        travel + self.penalties.unseen_area * self.grid.unseen_area()
    }

    fn sketch_and_travel(&self, arcs: Range<usize>) -> (Vec<Point>, f64) {
        let (bends, mut sketch) = (self.path.bends(arcs), Vec::with_capacity(64));
        self.path.sketch(&bends, &mut sketch);
        let travel = self.travel(&bends, &sketch);
        (sketch, travel)
    }

    fn travel(&self, bends: &[Bend], sketch: &[Point]) -> f64 {
        let site = self.path.steering.site;
        let metres: f64 = steps(sketch).map(|step| site.motion.water_distance(step)).sum();
        let turning: f64 = bends.iter().map(|bend| bend.sweep).sum();
        let astray: f64 = straights(bends).map(|straight| self.rails.cost(straight)).sum();
        metres
            + self.penalties.radian * turning
            + astray
            + ARC_COST * site.scale * bends.len() as f64
    }

    /// Lets `propose` offer replacements for the turns in `range`, which add at most `most_added`
    /// metres of travel, and makes the best that is safe and cheaper.
    pub fn revise(
        &mut self,
        range: Range<usize>,
        most_added: f64,
        propose: impl FnOnce(&mut Revision),
    ) -> bool {
        let window = self.path.window(&range);
        let (present, travel) = self.sketch_and_travel(window.clone());
        let mut revision = Revision {
            best_saving: LEAST_SAVING * self.path.steering.site.scale,
            refiner: self,
            range,
            present,
            travel,
            most_added,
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
            self.grid.add(&present[withdrawn]);
            return false;
        };
        let step = self.path.arcs[window.clone()].iter().map(|arc| arc.step).fold(0.0, f64::max);
        best.iter_mut().for_each(|arc| arc.step = step);
        let new_window = window.start..window.start + best.len();
        self.path.arcs.splice(window, best);
        let (sketch, _) = self.sketch_and_travel(new_window);
        self.grid.add(&sketch[withdrawn.start..sketch.len() + withdrawn.end - present.len()]);
        true
    }

    /// `revise` for the stretch between two marks, by curves through each of `ways` in turn.
    pub fn reroute(
        &mut self,
        [from, to]: [Mark; 2],
        most_added: f64,
        ways: impl Iterator<Item = Option<Pose>>,
    ) -> bool {
        let (steering, before) = (self.path.steering, self.path.arcs[from.arc].bend.turn);
        let rejoined = to.is_on_arc.then_some(self.path.arcs[to.arc].bend.turn);
        let longest = self.path.metres_between(from, to) + most_added;
        let turns_by = |via: Option<Pose>| {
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
        self.revise(from.arc + 1..to.arc + 1, most_added, |revision| {
            for turns in ways.filter_map(turns_by) {
                revision.offer(&turns);
            }
        })
    }
}

impl Revision<'_, '_> {
    /// Returns whether `turns` are the best so far.
    pub fn offer(&mut self, turns: &[Turn]) -> bool {
        let path = &self.refiner.path;
        if path.bend_round(self.range.clone(), turns, &mut self.bends).is_none() {
            return false;
        }
        path.sketch(&self.bends, &mut self.sketch);
        let added_travel = self.refiner.travel(&self.bends, &self.sketch) - self.travel;
        if added_travel > self.most_added {
            return false;
        }
        let changed = self.withdraw_what_differs();
        let gain = self.refiner.grid.gain(&self.sketch[changed]) - self.withdrawn_area;
        let saving = self.refiner.penalties.unseen_area * gain - added_travel;
        if saving <= self.best_saving || !self.keeps_a_way_on() {
            return false;
        }
        let Some(arcs) = self.refiner.path.if_safe(&self.bends) else { return false };
        self.best = Some(arcs);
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
                self.withdrawn_area += self.refiner.grid.withdraw(&present[points]);
            }
        }
        self.withdrawn = Some(wanted.clone());
        wanted.start..trial.len() + wanted.end - present.len()
    }

    /// An open route that ends with room to circle must go on doing so.
    fn keeps_a_way_on(&self) -> bool {
        let DubinsPath { steering, ref arcs, .. } = self.refiner.path;
        let can_circle =
            |end: &Bend| steering.can_circle(Pose { point: end.last(), angle: end.leaving.angle });
        steering.site.finish.is_some()
            || self.range.end + 1 < arcs.len()
            || self.bends.last().is_some_and(can_circle)
            || !can_circle(&arcs[arcs.len() - 1].bend)
    }
}
