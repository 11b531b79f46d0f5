//! Tour coverage: choose strokes that follow the shape of the place, put them in the quickest
//! order, then trim and bend the route until it just meets the coverage target.

mod links;
mod roadmap;
mod strokes;

pub use links::{order, order_with_turns};
pub use strokes::{Style, strokes};

use super::draft::{Draft, Finished, Prices};
use super::tour::Effort;
use super::{Sweeper, Task, direction};
use crate::PlanError;
use crate::measure::Tally;
use crate::progress::Stage;
use crate::route::Track;
use rayon::prelude::*;

const TALLY_ROWS_PER_RADIUS: f64 = 6.0;
/// The first guess at the least share of its swath that a metre of route must add.
const FIRST_YIELD: f64 = 0.06;
/// Small jobs try several layouts, up to this much work in all. See `Site::work`.
const LAYOUT_WORK: f64 = 3000.0;

pub struct Tsp;

impl Sweeper for Tsp {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        Ok(layouts(task, &blank_tally(task))?.swap_remove(0).route.into())
    }
}

pub fn blank_tally(task: &Task) -> Tally {
    let angle = direction::lane_angle(task.site, task.settings);
    // Near 100 %, the gaps between samples count too, and a little overlap closes them.
    let overlap = if task.settings.coverage > 99.9 { 0.012 } else { 0.0 };
    Tally::new(task.site, angle, TALLY_ROWS_PER_RADIUS)
        .with_radius(task.site.radius * (1.0 - overlap))
}

/// A finished route for each layout tried, best first.
pub fn layouts(task: &Task, blank: &Tally) -> Result<Vec<Finished>, PlanError> {
    let Task { site, settings, budget, .. } = *task;
    let prices = Prices::new(site.radius, settings.turn_cost, FIRST_YIELD);
    let spare = task.gauge.whole_area() * task.allowed_miss() / 100.0;
    let finish = |style: Style| {
        let strokes = strokes(site, blank, style, spare, budget)?;
        budget.advance(Stage::Routing, 0.4)?;
        let effort = Effort {
            starts: 2,
            kicks: 100 + strokes.len() / 3,
            seed: settings.seed,
            keep_order: false,
        };
        let stops = order(site, (site.home, site.finish), &strokes, prices.radian, effort, budget)?;
        let mut draft =
            Draft::new(site, blank.clone(), &site.path_through(&stops, budget)?, prices);
        budget.enter(Stage::Improving)?;
        draft.polish(budget);
        draft.meet_target(task)
    };
    let mut routes: Vec<_> = styles(task).into_par_iter().map(finish).collect::<Result<_, _>>()?;
    routes.sort_by(Finished::compare);
    Ok(routes)
}

fn styles(task: &Task) -> Vec<Style> {
    let angle = direction::lane_angle(task.site, task.settings);
    let is_given = task.settings.angle.is_some();
    let style = |index: usize| {
        let is_set = |bit: usize| index >> bit & 1 == 1;
        let crosswise = if is_set(2) && !is_given { std::f64::consts::FRAC_PI_2 } else { 0.0 };
        Style {
            angle: angle + crosswise,
            other_directions: if is_given {
                0.01
            } else if is_set(0) {
                0.12
            } else {
                0.4
            },
            from_left: is_set(0) != is_set(1),
            least_yield: if is_set(1) { 0.45 } else { 0.28 },
        }
    };
    (0..((LAYOUT_WORK / task.site.work()) as usize).clamp(1, 6)).map(style).collect()
}
