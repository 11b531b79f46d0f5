//! Says what each part of a route is for, from its shape and from what it alone sees.

mod lanes;
mod transits;

use super::{Gauge, Tally};
use crate::geometry::{Segment, Walls};
use crate::route::{Itinerary, Stretch, Track};

const TALLY_ROWS_PER_RADIUS: f64 = 3.0;

/// A step of a route, or some of one.
#[derive(Clone, Copy)]
struct Part {
    segment: Segment,
    /// Of the route's steps.
    step: usize,
    /// What it is if the coverage counts on it.
    kind: Stretch,
    may_be_transit: bool,
    is_transit: bool,
}

/// The laps that a route begins with.
pub struct Lapping {
    /// They are among this many first steps.
    pub steps: usize,
    pub laps: Vec<Segment>,
}

/// Sets the `stretches` of `routes`, which must miss at most `allowed` percent without their
/// transits, or no more than with them. A step that is only in part a transit is cut there.
pub fn mark_stretches(gauge: &Gauge, routes: &mut [Itinerary], lappings: &[Lapping], allowed: f64) {
    let site = gauge.site;
    let mut tally = Tally::new(site, 0.0, TALLY_ROWS_PER_RADIUS);
    routes.iter().for_each(|route| tally.add(&route.track.points));
    let shaped = |(vehicle, route): (usize, &Itinerary)| {
        let is_lap = laps_of(&route.track, lappings.get(vehicle), site.slack);
        lanes::parts(site, &mut tally, &route.track.points, &is_lap)
    };
    let mut parts: Vec<_> = routes.iter().enumerate().map(shaped).collect();
    transits::find(gauge, tally, &mut parts, allowed);
    routes.iter_mut().zip(parts).for_each(|(route, parts)| rebuild(route, &parts));
}

/// For each step.
fn laps_of(track: &Track, lapping: Option<&Lapping>, slack: f64) -> Vec<bool> {
    let Some(Lapping { steps, laps }) = lapping else { return vec![false; track.paces.len()] };
    let laps = Walls::new(laps.iter().copied());
    let is_lap = |(index, (step, _)): (usize, (Segment, f64))| {
        let runs_along = |lap: &Segment| {
            lap.squared_distance_to(step.to) < slack * slack
                && lap.vector().dot(&step.vector()) > 0.0
        };
        index < *steps && laps.within(step.at(0.5), slack).any(runs_along)
    };
    track.steps().enumerate().map(is_lap).collect()
}

fn rebuild(route: &mut Itinerary, parts: &[Part]) {
    let kind = |part: &Part| if part.is_transit { Stretch::Transit } else { part.kind };
    let (mut points, mut paces) = (route.track.points[..1].to_vec(), Vec::new());
    route.stretches.clear();
    for alike in parts.chunk_by(|a, b| a.step == b.step && kind(a) == kind(b)) {
        let last = &alike[alike.len() - 1];
        points.push(last.segment.to);
        paces.push(route.track.paces[last.step]);
        route.stretches.push(kind(last));
    }
    route.track = Track::paced(points, paces);
}
