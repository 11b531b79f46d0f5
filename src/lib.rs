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
#[cfg(any(feature = "ros", test))]
#[cfg_attr(not(feature = "ros"), allow(dead_code, reason = "only its tests are built"))]
mod tracking;
mod world;

pub use error::PlanError;
pub use outcome::{Detection, Metrics, Plan, Route, Warning, Waypoint};
pub use progress::{Progress, Stage};
pub use request::{Driven, Ending, Polygon, Pose, Request};
pub use settings::{Backend, Sensor, Settings, Split, TreeMetric};
pub use world::{Georeference, Grid, Place, World};

use progress::Budget;
use rayon::prelude::*;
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
    let settings = &request.settings;
    let vehicles = vehicles(world, request, budget)?;
    let (site, gauge) = (&vehicles[0], measure::Gauge::new(&vehicles[0])?);
    let time_limits =
        vehicles.iter().map(|vehicle| route::sweep_time(vehicle, settings.time_limit));
    let time_limits: Vec<_> = time_limits.collect::<Result<_, _>>()?;

    budget.enter(Stage::Routing)?;
    let task = backends::Task { site, gauge: &gauge, settings, budget, time_limit: time_limits[0] };
    let (backend, sweeps) = route::fleet::share(&task, &vehicles)?;
    let drivable = |((vehicle, sweep), seconds): ((&Site, route::Track), Option<f64>)| {
        let sweep =
            seconds.into_iter().fold(sweep, |sweep, seconds| route::fit(vehicle, sweep, seconds));
        match settings.turn_radius > 0.0 {
            true => route::turning::shape(vehicle, &sweep, settings, backend, seconds, budget),
            false => Ok(sweep),
        }
    };
    let sweeps = vehicles.par_iter().zip(sweeps).zip(time_limits).map(drivable);
    let sweeps: Vec<_> = sweeps.collect::<Result<_, _>>()?;

    budget.enter(Stage::Checking)?;
    let check = |(vehicle, sweep)| route::SafeRoute::check(vehicle, sweep, settings.turn_radius);
    let routes: Vec<_> = vehicles.iter().zip(sweeps).map(check).collect::<Result<_, _>>()?;

    budget.enter(Stage::Measuring)?;
    measure::report(gauge, &routes, request, backend, budget)
}

/// A site for each vehicle.
fn vehicles(world: &World, request: &Request, budget: &Budget) -> Result<Vec<Site>, PlanError> {
    let mut sites = vec![Site::new(world, request, budget)?];
    for &start in &request.other_starts {
        sites.push(sites[0].starting_at(start)?);
    }
    if request.settings.turn_radius > 0.0 {
        sites
            .iter_mut()
            .try_for_each(|site| route::turning::depart(site, request.settings.turn_radius))?;
    }
    sites.resize(sites.len().max(request.settings.vehicles.into()), sites[0].clone());
    Ok(sites)
}
