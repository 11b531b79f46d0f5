//! `coverage-planner extract`.

use super::{Failure, arguments, summary};
use crate::formats::{self, Chart};
use clap::{ArgMatches, Command};

pub fn command() -> Command {
    Command::new("extract")
        .about("Saves a chart's water as a map")
        .arg(arguments::path("CHART", "A PNG or JPEG picture").required(true))
        .arg(
            arguments::numbers("start", "X,Y", 2, 2)
                .help("A place in the water to keep; by default the largest body"),
        )
        .arg(
            arguments::outputs()
                .required(true)
                .help("Write .yaml (with a .pgm beside it), .wkt or .geojson"),
        )
        .args(arguments::placement())
}

pub fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let outputs = arguments::checked_outputs(flags, formats::check_water_output)?;
    let path = arguments::required_path(flags, "CHART")?;
    let chart = arguments::warned(Chart::read(path, &arguments::map_options(flags)?)?);
    for path in outputs {
        formats::write_water(&chart, path)?;
        summary::say(&format!("wrote {}\n", path.display()));
    }
    Ok(())
}
