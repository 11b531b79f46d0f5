//! Finds the parts of a route from which no area can be seen, such as the path between two lawns.
//! They may be transits, however much they look like lanes.

use super::Part;
use crate::geometry::{Segment, Walls, edges, offset, steps};
use crate::route::Stretch;
use crate::world::Site;
use geo::Contains;
use geo::indexed::IntervalTreeMultiPolygon;

/// In half-swaths: how far round the areas an all-round sensor counts as in sight of them, and a
/// sonar, whose swath may be wider than its typical one.
const IN_SIGHT: f64 = 1.1;
const IN_SIGHT_ABEAM: f64 = 3.0;
/// In turn radii. A shorter step beside a corner would read as too tight a turn.
const SHORTEST_PART: f64 = 0.4;
/// Radians.
const ARC_STEP: f64 = 0.5;

/// Cuts the parts of `routes` where they go out of sight.
pub fn mark(site: &Site, routes: &mut [Vec<Part>]) {
    // A sensor that fades has no edge to its sight.
    if site.drawn_areas.0.is_empty() || site.sensor.rate().is_some() {
        return;
    }
    let sensor = &site.nominal_sensor;
    let reach = match sensor.abeam() {
        Some(_) => IN_SIGHT_ABEAM * sensor.half_width() + sensor.run_in() + 2.0 * site.turn_radius,
        None => IN_SIGHT * sensor.half_width(),
    };
    let in_sight = offset(&site.drawn_areas, reach, ARC_STEP);
    let (rim, inside) = (Walls::new(edges(&in_sight.0)), IntervalTreeMultiPolygon::new(&in_sight));
    let shortest = site.slack.max(SHORTEST_PART * site.turn_radius);
    let cut = |whole: &Part| {
        let Segment { from, to } = whole.segment;
        let crossings = rim
            .crossings(whole.segment)
            .into_iter()
            .map(|share| whole.segment.at(share.clamp(0.0, 1.0)));
        let mut ends = vec![from];
        for crossing in crossings {
            let is_apart =
                [ends[ends.len() - 1], to].iter().all(|end| (end - crossing).norm() > shortest);
            ends.extend(is_apart.then_some(crossing));
        }
        ends.push(to);
        let part = |segment: Segment| {
            let middle = segment.at(0.5);
            let is_work = matches!(whole.kind, Stretch::Lap | Stretch::CrossLine);
            let is_out_of_sight =
                !is_work && !inside.contains(&geo::Point::new(middle.x, middle.y));
            Part { segment, may_be_transit: whole.may_be_transit || is_out_of_sight, ..*whole }
        };
        steps(&ends).map(part).collect::<Vec<_>>()
    };
    for parts in routes {
        *parts = parts.iter().flat_map(cut).collect();
    }
}
