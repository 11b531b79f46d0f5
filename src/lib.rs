//! Plans safe routes along which a vehicle's sensor sees all of an area.
//!
//! ```
//! use coverage_planner::{Polygon, Pose, Progress, Request, World, plan};
//!
//! let basin = Polygon::new(vec![[0.0, 0.0], [60.0, 0.0], [60.0, 40.0], [0.0, 40.0]]);
//! let world = World::from_polygons(&[basin])?;
//! let mut request = Request::default();
//! request.start = Some(Pose::new(5.0, 5.0));
//! request.settings.sensor_radius = 2.5;
//! request.settings.clearance = 1.0;
//!
//! let plan = plan(&world, &request, &Progress::new())?;
//! assert!(plan.metrics.missed_percent < 3.0);
//! assert!(plan.metrics.least_clearance >= 1.0);
//! # Ok::<(), coverage_planner::PlanError>(())
//! ```

mod backends;
#[doc(hidden)]
pub mod benchmark;
#[doc(hidden)]
pub mod cli;
mod error;
pub mod formats;
mod geometry;
mod measure;
#[cfg(feature = "ros")]
#[doc(hidden)]
pub mod node;
mod outcome;
mod progress;
mod request;
mod route;
mod settings;
mod world;

pub use error::PlanError;
pub use outcome::{Detection, Metrics, Plan, Route, Warning, Waypoint};
pub use progress::{Progress, Stage};
pub use request::{Ending, Polygon, Pose, Request};
pub use settings::{Backend, Sensor, Settings, TreeMetric};
pub use world::{Georeference, Grid, Place, World};

use progress::Budget;
use world::Site;

/// Plans a route that covers the request's areas and keeps its clearance.
///
/// Blocks until the plan is ready. Another thread can watch or cancel it through `progress`.
pub fn plan(world: &World, request: &Request, progress: &Progress) -> Result<Plan, PlanError> {
    request.validate()?;
    let budget = Budget::start(progress, request.settings.planning_time);
    let (world, request) = (world.clone(), request.clone());
    progress.run_cancellable(move || pipeline(&world, &request, &budget))
}

fn pipeline(world: &World, request: &Request, budget: &Budget) -> Result<Plan, PlanError> {
    budget.enter(Stage::Preparing)?;
    let site = Site::new(world, request, budget)?;
    let gauge = measure::Gauge::new(&site)?;

    budget.enter(Stage::Routing)?;
    let settings = &request.settings;
    let time_limit = route::sweep_time(&site, settings.time_limit)?;
    let task = backends::Task { site: &site, gauge: &gauge, settings, budget, time_limit };
    let (backend, sweeper) = backends::select(&task);
    let mut sweep = sweeper.sweep(&task)?;
    if let Some(seconds) = time_limit {
        sweep = route::fit(&site, sweep, seconds);
    }

    budget.enter(Stage::Checking)?;
    let route = route::SafeRoute::check(&site, sweep)?;

    budget.enter(Stage::Measuring)?;
    measure::report(&gauge, &[route], request, backend, budget)
}
