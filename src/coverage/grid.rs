//! Coverage for a disc that nothing blocks, counted on a grid of bits.

use super::{Assessment, Coverage, Fineness, Gap, Part, Vantage};
use crate::PlanError;
use crate::geometry::{Point, Segment};
use crate::lanes::direction::lane_angle;
use crate::lanes::greedy::{Style, greedy_lanes};
use crate::lanes::{self, Lane};
use crate::measure::CoverageGrid;
use crate::task::tuning::SensorTuning;
use crate::task::{Effort, Penalties, Task};
use crate::world::Site;
use rayon::prelude::*;
use std::f64::consts::FRAC_PI_2;

/// A lane for a strip must add this many times the first yield, since it has to be got to as well.
const STRIP_PREMIUM: f64 = 1.7;
/// Small jobs try more styles, up to this much work in all. See `Site::work`.
const LAYOUT_WORK: f64 = 2000.0;
/// Jobs of up to this much work try two at least.
const MOST_WORK_TWICE: f64 = 20_000.0;
/// In the order tried. Their angles are from the lane direction.
const STYLES: [Style; 6] = [
    style(0.0, 0.4, false, 0.2),
    style(0.0, 0.12, true, 0.2),
    style(0.0, 0.4, true, 0.32),
    style(0.0, 0.12, false, 0.32),
    style(FRAC_PI_2, 0.4, false, 0.2),
    style(FRAC_PI_2, 0.12, true, 0.2),
];
const QUICK_STYLE: Style = style(0.0, 0.3, false, 0.3);

const fn style(angle: f64, other_directions: f64, from_left: bool, least_yield: f64) -> Style {
    Style { angle, other_directions, from_left, least_yield, strip_yield: least_yield }
}

pub fn blank(site: &Site, fineness: Fineness) -> CoverageGrid {
    CoverageGrid::new(site, fineness.lane_angle, fineness.rows_per_radius)
        .with_half_width(fineness.half_width)
}

/// `style`, turned to `angle`, and with no other direction if the user has set that.
fn aligned(task: &Task, style: Style, angle: f64) -> Style {
    match task.settings.angle {
        Some(_) => Style { angle, other_directions: Style::ONE_DIRECTION, ..style },
        None => Style { angle: angle + style.angle, ..style },
    }
}

fn placed(
    task: &Task,
    grid: &CoverageGrid,
    style: Style,
    spare_area: f64,
) -> Result<Vec<Lane>, PlanError> {
    let placed = greedy_lanes(task.site, grid, style, spare_area, task.budget)?;
    Ok(placed.into_iter().map(lanes::straight).collect())
}

impl Coverage for CoverageGrid {
    fn copy(&self) -> Box<dyn Coverage> {
        Box::new(self.clone())
    }

    fn restricted(&self, is_wanted: &dyn Fn(Point) -> bool) -> Box<dyn Coverage> {
        Box::new(Self::restricted(self.clone(), is_wanted))
    }

    fn memory(&self) -> Option<f64> {
        None
    }

    fn add(&mut self, part: Part) {
        Self::add(self, part.line);
    }

    fn withdraw(&mut self, part: Part) -> f64 {
        Self::withdraw(self, part.line)
    }

    fn gain(&mut self, part: Part) -> f64 {
        Self::gain(self, part.line)
    }

    fn unseen_area(&self) -> f64 {
        Self::unseen_area(self)
    }

    fn gaps(&self, _: &Site, least_area: f64) -> Vec<Gap> {
        Self::gaps(self, least_area)
    }

    fn is_unseen(&self, gap: &Gap) -> bool {
        Self::is_unseen(self, gap.centre)
    }

    fn is_neglected(&self, place: Point) -> bool {
        Self::is_neglected(self, place)
    }

    fn vantages(&mut self, site: &Site, gap: &Gap, _: Penalties) -> Vec<Vantage> {
        let area = Self::gain(self, &[gap.centre; 2]);
        vec![Vantage { line: Segment::stay(gap.centre), leeway: site.scale, area }]
    }

    fn penalties(&self, site: &Site, least_yield: f64) -> Penalties {
        Penalties::new(site.scale, site.turn_cost, least_yield)
    }

    fn layouts(
        &self,
        task: &Task,
        _: Effort,
        _: usize,
        spare_area: f64,
    ) -> Result<Vec<Vec<Lane>>, PlanError> {
        let angle = lane_angle(task.site, task.settings);
        let strip_yield = STRIP_PREMIUM * SensorTuning::DISC.first_yield / task.strictness().sqrt();
        let work = task.site.whole_work.unwrap_or_else(|| task.site.work());
        let fewest = if work <= MOST_WORK_TWICE { 2 } else { 1 };
        let styles = STYLES.into_par_iter().take(fewest.max((LAYOUT_WORK / work) as usize));
        let style = |style| Style { strip_yield, ..aligned(task, style, angle) };
        styles.map(|own| placed(task, self, style(own), spare_area)).collect()
    }

    fn lanes_at(&self, task: &Task, angle: f64) -> Result<Vec<Lane>, PlanError> {
        placed(task, self, aligned(task, QUICK_STYLE, angle), 0.0)
    }

    fn patches(
        &self,
        task: &Task,
        least_yield: f64,
        spare_area: f64,
    ) -> Result<Vec<Lane>, PlanError> {
        let angle = lane_angle(task.site, task.settings);
        placed(task, self, style(angle, 1.0, false, least_yield), spare_area)
    }

    fn assess(&self, task: &Task, steps: &[Segment]) -> Assessment {
        Assessment { missed: task.evaluator.missed_by(steps.iter().copied()), renewed: None }
    }

    fn finer(&self, task: &Task) -> Option<Box<dyn Coverage>> {
        Some(Box::new(super::samples::Sampled::new(task)))
    }

    fn specks(&self, task: &Task, route: &[Point]) -> Vec<Point> {
        task.evaluator.largest_gaps(route, task.allowed_miss())
    }
}
