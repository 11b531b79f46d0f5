//! The planning methods, and the tools they share.

mod delaunay;
pub mod direction;
pub mod draft;
mod mst;
pub mod ocp;
pub mod tour;
pub mod tsp;

use crate::measure::Gauge;
use crate::progress::Budget;
use crate::route::Track;
use crate::world::Site;
use crate::{Backend, PlanError, Settings};

/// What a backend works from.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub site: &'a Site,
    pub gauge: &'a Gauge<'a>,
    pub settings: &'a Settings,
    pub budget: &'a Budget,
    /// The seconds that the sweep may take. One that takes longer is cut short.
    pub time_limit: Option<f64>,
}

pub trait Sweeper: Sync {
    /// A track from `site.home` to `site.finish` that covers the target. It is checked after.
    fn sweep(&self, task: &Task) -> Result<Track, PlanError>;
}

impl Task<'_> {
    /// Percent. A little under what the target allows, to leave room for the gauge's sampling error.
    pub fn allowed_miss(&self) -> f64 {
        let allowed = 100.0 - self.settings.coverage;
        allowed - (0.04 * allowed).min(0.05)
    }

    /// Whether success is more than the share of the area seen.
    pub fn is_search(&self) -> bool {
        self.time_limit.is_some() || self.site.is_weighted(self.settings)
    }
}

/// Generous seconds for a unit of `Site::work` on two cores. `auto` goes by these and not by the
/// clock, so that it makes the same choice on every machine.
const OCP_SECONDS: f64 = 2.5e-4;
const TSP_SECONDS: f64 = 6e-5;

/// The backend that will run.
pub fn select(task: &Task) -> (Backend, &'static dyn Sweeper) {
    let fits = |seconds: f64| task.site.work() * seconds <= task.settings.planning_time;
    match task.settings.backend {
        Backend::Auto if task.is_search() || fits(OCP_SECONDS) => (Backend::Ocp, &ocp::Ocp),
        Backend::Auto if fits(TSP_SECONDS) => (Backend::Tsp, &tsp::Tsp),
        Backend::Auto | Backend::Mst => (Backend::Mst, &mst::Lattice::Square),
        Backend::MstHex => (Backend::MstHex, &mst::Lattice::Hexagonal),
        Backend::Tsp => (Backend::Tsp, &tsp::Tsp),
        Backend::Ocp => (Backend::Ocp, &ocp::Ocp),
    }
}
