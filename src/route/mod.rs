//! Routes that have passed the final safety check.

mod check;
mod resample;

pub use check::SafeRoute;

use crate::geometry::{Point, heading};
use crate::world::Site;
use crate::{Ending, Request, Route, Waypoint};

impl SafeRoute {
    pub fn in_map_frame(&self, site: &Site, request: &Request) -> Route {
        let mut places: Vec<Point> = self.points.iter().map(|&p| site.frame.globalise(p)).collect();
        // The ends are the caller's own numbers, not those numbers transformed there and back.
        if let Some(start) = request.start {
            places[0] = Point::new(start.x, start.y);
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
        Route { waypoints: places.iter().enumerate().map(waypoint).collect() }
    }
}
