//! The stages of a plan, from a request to a checked and measured route.

mod dispatch;
mod futility;
mod launch;
mod regions;
mod report;
mod score;
mod spare_time;
mod sweeps;
mod tides;
mod warnings;
mod waypoints;

pub use score::score;

use crate::backends::Capabilities;
use crate::geometry::{Segment, segments};
use crate::measure::{Evaluator, slivers_of};
use crate::progress::{Budget, Stage};
use crate::route::{self, SafeRoute, Track};
use crate::shaping::Laps;
use crate::task::Task;
use crate::world::Site;
use crate::{Plan, PlanError, Progress, Request, Settings, World, shaping};
use geo::MultiPolygon;
use launch::Launch;
use rayon::prelude::*;
use std::sync::Arc;
use sweeps::Sweeps;

/// Plans a route that covers the request's areas and keeps its clearance.
///
/// Blocks until the plan is ready. Another thread can watch or cancel it through `progress`.
pub fn plan(world: &World, request: &Request, progress: &Progress) -> Result<Plan, PlanError> {
    request.validate()?;
    request.check_plannable()?;
    let budget = Budget::start(progress, request.settings.planning_time);
    let (world, request) = (world.clone(), world.made_safe(request));
    progress.run_cancellable(move || run_stages(&world, &request, &budget))
}

fn run_stages(world: &World, request: &Request, budget: &Budget) -> Result<Plan, PlanError> {
    budget.enter(Stage::Preparing)?;
    let settings = &request.settings;
    let fleet = prepare_vehicles(world, request, budget)?;
    let (vehicles, too_far) = dispatch::in_range(&fleet, settings)?;
    let evaluator = Evaluator::new(&vehicles[0])?;

    budget.enter(Stage::Routing)?;
    let Launch { routed, dispatched, delay } =
        launch::best(&vehicles, &evaluator, settings, budget)?;

    budget.enter(Stage::Measuring)?;
    let whole = fleet[0].delayed(delay);
    let evaluator =
        if delay > 0.0 || too_far.is_some() { Evaluator::new(&whole)? } else { evaluator };
    let plan = report::of_planned(evaluator, routed, dispatched, too_far, settings, budget)?;
    Ok(Plan { defaulted: request.defaulted, datum_error: request.datum_error, ..plan })
}

/// A site for each vehicle, with its ways across the margin.
fn prepare_vehicles(
    world: &World,
    request: &Request,
    budget: &Budget,
) -> Result<Vec<Site>, PlanError> {
    let mut first = Site::new(world, request, budget)?;
    first.check_turn_radius()?;
    let widest_sliver = request.settings.widest_sliver(first.nominal_sensor.half_width());
    first.excused = slivers_of(&first, widest_sliver).map(Arc::new);
    let mut sites = vec![first];
    for &start in &request.other_starts {
        sites.push(sites[0].starting_at(start, request.underway(sites.len()).ending)?);
    }
    for (vehicle, site) in sites.iter_mut().enumerate() {
        site.spent = request.underway(vehicle).spent;
    }
    sites.iter_mut().try_for_each(shaping::shape_margins)?;
    sites.resize(sites.len().max(request.settings.vehicles.into()), sites[0].clone());
    Ok(sites)
}

struct Routed {
    /// One for each vehicle.
    routes: Vec<SafeRoute>,
    /// The same, from each home to its finish.
    sweeps: Vec<Track>,
    territories: Vec<MultiPolygon>,
    laps: Laps,
    cross_lines: Vec<Segment>,
    made_by: Capabilities,
    /// They were planned for a time limit that binds.
    is_hurried: bool,
}

impl Routed {
    fn check_current(&self, site: &Site) -> Result<(), PlanError> {
        self.routes.iter().try_for_each(|route| route::check_current(site, route.track()))
    }

    /// Percent.
    fn missed(&self, evaluator: &Evaluator) -> f64 {
        evaluator.missed_by(self.routes.iter().flat_map(|route| segments(&route.track().points)))
    }
}

fn route(
    vehicles: &[Site],
    evaluator: &Evaluator,
    settings: &Settings,
    budget: &Budget,
) -> Result<Routed, PlanError> {
    let task = Task::new(&vehicles[0], evaluator, settings, budget);
    let laps = Laps::new(&task, vehicles)?;
    let Sweeps { tracks, territories, cross_lines, made_by } =
        sweeps::sweeps(&task, vehicles, &laps.lead_ins)?;

    let possible = |track: Track| track.no_slower_than_possible(&task.site.motion);
    let tracks: Vec<_> = tracks.into_iter().map(possible).collect();
    budget.enter(Stage::Checking)?;
    let check = |(vehicle, sweep)| SafeRoute::check(vehicle, sweep);
    let routes = vehicles.par_iter().zip(tracks.clone()).map(check).collect::<Result<_, _>>()?;
    let is_hurried = settings.time_limit.is_some();
    Ok(Routed { routes, sweeps: tracks, territories, laps, cross_lines, made_by, is_hurried })
}

/// The routes that there would be with no limit, if they keep it. Otherwise the most in the time.
fn route_in_time(
    vehicles: &[Site],
    evaluator: &Evaluator,
    settings: &Settings,
    budget: &Budget,
) -> Result<Routed, PlanError> {
    let within = |time_limit: Option<f64>| {
        let hurried = |site: &Site| {
            let mut site = site.clone();
            site.time_limit =
                time_limit.map(|limit| route::sweep_time(&site, limit)).transpose()?;
            Ok(site)
        };
        let hurried: Vec<_> = vehicles.iter().map(hurried).collect::<Result<_, PlanError>>()?;
        route(&hurried, evaluator, &Settings { time_limit, ..settings.clone() }, budget)
    };
    let (site, limit) = (evaluator.site, settings.time_limit.unwrap_or(f64::INFINITY));
    if limit.is_finite() && !spare_time::may_be_left(evaluator, settings, vehicles.len())? {
        return within(settings.time_limit);
    }
    let unhurried = within(None)?;
    if unhurried.check_current(site).is_err() {
        // A route that is planned to a deadline may find a way through the tide that this did not.
        let deadlines =
            spare_time::deadlines(site, &unhurried.routes).take_while(|&own| own < limit);
        let mut timed =
            deadlines.take_while(|_| !budget.is_spent()).filter_map(|own| within(Some(own)).ok());
        let does_the_job = |routed: &Routed| {
            routed.check_current(site).is_ok()
                && routed.missed(evaluator) <= 100.0 - settings.coverage
        };
        if let Some(routed) = timed.find(does_the_job) {
            return Ok(routed);
        }
    } else if unhurried.routes.iter().all(|route| route.track().duration(&site.motion) <= limit) {
        return Ok(unhurried);
    }
    if limit.is_finite() { within(settings.time_limit) } else { Ok(unhurried) }
}
