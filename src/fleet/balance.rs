//! Adjusts where a route is cut until the vehicles finish together, transits included.

use super::assignment::{Assigned, by_vehicle};
use crate::PlanError;
use crate::geometry::turning;
use crate::progress::Budget;
use crate::route::Track;
use crate::task::Task;
use crate::world::Site;
use geo::MultiPolygon;
use std::f64::consts::PI;

const MOST_ROUNDS: u8 = 20;
/// Finishing times within this share of each other count as equal.
const TOLERANCE: f64 = 0.01;
/// The last vehicle may take this many times the mean, where that saves the others travel. Each
/// second beyond costs so many.
const EVEN_ENOUGH: f64 = 1.075;
const UNEVEN_PENALTY: f64 = 10.0;
/// The share of an imbalance that is corrected at first. Moving a cut changes the transits too, so
/// it has halved after so many rounds, to let the cuts settle.
const FIRST_GAIN: f64 = 0.9;
const ROUNDS_TO_HALVE: f64 = 6.0;

/// Cuts a route into parts that take given shares of its time, and gives each to a vehicle.
pub type Cutter = fn(&Track, &[f64], &[Site]) -> Vec<Assigned>;

pub struct Cut {
    /// In the order of the vehicles.
    pub sweeps: Vec<Track>,
    /// The same, if each has one.
    pub regions: Vec<MultiPolygon>,
    /// When the last vehicle finishes, plus when they do on average: time, and fuel.
    pub cost: f64,
}

impl Cut {
    /// Its cost has the penalty on the turns too, which differ from one kind of split to another.
    /// That penalty takes no time, so it is shared evenly, and cannot make an uneven cut look even.
    pub fn of(sweeps: Vec<Track>, task: &Task) -> Self {
        let times: Vec<_> = sweeps.iter().map(|sweep| sweep.duration(&task.site.motion)).collect();
        let in_all: f64 = sweeps.iter().map(|sweep| with_turns(sweep, task)).sum();
        let for_turns = (in_all - times.iter().sum::<f64>()) / times.len() as f64;
        Self { sweeps, regions: Vec::new(), cost: cost_of(&times) + cost_of(&[for_turns]) }
    }

    /// Whether the last vehicle finishes nearly enough with the rest.
    pub fn is_even(&self, task: &Task) -> bool {
        let times = || self.sweeps.iter().map(|sweep| sweep.duration(&task.site.motion));
        let mean = times().sum::<f64>() / self.sweeps.len() as f64;
        times().all(|time| time <= EVEN_ENOUGH * mean)
    }

    /// Any other is better.
    pub fn none() -> Self {
        Self { sweeps: Vec::new(), regions: Vec::new(), cost: f64::INFINITY }
    }
}

/// Seconds.
pub fn with_turns(sweep: &Track, task: &Task) -> f64 {
    let Task { site, .. } = *task;
    let metres = site.turn_cost * site.scale * turning(&sweep.points) / PI;
    sweep.duration(&site.motion) + metres / site.motion.speed
}

pub fn cost_of(times: &[f64]) -> f64 {
    let latest = times.iter().copied().fold(0.0, f64::max);
    let mean = times.iter().sum::<f64>() / times.len() as f64;
    latest + mean + UNEVEN_PENALTY * (latest - EVEN_ENOUGH * mean).max(0.0)
}

pub fn balanced(
    cutter: Cutter,
    sweep: &Track,
    vehicles: &[Site],
    budget: &Budget,
) -> Result<Cut, PlanError> {
    let motion = &vehicles[0].motion;
    let count = vehicles.len() as f64;
    let whole = sweep.duration(motion);
    let mut shares = vec![1.0 / count; vehicles.len()];
    let mut best = Cut::none();
    for round in 0..MOST_ROUNDS {
        budget.check()?;
        let parts = cutter(sweep, &shares, vehicles);
        let times: Vec<_> = parts.iter().map(|part| part.sweep.duration(motion)).collect();
        let latest = times.iter().copied().fold(0.0, f64::max);
        let mean = times.iter().sum::<f64>() / count;
        let cost = cost_of(&times);
        if cost < best.cost {
            best = Cut { sweeps: by_vehicle(parts), regions: Vec::new(), cost };
        }
        if latest <= mean * (1.0 + TOLERANCE) {
            break;
        }
        let gain = FIRST_GAIN / (1.0 + f64::from(round) / ROUNDS_TO_HALVE) / whole;
        for (share, time) in shares.iter_mut().zip(times) {
            *share = (*share + gain * (mean - time)).max(0.0);
        }
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
    }
    Ok(best)
}
