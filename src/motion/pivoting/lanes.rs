//! Cuts and rejoins straight segments, which leaves the route's shape as it is.

use super::editor::{Editor, FIRST, Id, LAST};
use crate::geometry::Segment;
use std::f64::consts::PI;

/// In sensor radii.
const LANE_END: f64 = 4.0;
pub const SHORTEST_CUT: f64 = 2.25 * LANE_END;
const LONGEST_HOST: f64 = 12.0;
/// In radians.
const LEAST_TURN: f64 = 0.2;

impl Editor<'_, '_, '_> {
    /// Gives each lane of over `longest` sensor radii a short piece at either end.
    pub fn free_lane_ends(&mut self, longest: f64) {
        for id in self.ids(FIRST, self.previous(LAST)).collect::<Vec<_>>() {
            let (lane, piece) = (self.segment_after(id), LANE_END * self.scale);
            let ends_in_a_turn = || self.turn_at(id).max(self.turn_at(self.next(id))) > LEAST_TURN;
            let is_in_hand = self.is_in_vicinity(id) || self.is_in_vicinity(self.next(id));
            if lane.length() > longest * self.scale && is_in_hand && ends_in_a_turn() {
                let share = piece / lane.length();
                self.replace(id, self.next(id), &[lane.at(share), lane.at(1.0 - share)]);
            }
        }
    }

    pub fn is_in_vicinity(&self, id: Id) -> bool {
        self.costing.vicinity.holds(self.corners[id].point)
    }

    /// Whether the route goes straight on at `id`.
    pub fn is_on_a_lane(&self, id: Id) -> bool {
        self.lies_on_the_way(self.previous(id), id)
    }

    /// Whether it bends there only as a faired lane does.
    pub fn is_a_bend(&self, id: Id) -> bool {
        let slightest = self.costing.restraint.slightest_moved;
        slightest > 0.0 && self.turn_at(id) < slightest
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

    /// Radians. A route's end counts as a half turn.
    fn turn_at(&self, id: Id) -> f64 {
        let (here, before) = (self.corners[id].point, self.place(self.previous(id)));
        let ends = before.zip(self.place(self.next(id)));
        ends.map_or(PI, |(before, after)| (here - before).angle(&(after - here)))
    }

    /// Cuts up a long segment, since trying a detour costs in proportion to its host's length.
    pub fn subdivide(&mut self, id: Id) {
        let segment = self.segment_after(id);
        let parts = (segment.length() / (LONGEST_HOST * self.scale)).ceil();
        if parts > 1.0 {
            let inner: Vec<_> =
                (1..parts as usize).map(|part| segment.at(part as f64 / parts)).collect();
            self.replace(id, self.next(id), &inner);
        }
    }

    /// Removes the corners that the route goes straight through.
    pub fn rejoin(&mut self) {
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
}
