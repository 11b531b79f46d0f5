//! Shares the work among vehicles, in the three ways of Ibrahim, Rego and Busvelle (2025).
//! Routes are not deconflicted in time.

mod area;
mod assignment;
mod balance;
mod path;
mod polish;
mod tree;

use crate::backends::{self, Character};
use crate::geometry::length;
use crate::route::Track;
use crate::solvers::Task;
use crate::world::Site;
use crate::{PlanError, Split};
pub use balance::cost_of;
use balance::{Cut, Cutter, balanced};
use rayon::prelude::*;

/// A vehicle is not sent out for less than this many sensor radii of work.
const LEAST_WORK: f64 = 4.0;
/// The share of its time that each further vehicle adds. The rest goes on getting there.
const WORKING_SHARE: f64 = 0.85;

const CUTS_POLISHED: usize = 2;

pub struct Shares {
    /// One for each vehicle.
    pub sweeps: Vec<Track>,
    pub made_by: Character,
}

pub fn share(task: &Task, vehicles: &[Site]) -> Result<Shares, PlanError> {
    if task.settings.split == Split::Area && vehicles.len() > 1 {
        return area::plan_parts(task, vehicles);
    }
    let fleet_time = |seconds: f64| seconds * (1.0 + WORKING_SHARE * (vehicles.len() - 1) as f64);
    let whole = Task { time_limit: task.time_limit.map(fleet_time), ..*task };
    let sweeper = backends::select(&whole);
    let (sweep, made_by) = (sweeper.sweep(&whole)?, sweeper.character());
    if vehicles.len() == 1 {
        return Ok(Shares { sweeps: vec![sweep], made_by });
    }

    let work = length(&sweep.points) / (LEAST_WORK * task.site.scale);
    let (busy, idle) = vehicles.split_at((work as usize).clamp(1, vehicles.len()));
    let mut sweeps = quickest_cut(task, &sweep, busy, made_by)?;
    sweeps.extend(idle.iter().map(Track::direct));
    Ok(Shares { sweeps, made_by })
}

fn quickest_cut(
    task: &Task,
    sweep: &Track,
    vehicles: &[Site],
    made_by: Character,
) -> Result<Vec<Track>, PlanError> {
    let cutters: &[Cutter] = match task.settings.split {
        Split::Tree => &[tree::cut],
        Split::Path | Split::Area => &[path::cut, path::cut_near_home],
        Split::Auto => &[tree::cut, path::cut, path::cut_near_home],
    };
    let cuts = cutters.par_iter().map(|&cutter| balanced(cutter, sweep, vehicles, task.budget));
    let mut cuts: Vec<_> = cuts.collect::<Result<_, _>>()?;
    if made_by.meets_target && !task.is_search() && task.site.footprint.is_plain() {
        cuts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let polished =
            |cut: Cut| Ok(Cut::of(polish::trim_overlap(task, vehicles, cut.sweeps)?, task.site));
        cuts = cuts
            .into_par_iter()
            .take(CUTS_POLISHED)
            .map(polished)
            .collect::<Result<_, PlanError>>()?;
    }
    let quickest = cuts.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(quickest.map(|cut| cut.sweeps).unwrap_or_default())
}
