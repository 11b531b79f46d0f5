//! Where vehicles lie before, between and after their trips.

use super::Outing;
use crate::Warning;
use crate::fleet::separation::Berths;
use crate::route::Timeline;
use crate::solvers::Task;

pub fn of(outings: &[Outing], separation: f64) -> Berths {
    let ends = |Outing { vehicle, route, .. }: &Outing| {
        [route.track().points[0], route.track().last()].map(|place| (*vehicle, place))
    };
    Berths::new(outings.iter().flat_map(ends).collect(), separation)
}

/// The nearest that a vehicle passes to one that lies at a berth of its own, if that is too near.
pub fn warning(task: &Task, berths: &Berths, lines: &[(usize, Timeline)]) -> Option<Warning> {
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
    rests.retain(|(vehicle, rest)| berths.own(*vehicle, rest.places[0]).is_some());
    let met = rests.iter().flat_map(|(vehicle, rest)| {
        let others = lines.iter().filter(move |(other, _)| other != vehicle);
        others.filter_map(move |(_, line)| Some((*vehicle, rest.nearest_to(line)?)))
    });
    let (vehicle, nearest) = met.min_by(|(_, a), (_, b)| a.distance.total_cmp(&b.distance))?;
    (nearest.distance < task.settings.route_separation()).then(|| Warning::PassesBerth {
        vehicle,
        place: task.site.frame.place(nearest.place),
        distance: nearest.distance,
    })
}
