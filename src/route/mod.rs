//! Routes that have passed the final safety check.

mod audit;
mod check;
mod resample;
mod time_limit;
mod track;

pub use audit::{Collision, audit};
pub use check::SafeRoute;
pub use time_limit::{fit, sweep_time};
pub use track::Track;

use crate::geometry::{Point, heading};
use crate::world::Site;
use crate::{Ending, Request, Waypoint};

impl SafeRoute {
    /// The waypoints in the map's frame.
    pub fn waypoints(&self, site: &Site, request: &Request) -> Vec<Waypoint> {
        let mut places: Vec<Point> =
            self.track.points.iter().map(|&p| site.frame.globalise(p)).collect();
        // The ends are the caller's own numbers, not those numbers transformed there and back.
        let start = request.start.map(|start| Point::new(start.x, start.y));
        if let Some(start) =
            start.filter(|&start| site.frame.localise(start) == self.track.points[0])
        {
            places[0] = start;
        }
        let last = places.len() - 1;
        match request.ending {
            Ending::Closed => places[last] = places[0],
            Ending::At(end) => places[last] = end.into(),
            Ending::Open => {}
        }

        let mut speed = request.settings.speed;
        let mut yaw = request.start.and_then(|start| start.yaw).unwrap_or(0.0);
        let mut time = 0.0;
        let waypoint = |(index, place): (usize, &Point)| {
            let step = self.track.points.get(index + 1).map(|next| next - self.track.points[index]);
            let seconds = step.map_or(0.0, |step| self.track.paces[index] * site.motion.time(step));
            if let Some(step) = step.filter(|_| seconds > 0.0) {
                speed = step.norm() / seconds;
                yaw = heading(site.frame.globalise_direction(step));
            }
            let waypoint = Waypoint { x: place.x, y: place.y, yaw, time, speed };
            time += seconds;
            waypoint
        };
        places.iter().enumerate().map(waypoint).collect()
    }
}
