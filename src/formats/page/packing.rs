//! Writes numbers briefly: as whole multiples of a unit, each less the same one of the item before.

use crate::Plan;
use crate::geometry::{Point, power_of_ten_below, ring_points, rings};
use crate::world::LocalFrame;
use serde_json::Value;

/// The unit is no coarser than this share of the half-swath, or of the map if that is smaller.
const FINENESS: f64 = 1e-3;

/// Gives places from the corner of the map, since a browser draws with few digits.
pub struct Packer {
    /// Metres.
    pub unit: f64,
    /// The box that the page shows at first, in the map's frame.
    pub low: Point,
    pub high: Point,
    frame: LocalFrame,
}

pub fn differences<const N: usize>(items: impl Iterator<Item = [i64; N]>) -> Value {
    let mut before = [0; N];
    let less_the_last = |item: [i64; N]| {
        let last = std::mem::replace(&mut before, item);
        (0..N).map(move |index| item[index].saturating_sub(last[index]))
    };
    items.flat_map(less_the_last).collect()
}

impl Packer {
    pub fn new(plan: &Plan, low: Point, high: Point) -> Self {
        let unit = power_of_ten_below(FINENESS * plan.half_swath().min((high - low).max()));
        Self { unit, low, high, frame: plan.layers.frame }
    }

    /// A place in the map's frame, in plain metres.
    pub fn place(&self, place: Point) -> Value {
        (place - self.low).as_slice().into()
    }

    /// In the map's frame.
    pub fn line(&self, line: impl IntoIterator<Item = Point>) -> Value {
        let whole =
            |place: Point| ((place - self.low) / self.unit).map(|units| units.round() as i64);
        differences(line.into_iter().map(|place| [whole(place).x, whole(place).y]))
    }

    /// In the local frame.
    pub fn rings(&self, rings: impl IntoIterator<Item = Vec<Point>>) -> Value {
        let in_map_frame = |ring: Vec<Point>| ring.into_iter().map(|at| self.frame.globalise(at));
        rings.into_iter().map(|ring| self.line(in_map_frame(ring))).collect()
    }

    /// In the local frame.
    pub fn polygons(&self, polygons: &[geo::Polygon]) -> Value {
        self.rings(rings(polygons).map(ring_points))
    }
}
