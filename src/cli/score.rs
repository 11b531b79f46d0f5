//! `coverage-planner score`.

use super::{Failure, arguments, inputs, summary};
use crate::Ending;
use crate::formats::{self, Expected};
use crate::pipeline::{Scored, score};
use clap::{ArgMatches, Command};

const MOST_LISTED: usize = 20;

pub fn command() -> Command {
    Command::new("score")
        .about(
            "Measures any route, and names where it collides, turns too tightly, runs late or \
             meets too strong a current",
        )
        .arg(arguments::map())
        .arg(
            arguments::path(
                "ROUTE",
                "A route in any format that plan writes, a ground station's mission, or a driven \
                 track; give a mission's parts in order",
            )
            .num_args(1..)
            .required(true),
        )
        .arg(
            arguments::path(
                "plan",
                "The plan that ROUTE was driven from; reports how far it strayed",
            )
            .long("plan")
            .value_name("FILE"),
        )
        .arg(
            arguments::numbers("end", "X,Y", 2, 2)
                .help("The end that ROUTE was planned to, which may lie in the clearance margin"),
        )
        .arg(arguments::outputs())
        .args(arguments::job())
}

pub fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let mut outputs = inputs::checked_outputs(flags, formats::check_output)?;
    let (mut map, mut request) = inputs::map_and_request(flags)?;
    request.ending = match arguments::pair(flags, "end") {
        Some(end) => Ending::At(map.position("the end", end)?),
        None => Ending::Open,
    };
    let read = |path, expected| map.routes(path, expected).map(inputs::warned);
    let files: Vec<_> = arguments::paths(flags, "ROUTE").collect();
    let routes = inputs::warned(map.joined_routes(&files, Expected::Either)?);
    let planned = arguments::paths(flags, "plan")
        .next()
        .map(|path| read(path, Expected::Planned))
        .transpose()?;
    inputs::add_the_sea(flags, &mut map, &request, &routes.concat())?;

    let Scored { mut plan, collisions, breaches } =
        score(&map.world, &request, &routes, planned.as_deref())?;
    plan.sets_speed |= arguments::gives_speed(flags)?;
    summary::print(&plan);
    if let Some(straying) = plan.straying() {
        summary::print_straying(straying, request.settings.tracking_error);
    }
    let is_sound = collisions.is_empty() && breaches.is_empty();
    for mission in outputs.extract_if(.., |path| !is_sound && formats::is_mission(path)) {
        let earlier =
            if mission.exists() { "; the file of that name is an earlier one" } else { "" };
        inputs::warn(&[format!(
            "{}: not written, since the route must not be driven{earlier}",
            mission.display()
        )]);
    }
    summary::save(&plan, &outputs)?;
    collisions.iter().take(MOST_LISTED).for_each(|collision| eprintln!("collision: {collision}"));
    breaches.iter().for_each(|breach| eprintln!("limit: {breach}"));
    match (collisions.len(), breaches.len()) {
        (0, 0) => Ok(()),
        (0, _) => Err(Failure::OverLimits),
        (count, _) => Err(Failure::Collisions(count)),
    }
}
