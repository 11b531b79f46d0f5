//! Edits that remove corners.

use super::{EditablePath, FIRST, Id, LAST};
use crate::geometry::{Point, Segment, lines_meet};
use crate::progress::Budget;

/// Two corners merge only into one within this many sensor radii.
const FARTHEST_MEETING: f64 = 4.0;

impl EditablePath<'_> {
    /// One pass that removes or merges the corners that do not pay for themselves.
    pub fn drop_corners(&mut self, budget: &Budget) {
        self.free_lane_ends(super::LONGEST_EDITED);
        let mut from = FIRST;
        while from != LAST && !budget.is_spent() {
            if !self.drop_after(from) {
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
        let near = |point: &Point| (point - first).norm() < FARTHEST_MEETING * self.site.scale;
        let meeting = meeting.filter(near);
        self.edit(from, to, |edit| {
            edit.offer(&[]);
            for corner in [first, second].into_iter().chain(meeting) {
                edit.offer(&[corner]);
            }
        })
    }
}
