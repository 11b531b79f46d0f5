//! Cuts and rejoins straight segments, which leaves the route's shape as it is.

use super::{EditablePath, FIRST, Id, LAST};
use crate::geometry::{Point, Segment};

/// In sensor radii.
const LANE_END: f64 = 4.0;
const LONGEST_HOST: f64 = 12.0;
/// In radians.
const LEAST_TURN: f64 = 0.2;

impl EditablePath<'_> {
    /// Gives each lane of over `longest` sensor radii a short piece at either end.
    pub(super) fn free_lane_ends(&mut self, longest: f64) {
        for id in self.ids(FIRST, self.previous(LAST)).collect::<Vec<_>>() {
            let (lane, piece) = (self.segment_after(id), LANE_END * self.site.scale);
            let ends_in_a_turn = || self.turns_at(id) || self.turns_at(self.next(id));
            if lane.length() > longest * self.site.scale && ends_in_a_turn() {
                let share = piece / lane.length();
                self.replace(id, self.next(id), &[lane.at(share), lane.at(1.0 - share)]);
            }
        }
    }

    /// Whether the route goes straight on at `id`.
    pub(super) fn is_on_a_lane(&self, id: Id) -> bool {
        self.lies_on_the_way(self.previous(id), id)
    }

    /// Whether corner `id` is on the line from `from` to the corner after it.
    fn lies_on_the_way(&self, from: Id, id: Id) -> bool {
        let ends = self.place(from).zip(self.place(self.next(id)));
        ends.is_some_and(|(before, after)| {
            let squared_distance =
                Segment::new(before, after).squared_distance_to(self.corners[id].point);
            squared_distance < (1e-6 * self.site.slack).powi(2)
        })
    }

    fn turns_at(&self, id: Id) -> bool {
        let (here, before) = (self.corners[id].point, self.place(self.previous(id)));
        let ends = before.zip(self.place(self.next(id)));
        ends.is_none_or(|(before, after)| (here - before).angle(&(after - here)) > LEAST_TURN)
    }

    /// Cuts up a long segment, since trying a detour costs in proportion to its host's length.
    pub(super) fn subdivide(&mut self, id: Id) {
        let segment = self.segment_after(id);
        let parts = (segment.length() / (LONGEST_HOST * self.site.scale)).ceil();
        if parts > 1.0 {
            let inner: Vec<_> =
                (1..parts as usize).map(|part| segment.at(part as f64 / parts)).collect();
            self.replace(id, self.next(id), &inner);
        }
    }

    /// Removes the corners that the route goes straight through.
    pub(super) fn rejoin(&mut self) {
        let mut from = FIRST;
        while from != LAST {
            let is_straight = |id: Id| self.lies_on_the_way(from, id);
            let to = self.ids(self.next(from), LAST).find(|&id| !is_straight(id)).unwrap_or(LAST);
            if to != self.next(from) {
                self.replace(from, to, &[]);
            }
            from = to;
        }
    }

    /// Swaps a stretch for another that is known to be safe.
    fn replace(&mut self, from: Id, to: Id, inner: &[Point]) {
        self.grid.remove(&self.stretch(from, to));
        self.link(from, to, inner);
        self.grid.add(&self.stretch(from, to));
    }
}
