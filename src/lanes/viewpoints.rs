//! A first choice of places to look from, for a sensor that walls block: greedy set cover.

use crate::PlanError;
use crate::geometry::{Scan, Segment, edges, vertices};
use crate::lanes::Lane;
use crate::measure::CoverageSamples;
use crate::sensor::Look;
use crate::task::Task;
use std::collections::BinaryHeap;
use std::slice::from_ref;

/// In sensor radii, between the places that are chosen from, unless that makes too few.
const SPACING: f64 = 0.3;
const FEWEST: f64 = 400.0;
/// In square radii. The ways between the places see most of the smaller gaps.
const LEAST_GAIN: f64 = 0.15;

/// Each as a line of one point. `angle` varies which places there are to choose from.
pub fn viewpoints(
    task: &Task,
    blank: &CoverageSamples,
    angle: f64,
    spare: f64,
) -> Result<Vec<Lane>, PlanError> {
    let (site, mut coverage) = (task.site, blank.clone());
    let reach = from_ref(&site.reachable.outline);
    let spacing = (SPACING * site.scale).min(site.reachable.diagonal / FEWEST.sqrt());
    let scan = Scan::over(vertices(reach), angle, spacing);
    let inside = scan.inside(edges(reach));
    let places: Vec<_> = scan
        .spread(&inside, spacing * spacing)
        .filter(|&place| site.reachable.contains(place))
        .collect();
    let look = |place: usize| [Look::whole(Segment::stay(places[place]))];
    let least = (LEAST_GAIN * site.scale.powi(2)).min(blank.lack() / 20.0);

    // By the bits of a positive gain, which sort as the number does, and which only fall.
    let mut queue: BinaryHeap<_> = (0..places.len()).map(|place| (u64::MAX, place)).collect();
    let mut chosen = Vec::new();
    while coverage.lack() > spare
        && let Some((_, place)) = queue.pop()
    {
        task.budget.check()?;
        let gain = coverage.gain(&look(place));
        if gain <= least {
            continue;
        }
        if queue.peek().is_some_and(|&(next, _)| next > gain.to_bits()) {
            queue.push((gain.to_bits(), place));
        } else {
            coverage.add(&look(place));
            chosen.push(vec![places[place]]);
        }
    }
    Ok(chosen)
}
