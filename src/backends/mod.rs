//! The planning methods, and the tools they share.

mod direction;
mod draft;
mod mst;

use crate::geometry::Point;
use crate::progress::Budget;
use crate::world::Site;
use crate::{Backend, PlanError, Settings};

pub trait Sweeper {
    /// A polyline from `site.home` to `site.finish` that covers the target. It is checked after.
    fn sweep(
        &self,
        site: &Site,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Vec<Point>, PlanError>;
}

pub fn select(backend: Backend) -> &'static dyn Sweeper {
    match backend {
        Backend::Mst => &mst::Lattice::Square,
        Backend::MstHex => &mst::Lattice::Hexagonal,
    }
}
