//! Edits that move and remove a path's turns.

use super::editor::Editor;
use super::path::DubinsPath;
use crate::geometry::left_of;
use crate::route::steering::Turn;
use std::ops::Range;

/// In sensor radii: a turn's step starts at the first of these, and it rests below the second.
pub const FIRST_STEP: f64 = 0.6;
const LEAST_STEP: f64 = 0.05;
/// The step that resting turns wake with.
const WAKING_STEP: f64 = 0.15;
const MOST_PASSES: usize = 2;
/// The step grows after a move, and shrinks after a failure.
const GROWTH: f64 = 1.5;
const SHRINKAGE: f64 = 2.5;
/// So many neighbouring turns move as one, as those of a bulb must, and so many are taken out.
const LARGEST_GROUP: usize = 3;
const MOST_DROPPED: usize = 4;
/// In turning radii and sensor radii together: the longest straight within a group.
const LONGEST_IN_A_GROUP: f64 = 2.0;
/// In turning radii. A move that adds more than this has made a loop, and is not worth counting.
const LONGEST_MOVE: f64 = 4.0;
/// In turning radii: how far up the straights on either side a shortcut may begin and end.
const SHORTCUT_LEADS: [f64; 2] = [1e-6, 1.5];
/// The sine of the least bend at which a turn slides along both of its straights.
const SHARP_BEND: f64 = 0.5;

impl Editor<'_, '_, '_> {
    pub fn nudge(&mut self, wakes: bool) {
        for index in 1..self.path.arcs.len() {
            let least = if wakes { WAKING_STEP } else { 0.0 };
            let step = self.path.arcs[index].step.max(least);
            self.path.arcs[index].step = if self.is_in_vicinity(index) { step } else { 0.0 };
        }
        for _ in 0..MOST_PASSES {
            for index in 1..self.path.arcs.len() {
                let step = self.path.arcs[index].step;
                if step >= LEAST_STEP && self.costing.must_stop() {
                    return;
                } else if step >= LEAST_STEP {
                    self.nudge_from(index, step);
                }
            }
        }
    }

    fn is_in_vicinity(&self, index: usize) -> bool {
        self.path.arcs[index].chords().iter().any(|&point| self.costing.vicinity.holds(point))
    }

    /// Whether turn `index` is no more than a bend of a faired lane.
    pub fn is_on_a_lane(&self, index: usize) -> bool {
        let is_long = |index| self.path.straight_after(index).length() > self.scale / 2.0;
        self.path.arcs[index].bend.sweep < self.costing.restraint.slightest_moved
            && is_long(index - 1)
            && is_long(index)
    }

    /// Whether the turns at either end of the straight after `index` are parts of one.
    pub fn is_short_after(&self, index: usize) -> bool {
        let longest = LONGEST_IN_A_GROUP * (self.path.steering.radius + self.scale);
        self.path.straight_after(index).length() < longest
    }

    /// The runs of turns that begin at `index` and lie close together, shortest first.
    fn groups(&self, index: usize, end: usize, largest: usize) -> Vec<Range<usize>> {
        let is_close = |&end: &usize| end == index + 1 || self.is_short_after(end - 2);
        (index + 1..=end).take(largest).take_while(is_close).map(|end| index..end).collect()
    }

    fn nudge_from(&mut self, index: usize, step: f64) {
        let site = self.path.steering.site;
        let movable = self.path.arcs.len() - usize::from(site.finish.is_some());
        let mut moved = false;
        for group in self.groups(index, movable, LARGEST_GROUP) {
            let is_a_bend = self.is_on_a_lane(group.end - 1);
            if !is_a_bend
                || group.len() == 1
                    && self.costing.is_beside_a_gap(self.path.arcs[index].chords()[0])
            {
                moved |= self.shift(group, step * self.scale, is_a_bend);
            }
            if is_a_bend {
                break;
            }
        }
        let most = (self.path.steering.radius / self.scale).max(1.0);
        self.path.arcs[index].step =
            if moved { (GROWTH * step).min(most) } else { step / SHRINKAGE };
    }

    fn turns(&self, group: Range<usize>) -> Vec<Turn> {
        self.path.arcs[group].iter().map(|arc| arc.bend.turn).collect()
    }

    /// Slides the turns in `group` along the straights on either side, or across them.
    fn shift(&mut self, group: Range<usize>, metres: f64, is_a_bend: bool) -> bool {
        let DubinsPath { steering, ref arcs, .. } = *self.path;
        let before = arcs[group.start - 1].bend.turn;
        let after = arcs.get(group.end).map(|arc| arc.bend.turn);
        let (arriving, leaving) =
            (arcs[group.start].bend.arriving.way, arcs[group.end - 1].bend.leaving.way);
        let other =
            if arriving.perp(&leaving).abs() > SHARP_BEND { leaving } else { left_of(arriving) };
        let mut turns = self.turns(group.clone());
        self.revise(group, LONGEST_MOVE * steering.radius + 2.0 * metres, |revision| {
            revision.must_see_more = is_a_bend;
            for way in [arriving, other].into_iter().skip(usize::from(is_a_bend)) {
                let shifted = |by: f64| {
                    let mut shifted: Vec<_> =
                        turns.iter().map(|turn| turn.moved(way * by)).collect();
                    let last = shifted.len() - 1;
                    shifted[0] = shifted[0].clear_of(&before);
                    shifted[last] =
                        after.map_or(shifted[last], |after| shifted[last].clear_of(&after));
                    shifted
                };
                if let Some(better) =
                    [metres, -metres].into_iter().map(shifted).find(|trial| revision.offer(trial))
                {
                    turns = better;
                }
            }
        })
    }

    pub fn drop_turns(&mut self) {
        let mut index = 1;
        while index + 1 < self.path.arcs.len() && !self.costing.must_stop() {
            let count = self.path.arcs.len();
            if self.is_in_vicinity(index) && !self.is_on_a_lane(index) {
                self.groups(index, count - 1, MOST_DROPPED)
                    .into_iter()
                    .any(|group| self.drop_group(group));
            }
            index += usize::from(self.path.arcs.len() >= count);
        }
    }

    fn drop_group(&mut self, group: Range<usize>) -> bool {
        self.end_before(group.clone())
            || self.merge(group.clone())
            || group.len() > 1
                && SHORTCUT_LEADS.iter().any(|&lead| self.cut_across(group.clone(), lead))
    }

    /// Ends an open route where its last turns begin.
    fn end_before(&mut self, group: Range<usize>) -> bool {
        let is_last =
            self.path.steering.site.finish.is_none() && group.end + 1 == self.path.arcs.len();
        let end = Turn::point(self.path.arcs[group.start].bend.first());
        is_last
            && self.revise(group.start..group.end + 1, 0.0, |revision| _ = revision.offer(&[end]))
    }

    /// Tries to make do with one turn, or none.
    fn merge(&mut self, group: Range<usize>) -> bool {
        let turns = self.turns(group.clone());
        let between =
            Turn { centre: (turns[0].centre + turns[turns.len() - 1].centre) / 2.0, ..turns[0] };
        self.revise(group, self.scale, |revision| {
            revision.offer(&[]);
            for kept in turns.iter().chain([&between]).filter(|_| turns.len() > 1) {
                revision.offer(&[*kept]);
            }
        })
    }

    fn cut_across(&mut self, group: Range<usize>, lead: f64) -> bool {
        let (lead, last) = (lead * self.path.steering.radius, group.end - 1);
        let ends = [
            self.path.mark(group.start, -lead),
            self.path.mark(last, self.path.arc_length(last) + lead),
        ];
        self.reroute(ends, 0.0, &[Vec::new()])
    }
}
