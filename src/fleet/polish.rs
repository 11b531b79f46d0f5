//! Lets each vehicle leave out what the others' transits see anyway.

use crate::geometry::segments;
use crate::route::Track;
use crate::solvers::Task;
use crate::solvers::draft::{Draft, Prices};
use crate::solvers::layouts::blank_tally;
use crate::world::Site;

const ROUNDS: usize = 3;
/// The first guess at the least share of its swath that a metre of route must add.
const FIRST_YIELD: f64 = 0.1;
/// The share of the allowed miss that is aimed at.
const AIM: f64 = 0.9;

/// `sweeps`, made shorter if that keeps the coverage target and delays nobody.
pub fn trim_overlap(task: &Task, vehicles: &[Site], sweeps: Vec<Track>) -> Vec<Track> {
    let latest = |sweeps: &[Track]| {
        sweeps.iter().map(|sweep| sweep.duration(&task.site.motion)).fold(0.0, f64::max)
    };
    let mut tally = blank_tally(task);
    sweeps.iter().for_each(|sweep| tally.add(&sweep.points));
    let mut best = sweeps.clone();
    let mut trimmed = sweeps;
    let mut least_yield = FIRST_YIELD;
    for _ in 0..ROUNDS {
        let prices = Prices::new(task.site.scale, task.settings.turn_cost, least_yield);
        let busy = vehicles.iter().zip(&mut trimmed).filter(|(_, sweep)| sweep.points.len() > 1);
        for (vehicle, sweep) in busy {
            tally.remove(&sweep.points);
            let mut draft = Draft::new(vehicle, tally, &sweep.points, prices);
            draft.drop_corners(task.budget);
            draft.nudge(0.0, task.budget);
            (*sweep, tally) = draft.into_parts();
        }
        let missed = task.gauge.missed_by(trimmed.iter().flat_map(|sweep| segments(&sweep.points)));
        if missed <= task.allowed_miss() && latest(&trimmed) <= latest(&best) {
            best.clone_from(&trimmed);
        }
        least_yield *= (AIM * task.allowed_miss() / (missed + 1e-6)).clamp(0.3, 1.5).powi(2);
    }
    best
}
