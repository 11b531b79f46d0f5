//! A route's corners, with their directions, times and speeds.

use crate::geometry::{Point, direction, heading};
use crate::route::Itinerary;
use crate::world::Site;
use crate::{Ending, Stretch, Waypoint};

/// In the map's frame.
pub fn waypoints(route: &Itinerary, site: &Site) -> Vec<Waypoint> {
    let yaw = route.given_start.and_then(|start| start.yaw).unwrap_or(0.0);
    // A waypoint with no step after it keeps the directions and the speed of the one before.
    let (speed, stretch) = (site.motion.speed, Stretch::Transit);
    let mut latest = Waypoint { x: 0.0, y: 0.0, yaw, heading: yaw, time: 0.0, speed, stretch };
    let mut steps = route.track.timed_steps(&site.motion);
    let mut stretches = route.stretches.iter();
    let waypoint = |place: Point| {
        latest.stretch = stretches.next().copied().unwrap_or(latest.stretch);
        (latest.x, latest.y) = (place.x, place.y);
        let Some(step) = steps.next().filter(|step| step.seconds > 0.0) else { return latest };
        let steer = site.motion.heading(step.segment, step.begins, step.seconds);
        latest.speed = step.segment.length() / step.seconds;
        latest.heading = heading(site.frame.globalise_direction(direction(steer)));
        latest.yaw = heading(site.frame.globalise_direction(step.segment.vector()));
        let waypoint = latest;
        latest.time += step.seconds;
        waypoint
    };
    places(route, site).into_iter().map(waypoint).collect()
}

/// The ends are the caller's own numbers, not those numbers transformed there and back.
fn places(route: &Itinerary, site: &Site) -> Vec<Point> {
    let mut places: Vec<_> =
        route.track.points.iter().map(|&at| site.frame.globalise(at)).collect();
    if let Some(start) = route.given_start {
        places[0] = start.position();
    }
    let last = places.len() - 1;
    match route.ending {
        Ending::Closed => places[last] = places[0],
        Ending::At(end) => places[last] = end.into(),
        Ending::Open => {}
    }
    places
}
