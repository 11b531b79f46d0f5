//! Whole routes made of strokes: chosen to follow the shape of the place, put in the quickest
//! order, then trimmed and bent until they just meet the coverage target.

use super::draft::{Draft, Finished, Prices};
use super::ordering::Ordering;
use super::plain::{self, Plain};
use super::strokes::{Style, strokes};
use super::tour::Effort;
use super::{Task, direction};
use crate::PlanError;
use crate::geometry::Point;
use crate::measure::Tally;
use crate::progress::Stage;
use rayon::prelude::*;
use std::f64::consts::FRAC_PI_2;

const TALLY_ROWS_PER_RADIUS: f64 = 6.0;
/// Above this coverage the gaps between samples count too, and so much overlap closes them.
const THOROUGH_COVERAGE: f64 = 99.9;
const THOROUGH_OVERLAP: f64 = 0.012;
/// The first guess at the least share of its swath that a metre of route must add.
const FIRST_YIELD: f64 = 0.06;
/// Small jobs try several styles, up to this much work in all. See `Site::work`.
const LAYOUT_WORK: f64 = 3000.0;
/// Plain lanes are chosen at up to this many times the cost, with so many sensor radii a waypoint.
const PLAIN_PREMIUM: f64 = 1.02;
const WAYPOINT_BURDEN: f64 = 0.5;
/// In the order tried. Their angles are from the lane direction.
const STYLES: [Style; 6] = [
    Style { angle: 0.0, other_directions: 0.4, from_left: false, least_yield: 0.28 },
    Style { angle: 0.0, other_directions: 0.12, from_left: true, least_yield: 0.28 },
    Style { angle: 0.0, other_directions: 0.4, from_left: true, least_yield: 0.45 },
    Style { angle: 0.0, other_directions: 0.12, from_left: false, least_yield: 0.45 },
    Style { angle: FRAC_PI_2, other_directions: 0.4, from_left: false, least_yield: 0.28 },
    Style { angle: FRAC_PI_2, other_directions: 0.12, from_left: true, least_yield: 0.28 },
];

pub fn blank_tally(task: &Task) -> Tally {
    let angle = direction::lane_angle(task.site, task.settings);
    let overlap = if task.settings.coverage > THOROUGH_COVERAGE { THOROUGH_OVERLAP } else { 0.0 };
    Tally::new(task.site, angle, TALLY_ROWS_PER_RADIUS)
        .with_half_width(task.site.footprint.half_width() * (1.0 - overlap))
}

/// Plain lanes where they are evidently best or nearly as quick, and otherwise what `freely` gives.
pub fn plain_or(
    task: &Task,
    freely: impl FnOnce(&Tally) -> Result<Finished, PlanError>,
) -> Result<Vec<Point>, PlanError> {
    let plain = plain::best(task, || blank_tally(task))?;
    let plain = match plain {
        Some(Plain { finished, is_evident: true }) => return Ok(finished.route),
        other => other.map(|plain| plain.finished),
    };
    let free = freely(&blank_tally(task))?;
    let burden = |finished: &Finished| {
        finished.travel + WAYPOINT_BURDEN * task.site.scale * finished.route.len() as f64
    };
    if std::env::var("DBG").is_ok() {
        eprintln!(
            "plain {:?} free {} {}",
            plain.as_ref().map(|p| (
                p.travel / free.travel,
                burden(p) / burden(&free),
                p.route.len()
            )),
            free.travel,
            free.route.len()
        );
    }
    let is_nearly_as_quick =
        |plain: &Finished| free.shortfall > 0.0 || burden(plain) <= PLAIN_PREMIUM * burden(&free);
    Ok(plain.filter(is_nearly_as_quick).unwrap_or(free).route)
}

/// A finished route for each style tried, best first.
pub fn layouts(task: &Task, blank: &Tally) -> Result<Vec<Finished>, PlanError> {
    let finish = |style| layout(task, blank, style);
    let mut routes: Vec<_> = styles(task).into_par_iter().map(finish).collect::<Result<_, _>>()?;
    routes.sort_by(Finished::compare);
    Ok(routes)
}

fn layout(task: &Task, blank: &Tally, style: Style) -> Result<Finished, PlanError> {
    let Task { site, settings, budget, .. } = *task;
    let strokes = strokes(site, blank, style, task.spare_area(), budget)?;
    budget.advance(Stage::Routing, 0.4)?;

    let prices = Prices::new(site.scale, settings.turn_cost, FIRST_YIELD);
    let effort = Effort {
        starts: 2,
        kicks: 100 + strokes.len() / 3,
        seed: settings.seed,
        keep_order: false,
    };
    let stops = Ordering::new(site, prices.radian).solve(&strokes, effort, budget)?;

    let mut draft = Draft::new(site, blank.clone(), &site.path_through(&stops, budget)?, prices);
    budget.enter(Stage::Improving)?;
    draft.polish(budget);
    draft.meet_target(task)
}

pub fn styles(task: &Task) -> Vec<Style> {
    let angle = direction::lane_angle(task.site, task.settings);
    let aligned = |style: &Style| match task.settings.angle {
        Some(_) => Style { angle, other_directions: Style::ONE_DIRECTION, ..*style },
        None => Style { angle: angle + style.angle, ..*style },
    };
    let count = (LAYOUT_WORK / task.site.work()) as usize;
    STYLES.iter().take(count.max(1)).map(aligned).collect()
}
