//! Checks the route that is still to be driven against a new map.

use crate::geometry::{Point, Walls, edges, length, steps};
use crate::route::Track;
use crate::vehicle::Motion;
use crate::{Place, PlanError, Request, World};
use geo::Intersects;

/// What a vehicle has still to drive, in the map's frame.
pub struct Ahead {
    pub points: Vec<Point>,
    /// The metres at its start and its end that cross the margin, and need only touch nothing.
    pub leaving_margin: f64,
    pub entering_margin: f64,
}

/// The first place where any of `routes` is blocked, or too near something that is.
pub fn obstruction(
    world: &World,
    request: &Request,
    routes: &[Ahead],
) -> Result<Option<Place>, PlanError> {
    let free = world.free_space(request, &mut Vec::new())?;
    let walls = Walls::new(edges(&free.0));
    let clearance = request.settings.clearance * (1.0 - 1e-6);
    let first_within = |line: &[Point], limit: f64| {
        steps(line).find_map(|step| walls.closest_approach(step, limit)).map(|found| found.place)
    };
    let on_route = |route: &Ahead| {
        let points: Vec<_> = route.points.iter().map(|&at| world.frame.localise(at)).collect();
        if !free.intersects(&geo::Point::new(points[0].x, points[0].y)) {
            return Some(points[0]);
        }
        let (from, to) = (route.leaving_margin, length(&points) - route.entering_margin);
        let strict =
            (from < to).then(|| Track::from(points.clone()).between(from, to, &Motion::UNIT));
        strict
            .and_then(|strict| first_within(&strict.points, clearance))
            .or_else(|| first_within(&points, 0.0))
    };
    Ok(routes.iter().find_map(on_route).map(|place| world.frame.place(place)))
}
