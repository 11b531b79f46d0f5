//! Lets each vehicle take its share in its own best order, and leave out what the others see anyway.

use super::balance::Cut;
use crate::PlanError;
use crate::coverage::{Coverage, Part};
use crate::geometry::{length, segments};
use crate::motion;
use crate::optimise::{Candidates, EditablePath, Measured, Models};
use crate::route::Track;
use crate::task::Task;
use crate::task::tuning::{DEAREST_IN_VAIN, Schedule};
use crate::world::Site;
use std::sync::Arc;

/// In the first rounds, the order may change.
const REORDERING_ROUNDS: usize = 3;
/// On the first guess at the least share of its swath that a metre must add. Transits see much, so
/// the rest may be left sooner; but what a rigid route drops is dear to go back for.
const YIELD_FACTOR: f64 = 1.67;
const RIGID_YIELD_FACTOR: f64 = 0.4;
/// A vehicle that is behind the mean asks more of each metre, and so leaves work to those ahead: by
/// its time over the mean to this power, and at most so many times.
const HASTE_POWER: i32 = 8;
const MOST_HASTE: f64 = 3.0;
/// No new order may leave the last vehicle taking over this many times the mean.
const MOST_UNEVEN: f64 = 1.09;
/// The last vehicle's time decides, and this share of all their times breaks a tie.
const TIE_BREAK: f64 = 1e-6;

/// `sweeps`, which are drivable, made shorter if that keeps the coverage target and delays nobody,
/// and longer if they miss it.
pub fn polished(
    task: &Task,
    vehicles: &[Site],
    mut sweeps: Vec<Track>,
    may_reorder: bool,
) -> Result<Cut, PlanError> {
    let models = Models::of(task.site);
    let (factor, schedule) = match models.is_rigid() {
        true => (RIGID_YIELD_FACTOR, Schedule::RIGID_FLEET),
        false => (YIELD_FACTOR, Schedule::FLEET),
    };
    let mut least_yield = factor * models.first_yield(task);
    let mut all = models.blank(task).copy();
    sweeps.iter().for_each(|sweep| all.add(Part::alone(&sweep.points)));
    // The last vehicle's time falls with a fairer share too, which is no price of the last percent.
    let mut found = Candidates::new(task, measured(task, vehicles, &sweeps, &mut all)).insisting();
    found.meet_target(schedule, |round, found| {
        least_yield /= if round.number > 0 { round.factor } else { 1.0 };
        let times: Vec<_> = sweeps.iter().map(|sweep| sweep.duration(&task.site.motion)).collect();
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        let spare = models.spare(task, all.unseen_area(), found.latest().missed);
        for (vehicle, site) in vehicles.iter().enumerate() {
            let haste =
                (times[vehicle] / mean).powi(HASTE_POWER).clamp(MOST_HASTE.recip(), MOST_HASTE);
            let route = &sweeps[vehicle].points;
            if route.len() < 2 {
                continue;
            }
            all.withdraw(Part::alone(route));
            let mut path = EditablePath::following(&task.on(site), route, Arc::from(all.copy()))?;
            path.spare = spare;
            path.costing.penalties = all.penalties(site, haste * least_yield);
            let reorders =
                may_reorder && round.number < REORDERING_ROUNDS && !task.budget.is_spent();
            let least_seconds = least_seconds(&sweeps, vehicle, site);
            sweeps[vehicle] = improved(path, reorders.then_some(round.number), least_seconds)?;
            all.add(Part::alone(&sweeps[vehicle].points));
        }
        found.add(measured(task, vehicles, &sweeps, &mut all));
        Ok(())
    })?;
    // A vehicle whose work the others have taken goes nowhere.
    let plainly = |(site, sweep): (&Site, Track)| match length(&sweep.points) == 0.0 {
        true => motion::direct(&task.on(site)),
        false => Ok(sweep),
    };
    let Measured { route, shortfall, .. } = found.into_chosen();
    let cut = Cut::of(vehicles.iter().zip(route).map(plainly).collect::<Result<_, _>>()?, task);
    // A cut that leaves work undone must not win for being quick.
    Ok(Cut { cost: cut.cost * (1.0 + DEAREST_IN_VAIN * shortfall / 100.0), ..cut })
}

/// `all` counts `sweeps`, and from now on shows their real gaps.
fn measured(
    task: &Task,
    vehicles: &[Site],
    sweeps: &[Track],
    all: &mut Box<dyn Coverage>,
) -> Measured<Vec<Track>> {
    let whole: Vec<_> =
        sweeps.iter().zip(vehicles).map(|(sweep, site)| sweep.with_margins(site)).collect();
    let steps: Vec<_> = whole.iter().flat_map(|track| segments(&track.points)).collect();
    let assessment = all.assess(task, &steps);
    if let Some(renewed) = assessment.renewed {
        *all = renewed;
        sweeps.iter().for_each(|sweep| all.add(Part::alone(&sweep.points)));
    }
    let times = || sweeps.iter().map(|sweep| sweep.duration(&task.site.motion));
    let seconds = times().fold(0.0, f64::max) + TIE_BREAK * times().sum::<f64>();
    Measured::missing(
        task,
        assessment.missed,
        sweeps.to_vec(),
        [seconds * task.site.motion.speed; 2],
    )
}

/// The time below which `vehicle` would leave the work unevenly shared.
fn least_seconds(sweeps: &[Track], vehicle: usize, site: &Site) -> f64 {
    let mut times: Vec<_> = sweeps.iter().map(|sweep| sweep.duration(&site.motion)).collect();
    times.remove(vehicle);
    let latest = times.iter().copied().fold(0.0, f64::max);
    latest * sweeps.len() as f64 / MOST_UNEVEN - times.iter().sum::<f64>()
}

/// `path` tidied, or in the new order of some `round` if that is cheaper and takes `least_seconds`.
fn improved(
    path: EditablePath,
    round: Option<usize>,
    least_seconds: f64,
) -> Result<Track, PlanError> {
    let mut kept = path.clone();
    let (reordered, ()) = rayon::join(
        || round.map_or(Ok(None), |round| path.in_a_new_order(round, None)),
        || {
            kept.tidy();
            kept.settle();
        },
    );
    let is_better = |rival: &EditablePath| {
        let seconds = Track::from(rival.points()).duration(&rival.task.site.motion);
        seconds >= least_seconds && rival.cost() < kept.cost()
    };
    let best = reordered?.filter(is_better).unwrap_or(kept);
    Ok(best.points().into())
}
