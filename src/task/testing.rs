//! A small task for unit tests.

use super::Task;
use crate::Settings;
use crate::measure::Evaluator;
use crate::world::testing::{budget, rectangle, site_with};

/// A closed route from (2, 2), in a room of 12 x 10 m with a post in the middle.
pub fn with_task(settings: Settings, test: impl FnOnce(&Task)) {
    let settings = Settings { clearance: 0.1, coverage: 99.5, ..settings };
    let room = rectangle(0.0, 0.0, 12.0, 10.0).with_hole(rectangle(5.7, 4.0, 6.3, 6.0).outline);
    let site = site_with(room, [2.0, 2.0], settings.clone());
    test(&Task::new(&site, &Evaluator::new(&site).unwrap(), &settings, &budget()));
}

/// A disc, a side-scan with a run-in, line of sight, and two passes.
pub fn each_sensor() -> [Settings; 4] {
    let disc = Settings { turn_radius: 0.0, ..Settings::default() };
    let side_scan =
        Settings { sensor: crate::Sensor::SideScan, run_in: 0.4, nadir_gap: 0.05, ..disc.clone() };
    let blocked = Settings { line_of_sight: true, ..disc.clone() };
    [disc.clone(), side_scan, blocked, Settings { passes: 2, ..disc }]
}
