//! Where vehicles lie before, between and after their trips.

use super::Outing;
use crate::fleet::separation::Berths;
use crate::route::{Encounter, Timeline};

pub fn of(outings: &[Outing], separation: f64) -> Berths {
    let ends = |Outing { vehicle, route, .. }: &Outing| {
        [route.track().points[0], route.track().last()].map(|place| (*vehicle, place))
    };
    Berths::new(outings.iter().flat_map(ends).collect(), separation)
}

/// The nearest that a vehicle passes to one that lies at a berth of its own.
pub fn nearest_pass(berths: &Berths, lines: &[(usize, Timeline)]) -> Option<Encounter> {
    let end = lines.iter().map(|(_, line)| line.arrival()).fold(0.0, f64::max);
    let mut rests = Vec::new();
    for trips in lines.chunk_by(|a, b| a.0 == b.0) {
        let (vehicle, trips) = (trips[0].0, trips.iter().map(|(_, line)| line));
        rests.extend(berths.rests(vehicle, trips, end).into_iter().map(|rest| (vehicle, rest)));
    }
    let met = rests.iter().flat_map(|(vehicle, rest)| {
        let others = lines.iter().filter(move |(other, _)| other != vehicle);
        others.filter_map(move |(_, line)| rest.nearest_to(line))
    });
    met.min_by(|a, b| a.distance.total_cmp(&b.distance))
}
