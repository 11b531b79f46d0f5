//! The stages of a plan, from a request to a checked and measured route.

mod report;
mod score;
mod warnings;
mod waypoints;

pub use score::score;

use crate::measure::{Gauge, slivers_of};
use crate::progress::{Budget, Stage};
use crate::route::{self, SafeRoute};
use crate::solvers::Task;
use crate::world::Site;
use crate::{Plan, PlanError, Progress, Request, World, fleet, shaping};
use rayon::prelude::*;
use std::sync::Arc;

/// Plans a route that covers the request's areas and keeps its clearance.
///
/// Blocks until the plan is ready. Another thread can watch or cancel it through `progress`.
pub fn plan(world: &World, request: &Request, progress: &Progress) -> Result<Plan, PlanError> {
    request.validate()?;
    let budget = Budget::start(progress, request.settings.planning_time);
    let (world, request) = (world.clone(), request.clone());
    progress.run_cancellable(move || run_stages(&world, &request, &budget))
}

fn run_stages(world: &World, request: &Request, budget: &Budget) -> Result<Plan, PlanError> {
    budget.enter(Stage::Preparing)?;
    let vehicles = prepare_vehicles(world, request, budget)?;
    let gauge = Gauge::new(&vehicles[0])?;

    budget.enter(Stage::Routing)?;
    let task = Task::new(&gauge, &request.settings, budget);
    let fleet::Shares { sweeps, made_by } = fleet::share(&task, &vehicles)?;

    let shape = |(vehicle, sweep)| shaping::shape(vehicle, sweep, &task, made_by.care);
    let sweeps: Vec<_> = vehicles.par_iter().zip(sweeps).map(shape).collect::<Result<_, _>>()?;

    budget.enter(Stage::Checking)?;
    let check = |(vehicle, sweep)| SafeRoute::check(vehicle, sweep);
    let routes = vehicles.iter().zip(sweeps).map(check).collect::<Result<_, _>>()?;

    budget.enter(Stage::Measuring)?;
    report::of_planned(gauge, routes, &request.settings, made_by, budget)
}

/// A site for each vehicle, with its way out of the margin and the time that it has for the work.
fn prepare_vehicles(
    world: &World,
    request: &Request,
    budget: &Budget,
) -> Result<Vec<Site>, PlanError> {
    let mut first = Site::new(world, request, budget)?;
    first.excused = slivers_of(&first, request.settings.widest_sliver()).map(Arc::new);
    let mut sites = vec![first];
    for &start in &request.other_starts {
        sites.push(sites[0].starting_at(start)?);
    }
    for site in &mut sites {
        shaping::shape_departure(site)?;
        if let Some(limit) = request.settings.time_limit {
            site.time_limit = Some(route::sweep_time(site, limit)?);
        }
    }
    sites.resize(sites.len().max(request.settings.vehicles.into()), sites[0].clone());
    Ok(sites)
}
