//! The quickest route that meets the coverage target with a disc sensor.
//!
//! Descent cannot change the order in which places are visited, so rounds of it alternate with
//! discrete moves: idle stretches are dropped, the rest are toured again, and gaps get detours.

use super::profile::Profile;
use super::trajectory::{Descent, Optimiser, Terms};
use crate::PlanError;
use crate::geometry::{Point, Segment, segments};
use crate::measure::Tally;
use crate::progress::Stage;
use crate::solvers::Task;
use crate::solvers::draft::{Draft, Finished, Prices};
use crate::solvers::layouts::{self, plain_or};
use crate::solvers::ordering::Ordering;
use crate::solvers::tour::Effort;

/// Rounds are fewer on larger jobs, to keep to about this much `Site::work` in all.
const ROUND_WORK: f64 = 12_000.0;
/// A small job has little left to gain after a few rounds, so it gets one for this much work.
const WORK_PER_ROUND: f64 = 30.0;
const FEWEST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 6;
/// The widths of the disc's edge in radii, from soft to sharp, and the evaluations spent on each.
const EDGES: [f64; 2] = [0.12, 0.07];
const EVALUATIONS: usize = 11;
/// A soft edge makes gaps look larger, so the descent pays only this share of their price.
const SOFT_DISCOUNT: f64 = 0.75;
/// Radii of travel for a square radius missed. Dearer gaps would overpower the obstacle penalty.
const HIGHEST_PRICE: f64 = 100.0;
/// The tour pays this many times the price of a turn, for the gap that a new one leaves beside it.
const TOUR_TURN_SURCHARGE: f64 = 1.15;
/// A piece of route is idle if it alone sees less than this share of its swath.
const IDLE_YIELD: f64 = 0.32;
/// In swath widths. Rounds take these lengths of piece in turn, and so cut in new places.
const PIECE_LENGTHS: [f64; 3] = [1.7, 2.3, 1.1];
/// A shorter piece must still see as much as one of this length.
const SHORTEST_PIECE: f64 = 0.15;
/// The tour has little to gain in the middle of a long lane.
const MOST_PIECES_OF_A_LANE: f64 = 24.0;
const PIECES_PER_KICK: usize = 10;

pub fn quickest(task: &Task) -> Result<Vec<Point>, PlanError> {
    plain_or(task, |blank| optimised(task, blank))
}

fn optimised(task: &Task, blank: &Tally) -> Result<Finished, PlanError> {
    // A course for a turn radius takes only the strokes, and none of the fine work.
    if task.site.turn_radius > 0.0 {
        return layouts::finished(task, blank);
    }
    let (drafts, optimiser) = rayon::join(|| layouts::promising(task, blank), || Optimiser::new(task));
    layouts::best_of(drafts?, |draft| improve(&optimiser, blank, draft))
}

fn rounds(task: &Task) -> usize {
    let work = task.site.work();
    ((ROUND_WORK / work).min(work / WORK_PER_ROUND) as usize).clamp(FEWEST_ROUNDS, MOST_ROUNDS)
}

/// The factor on the price of gaps that brings the miss towards what is allowed, without overshoot.
fn price_change(missed: f64, allowed: f64) -> f64 {
    const DAMPING: f64 = 0.7;
    ((missed + 1e-3) / (allowed + 1e-4)).powf(DAMPING).clamp(0.6, 2.0)
}

fn improve<'a>(optimiser: &Optimiser<'a>, blank: &Tally, mut cheapest: Draft<'a>) -> Result<Finished, PlanError> {
    let task = &optimiser.task;
    let mut latest = Finished::new(task, cheapest.points(), cheapest.prices);
    let mut best = latest.clone();
    let mut change = price_change(latest.missed, task.allowed_miss());
    let rounds = rounds(task);
    for round in 0..rounds {
        task.budget.advance(Stage::Improving, 0.3 + 0.7 * round as f64 / rounds as f64)?;
        if task.budget.is_spent() {
            break;
        }
        cheapest.prices.unseen_area *= std::mem::replace(&mut change, 1.0);
        let rerouted = tour_again(task, blank, &latest.route, cheapest.prices, round)?;
        let draft = descend(optimiser, blank, rerouted, cheapest.prices)?;
        if draft.cost() < cheapest.cost() {
    latest = Finished::new(task, draft.points(), draft.prices);
    change = price_change(latest.missed, task.allowed_miss());
    best.keep_better(latest.clone());
    cheapest = draft;
}
    }
    best.keep_better(cheapest.meet_target(task)?);
    Ok(best)
}

fn descend<'a>(
    optimiser: &Optimiser<'a>,
    blank: &Tally,
    route: Vec<Point>,
    prices: Prices,
) -> Result<Draft<'a>, PlanError> {
    let Task { site, budget, .. } = optimiser.task;
    let stages = EDGES.map(|edge| Descent { profile: Profile::disc(edge), evaluations: EVALUATIONS });
    let terms = Terms {
        price: (SOFT_DISCOUNT * prices.unseen_area * site.scale).min(HIGHEST_PRICE),
        free_paces: false,
        duration: None, straight_lanes: true,
    };
    let bent = optimiser.optimise(&optimiser.field, &route.into(), &stages, terms)?;
    let mut draft = Draft::new(site, blank.clone(), &bent.points, prices);
    draft.tidy(budget);
draft.nudge(0.0, budget);
draft.drop_corners(budget);
    Ok(draft)
}

fn tour_again(
    task: &Task,
    blank: &Tally,
    route: &[Point],
    prices: Prices,
    round: usize,
) -> Result<Vec<Point>, PlanError> {
    let Task { site, settings, budget, .. } = *task;
    let strokes = productive_pieces(blank.clone(), route, PIECE_LENGTHS[round % PIECE_LENGTHS.len()]);
    let seed = settings.seed + round as u64;
    let effort = Effort { starts: 1, kicks: strokes.len() / PIECES_PER_KICK, seed, keep_order: true };
    let ordering = Ordering::new(site, TOUR_TURN_SURCHARGE * prices.radian);
    site.path_through(&ordering.solve(&strokes, effort, budget)?, budget)
}

/// The route in short pieces, without the idle ones.
fn productive_pieces(mut tally: Tally, route: &[Point], swaths_long: f64) -> Vec<Segment> {
    let (mut pieces, width) = (Vec::new(), tally.footprint.lane_spacing());
    for segment in segments(route) {
        let parts = (segment.length() / (swaths_long * width)).ceil().min(MOST_PIECES_OF_A_LANE);
        let at = |part: usize| {
            if part as f64 == parts { segment.to } else { segment.at(part as f64 / parts) }
        };
        pieces.extend((0..parts as usize).map(|part| [at(part), at(part + 1)]));
    }
    pieces.iter().for_each(|piece| tally.add(piece));
    // The idlest go first, so that of two that share their work the busier stays.
    for least_yield in [IDLE_YIELD / 6.0, IDLE_YIELD] {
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
