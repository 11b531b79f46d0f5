//! Lets each vehicle take its share in its own best order, and leave out what the others see anyway.

use crate::PlanError;
use crate::geometry::{Point, length, segments};
use crate::measure::CoverageGrid;
use crate::optimise::Penalties;
use crate::optimise::editable_path::EditablePath;
use crate::optimise::layouts::blank_grid;
use crate::optimise::retour::tour_again;
use crate::route::Track;
use crate::task::Task;
use crate::world::Site;

const ROUNDS: usize = 6;
/// In the first of them, the order may change.
const REORDERING_ROUNDS: usize = 3;
/// The first guess at the least share of its swath that a metre of route must add.
const FIRST_YIELD: f64 = 0.1;
/// The share of the allowed miss that is aimed at.
const AIM: f64 = 0.95;
/// The yield follows the miss to this power.
const DAMPED: f64 = 1.3;
/// A vehicle that is behind the mean asks more of each metre, and so leaves work to those ahead: by
/// its time over the mean to this power, and at most so many times.
const HASTE_POWER: i32 = 8;
const MOST_HASTE: f64 = 3.0;
/// No new order may leave the last vehicle taking over this many times the mean.
const MOST_UNEVEN: f64 = 1.09;

/// `sweeps`, made shorter if that keeps the coverage target and delays nobody.
pub fn trim_overlap(
    task: &Task,
    vehicles: &[Site],
    sweeps: Vec<Track>,
) -> Result<Vec<Track>, PlanError> {
    let latest = |sweeps: &[Track]| {
        sweeps.iter().map(|sweep| sweep.duration(&task.site.motion)).fold(0.0, f64::max)
    };
    let mut grid = blank_grid(task);
    sweeps.iter().for_each(|sweep| grid.add(&sweep.points));
    let mut best = sweeps.clone();
    let mut trimmed = sweeps;
    let mut least_yield = FIRST_YIELD / task.strictness().sqrt();
    for round in 0..ROUNDS {
        let times: Vec<_> = trimmed.iter().map(|sweep| sweep.duration(&task.site.motion)).collect();
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        for (vehicle, site) in vehicles.iter().enumerate() {
            let haste =
                (times[vehicle] / mean).powi(HASTE_POWER).clamp(MOST_HASTE.recip(), MOST_HASTE);
            let penalties =
                Penalties::new(task.site.scale, task.settings.turn_cost, haste * least_yield);
            let route = trimmed[vehicle].points.clone();
            if route.len() > 1 {
                grid.remove(&route);
                let share =
                    Share { route: &route, least_seconds: least_seconds(&trimmed, vehicle, site) };
                let path = improved(&Task { site, ..*task }, grid, share, penalties, round)?;
                (trimmed[vehicle], grid) = path.into_parts();
            }
        }
        let missed =
            task.evaluator.missed_by(trimmed.iter().flat_map(|sweep| segments(&sweep.points)));
        if missed <= task.allowed_miss() && latest(&trimmed) <= latest(&best) {
            best.clone_from(&trimmed);
        }
        least_yield *= (AIM * task.allowed_miss() / (missed + 1e-6)).clamp(0.3, 1.5).powf(DAMPED);
    }
    // A vehicle whose work the others have taken goes nowhere.
    let is_idle = |sweep: &Track| length(&sweep.points) == 0.0;
    let sweeps = vehicles.iter().zip(best);
    Ok(sweeps
        .map(|(site, sweep)| if is_idle(&sweep) { Track::direct(site) } else { sweep })
        .collect())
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
