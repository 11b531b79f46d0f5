//! `coverage-planner plan`.

use super::{Failure, arguments, help, inputs, summary};
use crate::route::Trace;
use crate::{Ending, Plan, PlanError, Pose, Progress, Request, World, formats};
use clap::{Arg, ArgAction, ArgMatches, Command};
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

pub const FIRST_EXAMPLE: (&str, &str) = (
    "Plan a survey, and write a page that plays it",
    "plan harbour.yaml --radius 25 --clearance 8 --start 60,60 -o plan.html",
);

pub fn command() -> Command {
    let own = [
        arguments::map(),
        arguments::numbers("start", "X,Y[,YAW]", 2, 3).action(ArgAction::Append).help(
            "Where the vehicle is: metres or longitude and latitude, and radians from the x axis; repeat it to give each vehicle its own",
        ),
        Arg::new("open")
            .long("open")
            .action(ArgAction::SetTrue)
            .help("End wherever the work is done, not at the start"),
        arguments::numbers("end", "X,Y", 2, 2).conflicts_with("open").help("End here, not at the start"),
        arguments::path("readings", "A detector's counts so far, as a table; the route turns aside for a source, and stops once it is placed")
            .long("readings")
            .value_name("FILE"),
        arguments::outputs(),
    ];
    Command::new("plan")
        .about("Plans a route that covers a map")
        .args(help::by_subject(own.into_iter().chain(arguments::job())))
        .after_help(help::examples(&[
            FIRST_EXAMPLE,
            (
                "A mission for a boat that strays by up to 2 m",
                "plan lake.geojson --radius 20 --clearance 5 --tracking-error 2 -o lake.waypoints",
            ),
        ]))
}

pub fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let outputs = inputs::checked_outputs(flags, formats::check_output)?;
    let (mut map, mut request) = inputs::map_and_request(flags)?;
    let driven = inputs::add_driven(flags, &map, &mut request)?;
    for path in arguments::paths(flags, "readings") {
        request.readings = Some(inputs::warned(map.readings(path, &driven)?).into());
    }
    for typed in flags.get_many::<Vec<f64>>("start").into_iter().flatten() {
        let [x, y] = map.position("the start", [typed[0], typed[1]])?;
        request.other_starts.push(Pose { x, y, yaw: typed.get(2).copied() });
    }
    if request.other_starts.is_empty() {
        request.other_starts = resumed_starts(&driven, request.settings.vehicles.into())?;
    }
    request.start = (!request.other_starts.is_empty()).then(|| request.other_starts.remove(0));
    request.ending = match arguments::pair(flags, "end") {
        Some(end) => Ending::At(map.position("the end", end)?),
        None if flags.get_flag("open") => Ending::Open,
        None => Ending::Closed,
    };

    let settings = &mut request.settings;
    let is_a_fleet = settings.vehicles > 1 || !request.other_starts.is_empty();
    if is_a_fleet
        && settings.separation != 0.0
        && outputs.iter().any(|path| formats::has_one_speed(path))
    {
        settings.min_speed.get_or_insert(settings.speed);
    }
    inputs::add_the_sea(flags, &mut map, &request, &[])?;

    let mut plan = plan_with_bar(&map.world, &request)?;
    summary::print(&plan);
    Ok(summary::save(&mut plan, &outputs)?)
}

/// Where so many `vehicles` go on from: the last fix of each that has `driven`.
fn resumed_starts(driven: &[Trace], vehicles: usize) -> Result<Vec<Pose>, Failure> {
    let last_fix = |trips: &[Trace]| trips[trips.len() - 1].last();
    let fixes = driven.chunk_by(|a, b| a.vehicle == b.vehicle).map(last_fix);
    let mut last_fixes: Vec<_> = fixes.map(|fix| Pose::new(fix.x, fix.y)).collect();
    match (last_fixes.len(), vehicles) {
        (logged @ 2.., 1) => {
            summary::warn(&[format!(
                "one vehicle goes on from the last of {logged} tracks; if each is a vehicle's, give \
                 --vehicles {logged}"
            )]);
            Ok(last_fixes.split_off(logged - 1))
        }
        (logged @ 2.., _) if logged != vehicles => Err(Failure::usage(format!(
            "the logs are of {logged} vehicles, and {vehicles} are to go on; give --start for each"
        ))),
        _ => Ok(last_fixes),
    }
}

/// The bar shows only on a terminal, and only if planning takes a while.
fn plan_with_bar(world: &World, request: &Request) -> Result<Plan, PlanError> {
    let progress = &Progress::new();
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{msg:10} {wide_bar} {percent:>3} %");
            let bar = ProgressBar::new(100)
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            while finished.recv_timeout(Duration::from_millis(100))
                == Err(RecvTimeoutError::Timeout)
            {
                bar.set_message(progress.stage().name());
                bar.set_position((100.0 * progress.fraction()) as u64);
            }
            bar.finish_and_clear();
        });
        let outcome = crate::plan(world, request, progress);
        drop(running);
        outcome
    })
}
