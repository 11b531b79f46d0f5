//! Changes to a whole sweep, after a backend has made it and before it is checked.

mod turning;

use crate::PlanError;
use crate::backends::Care;
use crate::route::{Track, fit};
use crate::solvers::Task;
use crate::world::Site;

/// Makes the site's way out of the margin one that its vehicle can drive.
pub fn shape_departure(site: &mut Site) -> Result<(), PlanError> {
    if site.turn_radius > 0.0 { turning::depart(site) } else { Ok(()) }
}

/// `sweep` as `vehicle` can drive it: within its time limit, and no tighter than its turn radius.
pub fn shape(
    vehicle: &Site,
    mut sweep: Track,
    task: &Task,
    care: Care,
) -> Result<Track, PlanError> {
    if let Some(seconds) = vehicle.time_limit {
        sweep = fit(vehicle, sweep, seconds);
    }
    if vehicle.turn_radius > 0.0 {
        sweep = turning::shape(vehicle, &sweep, task, care)?;
    }
    Ok(sweep)
}
