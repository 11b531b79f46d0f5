//! Which starts and ends are a vehicle's own, and which are slipways.

use crate::geometry::Point;
use crate::route::Timeline;

/// The starts and ends of all routes.
pub struct Berths {
    /// Each with its vehicle.
    places: Vec<(usize, Point)>,
    separation: f64,
}

impl Berths {
    pub fn new(mut places: Vec<(usize, Point)>, separation: f64) -> Self {
        places.dedup();
        Self { places, separation }
    }

    /// `place`, unless another vehicle starts or ends too near it. Then it is a slipway, and those
    /// that are not under way are taken to be out of the water.
    pub fn own(&self, vehicle: usize, place: Point) -> Option<Point> {
        let is_shared = |&(other, berth): &(usize, Point)| {
            other != vehicle && (berth == place || (berth - place).norm() < self.separation)
        };
        (!self.places.iter().any(is_shared)).then_some(place)
    }

    /// Where `vehicle` lies at berths of its own: before its `trips`, between them, and until
    /// `end`.
    pub fn rests<'a>(
        &self,
        vehicle: usize,
        trips: impl Iterator<Item = &'a Timeline>,
        end: f64,
    ) -> Vec<Timeline> {
        let (mut rests, mut last) = (Vec::new(), None);
        for trip in trips {
            let (place, since) = last.unwrap_or((trip.places[0], 0.0));
            rests.push(Timeline::at_rest(place, since, trip.launch()));
            last = Some((trip.places[trip.places.len() - 1], trip.arrival()));
        }
        rests.extend(last.map(|(place, since)| Timeline::at_rest(place, since, end)));
        rests.retain(|rest| self.own(vehicle, rest.places[0]).is_some());
        rests
    }

    #[allow(dead_code, reason = "the node is its only caller")]
    pub fn slipways(&self) -> Vec<Point> {
        let shared = self.places.iter().filter(|&&(own, place)| self.own(own, place).is_none());
        shared.map(|&(_, place)| place).collect()
    }
}
