//! `coverage-planner plan`.

use super::{Failure, arguments, summary};
use crate::{Ending, Plan, PlanError, Pose, Progress, Request, World, formats};
use clap::{Arg, ArgAction, ArgMatches, Command};
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

pub fn command() -> Command {
    Command::new("plan")
        .about("Plans a route that covers a map")
        .arg(arguments::map())
        .arg(
            arguments::numbers("start", "X,Y[,YAW]", 2, 3)
                .help("Where the vehicle is: metres, and radians"),
        )
        .arg(
            Arg::new("open")
                .long("open")
                .action(ArgAction::SetTrue)
                .help("End wherever the work is done, not at the start"),
        )
        .arg(
            arguments::numbers("end", "X,Y", 2, 2)
                .conflicts_with("open")
                .help("End here, not at the start"),
        )
        .arg(arguments::outputs())
        .args(arguments::job())
}

pub fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let outputs = arguments::checked_outputs(flags)?;
    let mut request = arguments::request(flags, None)?;
    let numbers = |name| flags.get_one::<Vec<f64>>(name);
    request.start = numbers("start").map(|at| Pose { x: at[0], y: at[1], yaw: at.get(2).copied() });
    request.ending = match numbers("end") {
        Some(end) => Ending::At([end[0], end[1]]),
        None if flags.get_flag("open") => Ending::Open,
        None => Ending::Closed,
    };
    let world = arguments::world(arguments::required_path(flags, "MAP")?)?;

    let plan = plan_with_bar(&world, &request)?;
    summary::print(&plan);
    Ok(outputs.into_iter().try_for_each(|path| formats::write_plan(&plan, path))?)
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
