//! Lets each vehicle take its share in its own best order, and leave out what the others see anyway.

use crate::PlanError;
use crate::geometry::{Point, segments};
use crate::measure::Tally;
use crate::route::Track;
use crate::solvers::Task;
use crate::solvers::draft::{Draft, Prices};
use crate::solvers::layouts::blank_tally;
use crate::solvers::retour::tour_again;
use crate::world::Site;

const ROUNDS: usize = 4;
/// In the first of them, the order may change.
const REORDERING_ROUNDS: usize = 2;
/// The first guess at the least share of its swath that a metre of route must add.
const FIRST_YIELD: f64 = 0.1;
/// The share of the allowed miss that is aimed at.
const AIM: f64 = 0.9;

/// `sweeps`, made shorter if that keeps the coverage target and delays nobody.
pub fn trim_overlap(
    task: &Task,
    vehicles: &[Site],
    sweeps: Vec<Track>,
) -> Result<Vec<Track>, PlanError> {
    let latest = |sweeps: &[Track]| {
        sweeps.iter().map(|sweep| sweep.duration(&task.site.motion)).fold(0.0, f64::max)
    };
    let mut tally = blank_tally(task);
    sweeps.iter().for_each(|sweep| tally.add(&sweep.points));
    let mut best = sweeps.clone();
    let mut trimmed = sweeps;
    let mut least_yield = FIRST_YIELD / task.strictness().sqrt();
    for round in 0..ROUNDS {
        let prices = Prices::new(task.site.scale, task.settings.turn_cost, least_yield);
        let busy = vehicles.iter().zip(&mut trimmed).filter(|(_, sweep)| sweep.points.len() > 1);
        for (site, sweep) in busy {
            tally.remove(&sweep.points);
            (*sweep, tally) =
                improved(&Task { site, ..*task }, tally, &sweep.points, prices, round)?
                    .into_parts();
        }
        let missed = task.gauge.missed_by(trimmed.iter().flat_map(|sweep| segments(&sweep.points)));
        if missed <= task.allowed_miss() && latest(&trimmed) <= latest(&best) {
            best.clone_from(&trimmed);
        }
        least_yield *= (AIM * task.allowed_miss() / (missed + 1e-6)).clamp(0.3, 1.5).powi(2);
    }
    Ok(best)
}

/// `others` counts every route but this one.
fn improved<'a>(
    task: &Task<'a>,
    others: Tally,
    route: &[Point],
    prices: Prices,
    round: usize,
) -> Result<Draft<'a>, PlanError> {
    let tidied = |others, route: &[Point]| {
        let mut draft = Draft::new(task.site, others, route, prices);
        draft.drop_corners(task.budget);
        draft.nudge(0.0, task.budget);
        draft
    };
    if round >= REORDERING_ROUNDS || task.budget.is_spent() {
        return Ok(tidied(others, route));
    }
    let reordered = tour_again(task, others.clone(), route, prices, round)?;
    let copy = others.clone();
    let (kept, reordered) = rayon::join(|| tidied(others, route), || tidied(copy, &reordered));
    Ok(if reordered.cost() < kept.cost() { reordered } else { kept })
}
