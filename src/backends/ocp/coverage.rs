//! The quickest route that meets the coverage target with a disc sensor.
//!
//! Descent cannot change the order in which places are visited, so rounds of it alternate with
//! discrete moves: idle stretches are dropped, the rest are toured again, and gaps get detours.

use super::profile::Profile;
use super::trajectory::{Descent, Optimiser, Terms};
use crate::PlanError;
use crate::geometry::{Point, Segment, segments, turning};
use crate::measure::Tally;
use crate::progress::Stage;
use crate::solvers::Task;
use crate::solvers::draft::{Draft, Finished, Prices};
use crate::solvers::layouts::{layouts, plain_or};
use crate::solvers::ordering::Ordering;
use crate::solvers::tour::Effort;
use rayon::prelude::*;

/// Rounds are fewer on larger jobs, to keep to about this much `Site::work` in all.
const ROUND_WORK: f64 = 14_000.0;
/// A small job has little left to gain after a few rounds, so it gets one for this much work.
const WORK_PER_ROUND: f64 = 30.0;
const FEWEST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 8;
/// How many of the best layouts are improved.
const WARM_STARTS: usize = 2;
/// The widths of the disc's edge in radii, from soft to sharp, and the evaluations spent on each.
const EDGES: [f64; 2] = [0.13, 0.06];
const EVALUATIONS: usize = 16;
/// Radii of travel for a square radius missed. Dearer gaps would overpower the obstacle penalty.
const HIGHEST_PRICE: f64 = 100.0;
/// A few metres are not worth breaking up the tour's lanes for, so turning may grow only by this
/// factor and one whole turn.
const TURNING_GROWTH: f64 = 1.03;
/// A piece of route is idle if it alone sees less than this share of its swath.
const IDLE_YIELD: f64 = 0.4;
/// The tour has little to gain in the middle of a long lane.
const MOST_PIECES_OF_A_LANE: f64 = 24.0;
/// In swath widths. A shorter piece must still see as much as one of this length.
const SHORTEST_PIECE: f64 = 0.15;

pub fn quickest(task: &Task) -> Result<Vec<Point>, PlanError> {
    plain_or(task, |blank| optimised(task, blank))
}

fn optimised(task: &Task, blank: &Tally) -> Result<Finished, PlanError> {
    // A course for a turn radius takes only the strokes, and none of the fine work.
    if task.site.turn_radius > 0.0 {
        return Ok(layouts(task, blank)?.swap_remove(0));
    }
    let (warm, optimiser) = rayon::join(|| layouts(task, blank), || Optimiser::new(task));
    let improve = |start: Finished| improve(&optimiser, blank, start, rounds(task));
    let mut results: Vec<_> =
        warm?.into_par_iter().take(WARM_STARTS).map(improve).collect::<Result<_, _>>()?;
    results.sort_by(Finished::compare);
    Ok(results.swap_remove(0))
}

fn rounds(task: &Task) -> usize {
    let work = task.site.work();
    ((ROUND_WORK / work).min(work / WORK_PER_ROUND) as usize).clamp(FEWEST_ROUNDS, MOST_ROUNDS)
}

/// The factor on the price of gaps that brings the miss towards what is allowed, without overshoot.
fn price_change(missed: f64, allowed: f64) -> f64 {
    const DAMPING: f64 = 0.7;
    ((missed + 1e-3) / (allowed + 1e-4)).powf(DAMPING).clamp(0.6, 1.5)
}

fn improve(
    optimiser: &Optimiser,
    blank: &Tally,
    warm: Finished,
    rounds: usize,
) -> Result<Finished, PlanError> {
    let task = &optimiser.task;
    let Task { site, budget, .. } = *task;
    let most_turning = turning(&warm.route) * TURNING_GROWTH + std::f64::consts::TAU;
    let mut route = warm.route.clone();
    let mut prices = warm.prices;
    // What the tour pays for a turn. It rises whenever a round turns too much.
    let mut radian = prices.radian;
    let mut best = warm;
    let mut cheapest: Option<Draft> = None;
    for round in 0..rounds {
        budget.advance(Stage::Improving, 0.3 + 0.7 * round as f64 / rounds as f64)?;
        if budget.is_spent() {
            break;
        }
        let rerouted = match round + 1 < rounds {
            true => tour_again(task, blank, &route, radian, round)?,
            false => route.clone(),
        };
        let mut draft = descend(optimiser, blank, rerouted, prices)?;
        let latest = Finished::new(task, draft.points(), prices);
        if turning(&latest.route) > most_turning {
            radian = 3.0 * radian.max(0.1 * site.scale);
            continue;
        }
        route = latest.route.clone();
        prices.unseen_area *= price_change(latest.missed, task.allowed_miss());
        best.keep_better(latest);

        cheapest.iter_mut().chain([&mut draft]).for_each(|draft| draft.prices = prices);
        if cheapest.as_ref().is_none_or(|cheapest| draft.cost() < cheapest.cost()) {
            cheapest = Some(draft);
        }
    }
    if let Some(mut draft) = cheapest {
        best.keep_better(draft.meet_target(task)?);
    }
    Ok(best)
}

fn descend<'a>(
    optimiser: &Optimiser<'a>,
    blank: &Tally,
    route: Vec<Point>,
    prices: Prices,
) -> Result<Draft<'a>, PlanError> {
    let Task { site, budget, .. } = optimiser.task;
    let stages =
        EDGES.map(|edge| Descent { profile: Profile::disc(edge), evaluations: EVALUATIONS });
    let terms = Terms {
        price: (prices.unseen_area * site.scale).min(HIGHEST_PRICE),
        free_paces: false,
        duration: None,
    };
    let bent = optimiser.optimise(&optimiser.field, &route.into(), &stages, terms)?;
    let mut draft = Draft::new(site, blank.clone(), &bent.points, prices);
    draft.polish(budget);
    Ok(draft)
}

fn tour_again(
    task: &Task,
    blank: &Tally,
    route: &[Point],
    radian: f64,
    round: usize,
) -> Result<Vec<Point>, PlanError> {
    let Task { site, settings, budget, .. } = *task;
    let strokes = productive_pieces(blank.clone(), route);
    let seed = settings.seed + round as u64;
    let effort = Effort { starts: 1, kicks: strokes.len() / 4, seed, keep_order: true };
    site.path_through(&Ordering::new(site, radian).solve(&strokes, effort, budget)?, budget)
}

/// The route in pieces of about a swath's width, without the idle ones.
fn productive_pieces(mut tally: Tally, route: &[Point]) -> Vec<Segment> {
    let (mut pieces, width) = (Vec::new(), tally.footprint.lane_spacing());
    for segment in segments(route) {
        let parts = (segment.length() / width).ceil().min(MOST_PIECES_OF_A_LANE);
        let at = |part: usize| {
            if part as f64 == parts { segment.to } else { segment.at(part as f64 / parts) }
        };
        pieces.extend((0..parts as usize).map(|part| [at(part), at(part + 1)]));
    }
    pieces.iter().for_each(|piece| tally.add(piece));
    // The idlest go first, so that of two that share their work the busier stays.
    for least_yield in [IDLE_YIELD / 8.0, IDLE_YIELD] {
        pieces.retain(|piece| {
            let swath = width * (piece[1] - piece[0]).norm().max(SHORTEST_PIECE * width);
            let is_busy = tally.withdraw(piece) >= least_yield * swath;
            if is_busy {
                tally.add(piece);
            }
            is_busy
        });
    }
    pieces.into_iter().map(|[from, to]| Segment::new(from, to)).collect()
}
