//! Gives each vehicle the places that are nearest by safe path to a centre of its own, and plans
//! each region by itself. One vehicle's sweep of the whole says how much work each place is.

mod diagram;

use super::area::sweep_part;
use super::balance::{Cut, with_turns};
use crate::backends::Sweeper;
use crate::optimise::Models;
use crate::route::Track;
use crate::task::Task;
use crate::world::{Network, Site};
use crate::{PlanError, Split};
use diagram::{Diagram, Workload};
use rayon::prelude::*;

/// Regions that are uneven are planned again with what they have shown, so often in all. Past
/// the usual number, that goes on only while the best is not even enough.
const FEWEST_PLANS: usize = 2;
const USUAL_PLANS: usize = 6;
const MOST_PLANS: usize = 14;
/// Planning and polishing them takes about so many times as long as one vehicle's sweep.
pub const REGIONS_SLOWNESS: f64 = 4.0;
/// A plan's times are partly chance, so less and less of them is believed.
const ROUNDS_TO_HALVE: f64 = 2.0;
/// The last vehicle finishes with the rest if it takes at most this many times the mean.
const TOGETHER: f64 = 1.03;
/// Centres are moved while it is expected to take more than this.
const EVEN_AT_FIRST: f64 = 1.015;
const EVEN_LATER: f64 = 1.05;
/// Balancing saves no more than this share of the cost, beyond that of the unevenness itself.
const MOST_GAIN: f64 = 0.005;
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
    polished: impl Fn(Vec<Track>) -> Result<Cut, PlanError>,
) -> Result<Cut, PlanError> {
    let network = Network::new(task.site)?;
    let workload = Workload::new(&network, whole, vehicles);
    let count = (CENTRES_TRIED / vehicles.len()).clamp(1, MOST_DIAGRAMS);
    let settled = |index| Diagram::settled(&workload, index as f64 / count as f64, task.budget);
    let mut diagrams: Vec<_> = (0..count).into_par_iter().map(settled).collect::<Result<_, _>>()?;
    diagrams.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    let mut diagram = diagrams.swap_remove(0);

    let vehicles: Vec<_> = vehicles.iter().map(|site| site.as_part_of(task.site)).collect();
    let mut best = Cut::none();
    for round in 0..most_plans(task, sweeper) {
        if round > 0 && task.budget.is_spent() || round >= USUAL_PLANS && best.is_even(task) {
            break;
        }
        // A centre that moves makes what was learnt of its region less true.
        let most = if round == 0 { EVEN_AT_FIRST } else { EVEN_LATER };
        diagram.even_out(most, task.settings.seed + round as u64, task.budget)?;
        let regions = diagram.regions(task.site);
        let plan =
            |(site, region): (&Site, _)| sweep_part(site, site.target_in(region), task, sweeper);
        let sweeps = vehicles.par_iter().zip(&regions).map(plan).collect::<Result<_, _>>()?;
        let cut = Cut { regions, ..polished(sweeps)? };
        let times: Vec<_> =
            cut.sweeps.iter().map(|sweep| sweep.duration(&task.site.motion)).collect();
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        let in_all: f64 = cut.sweeps.iter().map(|sweep| with_turns(sweep, task)).sum();
        let if_even = super::cost_of(&[in_all / times.len() as f64]);
        // A plan that was cut short may have left much undone.
        if cut.cost < best.cost && (round == 0 || !task.budget.was_cut_short()) {
            best = cut;
        }
        let is_hopeless = if_even * (1.0 - MOST_GAIN) > to_beat;
        if is_hopeless || times.iter().all(|&time| time <= TOGETHER * mean) {
            break;
        }
        diagram.learn(&times, 1.0 / (1.0 + round as f64 / ROUNDS_TO_HALVE));
    }
    Ok(best)
}

/// By the size of the job and not by the clock, so that plans repeat.
fn most_plans(task: &Task, sweeper: &dyn Sweeper) -> usize {
    let seconds = REGIONS_SLOWNESS * sweeper.capabilities().seconds(task);
    match task.settings.split {
        Split::Voronoi if !Models::of(task.site).is_rigid() => {
            ((task.settings.planning_time / seconds) as usize).clamp(FEWEST_PLANS, MOST_PLANS)
        }
        _ => FEWEST_PLANS,
    }
}
