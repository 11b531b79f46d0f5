//! Shares the work among vehicles, in the three ways of Ibrahim, Rego and Busvelle (2025) or by a
//! Voronoi diagram, and times them so that they keep apart.

mod area;
mod assignment;
mod balance;
mod path;
mod polish;
pub mod separation;
mod tree;
mod voronoi;

use crate::backends::{self, Capabilities, Sweeper};
use crate::geometry::length;
use crate::motion;
use crate::optimise::{Models, search};
use crate::route::Track;
use crate::task::{Effort, Task};
use crate::world::Site;
use crate::{PlanError, Split};
pub use balance::cost_of;
use balance::{Cut, Cutter, balanced};
use geo::MultiPolygon;
use rayon::prelude::*;
pub use voronoi::REGIONS_SLOWNESS;

/// A vehicle is not sent out for less than this many sensor radii of work.
const LEAST_WORK: f64 = 4.0;
/// The share of its time that each further vehicle adds. The rest goes on getting there.
const WORKING_SHARE: f64 = 0.85;

const CUTS_POLISHED: usize = 2;

pub struct Shares {
    /// One for each vehicle.
    pub sweeps: Vec<Track>,
    /// One for each vehicle that has work, if the split is by regions.
    pub regions: Vec<MultiPolygon>,
    pub made_by: Capabilities,
}

pub fn share(task: &Task, vehicles: &[Site]) -> Result<Shares, PlanError> {
    if task.settings.split == Split::Area && vehicles.len() > 1 {
        return area::plan_parts(task, vehicles);
    }
    let fleet_time = |seconds: f64| seconds * (1.0 + WORKING_SHARE * (vehicles.len() - 1) as f64);
    let as_one = task.site.within(task.site.time_limit.map(fleet_time));
    let whole = task.on(&as_one);
    let sweeper = backends::select(&whole);
    let (sweep, made_by) = (sweeper.sweep(&whole)?, sweeper.capabilities());
    if vehicles.len() == 1 {
        return Ok(Shares { sweeps: vec![sweep], regions: Vec::new(), made_by });
    }

    let has_work = sweep.points != Track::direct(task.site).points;
    let work = length(&sweep.points) / (LEAST_WORK * task.site.scale);
    let needed = if has_work { (work as usize).clamp(1, vehicles.len()) } else { 0 };
    let (busy, idle) = vehicles.split_at(needed);
    let Cut { mut sweeps, regions, .. } =
        if has_work { quickest_cut(task, sweeper, &sweep, busy)? } else { Cut::none() };
    for site in idle {
        sweeps.push(motion::direct(&task.on(site))?);
    }
    Ok(Shares { sweeps, regions, made_by })
}

fn quickest_cut(
    task: &Task,
    sweeper: &dyn Sweeper,
    sweep: &Track,
    vehicles: &[Site],
) -> Result<Cut, PlanError> {
    let (split, made_by) = (task.settings.split, sweeper.capabilities());
    let cutters: &[Cutter] = match split {
        Split::Voronoi => &[],
        Split::Tree => &[tree::cut],
        // A loop that is pinched off would leave a room half done.
        Split::Auto if !made_by.goes_room_by_room() => &[tree::cut, path::cut, path::cut_near_home],
        Split::Auto | Split::Path | Split::Area => &[path::cut, path::cut_near_home],
    };
    let cuts = cutters.par_iter().map(|&cutter| balanced(cutter, sweep, vehicles, task.budget));
    let mut cuts: Vec<_> = cuts.collect::<Result<_, _>>()?;
    let (may_reorder, is_rigid) = (!made_by.goes_room_by_room(), Models::of(task.site).is_rigid());
    // Cuts cost a rigid route some of what it saw.
    let may_polish = made_by.meets_target && !search::is_needed(task) && (may_reorder || is_rigid);
    let polished = |sweeps: Vec<Track>| {
        let drivable = |(site, sweep)| motion::drivable(&task.on(site), sweep);
        let sweeps = vehicles.iter().zip(sweeps).map(drivable).collect::<Result<_, _>>()?;
        match may_polish {
            true => polish::polished(task, vehicles, sweeps, may_reorder),
            false => Ok(Cut::of(sweeps, task)),
        }
    };
    cuts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let best_few = cuts.into_par_iter().take(CUTS_POLISHED);
    cuts = best_few.map(|cut| polished(cut.sweeps)).collect::<Result<_, PlanError>>()?;
    if split == Split::Voronoi || split == Split::Auto && has_time_for_regions(task, made_by) {
        let to_beat = cuts.iter().map(|cut| cut.cost).fold(f64::INFINITY, f64::min);
        cuts.push(voronoi::cut(task, sweeper, sweep, vehicles, to_beat, polished)?);
    }
    Ok(cuts.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap_or_else(Cut::none))
}

/// Regions are planned anew, several times. A search is not judged by its time, and a forecast has
/// many plans made already, and a rigid route is too slow to plan so often.
fn has_time_for_regions(task: &Task, made_by: Capabilities) -> bool {
    let seconds = REGIONS_SLOWNESS * made_by.seconds(task);
    let is_timed_simply = !task.is_search() && !task.site.motion.varies();
    is_timed_simply
        && !Models::of(task.site).is_rigid()
        && !matches!(made_by.effort, Effort::Quick)
        && seconds <= task.settings.planning_time
}
