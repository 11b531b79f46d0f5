//! Routes that have passed the final safety check.

mod audit;
mod check;
pub mod fleet;
mod resample;
mod time_limit;
mod track;
pub mod turning;

pub use audit::{Collision, audit};
pub use check::SafeRoute;
pub use time_limit::{fit, sweep_time};
pub use track::Track;

use crate::geometry::{Point, direction, heading};
use crate::world::Site;
use crate::{Ending, Waypoint};

impl SafeRoute {
    /// The waypoints in the map's frame.
    pub fn waypoints(&self, site: &Site) -> Vec<Waypoint> {
        let mut places: Vec<Point> =
            self.track.points.iter().map(|&p| site.frame.globalise(p)).collect();
        // The ends are the caller's own numbers, not those numbers transformed there and back.
        if let Some(start) = self.given_start {
            places[0] = Point::new(start.x, start.y);
        }
        let last = places.len() - 1;
        match self.ending {
            Ending::Closed => places[last] = places[0],
            Ending::At(end) => places[last] = end.into(),
            Ending::Open => {}
        }

        let mut speed = site.motion.speed;
        let mut yaw = self.given_start.and_then(|start| start.yaw).unwrap_or(0.0);
        let mut steer = yaw;
        let mut time = 0.0;
        let waypoint = |(index, place): (usize, &Point)| {
            let step = self.track.points.get(index + 1).map(|next| next - self.track.points[index]);
            let seconds = step.map_or(0.0, |step| self.track.paces[index] * site.motion.time(step));
            if let Some(step) = step.filter(|_| seconds > 0.0) {
                speed = step.norm() / seconds;
                steer = heading(
                    site.frame.globalise_direction(direction(site.motion.steering(step, seconds))),
                );
                yaw = heading(site.frame.globalise_direction(step));
            }
            let waypoint = Waypoint { x: place.x, y: place.y, yaw, heading: steer, time, speed };
            time += seconds;
            waypoint
        };
        places.iter().enumerate().map(waypoint).collect()
    }
}
