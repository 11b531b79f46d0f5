//! Where vehicles lie before, between and after their trips.

use super::Outing;
use crate::Warning;
use crate::geometry::Point;
use crate::route::Timeline;
use crate::world::Site;

/// The starts and ends of all routes.
pub struct Berths {
    /// Each with its vehicle.
    places: Vec<(usize, Point)>,
    separation: f64,
}

impl Berths {
    pub fn of(outings: &[Outing], separation: f64) -> Self {
        let ends = |Outing { vehicle, route, .. }: &Outing| {
            [route.track().points[0], route.track().last()].map(|place| (*vehicle, place))
        };
        let mut places: Vec<_> = outings.iter().flat_map(ends).collect();
        places.dedup();
        Self { places, separation }
    }

    /// `place`, unless another vehicle starts or ends too near it. Then it is a slipway, and those
    /// that are not under way are taken to be out of the water.
    pub fn own(&self, vehicle: usize, place: Point) -> Option<Point> {
        let is_shared = |&(other, berth): &(usize, Point)| {
            other != vehicle && (berth - place).norm() < self.separation
        };
        (!self.places.iter().any(is_shared)).then_some(place)
    }

    pub fn are_all_shared(&self) -> bool {
        self.places.iter().all(|&(vehicle, place)| self.own(vehicle, place).is_none())
    }

    /// The nearest that a vehicle passes to one that lies at a berth of its own, if that is too near.
    pub fn warning(&self, site: &Site, lines: &[(usize, Timeline)]) -> Option<Warning> {
        let end = lines.iter().map(|(_, line)| line.arrival()).fold(0.0, f64::max);
        let mut rests = Vec::new();
        for trips in lines.chunk_by(|a, b| a.0 == b.0) {
            let (vehicle, mut place, mut since) = (trips[0].0, trips[0].1.places[0], 0.0);
            for (_, line) in trips {
                rests.push((vehicle, Timeline::at_rest(place, since, line.launch())));
                place = line.places[line.places.len() - 1];
                since = line.arrival();
            }
            rests.push((vehicle, Timeline::at_rest(place, since, end)));
        }
        rests.retain(|(vehicle, rest)| self.own(*vehicle, rest.places[0]).is_some());
        let met = rests.iter().flat_map(|(vehicle, rest)| {
            let others = lines.iter().filter(move |(other, _)| other != vehicle);
            others.filter_map(move |(_, line)| Some((*vehicle, rest.nearest_to(line)?)))
        });
        let (vehicle, nearest) = met.min_by(|(_, a), (_, b)| a.distance.total_cmp(&b.distance))?;
        (nearest.distance < self.separation).then(|| Warning::PassesBerth {
            vehicle,
            place: site.frame.place(nearest.place),
            distance: nearest.distance,
        })
    }
}
