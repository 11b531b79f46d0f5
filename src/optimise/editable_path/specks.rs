//! Edits that close the gaps which lie between the coverage grid's samples. Only a target near 100
//! % minds them, and a corner moved by a hair sees what would otherwise take a spur.

use super::{Edit, EditablePath, FIRST, Id, LAST, NONE};
use crate::geometry::{Point, Segment};
use crate::progress::Budget;
use rstar::RTree;
use rstar::primitives::GeomWithData;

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

impl EditablePath<'_> {
    pub fn see_specks(&mut self, specks: &[Point], budget: &Budget) {
        self.free_lane_ends(super::nudge::LONGEST_SWUNG);
        let ids: Vec<_> = self.ids(FIRST, self.previous(LAST)).collect();
        let index = RTree::bulk_load(
            ids.iter().map(|&id| GeomWithData::new(self.segment_after(id), id)).collect(),
        );
        for &speck in specks.iter().take_while(|_| !budget.is_spent()) {
            let nearest = index.nearest_neighbor_iter(speck.into()).map(|host| host.data);
            let hosts: Vec<_> =
                nearest.filter(|&host| self.next(host) != NONE).take(HOSTS).collect();
            let is_seen = hosts.iter().any(|&host| self.sees([self.segment_after(host)], speck));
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

    fn sees(&self, steps: impl IntoIterator<Item = Segment>, speck: Point) -> bool {
        let narrower =
            self.site.sensor.with_half_width((1.0 + NEAR_ENOUGH) / 2.0 * self.site.scale);
        narrower.sees(steps.into_iter(), speck)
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
        let line: Vec<_> = self.present[..1]
            .iter()
            .chain(inner)
            .copied()
            .chain(self.path.place(self.to))
            .collect();
        let sees = self.path.sees(crate::geometry::segments(&line), speck);
        if sees {
            self.offer(inner);
        }
        sees
    }
}
