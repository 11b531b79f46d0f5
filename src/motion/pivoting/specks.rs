//! Edits that close the gaps which lie between the coverage grid's samples. Only a target near 100
//! % minds them, and a corner moved by a hair sees what would otherwise take a spur.

use super::editor::{Edit, Editor, FIRST, Id, LAST, NONE};
use super::lanes::SHORTEST_CUT;
use crate::geometry::{Point, Segment};
use crate::world::Site;
use rstar::RTree;

/// The corners of so many of the nearest segments are tried.
const HOSTS: usize = 3;
// Lengths are in sensor radii.
/// How near the route must come to a speck, to see all of it.
const NEAR_ENOUGH: f64 = 0.96;
const MOVES: [f64; 4] = [0.06, 0.12, 0.25, 0.5];
/// Half the base of a bulge.
const BULGES: [f64; 2] = [0.7, 2.0];
/// What a speck is worth: less than the turns of a spur.
const WORTH: f64 = 1.5;
/// How far short of its speck a spur stops.
const SPUR_SHORT: f64 = 0.8;

impl Editor<'_, '_, '_> {
    pub fn see_specks(&mut self, specks: &[Point]) {
        self.free_lane_ends(self.costing.restraint.longest_swung.max(SHORTEST_CUT));
        let (index, site, budget) = (self.indexed(), self.site, self.costing.budget);
        for &speck in specks.iter().take_while(|_| !budget.is_spent()) {
            let nearest = index.nearest_neighbor_iter(speck.into()).map(|host| host.data);
            let hosts: Vec<_> =
                nearest.filter(|&host| self.next(host) != NONE).take(HOSTS).collect();
            let is_seen = hosts.iter().any(|&host| sees(site, [self.segment_after(host)], speck));
            let mut corners: Vec<_> =
                hosts.iter().flat_map(|&host| [host, self.next(host)]).collect();
            corners.retain(|&id| id != FIRST && id != LAST && !self.is_on_a_lane(id));
            let distance = |id: &Id| (self.corners[*id].point - speck).norm();
            corners.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
            corners.dedup();
            let _ = is_seen
                || corners.into_iter().take(HOSTS).any(|corner| self.move_to_see(corner, speck))
                || hosts.into_iter().any(|host| self.bulge_to_see(host, speck));
        }
        self.rejoin();
    }

    /// Drives out to each of `specks` and back, whatever that costs.
    pub fn drive_out_to(&mut self, specks: &[Point]) {
        let (index, site, budget) = (self.indexed(), self.site, self.costing.budget);
        let (mut spurs, mut tips) = (Vec::new(), RTree::<[f64; 2]>::new());
        for &speck in specks.iter().take_while(|_| !budget.is_spent()) {
            let sees_it = |&tip: &[f64; 2]| site.sensor.sees_from(tip.into(), speck);
            let is_seen = tips.nearest_neighbor(speck.into()).is_some_and(sees_it);
            let Some(host) = index.nearest_neighbor(speck.into()).filter(|_| !is_seen) else {
                continue;
            };
            let foot = host.geom().nearest_to(speck);
            let short = site
                .reachable
                .nearest_to(speck + (foot - speck).cap_magnitude(SPUR_SHORT * site.scale));
            let is_near = (short - speck).norm() < site.sight.half_width();
            let tip = if is_near { short } else { site.reachable.nearest_to(speck) };
            tips.insert(tip.into());
            let way = site.path_within(foot, tip, f64::INFINITY);
            spurs.extend(way.map(|way| (host.data, (foot - host.geom().from).norm(), way)));
        }
        spurs.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for own in spurs.chunk_by(|a, b| a.0 == b.0) {
            let ways =
                own.iter().flat_map(|(_, _, way)| way.iter().chain(way.iter().rev().skip(1)));
            self.replace(own[0].0, self.next(own[0].0), &ways.copied().collect::<Vec<_>>());
        }
    }

    fn move_to_see(&mut self, corner: Id, speck: Point) -> bool {
        let (from, to) = (self.previous(corner), self.next(corner));
        let (before, here, after) =
            (self.corners[from].point, self.corners[corner].point, self.place(to));
        let ways = [speck - here, here - before, here - after.unwrap_or(before)];
        let scale = self.site.scale;
        self.edit(from, to, |edit| {
            edit.best_cost += WORTH * scale;
            for way in ways.iter().filter_map(|way| way.try_normalize(0.0)) {
                MOVES
                    .iter()
                    .any(|radii| edit.offer_if_it_sees(&[here + way * (radii * scale)], speck));
            }
        })
    }

    fn bulge_to_see(&mut self, host: Id, speck: Point) -> bool {
        let (segment, scale) = (self.segment_after(host), self.site.scale);
        let foot = segment.nearest_to(speck);
        let tip = speck + (foot - speck).cap_magnitude(NEAR_ENOUGH * scale);
        let along = segment.vector().try_normalize(0.0).unwrap_or_default() * scale;
        self.edit(host, self.next(host), |edit| {
            edit.best_cost += WORTH * scale;
            for radii in BULGES {
                let [first, last] = [-radii, radii].map(|by| segment.nearest_to(foot + along * by));
                edit.offer_if_it_sees(&[first, tip, last], speck);
            }
        })
    }
}

impl Edit<'_, '_> {
    /// Returns whether `inner` sees `speck`.
    fn offer_if_it_sees(&mut self, inner: &[Point], speck: Point) -> bool {
        let line: Vec<_> = self.line_with(inner).collect();
        let sees = sees(self.costing.site, crate::geometry::segments(&line), speck);
        if sees {
            self.offer(inner);
        }
        sees
    }
}

fn sees(site: &Site, steps: impl IntoIterator<Item = Segment>, speck: Point) -> bool {
    let narrower = site.sensor.with_half_width((1.0 + NEAR_ENOUGH) / 2.0 * site.scale);
    narrower.sees(steps.into_iter(), speck)
}
