//! `coverage-planner extract`.

use super::{Failure, arguments, help, inputs, summary};
use crate::formats::{self, Chart};
use clap::{ArgMatches, Command};

pub fn command() -> Command {
    let own = [
        arguments::path("CHART", "A PNG, JPEG or TIFF picture").required(true),
        arguments::numbers("start", "X,Y", 2, 2)
            .help("A place in the water to keep; by default the largest body"),
        arguments::outputs()
            .required(true)
            .help("Write .yaml (with a .pgm beside it), .wkt or .geojson"),
    ];
    Command::new("extract")
        .about("Saves a chart's water as a map")
        .args(help::by_subject(own.into_iter().chain(arguments::placement())))
        .after_help(help::examples(&[(
            "The water round a place, on a chart of 2 m to a pixel",
            "extract chart.png --water auto --resolution 2 --start 60,60 -o water.yaml",
        )]))
}

pub fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let outputs = inputs::checked_outputs(flags, formats::check_water_output)?;
    let path = arguments::required_path(flags, "CHART")?;
    let chart = inputs::warned(Chart::read(path, &inputs::map_options(flags)?)?);
    inputs::check_placed(flags, chart.earth)?;
    summary::write_together(|batch| {
        outputs.iter().try_for_each(|path| formats::stage_water(&chart, path, batch))
    })?;
    outputs.into_iter().for_each(summary::say_written);
    Ok(())
}
