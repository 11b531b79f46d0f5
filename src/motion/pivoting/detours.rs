//! Edits that add a detour to see a gap.

use super::editor::{Edit, Editor, Id, NONE};
use crate::geometry::{Point, Segment, length};
use crate::motion::{Costing, Detour};

/// How many of the nearest segments are tried as the place to turn off.
const HOSTS: usize = 2;
/// For a line, so many are ranked, and so many tried.
const HOSTS_RANKED: usize = 8;
const HOSTS_OF_A_LINE: usize = 6;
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
/// A segment this long is taken to be a lane.
const LANE: f64 = 5.0;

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

impl Editor<'_, '_, '_> {
    pub fn take_detours(&mut self, next: &mut dyn FnMut(&mut Costing) -> Option<Detour>) {
        let (index, first_added) = (self.indexed(), self.corners.len());
        while let Some(detour) = next(self.costing) {
            let (way, worth) = (detour.ways[0], SEEN_ON_THE_WAY * detour.worth);
            let (middle, is_a_line) = (way.at(0.5), way.from != way.to);
            let away =
                |host: &Segment| host.squared_distance_to(middle).sqrt() - way.length() / 2.0;
            let nearest = index.nearest_neighbor_iter(middle.into());
            let mut hosts: Vec<_> = nearest
                .take(if is_a_line { HOSTS_RANKED } else { HOSTS })
                .take_while(|host| away(host.geom()) <= worth / 2.0 + FREE_BULGE * detour.leeway)
                .collect();
            if is_a_line {
                // A long segment is a lane, and leaving that costs another run-in and two turns.
                let cost = |host: &Segment| away(host) + host.length().min(LANE * self.scale);
                hosts.sort_by(|a, b| cost(a.geom()).total_cmp(&cost(b.geom())));
            }
            hosts.iter().take(HOSTS_OF_A_LINE).any(|host| {
                self.subdivide(host.data);
                let host = self.nearest_part(host.data, first_added, middle);
                host.is_some_and(|host| self.detour(host, &detour, worth))
            });
        }
        self.rejoin();
    }

    /// The nearest of the segments that detours have made of the indexed one after `id`.
    fn nearest_part(&self, id: Id, first_added: Id, point: Point) -> Option<Id> {
        let added =
            |&id: &Id| Some(self.next(id)).filter(|&next| next >= first_added && next != NONE);
        let distance = |&id: &Id| self.segment_after(id).squared_distance_to(point);
        std::iter::successors(Some(id), added).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Tries to turn off the segment after `from`.
    fn detour(&mut self, from: Id, detour: &Detour, worth: f64) -> bool {
        let (segment, way) = (self.segment_after(from), detour.ways[0]);
        let host = Host {
            segment,
            foot: segment.nearest_to(way.at(0.5)),
            along: segment.vector().try_normalize(0.0).unwrap_or_default() * self.scale,
            is_open_end: self.place(self.next(from)).is_none(),
        };
        let short_of =
            |share: f64| way.to + (host.foot - way.to).cap_magnitude(share * detour.leeway);
        self.edit(from, self.next(from), |edit| {
            if way.from != way.to {
                return detour.ways.iter().for_each(|&way| edit.offer_line(&host, way, worth));
            }
            edit.offer_bulges(&host, short_of(BULGE_SHORT));
            if detour.leeway > 0.0 {
                edit.offer_spurs(&host, short_of(SPUR_SHORT), worth);
            }
            edit.offer_spurs(&host, way.to, worth);
        })
    }
}

impl Edit<'_, '_> {
    /// Drives `line` in place of the host, or from either of its ends, or from beside it.
    fn offer_line(&mut self, host: &Host, line: Segment, worth: f64) {
        let (site, Segment { from, to }) = (self.costing.site, host.segment);
        let abreast = host.segment.nearest_to(line.from);
        let run_in = site.sensor.run_in() / self.costing.penalties.scale;
        let rejoining = host.segment.nearest_to(abreast - host.along * run_in);
        for [leaving, back] in [[from, to], [from, from], [to, to], [abreast, rejoining]] {
            let back = if host.is_open_end { line.to } else { back };
            let longest = worth + (back - leaving).norm();
            if length(&[leaving, line.from, line.to, back]) < longest
                && let Some(out) = site.path_within(leaving, line.from, longest)
                && let Some(home) = site.path_within(line.to, back, longest)
            {
                self.offer(&[out, home].concat());
            }
        }
    }

    fn offer_bulges(&mut self, host: &Host, aim: Point) {
        let rise = aim - host.foot;
        for Bulge { base, top } in BULGES {
            self.offer(&[host.at(-base), host.at(-top) + rise, host.at(top) + rise, host.at(base)]);
        }
    }

    /// `worth` is the most travel that the gap could pay for.
    fn offer_spurs(&mut self, host: &Host, aim: Point, worth: f64) {
        let site = self.costing.site;
        let paid_for = match host.is_open_end {
            true => worth,
            false => {
                (worth - SPUR_TURNING * self.costing.penalties.radian) / 2.0
                    + FREE_SPUR * site.scale
            }
        };
        if paid_for + site.clearance < (aim - host.foot).norm() {
            return;
        }
        let tip = site.reachable.nearest_to(aim);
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
