//! `coverage-planner score`.

use super::{Failure, arguments, summary};
use crate::geometry::Point;
use crate::measure::{Gauge, report};
use crate::progress::Budget;
use crate::route::{Collision, audit};
use crate::world::Site;
use crate::{Backend, Ending, Plan, PlanError, Pose, Progress, Request, Warning, World, formats};
use clap::{ArgMatches, Command};

const MOST_LISTED: usize = 20;

pub fn command() -> Command {
    Command::new("score")
        .about("Measures any route, and names its collisions")
        .arg(arguments::map())
        .arg(
            arguments::path(
                "ROUTE",
                "A plan's .json file, a .csv file of x and y or of lon and lat, or a .gpx file",
            )
            .required(true),
        )
        .arg(arguments::outputs())
        .args(arguments::job())
}

pub fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let outputs = arguments::checked_outputs(flags, formats::check_output)?;
    let (map, mut request) = arguments::map_and_request(flags)?;
    request.ending = Ending::Open;
    let routes = map.routes(arguments::required_path(flags, "ROUTE")?)?;

    let (plan, collisions) = score(&map.world, request, &routes)?;
    summary::print(&plan);
    outputs.into_iter().try_for_each(|path| formats::write_plan(&plan, path))?;
    collisions.iter().take(MOST_LISTED).for_each(|collision| eprintln!("collision: {collision}"));
    if collisions.is_empty() { Ok(()) } else { Err(Failure::Collisions(collisions.len())) }
}

fn score(
    world: &World,
    request: Request,
    routes: &[Vec<Point>],
) -> Result<(Plan, Vec<Collision>), PlanError> {
    let budget = Budget::start(&Progress::new(), f64::INFINITY);
    // What is coverable depends on the start, so a route that begins in a wall borrows another.
    let first = &routes[0];
    let starts =
        first.iter().step_by(first.len().div_ceil(20)).map(|at| Some(Pose::new(at.x, at.y)));
    let mut sites = starts
        .chain([None])
        .map(|start| Site::new(world, &Request { start, ..request.clone() }, &budget));
    let is_bad_start =
        |site: &_| matches!(site, Err(PlanError::StartBlocked { .. } | PlanError::StartOffMap(_)));
    let site = sites.find(|site| !is_bad_start(site)).unwrap_or(Err(PlanError::Cancelled))?;

    let audited = routes.iter().enumerate().map(|(vehicle, route)| {
        audit(&site, vehicle, route.iter().map(|&at| site.frame.localise(at)).collect())
    });
    let (routes, collisions): (Vec<_>, Vec<_>) = audited.unzip();
    let mut plan = report(Gauge::new(&site)?, &routes, &request, Backend::Ocp, &budget)?;
    plan.warnings
        .retain(|warning| !matches!(warning, Warning::BelowTarget { .. } | Warning::StartChosen));
    let collisions = collisions.concat();
    plan.scored = Some(collisions.iter().map(|collision| collision.place.metres.into()).collect());
    Ok((plan, collisions))
}
