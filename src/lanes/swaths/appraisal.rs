//! Which parts of a line are worth driving, given what other lines see.

use crate::geometry::{Point, Segment, steps};
use crate::measure::CoverageSamples;
use crate::sensor::Look;
use crate::world::Site;
use std::f64::consts::PI;
use std::ops::Range;

/// In half-swaths, besides its run-in: what getting to one more line costs.
const LINE_COST: f64 = 3.0;

pub struct Appraisal {
    /// Higher for more that is new, and for less waste.
    pub rank: f64,
    /// Along the whole line.
    pub looks: Vec<Look>,
    /// Those of the looks that are safe, and worth their length.
    pub runs: Vec<Range<usize>>,
}

impl Appraisal {
    /// `None` if no part of `guide` has `least_yield` of its swath new. `coverage` is left as it
    /// was.
    pub fn of(
        site: &Site,
        coverage: &mut CoverageSamples,
        guide: &[Point],
        least_yield: f64,
    ) -> Option<Self> {
        let (looks, is_safe) = safe_looks(site, guide);
        let usable: Vec<_> = looks
            .iter()
            .zip(&is_safe)
            .filter(|(_, is_safe)| **is_safe)
            .map(|(look, _)| *look)
            .collect();
        let mut gains = coverage.gains(&usable).into_iter();
        // In metres of a line that is all new.
        let new_metres = |(look, &is_safe): (&Look, &bool)| {
            let gain = if is_safe { gains.next()? } else { return None };
            Some(gain / swath(site, site.scale_at(look.step.from)))
        };
        let new: Vec<_> = looks.iter().zip(&is_safe).map(new_metres).collect();
        let profit = |step: usize| {
            new[step].map_or(f64::MIN, |new| new / least_yield - looks[step].step.length())
        };
        let runs = best_runs(looks.len(), profit, |step| line_cost(site, looks[step].step.from));
        let taken = || runs.iter().cloned().flatten();
        let all_new: f64 = taken().filter_map(|step| new[step]).sum();
        let metres: f64 = taken().map(|step| looks[step].step.length()).sum();
        let rank = all_new * (all_new / metres).min(1.0).powi(2);
        (rank > 0.0).then_some(Self { rank, looks, runs })
    }
}

pub fn line_cost(site: &Site, place: Point) -> f64 {
    let scale = site.scale_at(place).min(site.reachable.diagonal / 8.0);
    LINE_COST * scale + site.sensor.run_in() + PI * site.turn_radius
}

/// The width that a line sees where its half-swath is `scale`.
pub fn swath(site: &Site, scale: f64) -> f64 {
    (2.0 * (scale - site.sensor.nadir_gap())).min(site.reachable.diagonal / 2.0)
}

/// `guide` in steps of about a half-swath, cut where it meets the shore, and which of them are safe.
fn safe_looks(site: &Site, guide: &[Point]) -> (Vec<Look>, Vec<bool>) {
    const PARTS_AT_A_SHORE: f64 = 4.0;
    let (mut looks, mut is_safe): (Vec<Look>, Vec<bool>) = Default::default();
    let longest = |step: Segment| site.scale_at(step.at(0.5)).min(site.reachable.diagonal / 8.0);
    for step in steps(guide).flat_map(|step| step.parts(longest(step))) {
        let is_clear = site.is_clear(step.from, step.to);
        for part in
            step.parts(if is_clear { f64::INFINITY } else { step.length() / PARTS_AT_A_SHORE })
        {
            let was_safe = is_safe.last() == Some(&true);
            let is_clear = is_clear || site.is_clear(part.from, part.to);
            is_safe.push(is_clear && (was_safe || site.reachable.contains(part.from)));
            let before = looks.last().map(|last| last.along).filter(|_| was_safe);
            looks.push(Look { before, ..Look::whole(part) });
        }
    }
    (looks, is_safe)
}

/// The runs of `count` steps with the most profit in all, if beginning one at a step has a `cost`.
fn best_runs(
    count: usize,
    profit: impl Fn(usize) -> f64,
    cost: impl Fn(usize) -> f64,
) -> Vec<Range<usize>> {
    // The best so far that ends outside a run and inside one, and for each step whether those switched.
    let (mut outside, mut inside) = (0.0, f64::MIN);
    let mut switches = Vec::with_capacity(count);
    for step in 0..count {
        let (ends, begins) = (inside > outside, outside - cost(step) > inside);
        switches.push([ends, begins]);
        let carried = if begins { outside - cost(step) } else { inside };
        outside = outside.max(inside);
        inside = (carried + profit(step)).max(f64::MIN);
    }
    let (mut runs, mut end) = (Vec::new(), (inside > outside).then_some(count));
    for (step, &[ends, begins]) in switches.iter().enumerate().rev() {
        match end {
            Some(last) if begins => {
                runs.push(step..last);
                end = None;
            }
            None if ends => end = Some(step),
            _ => {}
        }
    }
    runs.reverse();
    runs
}
