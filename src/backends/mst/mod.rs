//! Spanning-tree coverage, after Ibrahim, Rego and Busvelle (2025).
//!
//! Each vertex of a lattice has a small loop of visits round it. An edge of the tree splices two
//! loops into one, so once Kruskal's algorithm has joined every vertex, the loop that remains is
//! the tree's contour. Near walls, visits move to a safe place and loops break into extra
//! vertices, which shortest safe paths join to the rest.

mod lattice;
mod tree;

pub use lattice::Lattice;

use super::{Care, Character, Sweeper};
use crate::measure::Tally;
use crate::progress::Stage;
use crate::route::Track;
use crate::solvers::draft::{Draft, Prices};
use crate::solvers::{Task, direction};
use crate::{Backend, PlanError};

const TALLY_ROWS_PER_RADIUS: f64 = 3.0;
/// The contour is only tidied, so turns are cheap and gaps must be well worth a detour.
const HALF_TURN_COST: f64 = 0.5;
const LEAST_YIELD: f64 = 0.15;
/// In square radii, at that yield.
const LEAST_GAP: f64 = 0.35;
/// While more than this share is missed, gaps become so many times dearer, a few times over.
const MOST_MISSED: f64 = 0.08;
const PRICE_RISE: f64 = 4.0;
const MOST_FILLINGS: usize = 4;

impl Sweeper for Lattice {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        let Task { site, settings, budget, .. } = *task;
        let angle = direction::lane_angle(site, settings);
        let mut tally = Tally::new(site, angle, TALLY_ROWS_PER_RADIUS);
        let mut loops = self.loops(site, angle, &mut tally, budget)?;
        loops.insert(0, vec![site.home]);
        let mut stops = tree::contour(site, &loops, angle, settings, budget)?;
        stops.extend(site.finish);
        let contour = site.path_through(&stops, budget)?;

        budget.enter(Stage::Improving)?;
        let most_unseen = MOST_MISSED * tally.unseen_area();
        let mut draft =
            Draft::new(site, tally, &contour, Prices::new(site.scale, HALF_TURN_COST, LEAST_YIELD));
        draft.keep_visits_seen = true;
        draft.drop_corners(budget);
        for _ in 0..MOST_FILLINGS {
            draft.fill_gaps(
                LEAST_GAP * site.scale / (2.0 * LEAST_YIELD * draft.prices.unseen_area),
                budget,
            );
            if draft.unseen_area() <= most_unseen {
                break;
            }
            draft.prices.unseen_area *= PRICE_RISE;
        }
        draft.drop_corners(budget);
        Ok(draft.points().into())
    }

    fn character(&self) -> Character {
        let backend = match self {
            Self::Square => Backend::Mst,
            Self::Hexagonal => Backend::MstHex,
        };
        Character { backend, meets_target: false, plans_for_detection: false, care: Care::Quick }
    }
}
