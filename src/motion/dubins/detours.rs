//! Edits that take a path through a gap.

use super::editor::Editor;
use super::moves::FIRST_STEP;
use super::path::Mark;
use crate::geometry::{Point, Segment, heading, left_of};
use crate::motion::Detour;
use crate::route::steering::{Pose, Steering};
use std::f64::consts::{PI, TAU};

/// A detour leaves from one of the nearest few stretches, within so many turning radii.
const HOSTS: usize = 3;
const FARTHEST_HOST: f64 = 5.0;
/// Or for a large gap, within this share of the travel that it would pay for.
const WORTH_GOING: f64 = 0.1;
/// In turning radii: how far before and after its gap a detour leaves and rejoins.
const SPREADS: [f64; 2] = [1.5, 3.5];
/// The share of its leeway by which a detour passes short of its gap.
const DETOUR_SHORT: f64 = 0.6;
/// A detour may see this many times what can be seen from its gap.
const SEEN_ON_THE_WAY: f64 = 2.5;
/// A turn has at most so many arcs before any one, and after it.
const MOST_ARCS: usize = 2;
const HEADINGS: u8 = 6;
const WALLS_BACKED_FROM: usize = 4;

/// The place on an arc, or on the straight after it, that is nearest to a gap.
struct Host {
    arc: usize,
    /// From the start of the arc.
    metres: f64,
    distance: f64,
}

impl Editor<'_, '_, '_> {
    pub fn take_detour(&mut self, detour: &Detour) {
        let (way, radius) = (detour.ways[0], self.path.steering.radius);
        let farthest = (FARTHEST_HOST * radius + 3.0 * self.scale).max(WORTH_GOING * detour.worth);
        let longest = 2.0 * (TAU * radius + way.length() + farthest);
        let most_added = (SEEN_ON_THE_WAY * detour.worth).min(longest);
        if way.from == way.to {
            let hosts = self.hosts(way.to, farthest, true);
            hosts.iter().any(|host| self.pass(host, way.to, detour.leeway, most_added));
            return;
        }
        let poses = |way: &Segment| {
            [way.from, way.to].into_iter().map(|end| Pose::along(end, way.vector())).collect()
        };
        let ways: Vec<_> = detour.ways.iter().map(poses).collect();
        let in_turns = self
            .hosts(way.at(0.5), 2.0 * farthest, false)
            .into_iter()
            .map(|host| self.whole_turn(host.arc));
        let on_a_lane = self
            .hosts(way.at(0.5), farthest, true)
            .into_iter()
            .take(1)
            .map(|host| self.for_a_loop(&host));
        let stretches: Vec<_> = in_turns.chain(on_a_lane).collect();
        stretches.into_iter().any(|ends| self.make(ends, most_added, &ways));
    }

    /// The ends of the turn from one lane to the next that `arc` is a part of.
    fn whole_turn(&self, arc: usize) -> [Mark; 2] {
        let is_inner =
            |arc: usize| arc > 0 && arc + 1 < self.path.arcs.len() && !self.is_on_a_lane(arc);
        let near = (1..=MOST_ARCS.min(arc)).map(|back| arc - back);
        let first =
            near.take_while(|&own| is_inner(own) && self.is_short_after(own)).last().unwrap_or(arc);
        let later = (arc + 1..=arc + MOST_ARCS)
            .take_while(|&own| is_inner(own) && self.is_short_after(own - 1));
        let (last, hair) = (later.last().unwrap_or(arc), 1e-6 * self.path.steering.radius);
        [self.path.mark(first, -hair), self.path.mark(last, self.path.arc_length(last) + hair)]
    }

    /// Where to leave a lane, and to come back onto it in time to be steady there.
    fn for_a_loop(&self, host: &Host) -> [Mark; 2] {
        let on_the_straight = self.path.arc_length(host.arc).min(host.metres);
        let back = (host.metres - self.costing.site.sensor.run_in()).max(on_the_straight);
        [host.metres, back].map(|metres| self.path.mark(host.arc, metres))
    }

    /// `reroute`, which leaves the new turns ready to be moved.
    fn make(&mut self, ends: [Mark; 2], most_added: f64, ways: &[Vec<Pose>]) -> bool {
        let count = self.path.arcs.len();
        let is_made = self.reroute(ends, most_added, ways);
        let last = (ends[1].arc + self.path.arcs.len()).saturating_sub(count);
        for arc in self.path.arcs.iter_mut().take(last + 2).skip(ends[0].arc).filter(|_| is_made) {
            arc.step = FIRST_STEP;
        }
        is_made
    }

    /// The nearest stretches, no two of them next to each other; or just the nearest turns.
    fn hosts(&self, gap: Point, farthest: f64, with_lanes: bool) -> Vec<Host> {
        let arcs = 0..self.path.arcs.len() - 1;
        let mut all: Vec<_> =
            arcs.filter_map(|arc| self.host_on(arc, gap, farthest, with_lanes)).collect();
        all.retain(|host| with_lanes || host.arc == 0 || !self.is_on_a_lane(host.arc));
        all.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let mut hosts: Vec<Host> = Vec::new();
        for host in all {
            if hosts.len() < HOSTS && hosts.iter().all(|known| known.arc.abs_diff(host.arc) > 1) {
                hosts.push(host);
            }
        }
        hosts
    }

    fn host_on(&self, arc: usize, gap: Point, farthest: f64, with_lane: bool) -> Option<Host> {
        let (chords, arc_length) = (self.path.arcs[arc].chords(), self.path.arc_length(arc));
        let straight = Segment::new(chords[chords.len() - 1], self.path.arcs[arc + 1].chords()[0]);
        let foot = if with_lane { straight.nearest_to(gap) } else { straight.from };
        let metres = arc_length + (foot - straight.from).norm();
        let mut host = Host { arc, metres, distance: (foot - gap).norm() };
        if host.distance > farthest + arc_length {
            return None;
        }
        for (index, point) in chords.iter().enumerate() {
            let distance = (point - gap).norm();
            if distance < host.distance {
                host =
                    Host { arc, metres: arc_length * index as f64 / chords.len() as f64, distance };
            }
        }
        (host.distance <= farthest).then_some(host)
    }

    /// Tries to go by `gap`, on any heading.
    fn pass(&mut self, host: &Host, gap: Point, leeway: f64, most_added: f64) -> bool {
        let steering = self.path.steering;
        let foot = self.path.mark(host.arc, host.metres).pose;
        let point = gap + (foot.point - gap).cap_magnitude(DETOUR_SHORT * leeway);
        let point = steering.site.reachable.nearest_to(point);
        let all_round = (0..HEADINGS)
            .map(|n| Pose { point, angle: foot.angle + TAU * f64::from(n) / f64::from(HEADINGS) });
        let vias = all_round.chain(along_the_walls(steering, point).into_iter().flatten());
        let ways: Vec<_> = vias.map(|via| vec![via]).collect();
        SPREADS.iter().any(|radii| {
            let spread = radii * steering.radius + host.distance / 2.0;
            let ends = [-spread, spread].map(|by| self.path.mark(host.arc, host.metres + by));
            self.make(ends, most_added, &ways)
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
