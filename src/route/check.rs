//! The final check. It trusts neither the backend nor the shrunk free space that guided it, and
//! measures each segment against the boundary of the original cells or polygons.

use super::Track;
use crate::geometry::{Point, Segment, length, segments, turning};
use crate::world::{Site, Walls};
use crate::{Ending, PlanError, Pose};
use geo::Intersects;

/// A route in the local frame, from the start to the requested end.
pub struct SafeRoute {
    pub track: Track,
    pub given_start: Option<Pose>,
    pub ending: Ending,
    /// Whether it does no more than get from its start to its end.
    pub is_idle: bool,
    pub least_clearance: f64,
    /// The length of the way out, if the start is inside the clearance margin.
    pub margin_exit: Option<f64>,
}

impl SafeRoute {
    /// Checks a backend's `sweep`, and joins it to the start.
    pub fn check(site: &Site, track: Track, turn_radius: f64) -> Result<Self, PlanError> {
        let sweep = &track.points;
        let fault = |what: &str| Err(PlanError::Internal(format!("the route {what}")));
        if sweep.first() != Some(&site.home)
            || site.finish.is_some_and(|end| sweep.last() != Some(&end))
        {
            return fault("does not begin and end where it was asked to");
        }
        if !sweep.iter().all(|point| point.x.is_finite() && point.y.is_finite()) {
            return fault("has a point that is not a number");
        }
        // A route that begins in free space and touches no wall stays in free space.
        if !site.is_free(&site.exit)
            || !site.free.intersects(&geo::Point::new(site.home.x, site.home.y))
        {
            return fault("does not begin in free space");
        }
        if let Some((index, distance, place)) =
            first_violation(site, sweep, site.clearance + site.slack / 16.0)
        {
            let (place, segment) = (site.frame.place(place), index + site.exit.len());
            let clearance = site.clearance;
            return Err(PlanError::Unsafe { segment, place, distance, clearance });
        }

        let is_idle = site.direct().points == track.points;
        let track = site.joined(&track);
        if turn_radius > 0.0
            && !track.points.windows(3).all(|corner| is_gentle(corner, turn_radius))
        {
            return fault("turns too tightly");
        }
        let (given_start, ending) = (site.given_start, site.ending);
        let in_margin = least_clearance(&site.walls, &site.exit) < site.clearance;
        let margin_exit = in_margin.then(|| length(&site.exit));
        Ok(Self {
            least_clearance: least_clearance(&site.walls, &track.points),
            track,
            given_start,
            ending,
            is_idle,
            margin_exit,
        })
    }
}

/// Whether three points turn by at most 10 degrees, and lie on an arc of at least `radius`.
fn is_gentle(corner: &[Point], radius: f64) -> bool {
    let angle = turning(corner);
    angle <= 10.0_f64.to_radians() && 0.99 * radius * (angle - 1e-4) <= length(corner) / 2.0
}

/// The first segment within `limit` of a wall, with the distance and the place.
fn first_violation(site: &Site, route: &[Point], limit: f64) -> Option<(usize, f64, Point)> {
    segments(route).enumerate().find_map(|(index, segment)| {
        let (distance, place) = site.walls.closest_approach(segment, limit)?;
        Some((index, distance, place))
    })
}

pub fn least_clearance(walls: &Walls, route: &[Point]) -> f64 {
    let first = walls.nearest_to(route[0]).map_or(0.0, |wall| (wall - route[0]).norm());
    let nearer = |least: f64, segment: Segment| {
        walls.closest_approach(segment, least).map_or(least, |(distance, _)| distance)
    };
    segments(route).fold(first, nearer)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::testing::{rectangle, site};

    fn check(sweep: &[[f64; 2]]) -> Result<SafeRoute, PlanError> {
        let thin_wall = rectangle(5.0, 2.0, 5.001, 8.0).outline;
        let site = site(rectangle(0.0, 0.0, 10.0, 10.0).with_hole(thin_wall), [1.0, 5.0], 0.5);
        SafeRoute::check(
            &site,
            sweep.iter().map(|&point| point.into()).collect::<Vec<Point>>().into(),
            0.0,
        )
    }

    #[test]
    fn a_route_through_a_thin_wall_is_refused() {
        let outcome = check(&[[1.0, 5.0], [9.0, 5.0], [1.0, 5.0]]);
        assert!(matches!(outcome, Err(PlanError::Unsafe { segment: 1, distance: 0.0, .. })));
    }

    #[test]
    fn a_corner_cut_between_safe_waypoints_is_refused() {
        let round = |y| check(&[[1.0, 5.0], [1.0, y], [9.0, y], [1.0, y], [1.0, 5.0]]);
        assert!(matches!(round(8.49), Err(PlanError::Unsafe { segment: 2, .. })));
        assert!((round(8.51).unwrap().least_clearance - 0.51).abs() < 1e-6);
    }

    #[test]
    fn a_route_that_does_not_close_is_refused() {
        assert!(matches!(check(&[[1.0, 5.0], [2.0, 5.0]]), Err(PlanError::Internal(_))));
    }
}
