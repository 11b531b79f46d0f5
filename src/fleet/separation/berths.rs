//! Which starts and ends are a vehicle's own, and which are slipways.

use crate::geometry::Point;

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

    pub fn slipways(&self) -> Vec<Point> {
        let shared = self.places.iter().filter(|&&(own, place)| self.own(own, place).is_none());
        shared.map(|&(_, place)| place).collect()
    }

    pub fn are_all_shared(&self) -> bool {
        self.slipways().len() == self.places.len()
    }
}
