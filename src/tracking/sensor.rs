//! What following a vehicle needs to know of its sensor.

use crate::geometry::to_line_string;
use crate::sensor::SensorModel;
use crate::{Request, Sensor, Settings, World};

/// The sensor radius, or for a multibeam its half-swath at the start, if that has a depth.
pub fn half_swath_at_start(world: &World, request: &Request) -> Option<f64> {
    let start = world.frame.localise(request.start?.position());
    let settings = Settings { line_of_sight: false, ..request.settings.clone() };
    let spot = geo::Polygon::new(to_line_string([start; 2]), Vec::new());
    let sensor = SensorModel::of(&settings, &world.surroundings(&settings, &[], &[spot])).ok()?;
    Some(sensor.reach_at(start)).filter(|&reach| reach > 0.0)
}

/// The same vehicle with a plain sensor, for work that needs only a scale.
pub fn with_disc(settings: &Settings, sensor_radius: f64) -> Settings {
    let settings = settings.clone();
    Settings { sensor: Sensor::Disc, line_of_sight: false, passes: 1, sensor_radius, ..settings }
}
