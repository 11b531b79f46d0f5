//! The quickest route that meets the coverage target with a disc sensor.
//!
//! Descent cannot change the order in which places are visited, so rounds of it alternate with
//! discrete moves: idle stretches are dropped, the rest are toured again, and gaps get detours.

use super::profile::Profile;
use super::trajectory::{Descent, Optimiser, Terms};
use crate::PlanError;
use crate::geometry::Point;
use crate::measure::CoverageGrid;
use crate::optimise::Penalties;
use crate::optimise::editable_path::{EditablePath, Finished};
use crate::optimise::layouts::{self, plain_or};
use crate::optimise::retour::tour_again;
use crate::progress::Stage;
use crate::task::Task;

/// Rounds are fewer on larger jobs, to keep to about this much `Site::work` in all.
const ROUND_WORK: f64 = 12_000.0;
/// A small job has little left to gain after a few rounds, so it gets one for this much work.
const WORK_PER_ROUND: f64 = 30.0;
const FEWEST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 6;
/// The widths of the disc's edge in radii, from soft to sharp, and the evaluations spent on each.
const EDGES: [f64; 2] = [0.12, 0.07];
const EVALUATIONS: usize = 11;
/// A soft edge makes gaps look larger, so the descent pays only this share of their penalty.
const SOFT_DISCOUNT: f64 = 0.75;
/// Radii of travel for a square radius missed. Dearer gaps would overpower the obstacle penalty.
const HIGHEST_PENALTY: f64 = 100.0;

pub fn quickest(task: &Task) -> Result<Vec<Point>, PlanError> {
    plain_or(task, |blank| optimised(task, blank))
}

fn optimised(task: &Task, blank: &CoverageGrid) -> Result<Finished, PlanError> {
    // A course for a turn radius takes only the lanes, and none of the fine work.
    if task.site.turn_radius > 0.0 {
        return layouts::finished(task, blank);
    }
    let (paths, optimiser) =
        rayon::join(|| layouts::promising(task, blank), || Optimiser::new(task));
    layouts::best_of(paths?, |path| improve(&optimiser, blank, path))
}

fn rounds(task: &Task) -> usize {
    let work = task.site.work();
    ((ROUND_WORK / work).min(work / WORK_PER_ROUND) as usize).clamp(FEWEST_ROUNDS, MOST_ROUNDS)
}

/// The factor on the gap penalty that brings the miss towards what is allowed, without overshoot.
fn penalty_change(missed: f64, allowed: f64) -> f64 {
    const DAMPING: f64 = 0.7;
    ((missed + 1e-3) / (allowed + 1e-4)).powf(DAMPING).clamp(0.6, 2.0)
}

fn improve<'a>(
    optimiser: &Optimiser<'a>,
    blank: &CoverageGrid,
    mut cheapest: EditablePath<'a>,
) -> Result<Finished, PlanError> {
    let task = &optimiser.task;
    let mut latest = Finished::new(task, cheapest.points(), cheapest.penalties);
    let mut best = latest.clone();
    let mut change = penalty_change(latest.missed, task.allowed_miss());
    let rounds = rounds(task);
    for round in 0..rounds {
        task.budget.advance(Stage::Improving, 0.3 + 0.7 * round as f64 / rounds as f64)?;
        if task.budget.is_spent() {
            break;
        }
        cheapest.penalties.unseen_area *= std::mem::replace(&mut change, 1.0);
        let rerouted = tour_again(task, blank.clone(), &latest.route, cheapest.penalties, round)?;
        let path = descend(optimiser, blank, rerouted, cheapest.penalties)?;
        if path.cost() < cheapest.cost() {
            latest = Finished::new(task, path.points(), path.penalties);
            change = penalty_change(latest.missed, task.allowed_miss());
            best.keep_better(latest.clone());
            cheapest = path;
        }
    }
    best.keep_better(cheapest.meet_target(task)?);
    Ok(best)
}

fn descend<'a>(
    optimiser: &Optimiser<'a>,
    blank: &CoverageGrid,
    route: Vec<Point>,
    penalties: Penalties,
) -> Result<EditablePath<'a>, PlanError> {
    let Task { site, budget, .. } = optimiser.task;
    let stages =
        EDGES.map(|edge| Descent { profile: Profile::disc(edge), evaluations: EVALUATIONS });
    let terms = Terms {
        penalty: (SOFT_DISCOUNT * penalties.unseen_area * site.scale).min(HIGHEST_PENALTY),
        free_paces: false,
        duration: None,
        straight_lanes: true,
    };
    let bent = optimiser.optimise(&optimiser.field, &route.into(), &stages, terms)?;
    let mut path = EditablePath::new(site, blank.clone(), &bent.points, penalties);
    path.tidy(budget);
    path.nudge(0.0, budget);
    path.drop_corners(budget);
    Ok(path)
}
