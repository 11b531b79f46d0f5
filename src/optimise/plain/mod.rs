//! The route that an operator would draw: straight, parallel, evenly spaced lanes, and where the
//! target needs it, a pass along their ends.

mod window;

use crate::lanes::boustrophedon::{Cell, CellLanes, Pattern};
pub use window::or_sooner;

use super::{EditablePath, Measured, Models};
use crate::PlanError;
use crate::geometry::{Point, Segment, length, lines_meet};
use crate::order::tour::TourEffort;
use crate::order::{End, Ordering, Visit};
use crate::task::{Penalties, Task};
use rayon::prelude::*;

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

pub struct Plain {
    pub finished: Measured,
    /// The areas are convex and the lanes meet the target as they are, so nothing else need be tried.
    pub is_evident: bool,
}

/// The quickest plain route that meets the target, if there is one.
pub fn best(task: &Task, cells: &[Cell]) -> Result<Option<Plain>, PlanError> {
    let fitted = |pattern| Mowing::new(task, cells, pattern)?.fitted();
    let routes = Pattern::worth_trying(task, cells).into_par_iter().map(fitted);
    let mut routes: Vec<_> = routes.collect::<Result<_, _>>()?;
    routes.sort_by(Measured::compare);
    let Some(mut finished) = routes.first().cloned() else { return Ok(None) };
    let is_evident = finished.shortfall == 0.0 && cells.iter().all(Cell::is_simple);
    let is_worth_mending = |route: &&Measured| match finished.shortfall > 0.0 {
        true => route.shortfall < MOST_MENDED,
        false => {
            route.shortfall > 0.0 && route.shortfall < NOTCHES && route.travel < finished.travel
        }
    };
    let nearly: Vec<_> = routes.iter().filter(is_worth_mending).take(MOST_TRIED).collect();
    if !nearly.is_empty() {
        let blank = Models::of(task.site).lenient_blank(task);
        let mend = |route: &Measured| {
            EditablePath::following(task, &route.route, blank.clone())?.with_gaps_closed()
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
        let penalties = Penalties::new(site.scale, site.turn_cost, 1.0);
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
        (is_near && site.reachable.contains(corner)).then_some(corner)
    }

    /// With the lanes cut back as far as the target allows.
    fn fitted(&self) -> Result<Measured, PlanError> {
        let scale = self.task.site.scale;
        let finished = |trim| {
            let route = self.route(trim)?;
            let (missed, travel) = (
                self.task.evaluator.missed_percent(&route),
                self.penalties.travel(self.task.site, &route),
            );
            let metres = [length(&route), travel];
            Ok(Measured::missing(self.task, missed, route, metres))
        };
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
