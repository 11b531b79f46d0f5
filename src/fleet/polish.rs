//! Lets each vehicle take its share in its own best order, and leave out what the others see anyway.

use crate::PlanError;
use crate::geometry::{Point, corners_only, length, segments};
use crate::measure::CoverageGrid;
use crate::optimise::editable_path::EditablePath;
use crate::optimise::layouts::blank_grid;
use crate::optimise::retour::tour_again;
use crate::optimise::{Candidates, Measured, Next, Penalties, Schedule};
use crate::route::Track;
use crate::task::Task;
use crate::world::Site;

/// In the first rounds, the order may change.
const REORDERING_ROUNDS: usize = 3;
/// The first guess at the least share of its swath that a metre of route must add.
const FIRST_YIELD: f64 = 0.1;
/// A vehicle that is behind the mean asks more of each metre, and so leaves work to those ahead: by
/// its time over the mean to this power, and at most so many times.
const HASTE_POWER: i32 = 8;
const MOST_HASTE: f64 = 3.0;
/// No new order may leave the last vehicle taking over this many times the mean.
const MOST_UNEVEN: f64 = 1.09;
/// The last vehicle's time decides, and this share of all their times breaks a tie.
const TIE_BREAK: f64 = 1e-6;

/// `sweeps`, made shorter if that keeps the coverage target and delays nobody.
pub fn trim_overlap(
    task: &Task,
    vehicles: &[Site],
    sweeps: Vec<Track>,
) -> Result<Vec<Track>, PlanError> {
    let times_of = |sweeps: &[Track]| -> Vec<f64> {
        sweeps.iter().map(|sweep| sweep.duration(&task.site.motion)).collect()
    };
    let penalties_at =
        |least_yield| Penalties::new(task.site.scale, task.site.turn_cost, least_yield);
    let mut least_yield = FIRST_YIELD / task.strictness().sqrt();
    let measured = |sweeps: &[Track], least_yield| {
        let steps = sweeps.iter().flat_map(|sweep| segments(&sweep.points));
        let (missed, times) = (task.evaluator.missed_by(steps), times_of(sweeps));
        let seconds =
            times.iter().copied().fold(0.0, f64::max) + TIE_BREAK * times.iter().sum::<f64>();
        Measured {
            route: sweeps.to_vec(),
            penalties: penalties_at(least_yield),
            missed,
            shortfall: (missed - task.allowed_miss()).max(0.0),
            travel: seconds * task.site.motion.speed,
        }
    };
    let mut all = blank_grid(task);
    sweeps.iter().for_each(|sweep| all.add(&sweep.points));
    // Each vehicle in turn takes the grid, and gives it back.
    let mut grid = Some(all);
    // The last vehicle's time falls with a fairer share too, which is no price of the last percent.
    let mut found = Candidates::new(task, measured(&sweeps, least_yield)).insisting();
    let mut trimmed = sweeps;
    found.meet_target(Schedule::FLEET, |round, found| {
        least_yield /= if round.number > 0 { round.factor } else { 1.0 };
        let times = times_of(&trimmed);
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        for (vehicle, site) in vehicles.iter().enumerate() {
            let haste =
                (times[vehicle] / mean).powi(HASTE_POWER).clamp(MOST_HASTE.recip(), MOST_HASTE);
            let route = trimmed[vehicle].points.clone();
            let Some(mut others) = grid.take_if(|_| route.len() > 1) else { continue };
            others.remove(&route);
            let share =
                Share { route: &route, least_seconds: least_seconds(&trimmed, vehicle, site) };
            let penalties = penalties_at(haste * least_yield);
            let path = improved(&Task { site, ..*task }, others, share, penalties, round.number)?;
            let (track, counted) = path.into_parts();
            (trimmed[vehicle], grid) = (track, Some(counted));
        }
        found.add(measured(&trimmed, least_yield));
        Ok(Next::Continue)
    })?;
    let best = found.into_chosen().route;
    // A vehicle whose work the others have taken goes nowhere.
    let plainly = |(site, sweep): (&Site, Track)| match length(&sweep.points) == 0.0 {
        true => Track::direct(site),
        false => corners_only(&sweep.points, 1e-6 * site.slack).into(),
    };
    Ok(vehicles.iter().zip(best).map(plainly).collect())
}

struct Share<'a> {
    route: &'a [Point],
    least_seconds: f64,
}

/// The time below which `vehicle` would leave the work unevenly shared.
fn least_seconds(sweeps: &[Track], vehicle: usize, site: &Site) -> f64 {
    let mut times: Vec<_> = sweeps.iter().map(|sweep| sweep.duration(&site.motion)).collect();
    times.remove(vehicle);
    let latest = times.iter().copied().fold(0.0, f64::max);
    latest * sweeps.len() as f64 / MOST_UNEVEN - times.iter().sum::<f64>()
}

/// `others` counts every route but this one.
fn improved<'a>(
    task: &Task<'a>,
    others: CoverageGrid,
    Share { route, least_seconds }: Share,
    penalties: Penalties,
    round: usize,
) -> Result<EditablePath<'a>, PlanError> {
    let tidied = |others, route: &[Point]| {
        let mut path = EditablePath::new(task.site, others, route, penalties);
        path.tidy(task.budget);
        path.nudge(0.0, task.budget);
        path
    };
    if round >= REORDERING_ROUNDS || task.budget.is_spent() {
        return Ok(tidied(others, route));
    }
    let reordered = tour_again(task, others.clone(), route, penalties, round)?;
    let copy = others.clone();
    let (kept, reordered) = rayon::join(|| tidied(others, route), || tidied(copy, &reordered));
    let is_even = Track::from(reordered.points()).duration(&task.site.motion) >= least_seconds;
    Ok(if is_even && reordered.cost() < kept.cost() { reordered } else { kept })
}
