//! Whole routes made of strokes: chosen to follow the shape of the place, put in the quickest
//! order, then trimmed and bent until they just meet the coverage target.

use super::draft::{Draft, Finished, Prices};
use super::ordering::Ordering;
use super::plain::{self, Plain};
use super::strokes::{Style, strokes};
use super::tour::Effort;
use super::{Task, direction};
use crate::PlanError;
use crate::geometry::{Point, turning};
use crate::measure::Tally;
use crate::progress::Stage;
use crate::route::{Track, fit};
use rayon::prelude::*;
use std::f64::consts::FRAC_PI_2;

/// For the default target, and at most. Edits leave gaps between the samples, so a stricter target
/// needs more.
const TALLY_ROWS_PER_RADIUS: f64 = 6.0;
const MOST_TALLY_ROWS: f64 = 10.0;
/// Above this coverage even those gaps count, and so much overlap closes them.
const THOROUGH_COVERAGE: f64 = 99.9;
const THOROUGH_OVERLAP: f64 = 0.012;
/// The first guess, for the default target, at the least share of its swath that a metre must add.
const FIRST_YIELD: f64 = 0.09;
/// A lane for a strip must add this many times as much, since it has to be got to as well.
const STRIP_PREMIUM: f64 = 1.7;
/// Small jobs try more styles, up to this much work in all. See `Site::work`.
const LAYOUT_WORK: f64 = 2000.0;
/// So many of them are finished, on jobs of up to this much work, and otherwise just one.
const FINISHED: usize = 2;
const MOST_WORK_TWICE: f64 = 20_000.0;
/// Of the whole job's work.
const SMALL_PART: f64 = 0.75;
/// Plain lanes are chosen at up to this many times the cost, with so many sensor radii a waypoint, and
/// so much more for each turn: plain lanes across a narrow arm are not what an operator would draw.
const TURN_BURDEN: f64 = 1.0;
const PLAIN_PREMIUM: f64 = 1.02;
const WAYPOINT_BURDEN: f64 = 0.4;
/// In the order tried. Their angles are from the lane direction.
const STYLES: [Style; 6] = [
    style(0.0, 0.4, false, 0.2),
    style(0.0, 0.12, true, 0.2),
    style(0.0, 0.4, true, 0.32),
    style(0.0, 0.12, false, 0.32),
    style(FRAC_PI_2, 0.4, false, 0.2),
    style(FRAC_PI_2, 0.12, true, 0.2),
];

const fn style(angle: f64, other_directions: f64, from_left: bool, least_yield: f64) -> Style {
    Style { angle, other_directions, from_left, least_yield, strip_yield: least_yield }
}

pub fn blank_tally(task: &Task) -> Tally {
    let angle = direction::lane_angle(task.site, task.settings);
    let overlap = if task.settings.coverage > THOROUGH_COVERAGE { THOROUGH_OVERLAP } else { 0.0 };
    let rows = (TALLY_ROWS_PER_RADIUS * task.strictness().max(1.0).cbrt()).min(MOST_TALLY_ROWS);
    Tally::new(task.site, angle, rows)
        .with_half_width(task.site.footprint.half_width() * (1.0 - overlap))
}

/// Plain lanes or the best layout, or as much as the time limit allows.
pub fn toured(task: &Task) -> Result<Track, PlanError> {
    let tour = plain_or(task, |blank| finished(task, blank))?.into();
    match task.time_limit.filter(|_| !task.site.is_weighted()) {
        Some(seconds) => plain::or_sooner(task, fit(task.site, tour, seconds), seconds),
        None => Ok(tour),
    }
}

/// Plain lanes where they are evidently best or nearly as quick, and otherwise what `freely` gives.
pub fn plain_or(
    task: &Task,
    freely: impl FnOnce(&Tally) -> Result<Finished, PlanError>,
) -> Result<Vec<Point>, PlanError> {
    let direct = Track::direct(task.site).points;
    if task.gauge.missed_percent(&direct) <= task.allowed_miss() {
        return Ok(direct);
    }
    let plain = match plain::best(task, || blank_tally(task))? {
        Some(Plain { finished, is_evident: true }) => return Ok(finished.route),
        other => other.map(|plain| plain.finished),
    };
    let free = freely(&blank_tally(task))?;
    let burden = |finished: &Finished| {
        let turning = TURN_BURDEN * finished.prices.radian * turning(&finished.route);
        finished.travel + turning + WAYPOINT_BURDEN * task.site.scale * finished.route.len() as f64
    };
    let is_nearly_as_quick =
        |plain: &Finished| free.shortfall > 0.0 || burden(plain) <= PLAIN_PREMIUM * burden(&free);
    Ok(plain.filter(is_nearly_as_quick).unwrap_or(free).route)
}

/// The best route that the most promising layouts lead to.
pub fn finished(task: &Task, blank: &Tally) -> Result<Finished, PlanError> {
    best_of(promising(task, blank)?, |mut draft| draft.meet_target(task))
}

pub fn best_of<'a>(
    drafts: Vec<Draft<'a>>,
    finish: impl Fn(Draft<'a>) -> Result<Finished, PlanError> + Send + Sync,
) -> Result<Finished, PlanError> {
    let mut routes: Vec<_> = drafts.into_par_iter().map(finish).collect::<Result<_, _>>()?;
    routes.sort_by(Finished::compare);
    Ok(routes.swap_remove(0))
}

/// Rough drafts in the best few styles.
pub fn promising<'a>(task: &Task<'a>, blank: &Tally) -> Result<Vec<Draft<'a>>, PlanError> {
    let rough = |style| rough_draft(task, blank, style);
    let mut drafts: Vec<_> = styles(task).into_par_iter().map(rough).collect::<Result<_, _>>()?;
    drafts.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    // The cores are busy with the other parts, so a second would take as long again.
    let is_a_small_part =
        task.site.whole_work.is_some_and(|whole| task.site.work() < SMALL_PART * whole);
    drafts.truncate(if is_a_small_part { 1 } else { FINISHED });
    Ok(drafts)
}

fn rough_draft<'a>(task: &Task<'a>, blank: &Tally, style: Style) -> Result<Draft<'a>, PlanError> {
    let Task { site, settings, budget, .. } = *task;
    let strokes = strokes(site, blank, style, task.spare_area(), budget)?;
    budget.advance(Stage::Routing, 0.4)?;

    let prices = Prices::new(site.scale, settings.turn_cost, first_yield(task));
    let kicks = 100 + strokes.len() / 2;
    let effort = Effort { starts: 1, kicks, seed: settings.seed, keep_order: false };
    let stops = Ordering::new(site, prices.radian).solve(&strokes, effort, budget)?;

    let mut draft = Draft::new(site, blank.clone(), &site.path_through(&stops, budget)?, prices);
    budget.enter(Stage::Improving)?;
    draft.tidy(budget);
    Ok(draft)
}

fn first_yield(task: &Task) -> f64 {
    FIRST_YIELD / task.strictness().sqrt()
}

pub fn styles(task: &Task) -> Vec<Style> {
    let angle = direction::lane_angle(task.site, task.settings);
    let strip_yield = STRIP_PREMIUM * first_yield(task);
    let aligned = |style: &Style| match task.settings.angle {
        Some(_) => Style { angle, other_directions: Style::ONE_DIRECTION, strip_yield, ..*style },
        None => Style { angle: angle + style.angle, strip_yield, ..*style },
    };
    let work = task.site.whole_work.unwrap_or_else(|| task.site.work());
    let fewest = if work <= MOST_WORK_TWICE { FINISHED } else { 1 };
    STYLES.iter().take(fewest.max((LAYOUT_WORK / work) as usize)).map(aligned).collect()
}
