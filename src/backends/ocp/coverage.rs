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
use crate::optimise::editable_path::EditablePath;
use crate::optimise::layouts::{self, plain_or};
use crate::optimise::retour::tour_again;
use crate::optimise::{Candidates, Measured, Next, Schedule};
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

fn optimised(task: &Task, blank: &CoverageGrid) -> Result<Measured, PlanError> {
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

fn improve<'a>(
    optimiser: &Optimiser<'a>,
    blank: &CoverageGrid,
    mut cheapest: EditablePath<'a>,
) -> Result<Candidates<'a>, PlanError> {
    let task = &optimiser.task;
    let mut found = Candidates::new(task, cheapest.measured(task));
    // A round that was turned down says nothing new of the penalty.
    let mut was_kept = true;
    found.meet_target(Schedule::DESCENT.exactly(rounds(task)), |round, found| {
        cheapest.penalties.unseen_area *= if was_kept { round.factor } else { 1.0 };
        let (route, penalties) = (&found.latest().route, cheapest.penalties);
        let rerouted = tour_again(task, blank.clone(), route, penalties, round.number)?;
        let path = descend(optimiser, blank, rerouted, penalties)?;
        was_kept = path.cost() < cheapest.cost();
        if was_kept {
            found.add(path.measured(task));
            cheapest = path;
        }
        Ok(Next::Continue)
    })?;
    Ok(found.merged(cheapest.meet_target(task)?))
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
