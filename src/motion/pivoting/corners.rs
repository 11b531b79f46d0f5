//! Edits that remove corners.

use super::editor::{Editor, FIRST, Id, LAST, LONGEST_EDITED};
use crate::geometry::{Point, Segment, lines_meet};

/// Two corners merge only into one within this many sensor radii.
const FARTHEST_MEETING: f64 = 4.0;

impl Editor<'_, '_, '_> {
    /// One pass that removes or merges the corners that do not pay for themselves.
    pub fn drop_corners(&mut self) {
        self.free_lane_ends(LONGEST_EDITED);
        let mut from = FIRST;
        while from != LAST && !self.costing.must_stop() {
            let is_faired = |id: Id| id != LAST && self.is_a_bend(id);
            let is_in_a_lane = is_faired(self.next(from)) && is_faired(self.next(self.next(from)));
            if is_in_a_lane || !self.is_in_vicinity(self.next(from)) || !self.drop_after(from) {
                from = self.next(from);
            }
        }
    }

    /// Tries to make do with one corner, or none, in place of the two after `from`.
    fn drop_after(&mut self, from: Id) -> bool {
        let first = self.next(from);
        if first == LAST {
            return false;
        }
        let second = self.next(first);
        if second == LAST {
            return self.edit(from, LAST, |edit| {
                edit.offer(&[]);
            });
        }
        let to = self.next(second);
        let [before, first, second] = [from, first, second].map(|id| self.corners[id].point);
        let meeting = self
            .place(to)
            .and_then(|after| lines_meet(Segment::new(before, first), Segment::new(second, after)));
        let near = |point: &Point| (point - first).norm() < FARTHEST_MEETING * self.scale;
        let meeting = meeting.filter(near);
        self.edit(from, to, |edit| {
            edit.offer(&[]);
            for corner in [first, second].into_iter().chain(meeting) {
                edit.offer(&[corner]);
            }
        })
    }
}
