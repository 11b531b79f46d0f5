//! The quickest route that meets the coverage target with a disc sensor.
//!
//! Descent cannot change the order in which places are visited, so rounds of it alternate with
//! discrete moves: idle stretches are dropped, the rest are toured again, and gaps get detours.

use super::profile::Profile;
use super::trajectory::{Optimiser, Terms};
use crate::PlanError;
use crate::backends::draft::{Draft, Finished, Prices};
use crate::backends::tour::Effort;
use crate::backends::{Task, tsp};
use crate::geometry::{Point, Segment, segments, turning};
use crate::measure::Tally;
use crate::progress::Stage;
use rayon::prelude::*;

/// Rounds are fewer on larger jobs, to keep to about this much `Site::work` in all.
const ROUND_WORK: f64 = 14_000.0;
/// The widths of the disc's edge, in radii, and the evaluations spent on each.
const STAGES: [(f64, usize); 2] = [(0.13, 16), (0.06, 16)];
/// A piece of route is idle if it alone sees less than this share of its swath.
const IDLE_YIELD: f64 = 0.4;

pub fn quickest(task: &Task) -> Result<Vec<Point>, PlanError> {
    let blank = tsp::blank_tally(task);
    let (warm, optimiser) = rayon::join(|| tsp::layouts(task, &blank), || Optimiser::new(task));
    let work = task.site.work();
    // A small job has little left to gain after a few rounds.
    let rounds = ((ROUND_WORK / work).min(work / 30.0) as usize).clamp(3, 8);
    // Shaping for a turn radius would undo the fine work of later rounds.
    let rounds = if task.settings.turn_radius > 0.0 { 3 } else { rounds };
    let improve = |start: Finished| improve(&optimiser, &blank, start, rounds);
    let results: Vec<_> = warm?.into_par_iter().take(2).map(improve).collect::<Result<_, _>>()?;
    Ok(results.into_iter().min_by(Finished::compare).map(|best| best.route).unwrap_or_default())
}

fn improve(
    optimiser: &Optimiser,
    blank: &Tally,
    warm: Finished,
    rounds: usize,
) -> Result<Finished, PlanError> {
    let task = &optimiser.task;
    let Task { site, budget, .. } = *task;
    // A few metres are not worth breaking up the tour's lanes for.
    let most_turning = turning(&warm.route) * 1.03 + 2.0 * std::f64::consts::PI;
    let (mut route, mut prices, mut best) = (warm.route.clone(), warm.prices, warm);
    let (mut cheapest, mut radian): (Option<Draft>, _) = (None, prices.radian);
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
        let (latest, missed) = Finished::new(task, draft.points(), prices);
        if turning(&latest.route) > most_turning {
            radian = 3.0 * radian.max(0.1 * site.radius);
            continue;
        }
        route = latest.route.clone();
        best.keep_better(latest);

        prices.unseen_area *=
            ((missed + 1e-3) / (task.allowed_miss() + 1e-4)).powf(0.7).clamp(0.6, 1.5);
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
    let stages = STAGES.map(|(edge, evaluations)| (Profile::disc(edge), evaluations));
    let terms = Terms {
        price: (prices.unseen_area * site.radius).min(100.0),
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
    site.path_through(
        &tsp::order(site, (site.home, site.finish), &strokes, radian, effort, budget)?,
        budget,
    )
}

/// The route in pieces of about a swath's width, without the idle ones.
fn productive_pieces(mut tally: Tally, route: &[Point]) -> Vec<Segment> {
    let (mut pieces, width) = (Vec::new(), 2.0 * tally.radius);
    for segment in segments(route) {
        // The tour has little to gain in the middle of a long lane.
        let parts = (segment.length() / width).ceil().min(24.0);
        let at = |part: usize| {
            if part as f64 == parts { segment.to } else { segment.at(part as f64 / parts) }
        };
        pieces.extend((0..parts as usize).map(|part| [at(part), at(part + 1)]));
    }
    pieces.iter().for_each(|piece| tally.add(piece));
    // The idlest go first, so that of two that share their work the busier stays.
    for least_yield in [IDLE_YIELD / 8.0, IDLE_YIELD] {
        pieces.retain(|piece| {
            let unseen = tally.unseen_area();
            tally.remove(piece);
            let swath = width * (piece[1] - piece[0]).norm().max(0.15 * width);
            let is_busy = tally.unseen_area() - unseen >= least_yield * swath;
            if is_busy {
                tally.add(piece);
            }
            is_busy
        });
    }
    pieces.into_iter().map(|[from, to]| Segment::new(from, to)).collect()
}
