//! `coverage-planner score`.

use super::{Failure, arguments, summary};
use crate::formats;
use crate::pipeline::score;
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
    let (map, request) = arguments::map_and_request(flags)?;
    let routes = map.routes(arguments::required_path(flags, "ROUTE")?)?;

    let (plan, collisions) = score(&map.world, &request, &routes)?;
    summary::print(&plan);
    outputs.into_iter().try_for_each(|path| formats::write_plan(&plan, path))?;
    collisions.iter().take(MOST_LISTED).for_each(|collision| eprintln!("collision: {collision}"));
    if collisions.is_empty() { Ok(()) } else { Err(Failure::Collisions(collisions.len())) }
}
