//! Edits that move corners.

use super::editor::{Editor, FIRST, Id, LAST};
use super::lanes::SHORTEST_CUT;
use crate::geometry::{left_of, slide, unit};

/// A corner's step starts at the first of these, in sensor radii, and it rests below the second.
pub const FIRST_STEP: f64 = 0.25;
const LEAST_STEP: f64 = 0.03;
/// The step grows after a move, up to one radius, and shrinks after a failure.
const GROWTH: f64 = 1.5;
const SHRINKAGE: f64 = 2.5;
const MOST_PASSES: usize = 3;
/// The step that resting corners wake with.
const WAKING_STEP: f64 = 0.1;
/// The sine of the least bend at which a corner slides along both of its segments.
const SHARP_BEND: f64 = 0.5;
/// The sine of the least angle at which a shifted segment's end slides along its neighbour.
const SLIDING_ANGLE: f64 = 0.4;

impl Editor<'_, '_, '_> {
    pub fn nudge(&mut self, wakes: bool) {
        let vicinity = self.costing.vicinity;
        for corner in &mut self.line.corners {
            let step = if wakes { corner.step.max(WAKING_STEP) } else { corner.step };
            corner.step = if vicinity.holds(corner.point) { step } else { 0.0 };
        }
        self.free_lane_ends(self.costing.restraint.longest_swung.max(SHORTEST_CUT));
        for _ in 0..MOST_PASSES {
            let mut from = FIRST;
            while from != LAST && self.next(from) != LAST {
                let step = self.corners[self.next(from)].step;
                if step >= LEAST_STEP
                    && !self.is_on_a_lane(self.next(from))
                    && !self.costing.must_stop()
                {
                    self.nudge_after(from, step);
                }
                from = self.next(from);
            }
        }
        self.rejoin();
    }

    /// Tries to move the corner after `from`. Success wakes its neighbours.
    fn nudge_after(&mut self, from: Id, step: f64) {
        let metres = step * self.scale;
        let moved = match self.is_a_bend(self.next(from)) {
            true => self.ease_bend(from, metres),
            false => self.move_corner(from, metres) | self.shift_segment(from, metres),
        };
        let corner = self.next(from);
        if corner == LAST {
            return;
        }
        if !moved {
            self.line.corners[corner].step = step / SHRINKAGE;
            return;
        }
        self.line.corners[corner].step = (GROWTH * step).min(1.0);
        for neighbour in [from, self.next(corner)] {
            self.line.corners[neighbour].step = self.corners[neighbour].step.max(step / 2.0);
        }
    }

    /// Moves the bend after `from` sideways, if that sees more.
    fn ease_bend(&mut self, from: Id, step: f64) -> bool {
        let (before, here) = (self.corners[from].point, self.corners[self.next(from)].point);
        let aside = left_of(unit(here - before)) * step;
        self.costing.is_beside_a_gap(here)
            && self.edit(from, self.next(self.next(from)), |edit| {
                edit.must_see_more();
                _ = edit.offer(&[here + aside]) || edit.offer(&[here - aside]);
            })
    }

    /// Slides the corner after `from` along either of its segments, or across them.
    fn move_corner(&mut self, from: Id, step: f64) -> bool {
        let to = self.next(self.next(from));
        let (before, here) = (self.corners[from].point, self.corners[self.next(from)].point);
        let arriving = unit(here - before);
        let leaving = self.place(to).map_or(arriving, |after| unit(after - here));
        let ways = match arriving.perp(&leaving).abs() > SHARP_BEND {
            true => [arriving, leaving],
            false => [arriving, left_of(arriving)],
        };
        self.edit(from, to, |edit| {
            let mut best = here;
            for way in ways {
                let base = best;
                let better = [step, -step].into_iter().find(|&by| edit.offer(&[base + way * by]));
                best = better.map_or(base, |by| base + way * by);
            }
        })
    }

    /// Moves the segment that begins at the corner after `from` sideways, keeping every heading.
    fn shift_segment(&mut self, from: Id, step: f64) -> bool {
        let (first, second) = (self.next(from), self.next(self.next(from)));
        if first == LAST || second == LAST || self.is_on_a_lane(second) || self.is_a_bend(second) {
            return false;
        }
        let to = self.next(second);
        let [before, first, second] = [from, first, second].map(|id| self.corners[id].point);
        let across = left_of(unit(second - first));
        let slide = |way| slide(way, across, SLIDING_ANGLE);
        let leaving = self.place(to).map_or(across, |after| unit(after - second));
        let (first_way, second_way) = (slide(unit(first - before)), slide(leaving));
        self.edit(from, to, |edit| {
            let shifted = |by: f64| [first + first_way * by, second + second_way * by];
            if !edit.offer(&shifted(step)) {
                edit.offer(&shifted(-step));
            }
        })
    }
}
