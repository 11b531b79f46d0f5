//! Checks a route from anywhere, and names each place where it is unsafe.

use super::SafeRoute;
use super::check::least_clearance;
use crate::geometry::{Point, Segment, edges, length, segments};
use crate::world::{Site, Walls};
use geo::Intersects;
use std::fmt;

/// The worst place in a run of unsafe segments.
#[derive(Clone, Debug)]
pub struct Collision {
    pub vehicle: usize,
    /// Counted from 1.
    pub segment: usize,
    pub place: crate::Place,
    pub distance: f64,
}

impl fmt::Display for Collision {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.vehicle > 0 {
            write!(out, "vehicle {}, ", self.vehicle)?;
        }
        write!(out, "segment {} ", self.segment)?;
        match self.distance > 0.0 {
            true => write!(out, "comes within {:.3} m of something blocked", self.distance)?,
            false => write!(out, "hits something blocked")?,
        }
        write!(out, " at {}", self.place)
    }
}

/// `points` as a route to be measured, whatever its collisions.
pub fn audit(site: &Site, vehicle: usize, points: Vec<Point>) -> (SafeRoute, Vec<Collision>) {
    let walls = Walls::new(edges(&site.free.0));
    // As in a plan, a start inside the margin may leave it by the shortest way, and return so.
    let starts_here = points[0] == site.exit[0];
    let in_margin = starts_here && least_clearance(&walls, &points[..1]) < site.clearance;
    let margin_exit = in_margin.then(|| length(&site.exit));
    let grace = margin_exit.map_or(0.0, |exit| 1.05 * exit);
    let returns = (points[0] - points[points.len() - 1]).norm() < site.slack;
    let strict_until = length(&points) - if returns { grace } else { 0.0 };

    let mut collisions: Vec<Collision> = Vec::new();
    let (mut travelled, mut was_safe, mut must_locate) = (0.0, true, true);
    for (index, segment) in segments(&points).enumerate() {
        let at = |metres: f64| {
            segment
                .at(((metres - travelled) / segment.length().max(f64::MIN_POSITIVE))
                    .clamp(0.0, 1.0))
        };
        let is_strict = travelled + segment.length() >= grace && travelled <= strict_until;
        let strict = Segment::new(at(grace), at(strict_until));
        let hit = walls.closest_approach(segment, 0.0).map(|(_, place)| place);
        // Only a segment that touches a wall can pass between free and blocked space.
        let is_blocked =
            must_locate && !site.free.intersects(&geo::Point::new(segment.from.x, segment.from.y));
        must_locate = is_blocked || hit.is_some();
        let too_near = || walls.closest_approach(strict, site.clearance - site.slack / 16.0);
        let fault = hit.or(is_blocked.then_some(segment.from)).map(|place| (0.0, place));
        let fault = fault.or_else(|| too_near().filter(|_| is_strict));

        if let Some((distance, place)) = fault {
            let found =
                Collision { vehicle, segment: index + 1, place: site.frame.place(place), distance };
            match collisions.last_mut().filter(|_| !was_safe) {
                Some(worst) if distance < worst.distance => *worst = found,
                Some(_) => {}
                None => collisions.push(found),
            }
        }
        (travelled, was_safe) = (travelled + segment.length(), fault.is_none());
    }
    let least = collisions
        .iter()
        .map(|found| found.distance)
        .fold(least_clearance(&walls, &points), f64::min);
    (
        SafeRoute {
            track: points.into(),
            given_start: None,
            ending: crate::Ending::Open,
            is_idle: false,
            least_clearance: least,
            margin_exit,
        },
        collisions,
    )
}
