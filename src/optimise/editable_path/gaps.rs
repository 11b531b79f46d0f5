//! Edits that add a detour to see a gap.

use super::{Edit, EditablePath, FIRST, Id, LAST, NONE};
use crate::geometry::{Point, Segment};
use crate::progress::Budget;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// How many of the nearest segments are tried as the place to turn off.
const HOSTS: usize = 2;
/// A detour seldom sees more than this many times what can be seen from its gap's centre.
const SEEN_ON_THE_WAY: f64 = 1.2;
/// Radians. No spur turns less.
const SPUR_TURNING: f64 = 2.0;

// Lengths are in sensor radii.

/// A bend in the host towards a gap, by its half-lengths at the base and at the top.
struct Bulge {
    base: f64,
    top: f64,
}

const BULGES: [Bulge; 3] =
    [Bulge { base: 2.0, top: 0.0 }, Bulge { base: 5.0, top: 0.0 }, Bulge { base: 4.0, top: 2.0 }];
/// How far short of its gap a bulge stops, and a spur.
const BULGE_SHORT: f64 = 0.85;
const SPUR_SHORT: f64 = 0.7;
/// A spur may be this many times the straight way, and so much more.
const SPUR_STRETCH: f64 = 3.0;
const SPUR_DETOUR: f64 = 8.0;
/// How far before and after its foot a spur may leave and rejoin the host.
const SPUR_SPREADS: [f64; 2] = [1.5, 0.0];

/// How far aside a bulge can see for next to nothing, and a spur can go.
const FREE_BULGE: f64 = 2.0;
const FREE_SPUR: f64 = 0.4;

/// A segment that a detour leaves from.
struct Host {
    segment: Segment,
    /// Its nearest point to the gap.
    foot: Point,
    /// One radius along it.
    along: Point,
    /// The route ends here, so a spur need not come back.
    is_open_end: bool,
}

impl Host {
    fn at(&self, radii_from_foot: f64) -> Point {
        self.segment.nearest_to(self.foot + self.along * radii_from_foot)
    }
}

impl EditablePath<'_> {
    /// One pass over the gaps of at least `least_area`, adding the detours that pay for themselves.
    pub fn fill_gaps(&mut self, least_area: f64, budget: &Budget) {
        let gaps = self.grid.gaps(least_area);
        if gaps.is_empty() {
            return;
        }
        let indexed = self
            .ids(FIRST, self.previous(LAST))
            .map(|id| GeomWithData::new(self.segment_after(id), id));
        let index = RTree::bulk_load(indexed.collect());
        let first_added = self.corners.len();
        for gap in gaps {
            if !self.grid.is_unseen(gap.centre) {
                continue;
            }
            if budget.is_spent() {
                break;
            }
            let worth =
                SEEN_ON_THE_WAY * self.penalties.unseen_area * self.grid.gain(&[gap.centre; 2]);
            let hosts = index.nearest_neighbor_iter(gap.centre.into()).take(HOSTS);
            for host in hosts {
                let away = host.geom().squared_distance_to(gap.centre).sqrt();
                if away > worth / 2.0 + FREE_BULGE * self.site.scale {
                    break;
                }
                self.subdivide(host.data);
                let host = self.nearest_part(host.data, first_added, gap.centre);
                if host.is_some_and(|host| self.detour(host, gap.centre, worth)) {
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
    fn detour(&mut self, from: Id, gap: Point, worth: f64) -> bool {
        let segment = self.segment_after(from);
        let host = Host {
            segment,
            foot: segment.nearest_to(gap),
            along: segment.vector().try_normalize(0.0).unwrap_or_default() * self.site.scale,
            is_open_end: self.place(self.next(from)).is_none(),
        };
        let scale = self.site.scale;
        let short_of_gap = |radii: f64| gap + (host.foot - gap).cap_magnitude(radii * scale);
        self.edit(from, self.next(from), |edit| {
            edit.offer_bulges(&host, short_of_gap(BULGE_SHORT));
            edit.offer_spurs(&host, short_of_gap(SPUR_SHORT), worth);
            edit.offer_spurs(&host, gap, worth);
        })
    }
}

impl Edit<'_, '_> {
    fn offer_bulges(&mut self, host: &Host, aim: Point) {
        let rise = aim - host.foot;
        for Bulge { base, top } in BULGES {
            self.offer(&[host.at(-base), host.at(-top) + rise, host.at(top) + rise, host.at(base)]);
        }
    }

    /// `worth` is the most travel that the gap could pay for.
    fn offer_spurs(&mut self, host: &Host, aim: Point, worth: f64) {
        let site = self.path.site;
        let paid_for = match host.is_open_end {
            true => worth,
            false => {
                (worth - SPUR_TURNING * self.path.penalties.radian) / 2.0 + FREE_SPUR * site.scale
            }
        };
        if paid_for + site.clearance < (aim - host.foot).norm() {
            return;
        }
        let tip = site.reach.nearest_to(aim);
        let limit =
            paid_for.min(SPUR_STRETCH * (tip - host.foot).norm() + SPUR_DETOUR * site.scale);
        let Some(way) = site.path_within(host.foot, tip, limit) else { return };
        let out = &way[1..];
        let out_and_back: Vec<_> = out.iter().chain(out.iter().rev().skip(1)).copied().collect();
        self.offer(if host.is_open_end { out } else { &out_and_back });
        for spread in SPUR_SPREADS {
            self.offer(&[&[host.at(-spread)][..], &out_and_back, &[host.at(spread)]].concat());
        }
    }
}
