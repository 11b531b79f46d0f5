//! Edits that add a detour to see a gap.

use super::{Draft, FIRST, Id, LAST, NONE};
use crate::geometry::{Point, Segment};
use crate::progress::Budget;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// How many of the nearest segments are tried as the place to turn off.
const HOSTS: usize = 3;

impl Draft<'_> {
    /// One pass over the gaps of at least `least_area`, adding the detours that pay for themselves.
    pub fn fill_gaps(&mut self, least_area: f64, budget: &Budget) {
        let gaps = self.tally.gaps(least_area);
        if gaps.is_empty() {
            return;
        }
        let indexed = self
            .ids(FIRST, self.previous(LAST))
            .map(|id| GeomWithData::new(self.segment_after(id), id));
        let index = RTree::bulk_load(indexed.collect());
        let first_added = self.corners.len();
        for gap in gaps {
            if !self.tally.is_unseen(gap.centre) {
                continue;
            }
            if budget.is_spent() {
                break;
            }
            for host in index.nearest_neighbor_iter(gap.centre.into()).take(HOSTS) {
                self.subdivide(host.data);
                let host = self.nearest_part(host.data, first_added, gap.centre);
                if host.is_some_and(|host| self.detour(host, gap.centre)) {
                    break;
                }
            }
        }
        self.rejoin();
    }

    pub(super) fn segment_after(&self, id: Id) -> Segment {
        let from = self.corners[id].point;
        Segment::new(from, self.place(self.next(id)).unwrap_or(from))
    }

    /// The nearest of the segments that detours have made of the indexed one after `id`.
    fn nearest_part(&self, id: Id, first_added: Id, point: Point) -> Option<Id> {
        let added =
            |&id: &Id| Some(self.next(id)).filter(|&next| next >= first_added && next != NONE);
        let distance = |&id: &Id| self.segment_after(id).squared_distance_to(point);
        std::iter::successors(Some(id), added).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Tries to turn off the segment after `from` towards `gap`.
    fn detour(&mut self, from: Id, gap: Point) -> bool {
        let (site, segment) = (self.site, self.segment_after(from));
        let foot = segment.nearest_to(gap);
        let along = segment.vector().try_normalize(0.0).unwrap_or_default() * site.radius;
        let short_of = gap + (foot - gap).cap_magnitude(0.7 * site.radius);
        let is_open_end = self.place(self.next(from)).is_none();
        self.edit(from, self.next(from), |edit| {
            let bulge = gap + (foot - gap).cap_magnitude(0.85 * site.radius) - foot;
            for (spread, flat) in [(2.0, 0.0), (5.0, 0.0), (4.0, 2.0)] {
                let at = |by: f64| segment.nearest_to(foot + along * by);
                edit.offer(&[at(-spread), at(-flat) + bulge, at(flat) + bulge, at(spread)]);
            }
            for aim in [short_of, gap] {
                let visit = site.reach.nearest_to(aim);
                let limit = 3.0 * (visit - foot).norm() + 8.0 * site.radius;
                let Some(way) = site.path_within(foot, visit, limit) else { continue };
                let out_and_back = way[1..].iter().chain(way[1..].iter().rev().skip(1)).copied();
                let out_and_back: Vec<_> = out_and_back.collect();
                edit.offer(if is_open_end { &way[1..] } else { &out_and_back });
                for spread in [1.5, 0.0] {
                    let [off, on] =
                        [-spread, spread].map(|by| segment.nearest_to(foot + along * by));
                    edit.offer(&[&[off][..], &out_and_back, &[on]].concat());
                }
            }
        })
    }
}
