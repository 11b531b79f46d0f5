//! Spanning-tree coverage, after Ibrahim, Rego and Busvelle (2025).
//!
//! Each vertex of a lattice has a small loop of visits round it. An edge of the tree splices two
//! loops into one, so once Kruskal's algorithm has joined every vertex, the loop that remains is
//! the tree's contour. Near walls, visits move to a safe place and loops break into extra
//! vertices, which shortest safe paths join to the rest.

mod lattice;
mod tree;

pub use lattice::Lattice;

use super::{Capabilities, Sweeper};
use crate::coverage::Coverage;
use crate::geometry::{Point, length};
use crate::lanes::direction;
use crate::measure::CoverageGrid;
use crate::motion::{MotionModel, Pivoting};
use crate::optimise::{EditablePath, made_drivable};
use crate::progress::Stage;
use crate::route::Track;
use crate::task::{Effort, Penalties, Task};
use crate::{Backend, PlanError, Settings};
use std::sync::Arc;

const GRID_ROWS_PER_RADIUS: f64 = 3.0;
/// The contour is only tidied, so turns are cheap and gaps must be well worth a detour.
const HALF_TURN_COST: f64 = 0.5;
const LEAST_YIELD: f64 = 0.15;
/// In square radii.
const LEAST_GAP: f64 = 0.35;
/// Percent. A contour that misses more has left a part out, and is worked on until it misses half that.
const MOST_MISSED: f64 = 8.0;

impl Lattice {
    /// The tree's contour, tidied, as a vehicle that pivots would drive it.
    fn contour(&self, task: &Task) -> Result<Vec<Point>, PlanError> {
        let Task { site, settings, budget, .. } = *task;
        let angle = direction::lane_angle(site, settings);
        let mut grid = CoverageGrid::new(site, angle, GRID_ROWS_PER_RADIUS);
        let mut loops = self.loops(site, angle, &mut grid, budget)?;
        loops.insert(0, vec![site.home]);
        let mut stops = tree::contour(site, &loops, angle, settings, budget)?;
        stops.extend(site.finish);
        let contour = site.path_through(&stops, budget)?;

        budget.enter(Stage::Improving)?;
        let most_unseen = MOST_MISSED / 100.0 * grid.unseen_area();
        let blank: Arc<dyn Coverage> = Arc::new(grid);
        let penalties = Penalties::new(site.scale, HALF_TURN_COST, LEAST_YIELD);
        let Some(path) = Pivoting.follow(task, &contour)? else { return Ok(contour) };
        let mut path = EditablePath::new(task, path, blank, penalties);
        path.costing.restraint.keeps_visits_seen = true;
        path.drop_turns();
        path.fill_gaps_over(LEAST_GAP * site.scale.powi(2));
        path.drop_turns();
        // In a pocket that is nearly all in view, a lattice has no visit to make.
        if length(&path.points()) == 0.0 {
            return Ok(path.improved(Effort::Quick, None)?.into_chosen().route);
        }
        if path.unseen_area() > most_unseen
            && task.evaluator.missed_percent(&path.points()) > MOST_MISSED
        {
            let settings = &Settings { coverage: 100.0 - MOST_MISSED / 2.0, ..settings.clone() };
            let task = &Task { settings, ..*task };
            let lenient = EditablePath::following(task, &path.points(), path.blank.clone())?;
            return Ok(lenient.improved(Effort::Quick, None)?.into_chosen().route);
        }
        Ok(path.points())
    }
}

impl Sweeper for Lattice {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        made_drivable(task, self.contour(task)?.into())
    }

    fn capabilities(&self) -> Capabilities {
        let backend = match self {
            Self::Square => Backend::Mst,
            Self::Hexagonal => Backend::MstHex,
        };
        Capabilities {
            backend,
            meets_target: false,
            plans_for_detection: false,
            effort: Effort::Quick,
        }
    }
}
