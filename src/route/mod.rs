//! Routes that have passed the final safety check.

mod audit;
mod check;
mod resample;

pub use audit::{Collision, audit};
pub use check::SafeRoute;

use crate::geometry::{Point, heading};
use crate::world::Site;
use crate::{Ending, Request, Waypoint};

impl SafeRoute {
    /// The waypoints in the map's frame.
    pub fn waypoints(&self, site: &Site, request: &Request) -> Vec<Waypoint> {
        let mut places: Vec<Point> = self.points.iter().map(|&p| site.frame.globalise(p)).collect();
        // The ends are the caller's own numbers, not those numbers transformed there and back.
        let start = request.start.map(|start| Point::new(start.x, start.y));
        if let Some(start) = start.filter(|&start| site.frame.localise(start) == self.points[0]) {
            places[0] = start;
        }
        let last = places.len() - 1;
        match request.ending {
            Ending::Closed => places[last] = places[0],
            Ending::At(end) => places[last] = end.into(),
            Ending::Open => {}
        }

        let speed = request.settings.speed;
        let mut yaw = request.start.and_then(|start| start.yaw).unwrap_or(0.0);
        let mut time = 0.0;
        let waypoint = |(index, place): (usize, &Point)| {
            let step = self.points.get(index + 1).map(|next| next - self.points[index]);
            if let Some(step) = step {
                yaw = heading(site.frame.globalise_direction(step));
            }
            let waypoint = Waypoint { x: place.x, y: place.y, yaw, time, speed };
            time += step.map_or(0.0, |step| step.norm() / speed);
            waypoint
        };
        places.iter().enumerate().map(waypoint).collect()
    }
}
