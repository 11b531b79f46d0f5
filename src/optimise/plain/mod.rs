//! The route that an operator would draw: straight, parallel, evenly spaced lanes, and where the
//! target needs it, a pass along their ends.

mod window;

use crate::lanes::boustrophedon::{Cell, CellLanes, Pattern};
pub use window::or_sooner;

use super::Measured;
use super::Penalties;
use super::editable_path::EditablePath;
use crate::PlanError;
use crate::geometry::{Point, Segment, lines_meet};
use crate::lanes::direction::shore;
use crate::measure::CoverageGrid;
use crate::order::tour::TourEffort;
use crate::order::{End, Ordering, Visit};
use crate::task::Task;
use rayon::prelude::*;

/// Ground whose areas have more straight stretches of shore than this, on average, is too broken.
const MOST_SHORES: usize = 40;
/// The same for one room or region of many, which cannot each afford a try in vain.
const MOST_SHORES_OF_A_PART: usize = 10;
/// More separate areas than this are better shared by the same lanes.
const MOST_AREAS: usize = 12;
/// In sensor radii: the most that lanes are cut back for the default target, and the precision.
const MOST_TRIM: f64 = 1.6;
const TRIM_PRECISION: f64 = 0.03;
/// In sensor radii.
const WIDEST_MITRE: f64 = 0.15;
/// A pattern that misses over this many percent more than is allowed is not worth mending. Where
/// another meets the target as it is, only a few notches are, and for so many more waypoints.
const NOTCH_WAYPOINTS: usize = 4;
const NOTCHES: f64 = 0.03;
const MOST_MENDED: f64 = 1.5;
const MOST_TRIED: usize = 2;
/// The first guess at the least share of its swath that a metre of detour must add.
const FIRST_YIELD: f64 = 0.06;

pub struct Plain {
    pub finished: Measured,
    /// The areas are convex and the lanes meet the target as they are, so nothing else need be tried.
    pub is_evident: bool,
}

/// A cell for each separate area, or none if the ground is too broken for plain lanes.
pub fn cells<'a>(task: &Task<'a>) -> Vec<Cell<'a>> {
    let areas = task.site.separate_areas();
    let most = if task.site.whole_work.is_some() { MOST_SHORES_OF_A_PART } else { MOST_SHORES };
    // A post is too small to have a shore, and still breaks every lane that meets it.
    let posts: usize = task.site.target.iter().map(|part| part.interiors().len()).sum();
    let is_open =
        || shore(&task.site.target, task.site.scale / 2.0).len().max(posts) <= most * areas.len();
    match areas.len() <= MOST_AREAS && is_open() {
        true => areas.into_iter().filter_map(|area| Cell::new(task, area, None)).collect(),
        false => Vec::new(),
    }
}

/// The quickest plain route that meets the target, if there is one.
pub fn best(task: &Task, blank: impl Fn() -> CoverageGrid) -> Result<Option<Plain>, PlanError> {
    let cells = cells(task);
    let fitted = |pattern| Mowing::new(task, &cells, pattern)?.fitted();
    let routes = Pattern::worth_trying(task, &cells).into_par_iter().map(fitted);
    let mut routes: Vec<_> = routes.collect::<Result<_, _>>()?;
    routes.sort_by(Measured::compare);
    let Some(mut finished) = routes.first().cloned() else { return Ok(None) };
    let is_evident = finished.shortfall == 0.0 && cells.iter().all(Cell::is_convex);
    let is_worth_mending = |route: &&Measured| match finished.shortfall > 0.0 {
        true => route.shortfall < MOST_MENDED,
        false => {
            route.shortfall > 0.0 && route.shortfall < NOTCHES && route.travel < finished.travel
        }
    };
    let nearly: Vec<_> = routes.iter().filter(is_worth_mending).take(MOST_TRIED).collect();
    if !nearly.is_empty() {
        // Lanes that just touch must not look as if they left a gap.
        let blank = blank().with_half_width(task.site.sensor.half_width() + task.site.slack);
        let mend = |route: &Measured| {
            EditablePath::new(task.site, blank.clone(), &route.route, route.penalties)
                .close_gaps(task)
        };
        let most_waypoints =
            (finished.shortfall == 0.0).then_some(finished.route.len() + NOTCH_WAYPOINTS);
        let mended: Vec<_> = nearly.into_par_iter().map(mend).collect::<Result<_, _>>()?;
        let is_plain =
            |mended: &Measured| most_waypoints.is_none_or(|most| mended.route.len() <= most);
        mended.into_iter().filter(is_plain).for_each(|route| finished.keep_better(route));
    }
    Ok((finished.shortfall == 0.0).then_some(Plain { finished, is_evident }))
}

/// A pattern's lanes in their quickest order.
struct Mowing<'a> {
    task: &'a Task<'a>,
    lanes: CellLanes,
    visits: Vec<Visit>,
    penalties: Penalties,
}

impl<'a> Mowing<'a> {
    fn new(task: &'a Task, cells: &[Cell], pattern: Pattern) -> Result<Self, PlanError> {
        let Task { site, settings, budget, .. } = *task;
        let lanes = CellLanes::of(cells, pattern);
        let penalties = Penalties::new(site.scale, site.turn_cost, FIRST_YIELD);
        let segments = lanes.segments(site.scale / 2.0);
        let kicks = 60 + segments.len() / 2;
        let effort = TourEffort { starts: 1, kicks, seed: settings.seed, keep_order: true };
        let ends = segments.into_iter().map(End::both_of);
        let visits = Ordering::new(site, penalties.radian).order(ends, effort, budget)?;
        Ok(Self { task, lanes, visits, penalties })
    }

    /// With each lane ending `trim` metres short of the last of its work.
    fn route(&self, trim: f64) -> Result<Vec<Point>, PlanError> {
        let Task { site, budget, .. } = *self.task;
        let segments: Vec<Segment> = self.lanes.segments(trim);
        let mut stops = Ordering::new(site, 0.0).stops(&segments, &self.visits);
        for end in (2..2 * self.visits.len()).step_by(2) {
            if let Some(corner) =
                self.mitre([end - 1, end, end + 1, end + 2].map(|stop| stops[stop]))
            {
                stops[end..=end + 1].fill(corner);
            }
        }
        site.path_through(&stops, budget)
    }

    /// Where two lanes that all but meet would do so. A step across the gap would be a jog.
    fn mitre(&self, [before, end, start, after]: [Point; 4]) -> Option<Point> {
        let site = self.task.site;
        let corner = lines_meet(Segment::new(before, end), Segment::new(start, after))?;
        let is_near =
            [end, start].iter().all(|stop| (stop - corner).norm() < WIDEST_MITRE * site.scale);
        (is_near && site.reach.contains(corner)).then_some(corner)
    }

    /// With the lanes cut back as far as the target allows.
    fn fitted(&self) -> Result<Measured, PlanError> {
        let scale = self.task.site.scale;
        let finished = |trim| Ok(Measured::new(self.task, self.route(trim)?, self.penalties));
        let mut best = finished(0.0)?;
        let beyond_the_usual = (1.0 - self.task.strictness()).max(0.0) * self.task.allowed_miss();
        let spare_length = self.lanes.mean_length() * beyond_the_usual / 100.0;
        let (mut meets, mut fails) = (0.0, MOST_TRIM * scale + spare_length / 2.0);
        while best.shortfall == 0.0
            && fails - meets > TRIM_PRECISION * scale
            && !self.task.budget.is_spent()
        {
            let trim = (meets + fails) / 2.0;
            let trimmed = finished(trim)?;
            if trimmed.shortfall == 0.0 {
                meets = trim
            } else {
                fails = trim
            }
            best.keep_better(trimmed);
        }
        Ok(best)
    }
}
