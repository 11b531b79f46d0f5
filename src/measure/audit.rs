//! Checks a route from anywhere, and names each place where it is unsafe.

use crate::geometry::{Approach, Point, Segment, Walls, edges, length, segments};
use crate::route::{Itinerary, Stretch};
use crate::world::Site;
use geo::Intersects;
use std::fmt;

/// A route may take this many times the shortest way out of the margin.
const EXIT_ALLOWANCE: f64 = 1.05;
/// One that needs room to turn may take so many more of its turning radii and clearances together.
const TURNING_ALLOWANCE: f64 = 7.5;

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
pub fn audit(site: &Site, vehicle: usize, points: Vec<Point>) -> (Itinerary, Vec<Collision>) {
    let walls = Walls::new(edges(&site.free.0));
    // As in a plan, a start inside the margin may leave it by the shortest way, and an end enter so.
    let in_margin = points[0] == site.exit[0] && walls.distance_to(&points[..1]) < site.clearance;
    let margin_exit = in_margin.then(|| length(&site.exit));
    let ends_at = |end: Point| (end - points[points.len() - 1]).norm() < site.slack;
    let margin_entry = match site.entry[..] {
        [_, .., end] if ends_at(end) => Some(length(&site.entry)),
        _ => margin_exit.filter(|_| ends_at(points[0])),
    };
    let backwards: Vec<_> = points.iter().rev().copied().collect();
    let mut auditor = Auditor {
        site,
        walls: &walls,
        strict_from: grace(site, &points, margin_exit),
        strict_until: length(&points) - grace(site, &backwards, margin_entry),
        travelled: 0.0,
        may_be_blocked: true,
    };

    let mut collisions: Vec<Collision> = Vec::new();
    let mut was_safe = true;
    for (index, segment) in segments(&points).enumerate() {
        let fault = auditor.fault_on(segment);
        if let Some(fault) = fault {
            let place = site.frame.place(fault.place);
            let found =
                Collision { vehicle, segment: index + 1, place, distance: fault.distance() };
            match collisions.last_mut().filter(|_| !was_safe) {
                Some(worst) if found.distance < worst.distance => *worst = found,
                Some(_) => {}
                None => collisions.push(found),
            }
        }
        was_safe = fault.is_none();
    }
    let distances = collisions.iter().map(|found| found.distance);
    let itinerary = Itinerary {
        least_clearance: distances.fold(walls.distance_to(&points), f64::min),
        stretches: vec![Stretch::Lane; points.len() - 1],
        track: points.into(),
        given_start: None,
        ending: crate::Ending::Open,
        is_idle: false,
        margin_exit,
        margin_entry,
    };
    (itinerary, collisions)
}

/// The metres of `route` that may lie in the margin, if the shortest way across it is so long.
fn grace(site: &Site, route: &[Point], shortest: Option<f64>) -> f64 {
    let Some(shortest) = shortest else { return 0.0 };
    let straight = EXIT_ALLOWANCE * shortest;
    if site.turn_radius == 0.0 {
        return straight;
    }
    let clear = route.iter().position(|&at| site.is_clear(at, at)).unwrap_or(route.len() - 1);
    let most = straight + TURNING_ALLOWANCE * (site.turn_radius + site.clearance);
    length(&route[..=clear]).clamp(straight, most)
}

/// Walks along one route.
struct Auditor<'a> {
    site: &'a Site,
    walls: &'a Walls,
    /// Between these metres along the route the clearance must hold.
    strict_from: f64,
    strict_until: f64,
    travelled: f64,
    /// Only a segment that touches a wall can pass between free and blocked space.
    may_be_blocked: bool,
}

impl Auditor<'_> {
    /// Takes the route's next segment.
    fn fault_on(&mut self, segment: Segment) -> Option<Approach> {
        let site = self.site;
        let hit = self.walls.closest_approach(segment, 0.0);
        let start = geo::Point::new(segment.from.x, segment.from.y);
        let is_blocked = self.may_be_blocked && !site.free.intersects(&start);
        let blocked = is_blocked.then_some(Approach { squared_distance: 0.0, place: segment.from });
        let too_near =
            |strict| self.walls.closest_approach(strict, site.clearance - site.slack / 16.0);
        let fault = hit.or(blocked).or_else(|| self.strict_part(segment).and_then(too_near));

        self.may_be_blocked = is_blocked || hit.is_some();
        self.travelled += segment.length();
        fault
    }

    fn strict_part(&self, segment: Segment) -> Option<Segment> {
        let length = segment.length();
        let at = |metres: f64| {
            segment.at(((metres - self.travelled) / length.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0))
        };
        (self.travelled + length >= self.strict_from && self.travelled <= self.strict_until)
            .then(|| Segment::new(at(self.strict_from), at(self.strict_until)))
    }
}
