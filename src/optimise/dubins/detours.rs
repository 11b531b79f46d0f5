//! Edits that take a path through a gap.

use super::moves::FIRST_STEP;
use super::refiner::Refiner;
use crate::geometry::{Point, Segment, heading, left_of};
use crate::progress::Budget;
use crate::route::steering::{Pose, Steering};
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

/// The place on an arc, or on the straight after it, that is nearest to a gap.
struct Host {
    arc: usize,
    /// From the start of the arc.
    metres: f64,
    distance: f64,
}

impl Refiner<'_> {
    /// One pass over the gaps, adding the detours that pay for themselves.
    pub fn fill_gaps(&mut self, budget: &Budget) {
        let Steering { site, radius } = self.path.steering;

        let penalty = self.penalties.unseen_area;
        for gap in self.grid.gaps(LEAST_GAP_WORTH * site.scale / penalty) {
            if !self.focus.holds(gap.centre) || !self.grid.is_unseen(gap.centre) {
                continue;
            }
            if budget.is_spent() {
                return;
            }
            let most_added =
                (TILES_SEEN * penalty * gap.area).min(2.0 * TAU * radius + 8.0 * site.scale);
            self.hosts(gap.centre)
                .into_iter()
                .any(|host| self.detour(&host, gap.centre, most_added));
        }
    }

    /// The nearest stretches, no two of them next to each other.
    fn hosts(&self, gap: Point) -> Vec<Host> {
        let Steering { site, radius } = self.path.steering;
        let all = (0..self.path.arcs.len() - 1)
            .filter_map(|arc| self.host_on(arc, gap, FARTHEST_HOST * radius + 3.0 * site.scale));
        let mut all: Vec<_> = all.collect();
        all.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let mut hosts: Vec<Host> = Vec::new();
        for host in all {
            if hosts.len() < HOSTS && hosts.iter().all(|known| known.arc.abs_diff(host.arc) > 1) {
                hosts.push(host);
            }
        }
        hosts
    }

    fn host_on(&self, arc: usize, gap: Point, farthest: f64) -> Option<Host> {
        let (straight, arc_length) = (self.path.straight_after(arc), self.path.arc_length(arc));
        let foot = straight.nearest_to(gap);
        let metres = arc_length + (foot - straight.from).norm();
        let mut host = Host { arc, metres, distance: (foot - gap).norm() };
        if host.distance > farthest + arc_length {
            return None;
        }
        let chords = self.path.arcs[arc].chords();
        for (index, point) in chords.iter().enumerate() {
            let distance = (point - gap).norm();
            if distance < host.distance {
                host =
                    Host { arc, metres: arc_length * index as f64 / chords.len() as f64, distance };
            }
        }
        (host.distance <= farthest).then_some(host)
    }

    fn detour(&mut self, host: &Host, gap: Point, most_added: f64) -> bool {
        let steering = self.path.steering;
        let foot = self.path.mark(host.arc, host.metres).pose;
        let point = gap + (foot.point - gap).cap_magnitude(DETOUR_SHORT * steering.site.scale);
        let point = steering.site.reach.nearest_to(point);
        let all_round = (0..HEADINGS)
            .map(|n| Pose { point, angle: foot.angle + TAU * f64::from(n) / f64::from(HEADINGS) });
        let vias: Vec<_> =
            all_round.chain(along_the_walls(steering, point).into_iter().flatten()).collect();
        SPREADS.iter().any(|radii| {
            let spread = radii * steering.radius + host.distance / 2.0;
            let ends = [-spread, spread].map(|by| self.path.mark(host.arc, host.metres + by));
            let count = self.path.arcs.len();
            let is_made = self.reroute(ends, most_added, vias.iter().copied().map(Some));
            let last = (ends[1].arc + self.path.arcs.len()).saturating_sub(count);
            for arc in
                self.path.arcs.iter_mut().take(last + 2).skip(ends[0].arc).filter(|_| is_made)
            {
                arc.step = FIRST_STEP;
            }
            is_made
        })
    }
}

/// Where there is a wall near `point`, the poses either way round the nearest circle that fits.
fn along_the_walls(steering: Steering, point: Point) -> Option<[Pose; 2]> {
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
    Some([angle, angle + PI].map(|angle| Pose { point, angle }))
}
