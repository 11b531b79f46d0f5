//! Whole routes made of lanes: chosen to follow the shape of the place, put in the quickest
//! order, then trimmed and bent until they just meet the coverage target.

use super::Penalties;
use super::editable_path::EditablePath;
use super::plain::{self, Plain};
use super::{Candidates, Measured};
use crate::PlanError;
use crate::geometry::{Point, turning};
use crate::lanes::direction;
use crate::lanes::greedy::{Style, greedy_lanes};
use crate::measure::CoverageGrid;
use crate::order::Ordering;
use crate::order::tour::TourEffort;
use crate::progress::Stage;
use crate::route::{Track, fit};
use crate::task::Task;
use rayon::prelude::*;
use std::f64::consts::FRAC_PI_2;

/// For the default target, and at most. Edits leave gaps between the samples, so a stricter target
/// needs more.
const GRID_ROWS_PER_RADIUS: f64 = 6.0;
const MOST_GRID_ROWS: f64 = 10.0;
/// Above this coverage even those gaps count, and so much overlap closes them.
const THOROUGH_COVERAGE: f64 = 99.9;
const THOROUGH_OVERLAP: f64 = 0.012;
/// The first guess, for the default target, at the least share of its swath that a metre must add.
/// A higher one leaves thin strips without a lane, and they are then seen by saw teeth.
const FIRST_YIELD: f64 = 0.06;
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

pub fn blank_grid(task: &Task) -> CoverageGrid {
    let angle = direction::lane_angle(task.site, task.settings);
    let overlap = if task.settings.coverage > THOROUGH_COVERAGE { THOROUGH_OVERLAP } else { 0.0 };
    let rows = (GRID_ROWS_PER_RADIUS * task.strictness().max(1.0).cbrt()).min(MOST_GRID_ROWS);
    CoverageGrid::new(task.site, angle, rows)
        .with_half_width(task.site.sensor.half_width() * (1.0 - overlap))
}

/// Plain lanes or the best layout, or as much as the time limit allows.
pub fn toured(task: &Task) -> Result<Track, PlanError> {
    let tour = plain_or(task, |blank| finished(task, blank))?.into();
    match task.time_limit.filter(|_| !task.site.is_weighted()) {
        Some(seconds) => plain::or_sooner(task, fit(task.site, tour, seconds), seconds),
        None => Ok(tour),
    }
}

/// `sweep` in its own order, with any detours that it needs to meet the target.
pub fn topped_up(task: &Task, sweep: Track) -> Result<Track, PlanError> {
    if task.is_search() || task.evaluator.missed_percent(&sweep.points) <= task.allowed_miss() {
        return Ok(sweep);
    }
    let penalties = Penalties::new(task.site.scale, task.site.turn_cost, first_yield(task));
    let blank = blank_grid(task).with_half_width(task.site.sensor.half_width() + task.site.slack);
    let mut path = EditablePath::new(task.site, blank, &sweep.points, penalties);
    Ok(path.close_gaps(task)?.route.into())
}

/// Plain lanes where they are evidently best or nearly as quick, and otherwise what `freely` gives.
pub fn plain_or(
    task: &Task,
    freely: impl FnOnce(&CoverageGrid) -> Result<Measured, PlanError>,
) -> Result<Vec<Point>, PlanError> {
    let direct = Track::direct(task.site).points;
    if task.evaluator.missed_percent(&direct) <= task.allowed_miss() {
        return Ok(direct);
    }
    let plain = match plain::best(task, || blank_grid(task))? {
        Some(Plain { finished, is_evident: true }) => return Ok(finished.route),
        other => other.map(|plain| plain.finished),
    };
    let free = freely(&blank_grid(task))?;
    let burden = |finished: &Measured| {
        let turning = TURN_BURDEN * finished.penalties.radian * turning(&finished.route);
        finished.travel + turning + WAYPOINT_BURDEN * task.site.scale * finished.route.len() as f64
    };
    let is_nearly_as_quick =
        |plain: &Measured| free.shortfall > 0.0 || burden(plain) <= PLAIN_PREMIUM * burden(&free);
    Ok(plain.filter(is_nearly_as_quick).unwrap_or(free).route)
}

/// The best route that the most promising layouts lead to.
pub fn finished(task: &Task, blank: &CoverageGrid) -> Result<Measured, PlanError> {
    best_of(promising(task, blank)?, |mut path| path.meet_target(task))
}

pub fn best_of<'a>(
    paths: Vec<EditablePath<'a>>,
    finish: impl Fn(EditablePath<'a>) -> Result<Candidates<'a>, PlanError> + Send + Sync,
) -> Result<Measured, PlanError> {
    let found: Vec<_> = paths.into_par_iter().map(finish).collect::<Result<_, _>>()?;
    let all = found.into_iter().reduce(Candidates::merged);
    all.map(Candidates::into_chosen)
        .ok_or_else(|| PlanError::Internal("no layout was tried".into()))
}

/// Rough paths in the best few styles.
pub fn promising<'a>(
    task: &Task<'a>,
    blank: &CoverageGrid,
) -> Result<Vec<EditablePath<'a>>, PlanError> {
    let rough = |style| rough_path(task, blank, style);
    let mut paths: Vec<_> = styles(task).into_par_iter().map(rough).collect::<Result<_, _>>()?;
    paths.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    // The cores are busy with the other parts, so a second would take as long again.
    let is_a_small_part =
        task.site.whole_work.is_some_and(|whole| task.site.work() < SMALL_PART * whole);
    paths.truncate(if is_a_small_part { 1 } else { FINISHED });
    Ok(paths)
}

fn rough_path<'a>(
    task: &Task<'a>,
    blank: &CoverageGrid,
    style: Style,
) -> Result<EditablePath<'a>, PlanError> {
    let Task { site, settings, budget, .. } = *task;
    let lanes = greedy_lanes(site, blank, style, task.spare_area(), budget)?;
    budget.advance(Stage::Routing, 0.4)?;

    let penalties = Penalties::new(site.scale, site.turn_cost, first_yield(task));
    let kicks = 100 + lanes.len() / 2;
    let effort = TourEffort { starts: 1, kicks, seed: settings.seed, keep_order: false };
    let stops = Ordering::new(site, penalties.radian).solve(&lanes, effort, budget)?;

    let mut path =
        EditablePath::new(site, blank.clone(), &site.path_through(&stops, budget)?, penalties);
    budget.enter(Stage::Improving)?;
    path.tidy(budget);
    Ok(path)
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
