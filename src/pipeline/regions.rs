//! The rooms in the order that the routes do them, and the vehicles' own regions.

use crate::geometry::steps;
use crate::route::{Itinerary, Stretch};
use crate::world::Site;
use crate::{PlanError, Polygon, Region};
use geo::{Area, MultiPolygon};

/// The longest that any route stays in a room at a stretch. Other stays only pass through.
#[derive(Clone, Copy, Default)]
struct Stay {
    route: usize,
    begins: f64,
    seconds: f64,
    has_work: bool,
}

pub fn rooms_in_order(site: &Site, routes: &[Itinerary]) -> Result<Vec<Region>, PlanError> {
    let rooms = site.rooms()?;
    let mut longest = vec![Stay::default(); rooms.shapes.len()];
    for (route, itinerary) in routes.iter().enumerate() {
        let (track, mut present) = (&itinerary.track, None);
        let timed = track.timed_steps(&site.motion).zip(steps(&track.points));
        for ((step, line), &kind) in timed.zip(&itinerary.stretches) {
            for part in line.parts(site.scale) {
                let room = rooms.at(site.reach.nearest_to(part.at(0.5)));
                let begins = track.departure() + step.begins;
                let (_, stay) = present
                    .take()
                    .filter(|&(last, _)| last == room)
                    .map_or((room, Stay { route, begins, ..Stay::default() }), |known| known);
                let stay = Stay {
                    seconds: stay.seconds + step.seconds * part.length() / line.length(),
                    has_work: stay.has_work || !matches!(kind, Stretch::Transit | Stretch::Lap),
                    ..stay
                };
                if stay.has_work && stay.seconds > longest[room].seconds {
                    longest[room] = stay;
                }
                present = Some((room, stay));
            }
        }
    }
    let mut stays: Vec<_> =
        longest.into_iter().zip(&rooms.shapes).filter(|(stay, _)| stay.has_work).collect();
    stays.sort_by(|(a, _), (b, _)| {
        (a.route, a.begins).partial_cmp(&(b.route, b.begins)).unwrap_or(std::cmp::Ordering::Equal)
    });
    Ok(stays.into_iter().filter_map(|(stay, shape)| region(site, shape, stay.route)).collect())
}

/// The target's part of `shape`, less the bits that are only seen through a wall. `None` if that
/// leaves nothing.
pub fn region(site: &Site, shape: &MultiPolygon, route: usize) -> Option<Region> {
    let main = shape.iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))?;
    let target = site.target_in(&MultiPolygon(vec![main.clone()]));
    let placed = |part| Polygon::placed(part, |at| site.frame.globalise(at));
    let polygons: Vec<_> = target.iter().map(placed).collect();
    (!polygons.is_empty()).then(|| Region { polygons, area: target.unsigned_area(), route })
}
