//! Small moves that lower a course's cost. The middle of a line is never touched, so lanes stay fair.

use super::course::{Course, Role};
use crate::geometry::{Point, Segment, direction, left_of};
use crate::world::Site;
use std::f64::consts::TAU;

/// In half-swaths.
const SLIDES: [f64; 6] = [1.2, 0.45, 0.15, -0.15, -0.45, -1.2];
const SHIFTS: [f64; 4] = [0.3, 0.1, -0.1, -0.3];
const STRIDES: [f64; 2] = [0.3, 0.08];
const SHORTEST_PIECE: f64 = 0.1;
const LONGEST_DETOUR: f64 = 3.0;
const DIRECTIONS: u8 = 6;
/// A line of more pieces than this is not worth trying without.
const MOST_DROPPED: usize = 12;
/// Bounds the work: each node is looked at about so many times at most.
const MOST_TURNS_EACH: usize = 12;

impl Course<'_> {
    /// Moves the nodes that are not settled, until all are.
    pub fn polish(&mut self) {
        let most =
            MOST_TURNS_EACH * self.nodes.iter().filter(|node| node.role == Role::Work).count();
        let (mut turns, mut is_changed) = (0, true);
        while std::mem::take(&mut is_changed) {
            // Nodes that moves make come last, and are reached in the same sweep.
            let mut node = 0;
            while node < self.nodes.len() && turns < most {
                let own = &mut self.nodes[node];
                if own.role == Role::Work && !std::mem::replace(&mut own.is_settled, true) {
                    if self.budget.is_spent() {
                        return;
                    }
                    turns += 1;
                    is_changed |= self.improve(node);
                }
                node += 1;
            }
        }
    }

    pub fn unsettle(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.is_settled = false);
    }

    fn improve(&mut self, node: usize) -> bool {
        let (site, own) = (self.site_of(node), &self.nodes[node]);
        let (piece, around) = (own.piece, [own.previous, own.next]);
        let scale = site.scale_at(piece.from).min(site.reach.diagonal / 4.0);
        let detour = LONGEST_DETOUR * scale + site.sensor.run_in() + site.turn_radius;
        let (begins, ends) = (!self.goes_straight_on(node), !self.goes_straight_on(own.next));
        let moved = match (piece.from == piece.to, begins || ends) {
            (true, _) => {
                let chord =
                    Segment::new(self.nodes[around[0]].piece.to, self.nodes[around[1]].piece.from);
                strides(piece.from, chord, scale, node)
            }
            (false, true) => end_moves(piece, [begins, ends], scale),
            (false, false) => return false,
        };
        let is_usable = |moved: &Segment| {
            (piece.from == piece.to || moved.length() >= SHORTEST_PIECE * scale)
                && is_safe(site, piece.from, *moved)
        };
        let choices = moved.into_iter().filter(is_usable).map(|moved| vec![moved]);
        self.edit(around, [Vec::new()].into_iter().chain(choices), detour)
            || begins && !ends && self.drop_line(node, detour)
            || begins && ends && self.rework_pair(node, detour)
    }

    /// Tries two short lines in a row in the other order, or as one.
    fn rework_pair(&mut self, first: usize, detour: f64) -> bool {
        let (site, second) = (self.site_of(first), self.nodes[first].next);
        let after = self.nodes[second].next;
        let [one, other] = [first, second].map(|node| self.nodes[node].piece);
        if self.nodes[second].role != Role::Work
            || self.goes_straight_on(after)
            || one.from == one.to
        {
            return false;
        }
        let both_ways = |piece: Segment| [piece, piece.reversed()];
        let swapped = both_ways(other)
            .into_iter()
            .flat_map(|other| both_ways(one).map(|one| vec![other, one]));
        let merged = both_ways(one)
            .into_iter()
            .flat_map(|one| both_ways(other).map(|other| Segment::new(one.from, other.to)));
        let merged = merged
            .filter(|piece| piece.length() > site.slack && site.is_clear(piece.from, piece.to));
        self.edit(
            [self.nodes[first].previous, after],
            swapped.chain(merged.map(|piece| vec![piece])),
            detour,
        )
    }

    fn drop_line(&mut self, first: usize, detour: f64) -> bool {
        let mut later = self.onward_from(first).skip(1).take(MOST_DROPPED);
        let after = later.find(|&node| !self.goes_straight_on(node));
        drop(later);
        after.is_some_and(|after| {
            self.edit([self.nodes[first].previous, after], [Vec::new()], detour)
        })
    }
}

/// Whether `piece` keeps the clearance, and on the same side of the walls as the safe place `near`.
fn is_safe(site: &Site, near: Point, piece: Segment) -> bool {
    site.is_clear(near, piece.from) && site.is_clear(piece.from, piece.to)
}

/// Visits near `place`, and towards the `chord` that would pass it by. `turn` varies the directions.
fn strides(place: Point, chord: Segment, scale: f64, turn: usize) -> Vec<Segment> {
    let way = |n: u8| direction(turn as f64 + TAU * f64::from(n) / f64::from(DIRECTIONS));
    let around =
        STRIDES.iter().flat_map(|stride| (0..DIRECTIONS).map(move |n| way(n) * *stride * scale));
    let inwards = [0.5, 0.15].map(|share| (chord.nearest_to(place) - place) * share);
    around.chain(inwards).map(|by| Segment::stay(place + by)).collect()
}

/// `piece` with each free end slid along it or swung aside. A line by itself may also shift or reverse.
fn end_moves(piece: Segment, [begins, ends]: [bool; 2], scale: f64) -> Vec<Segment> {
    let along = piece.vector().normalize() * scale;
    let (none, mut moves) = (Point::zeros(), Vec::new());
    for slide in SLIDES.into_iter().filter(|slide| -slide * scale < piece.length()) {
        moves.extend(begins.then_some([-along * slide, none]));
        moves.extend(ends.then_some([none, along * slide]));
    }
    for aside in SHIFTS.map(|shift| left_of(along) * shift) {
        moves.extend((begins && ends).then_some([aside, aside]));
        moves.extend(begins.then_some([aside, none]));
        moves.extend(ends.then_some([none, aside]));
    }
    let moved = moves.into_iter().map(|[from, to]| Segment::new(piece.from + from, piece.to + to));
    moved.chain((begins && ends).then(|| piece.reversed())).collect()
}
