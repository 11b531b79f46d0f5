//! Shares the work among vehicles, in the three ways of Ibrahim, Rego and Busvelle (2025).
//! Routes are not deconflicted in time.

mod area;
mod path;
mod polish;
mod tree;

use super::Track;
use crate::backends::{self, Task};
use crate::progress::Budget;
use crate::world::Site;
use crate::{Backend, PlanError, Split};
use rayon::prelude::*;

/// A vehicle is not sent out for less than this many sensor radii of work.
const LEAST_WORK: f64 = 4.0;
const MOST_ROUNDS: u8 = 10;
/// Finishing times within this share of each other count as equal.
const TOLERANCE: f64 = 0.01;

/// A sweep for each of `vehicles`, and the backend that made them.
pub fn share(task: &Task, vehicles: &[Site]) -> Result<(Backend, Vec<Track>), PlanError> {
    if task.settings.split == Split::Area && vehicles.len() > 1 {
        return area::plan_parts(task, vehicles);
    }
    // Between them the vehicles have this much time, of which some goes on getting there.
    let fleet_time = |seconds: f64| seconds * (1.0 + 0.85 * (vehicles.len() - 1) as f64);
    let whole = Task { time_limit: task.time_limit.map(fleet_time), ..*task };
    let (backend, sweeper) = backends::select(&whole);
    let sweep = sweeper.sweep(&whole)?;
    if vehicles.len() == 1 {
        return Ok((backend, vec![sweep]));
    }

    let work = crate::geometry::length(&sweep.points) / (LEAST_WORK * task.site.radius);
    let (busy, idle) = vehicles.split_at((work as usize).clamp(1, vehicles.len()));
    let cutters: &[Cutter] = match task.settings.split {
        Split::Tree => &[tree::cut],
        Split::Path | Split::Area => &[path::cut],
        Split::Auto => &[tree::cut, path::cut],
    };
    let cuts = cutters.par_iter().map(|&cutter| balanced(cutter, &sweep, busy, task.budget));
    let cuts: Vec<_> = cuts.collect::<Result<_, _>>()?;
    let mut sweeps =
        cuts.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|cut| cut.1).unwrap_or_default();
    if matches!(backend, Backend::Tsp | Backend::Ocp) && !task.is_search() {
        sweeps = polish::trim_overlap(task, busy, sweeps);
    }
    sweeps.extend(idle.iter().map(Site::direct));
    Ok((backend, sweeps))
}

/// Cuts a route into parts that take given shares of its time. Gives each part its vehicle, by
/// number, and that vehicle's sweep.
type Cutter = fn(&Track, &[f64], &[Site]) -> Vec<(usize, Track)>;

/// Adjusts the shares until the vehicles finish together, transits included. Gives the time at which
/// the last finishes, and the sweeps.
fn balanced(
    cutter: Cutter,
    sweep: &Track,
    vehicles: &[Site],
    budget: &Budget,
) -> Result<(f64, Vec<Track>), PlanError> {
    let (motion, count) = (&vehicles[0].motion, vehicles.len() as f64);
    let (whole, mut shares) = (sweep.duration(motion), vec![1.0 / count; vehicles.len()]);
    let mut best = (f64::INFINITY, Vec::new());
    for round in 0..MOST_ROUNDS {
        budget.check()?;
        let (chosen, sweeps): (Vec<_>, Vec<_>) =
            cutter(sweep, &shares, vehicles).into_iter().unzip();
        let times: Vec<_> = sweeps.iter().map(|sweep| sweep.duration(motion)).collect();
        let (latest, mean) =
            (times.iter().copied().fold(0.0, f64::max), times.iter().sum::<f64>() / count);
        if latest < best.0 {
            best = (latest, by_vehicle(sweeps, &chosen));
        }
        if latest <= mean * (1.0 + TOLERANCE) {
            break;
        }
        // Moving a cut changes the transits too, so the steps shrink to let it settle.
        let rate = 0.9 / (1.0 + f64::from(round) / 6.0) / whole;
        shares
            .iter_mut()
            .zip(times)
            .for_each(|(share, time)| *share = (*share + rate * (mean - time)).max(0.0));
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
    }
    Ok(best)
}

/// `work`, with the way there from the vehicle's home and on to its finish.
fn with_transits(vehicle: &Site, work: &Track) -> Track {
    let mut sweep = Track::from(vec![vehicle.home]);
    if work.points.len() > 1 {
        sweep.extend(
            vehicle.path_within(vehicle.home, work.points[0], f64::INFINITY).into_iter().flatten(),
        );
        sweep.append(work);
    }
    vehicle.completed(sweep)
}

/// For each part, a vehicle of its own. The part that is farthest from any vehicle chooses first.
fn assign(vehicles: &[Site], distance: impl Fn(usize, &Site) -> f64) -> Vec<usize> {
    let distances: Vec<Vec<_>> = (0..vehicles.len())
        .map(|part| vehicles.iter().map(|vehicle| distance(part, vehicle)).collect())
        .collect();
    let nearest = |part: usize| distances[part].iter().copied().fold(f64::MAX, f64::min);
    let (mut parts, mut chosen): (Vec<_>, _) =
        ((0..vehicles.len()).collect(), vec![0; vehicles.len()]);
    parts.sort_by(|&a, &b| nearest(b).total_cmp(&nearest(a)));
    let mut free: Vec<_> = (0..vehicles.len()).collect();
    for part in parts {
        free.sort_by(|&a, &b| distances[part][b].total_cmp(&distances[part][a]).then(b.cmp(&a)));
        chosen[part] = free.pop().unwrap_or(0);
    }
    chosen
}

/// `sweeps`, which are in the order of the parts, in the order of their vehicles.
fn by_vehicle(sweeps: Vec<Track>, chosen: &[usize]) -> Vec<Track> {
    let mut paired: Vec<_> = chosen.iter().zip(sweeps).collect();
    paired.sort_by_key(|pair| pair.0);
    paired.into_iter().map(|pair| pair.1).collect()
}
