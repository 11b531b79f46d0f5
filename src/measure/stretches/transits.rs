//! Finds the parts of a route's links that its coverage can do without.

use super::lanes::own_width;
use super::{Counter, Part};
use crate::geometry::Segment;
use crate::measure::{Evaluator, Sheet};
use crate::route::Stretch;
use crate::world::Site;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// The share of its swath that a transit may be alone in seeing, as far as the target allows.
const MOST_SEEN: f64 = 0.05;
/// In sensor radii. Nobody would switch off for less.
const SHORTEST: f64 = 3.0;
/// Percent. Rounding may leave this much between swaths that touch.
const HAIRLINES: f64 = 1e-5;

/// `grid` counts the whole steps that `routes` are the parts of.
pub fn find(evaluator: &Evaluator, mut grid: Counter, routes: &mut [Vec<Part>], allowed: f64) {
    let site = evaluator.site;
    for step in routes.iter().flat_map(|parts| parts.chunk_by(|a, b| a.step == b.step)) {
        if let [first, .., last] = step {
            grid.withdraw(&[first.segment.from, last.segment.to]);
            step.iter().for_each(|part| grid.add(&ends(part)));
        }
    }
    // A second look adds to the chance of a sensor that is not certain.
    if site.sensor.rate().is_some() {
        for part in routes.iter().flatten() {
            grid.withdraw(&ends(part));
        }
    }
    // Of two passes over the same ground, the first does the work.
    for part in routes.iter_mut().flatten().rev().filter(|part| part.may_be_transit) {
        part.is_transit = switch_off(site, &mut grid, part);
    }
    if routes.iter().flatten().any(|part| part.is_transit) {
        evaluator.sheets().for_each(|sheet| keep_target(site, sheet, routes, allowed));
        routes.iter_mut().for_each(|parts| settle(parts, site.scale));
    }
}

fn ends(part: &Part) -> [crate::geometry::Point; 2] {
    [part.segment.from, part.segment.to]
}

fn switch_off(site: &Site, grid: &mut Counter, part: &Part) -> bool {
    if site.sensor.rate().is_some() {
        return grid.gain(&ends(part)) == 0.0;
    }
    let swath = own_width(site, site.scale_at(part.segment.from)) * part.segment.length();
    let is_idle = grid.withdraw(&ends(part)) <= MOST_SEEN * swath;
    if !is_idle {
        grid.add(&ends(part));
    }
    is_idle
}

/// Switches transits back on for the largest of the gaps that they would leave on `sheet`.
fn keep_target(site: &Site, sheet: &Sheet, routes: &mut [Vec<Part>], allowed: f64) {
    let steps: Vec<_> = routes.iter().flatten().map(|part| part.segment).collect();
    let is_transit: Vec<_> = routes.iter().flatten().map(|part| part.is_transit).collect();
    let mut transits: Vec<_> = routes.iter_mut().flatten().filter(|part| part.is_transit).collect();
    let missed = sheet.coverable.difference(&sheet.swath_while(&steps, |step| !is_transit[step]));
    let excess = sheet.scan.area(&missed) - sheet.whole_area() * allowed.max(HAIRLINES) / 100.0;
    if excess <= 0.0 {
        return;
    }
    // A transit may be only one of a place's passes.
    let has_passes = site.sensor.passes.sectors() > 1;
    let lost =
        missed.intersection(&sheet.swath_while(&steps, |step| has_passes || is_transit[step]));
    let mut strips: Vec<_> = sheet.scan.segments(&lost).collect();
    if strips.is_empty() {
        return;
    }
    strips.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let numbered =
        transits.iter().enumerate().map(|(index, part)| GeomWithData::new(part.segment, index));
    let index: RTree<GeomWithData<Segment, usize>> = RTree::bulk_load(numbered.collect());
    let mut regained = 0.0;
    for strip in strips {
        if regained >= excess {
            break;
        }
        regained += strip.length() * sheet.scan.pitch;
        let widest = [0.0, 0.5, 1.0].map(|share| site.sensor.reach_at(strip.at(share)));
        let reach = widest.into_iter().fold(0.0, f64::max) + strip.length() / 2.0;
        for near in index.locate_within_distance(strip.at(0.5).into(), reach * reach) {
            transits[near.data].is_transit = false;
        }
    }
}

/// Switching on is always safe, so a short transit is not one, and a little work between two is a turn.
fn settle(parts: &mut [Part], scale: f64) {
    let count = parts.len();
    for alike in parts.chunk_by_mut(|a, b| a.is_transit == b.is_transit) {
        let metres: f64 = alike.iter().map(|part| part.segment.length()).sum();
        if metres < SHORTEST * scale && alike.len() < count {
            for part in alike.iter_mut().filter(|part| part.may_be_transit) {
                part.kind = if part.is_transit { part.kind } else { Stretch::Turn };
                part.is_transit = false;
            }
        }
    }
}
