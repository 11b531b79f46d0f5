//! The planning methods, and the tools they share.

mod delaunay;
mod direction;
mod draft;
mod mst;
pub mod tour;
mod tsp;

use crate::geometry::Point;
use crate::measure::Gauge;
use crate::progress::Budget;
use crate::world::Site;
use crate::{Backend, PlanError, Settings};

/// What a backend works from.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub site: &'a Site,
    pub gauge: &'a Gauge<'a>,
    pub settings: &'a Settings,
    pub budget: &'a Budget,
}

pub trait Sweeper {
    /// A polyline from `site.home` to `site.finish` that covers the target. It is checked after.
    fn sweep(&self, task: &Task) -> Result<Vec<Point>, PlanError>;
}

pub fn select(backend: Backend) -> &'static dyn Sweeper {
    match backend {
        Backend::Mst => &mst::Lattice::Square,
        Backend::Tsp => &tsp::Tsp,
        Backend::MstHex => &mst::Lattice::Hexagonal,
    }
}
