//! Fits short lines, or visits, into a course where it leaves gaps that are worth the detour.

use super::course::{Course, Role};
use super::gaps::{Find, Neighbourhood, gaps};
use super::visits_places;
use crate::geometry::{Point, Segment, steps};
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// A gap is tried if its square of one half-swath is worth this share of that length.
const LEAST_WORTH: f64 = 0.2;
/// A metre of infill costs this many, with the way back.
const THERE_AND_BACK: f64 = 1.6;
const FINDS_TRIED: usize = 4;
/// So many places on the route are weighed by a guess, and so many of those exactly.
const JOINTS_GUESSED: usize = 12;
const JOINTS_TRIED: usize = 3;
/// A guess may be this many times too dear.
const GUESS_ERROR: f64 = 1.5;

/// The steps of the ways between pieces, each with the node that it leads away from.
struct Joints(RTree<GeomWithData<Segment, usize>>);

impl Joints {
    fn of(course: &Course) -> Self {
        let nodes = (0..course.vehicles.len()).flat_map(|vehicle| course.onward_from(2 * vehicle));
        Self(RTree::bulk_load(nodes.flat_map(|node| Self::after(course, node)).collect()))
    }

    fn after(course: &Course, node: usize) -> Vec<GeomWithData<Segment, usize>> {
        if !course.has_room_after(node) {
            return Vec::new();
        }
        let (own, next) = (&course.nodes[node], &course.nodes[course.nodes[node].next]);
        let end = if next.role == Role::Open { own.piece.to } else { next.piece.from };
        let way = [&[own.piece.to], &next.way[..], &[end]].concat();
        // An arc's chords would crowd out every other joint.
        let sparse: Vec<_> =
            way.iter().copied().step_by(way.len().div_ceil(4)).chain([end]).collect();
        steps(&sparse).map(|step| GeomWithData::new(step, node)).collect()
    }

    fn distance_to(&self, place: Point) -> f64 {
        let nearest = self.0.nearest_neighbor(place.into());
        nearest.map_or(0.0, |joint| joint.geom().squared_distance_to(place).sqrt())
    }
}

impl Course<'_> {
    /// Fills the gaps that are worth it, the largest first, until no more than `spare` is lacking.
    pub fn fill_gaps(&mut self, spare: f64) {
        self.fill_gaps_where(spare, |_| true);
    }

    pub fn fill_gaps_where(&mut self, spare: f64, is_wanted: impl Fn(Point) -> bool) {
        let (site, penalty) = (&self.vehicles[0], self.penalties.unseen_area);
        let mut joints = Joints::of(self);
        for gap in gaps(site, &self.coverage, |side| LEAST_WORTH * side / penalty) {
            if self.coverage.lack() <= spare || self.budget.is_spent() {
                return;
            }
            let first_new = self.nodes.len();
            let is_open = self.coverage.is_short(gap) && is_wanted(self.coverage.sample(gap).place);
            if is_open && self.fit_in(&self.finds_for(gap, &joints), &joints) {
                let changed =
                    [self.nodes[first_new].previous].into_iter().chain(first_new..self.nodes.len());
                changed
                    .flat_map(|node| Joints::after(self, node))
                    .for_each(|joint| joints.0.insert(joint));
            }
        }
    }

    fn has_room_after(&self, node: usize) -> bool {
        let own = &self.nodes[node];
        matches!(own.role, Role::Home | Role::Work)
            || own.role == Role::Fixed && !self.goes_straight_on(own.next)
    }

    /// The likeliest few, with the weighted area that each sees as its profit.
    fn finds_for(&self, gap: usize, joints: &Joints) -> Vec<Find> {
        let (site, penalty) = (&self.vehicles[0], self.penalties.unseen_area);
        if !visits_places(site) {
            let near = Neighbourhood::for_lines(site, &self.coverage, gap);
            let metre = THERE_AND_BACK / penalty;
            let whole =
                |find: Find| Find { profit: find.profit + metre * find.piece.length(), ..find };
            return near
                .lines(&near.directions(), metre)
                .into_iter()
                .take(FINDS_TRIED)
                .map(whole)
                .collect();
        }
        let finds = Neighbourhood::for_viewpoints(site, &self.coverage, gap).viewpoints();
        let net = |find: Find| {
            (penalty * find.profit - THERE_AND_BACK * joints.distance_to(find.piece.from), find)
        };
        let mut finds: Vec<_> = finds.into_iter().map(net).collect();
        finds.sort_by(|a, b| b.0.total_cmp(&a.0));
        finds.into_iter().take(FINDS_TRIED).map(|(_, find)| find).collect()
    }

    /// Puts one of `finds` where it costs the least, if it pays there.
    fn fit_in(&mut self, finds: &[Find], joints: &Joints) -> bool {
        let Some(first) = finds.first() else { return false };
        let mut nodes: Vec<usize> = Vec::new();
        for joint in joints.0.nearest_neighbor_iter(first.piece.at(0.5).into()) {
            if nodes.len() == JOINTS_GUESSED {
                break;
            }
            if !nodes.contains(&joint.data) && self.has_room_after(joint.data) {
                nodes.push(joint.data);
            }
        }
        let penalty = self.penalties.unseen_area;
        let options = |node: usize| {
            let both_ways = finds.iter().flat_map(|find| {
                let back = (find.piece.from != find.piece.to).then(|| find.piece.reversed());
                [find.piece].into_iter().chain(back).map(|piece| (piece, find.profit))
            });
            let guessed = both_ways.map(|(piece, seen)| {
                (self.guessed_detour(node, piece) - GUESS_ERROR * penalty * seen, piece)
            });
            let mut paying: Vec<_> = guessed.filter(|(loss, _)| *loss < 0.0).collect();
            paying.sort_by(|a, b| a.0.total_cmp(&b.0));
            paying.truncate(FINDS_TRIED);
            Some((paying.first()?.0, node, paying))
        };
        let mut options: Vec<_> = nodes.into_iter().filter_map(options).collect();
        options.sort_by(|a, b| a.0.total_cmp(&b.0));
        let farthest = penalty * first.profit;
        options.into_iter().take(JOINTS_TRIED).any(|(_, node, paying)| {
            let choices = paying.into_iter().map(|(_, piece)| vec![piece]);
            self.edit([node, self.nodes[node].next], choices, farthest)
        })
    }

    /// The metres that `piece` would add after `node`, by straight ways, and more if those are blocked.
    fn guessed_detour(&self, node: usize, piece: Segment) -> f64 {
        let (site, next) = (self.site_of(node), &self.nodes[self.nodes[node].next]);
        let run_in = site.sensor.run_in();
        let from = self.nodes[node].piece.to;
        let lead = piece.from - piece.vector().try_normalize(0.0).unwrap_or_default() * run_in;
        let straight = |from: Point, to: Point| {
            let blocked = if site.is_clear(from, to) { 0.0 } else { site.scale };
            (to - from).norm() + blocked
        };
        let there = straight(from, piece.from).max((lead - from).norm() + run_in) + piece.length();
        if next.role == Role::Open {
            return there;
        }
        let to = next.piece.from;
        let cuts_a_line = self.goes_straight_on(self.nodes[node].next);
        let rejoining =
            if cuts_a_line { run_in + 2.0 * self.penalties.radian + site.turn_radius } else { 0.0 };
        there + straight(piece.to, to) - straight(from, to) + rejoining
    }
}
