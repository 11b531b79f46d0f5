//! Gives each vehicle the places that are nearest by safe path to a centre of its own, and plans each
//! region by itself. One vehicle's sweep of the whole says how much work each place is.

mod diagram;

use super::area::sweep_part;
use super::balance::Cut;
use crate::PlanError;
use crate::backends::Sweeper;
use crate::route::Track;
use crate::solvers::Task;
use crate::world::{Network, Site};
use diagram::{Diagram, Workload};
use rayon::prelude::*;

/// The regions are planned at most so often, each time with what the last has shown.
pub const MOST_PLANS: usize = 3;
/// The last vehicle finishes with the rest if it takes at most this many times the mean.
const TOGETHER: f64 = 1.02;
/// No balancing saves more than this share of the cost, beyond that of the unevenness itself.
const MOST_GAIN: f64 = 0.03;
/// About so many centres are tried in all, in at most so many diagrams.
const CENTRES_TRIED: usize = 18;
const MOST_DIAGRAMS: usize = 6;

/// It gives up early if it will evidently cost more than `to_beat`.
pub fn cut(
    task: &Task,
    sweeper: &dyn Sweeper,
    whole: &Track,
    vehicles: &[Site],
    to_beat: f64,
) -> Result<Cut, PlanError> {
    let network = Network::new(task.site)?;
    let workload = Workload::new(&network, whole, vehicles);
    let count = (CENTRES_TRIED / vehicles.len()).clamp(1, MOST_DIAGRAMS);
    let settled = |index| Diagram::settled(&workload, index as f64 / count as f64, task.budget);
    let mut diagrams: Vec<_> = (0..count).into_par_iter().map(settled).collect::<Result<_, _>>()?;
    diagrams.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    let mut diagram = diagrams.swap_remove(0);

    let mut best = Cut::none();
    for round in 0..MOST_PLANS {
        if round > 0 && task.budget.is_spent() {
            break;
        }
        diagram.even_out(task.settings.seed + round as u64, task.budget)?;
        if crate::knob("DBG", 0.0) > 0.0 {
            eprintln!("{:.2} expect {:?}", task.budget.elapsed(), diagram.times);
        }
        let regions = diagram.regions(task.site);
        let plan =
            |(site, region): (&Site, _)| sweep_part(site, site.target_in(region), task, sweeper);
        let sweeps = vehicles.par_iter().zip(&regions).map(plan).collect::<Result<_, _>>()?;
        let cut = Cut { regions, ..Cut::of(sweeps, task.site) };
        let times: Vec<_> =
            cut.sweeps.iter().map(|sweep| sweep.duration(&task.site.motion)).collect();
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        if crate::knob("DBG", 0.0) > 0.0 {
            eprintln!("{:.2} got {:?}", task.budget.elapsed(), times);
        }
        if cut.cost < best.cost {
            best = cut;
        }
        let is_hopeless = super::cost_of(&[mean]) * (1.0 - MOST_GAIN) > to_beat;
        if is_hopeless || times.iter().all(|&time| time <= TOGETHER * mean) {
            break;
        }
        diagram.learn(&times);
    }
    Ok(best)
}
