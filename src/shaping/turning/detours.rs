//! Edits that take a belt through a gap.

use super::moves::FIRST_STEP;
use super::refiner::Refiner;
use crate::geometry::{Point, Segment, heading, left_of};
use crate::progress::Budget;
use crate::route::steering::{Bearing, Steering};
use std::f64::consts::{PI, TAU};

/// A detour leaves from one of the nearest few stretches, within so many turning radii.
const HOSTS: usize = 3;
const FARTHEST_HOST: f64 = 5.0;
/// In turning radii: how far before and after its gap a detour leaves and rejoins.
const SPREADS: [f64; 2] = [1.5, 3.5];
/// In sensor radii: how far short of its gap a detour passes, and the least that a gap must be worth.
const DETOUR_SHORT: f64 = 0.6;
const LEAST_GAP_WORTH: f64 = 0.3;
/// The gaps of so many tiles may gain from one detour.
const TILES_SEEN: f64 = 4.0;
const HEADINGS: u8 = 6;
const WALLS_BACKED_FROM: usize = 4;

/// The place on a pulley's arc, or on the straight after it, that is nearest to a gap.
struct Host {
    pulley: usize,
    /// From the start of the arc.
    metres: f64,
    distance: f64,
}

impl Refiner<'_> {
    /// One pass over the gaps, adding the detours that pay for themselves.
    pub fn fill_gaps(&mut self, budget: &Budget) {
        let Steering { site, radius } = self.belt.steering;

        let price = self.prices.unseen_area;
        for gap in self.tally.gaps(LEAST_GAP_WORTH * site.scale / price) {
            if !self.focus.holds(gap.centre) || !self.tally.is_unseen(gap.centre) {
                continue;
            }
            if budget.is_spent() {
                return;
            }
            let leeway = (TILES_SEEN * price * gap.area).min(2.0 * TAU * radius + 8.0 * site.scale);
            self.hosts(gap.centre).into_iter().any(|host| self.detour(&host, gap.centre, leeway));
        }
    }

    /// The nearest stretches, no two of them next to each other.
    fn hosts(&self, gap: Point) -> Vec<Host> {
        let Steering { site, radius } = self.belt.steering;
        let all = (0..self.belt.pulleys.len() - 1).filter_map(|pulley| {
            self.host_on(pulley, gap, FARTHEST_HOST * radius + 3.0 * site.scale)
        });
        let mut all: Vec<_> = all.collect();
        all.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let mut hosts: Vec<Host> = Vec::new();
        for host in all {
            if hosts.len() < HOSTS
                && hosts.iter().all(|known| known.pulley.abs_diff(host.pulley) > 1)
            {
                hosts.push(host);
            }
        }
        hosts
    }

    fn host_on(&self, pulley: usize, gap: Point, farthest: f64) -> Option<Host> {
        let (straight, arc_length) =
            (self.belt.straight_after(pulley), self.belt.arc_length(pulley));
        let foot = straight.nearest_to(gap);
        let metres = arc_length + (foot - straight.from).norm();
        let mut host = Host { pulley, metres, distance: (foot - gap).norm() };
        if host.distance > farthest + arc_length {
            return None;
        }
        let arc = self.belt.pulleys[pulley].chords();
        for (index, point) in arc.iter().enumerate() {
            let distance = (point - gap).norm();
            if distance < host.distance {
                host =
                    Host { pulley, metres: arc_length * index as f64 / arc.len() as f64, distance };
            }
        }
        (host.distance <= farthest).then_some(host)
    }

    fn detour(&mut self, host: &Host, gap: Point, leeway: f64) -> bool {
        let steering = self.belt.steering;
        let foot = self.belt.mark(host.pulley, host.metres).pose;
        let point = gap + (foot.point - gap).cap_magnitude(DETOUR_SHORT * steering.site.scale);
        let point = steering.site.reach.nearest_to(point);
        let all_round = (0..HEADINGS).map(|n| Bearing {
            point,
            angle: foot.angle + TAU * f64::from(n) / f64::from(HEADINGS),
        });
        let vias: Vec<_> =
            all_round.chain(along_the_walls(steering, point).into_iter().flatten()).collect();
        SPREADS.iter().any(|radii| {
            let spread = radii * steering.radius + host.distance / 2.0;
            let ends = [-spread, spread].map(|by| self.belt.mark(host.pulley, host.metres + by));
            let count = self.belt.pulleys.len();
            let is_made = self.reroute(ends, leeway, vias.iter().copied().map(Some));
            let last = (ends[1].pulley + self.belt.pulleys.len()).saturating_sub(count);
            for pulley in
                self.belt.pulleys.iter_mut().take(last + 2).skip(ends[0].pulley).filter(|_| is_made)
            {
                pulley.step = FIRST_STEP;
            }
            is_made
        })
    }
}

/// Where there is a wall near `point`, the poses either way round the nearest circle that fits.
fn along_the_walls(steering: Steering, point: Point) -> Option<[Bearing; 2]> {
    let Steering { site, radius } = steering;
    let room = radius + site.clearance + 4.0 * site.slack;
    let mut centre = point;
    for _ in 0..WALLS_BACKED_FROM {
        if site.walls.are_beyond(Segment::stay(centre), room) {
            break;
        }
        let wall = site.walls.nearest_to(centre)?;
        centre = wall + (centre - wall).try_normalize(0.0)? * (room + site.slack);
    }
    let outward = (point - centre).try_normalize(0.0)?;
    let point = centre + outward * radius.min((point - centre).norm());
    let angle = heading(left_of(outward));
    Some([angle, angle + PI].map(|angle| Bearing { point, angle }))
}
