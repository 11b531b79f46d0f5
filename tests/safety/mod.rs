//! With default settings, a hazard is mended or refused. A warning is no answer to one.

mod bounded_work;
mod margins;
mod missions;
mod obstacles;
mod outputs;
mod scoring;

use crate::support::command::Folder;

/// Metres from 8 E, 53 S: a basin with a pier, a pointed bay and an island.
const HARBOUR: &str = "POLYGON ((0 0, 140 0, 140 70, 146 70, 146 0, 300 0, 300 90, 360 100, 300 115, \
    300 200, 0 200, 0 0), (60 110, 100 120, 90 160, 55 150, 60 110))";
const PLACED: &str = "harbour.wkt --origin 8,-53";
const PLAN: &str = "plan harbour.wkt --origin 8,-53 --backend tsp --planning-time 1e5";

fn harbour() -> Folder {
    let folder = Folder::new();
    folder.write("harbour.wkt", HARBOUR);
    folder
}
