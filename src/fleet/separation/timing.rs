//! The quickest timing of one way among vehicles whose times are fixed. It carries forward all the
//! times at which each step could begin, as in safe-interval path planning (Phillips and Likhachev,
//! 2011), so it is never caught out by what comes later.

use super::conflicts::Conflict;
use super::way::ROUNDING;
use super::{Step, Way};
use crate::geometry::Point;

#[derive(Clone)]
pub struct Timing {
    /// Which of the vehicle's ways.
    pub way: usize,
    /// When each step begins. The last is the final rest.
    pub marks: Vec<f64>,
    /// How often it has to wait or slow down under way.
    pub holds: usize,
    /// The most that one place delays it by, and that place.
    pub bottleneck: Option<(f64, Point)>,
}

#[derive(Clone, Copy)]
struct Interval {
    from: f64,
    until: f64,
}

impl Timing {
    pub fn arrival(&self) -> f64 {
        self.marks[self.marks.len() - 1]
    }

    /// While the vehicle is on `conflict`, if that is on its way.
    fn during(&self, conflict: &Conflict) -> Option<Interval> {
        (self.way == conflict.way).then(|| Interval {
            from: self.marks[conflict.first],
            until: self.marks.get(conflict.last + 1).copied().unwrap_or(f64::INFINITY),
        })
    }
}

/// What a vehicle has to keep clear of.
pub struct Others<'a> {
    /// For each vehicle that has one yet.
    pub timings: &'a [Option<Timing>],
    pub lateness: f64,
}

impl Others<'_> {
    /// Fills `free` with the times at which none is on any of `conflicts`.
    fn leave_free(&self, conflicts: &[Conflict], free: &mut Vec<Interval>) {
        let during =
            |conflict: &Conflict| self.timings[conflict.vehicle].as_ref()?.during(conflict);
        free.clear();
        free.extend(conflicts.iter().filter_map(during));
        free.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));
        let mut from = 0.0_f64;
        for slot in free.iter_mut() {
            let taken =
                std::mem::replace(slot, Interval { from, until: slot.from - self.lateness });
            from = from.max(taken.until + self.lateness);
        }
        free.push(Interval { from, until: f64::INFINITY });
        free.retain(|slot| slot.from < slot.until);
    }

    /// The timing of `way`, which has that `number`, or else where it cannot get past. Unless
    /// `may_hold`, time is lost only at rests.
    pub fn quickest(
        &self,
        (number, way): (usize, &Way),
        conflicts: &[Vec<Conflict>],
        may_hold: bool,
    ) -> Result<Timing, Point> {
        // The times at which each step can begin, one step after the other.
        let (mut times, mut firsts) = (vec![Interval { from: 0.0, until: 0.0 }], vec![0]);
        let (mut free, mut bottleneck) = (Vec::new(), None::<(f64, Point)>);
        for (index, (step, conflicts)) in way.steps.iter().zip(conflicts).enumerate() {
            self.leave_free(conflicts, &mut free);
            let is_last = index + 1 == way.steps.len();
            free.retain(|slot| !is_last || slot.until.is_infinite());
            let longest = if may_hold || step.span.is_none() { step.longest } else { step.seconds };
            let (first, end) = (firsts[index], times.len());
            firsts.push(end);
            for entry in first..end {
                let entry = times[entry];
                for exit in free.iter().filter_map(|slot| entry.through(step, longest, *slot)) {
                    match times[end..].last_mut() {
                        Some(last) if exit.from <= last.until => {
                            last.until = last.until.max(exit.until)
                        }
                        _ => times.push(exit),
                    }
                }
            }
            let place = step.centre.unwrap_or_default();
            let delay = times.get(end).ok_or(place)?.from - times[first].from - step.seconds;
            if !conflicts.is_empty() && delay > bottleneck.map_or(0.0, |(most, _)| most) {
                bottleneck = Some((delay, place));
            }
        }
        let (marks, holds) = latest_marks(way, &times, &firsts);
        Ok(Timing { way: number, marks, holds, bottleneck })
    }
}

impl Others<'_> {
    /// Makes one wait of two that follow each other, wherever that stays clear of the others.
    pub fn gather_waits(&self, way: &Way, conflicts: &[Vec<Conflict>], timing: &mut Timing) {
        let (marks, mut free) = (&mut timing.marks, Vec::new());
        let rounding = ROUNDING * marks[marks.len() - 1];
        let lost =
            |marks: &[f64], step: usize| marks[step + 1] - marks[step] - way.steps[step].seconds;
        let mut earlier = None;
        for step in 0..marks.len() - 1 {
            let is_a_wait = way.steps[step].longest.is_infinite() && lost(marks, step) > rounding;
            if way.steps[step].span.is_none() || !is_a_wait {
                earlier = earlier.filter(|_| way.steps[step].span.is_some());
                continue;
            }
            let Some(first) = earlier.replace(step) else { continue };
            for shift in [-lost(marks, first), lost(marks, step)] {
                let moved = |mark: usize| {
                    marks[mark] + if mark > first && mark <= step { shift } else { 0.0 }
                };
                let is_clear = |step: usize| {
                    self.leave_free(&conflicts[step], &mut free);
                    let (from, until) = (moved(step) + rounding, moved(step + 1) - rounding);
                    free.iter().any(|slot| slot.from <= from && until <= slot.until)
                };
                if (first..=step).all(is_clear) {
                    marks[first + 1..=step].iter_mut().for_each(|mark| *mark += shift);
                    earlier = Some(if shift > 0.0 { first } else { step });
                    timing.holds -= 1;
                    break;
                }
            }
        }
    }
}

impl Interval {
    /// The times at which a vehicle that enters `step` in this one can leave it, within `slot`.
    fn through(self, step: &Step, longest: f64, slot: Self) -> Option<Self> {
        let (from, until) = (self.from.max(slot.from), self.until.min(slot.until - step.seconds));
        (from <= until)
            .then(|| Self { from: from + step.seconds, until: (until + longest).min(slot.until) })
    }
}

/// Back from the earliest arrival, each step begins as late as it can. So time is lost as early as
/// may be, and best of all before the launch. Gives the number of holds as well.
fn latest_marks(way: &Way, times: &[Interval], firsts: &[usize]) -> (Vec<f64>, usize) {
    let mut time = times[firsts[way.steps.len()]].from;
    let (mut marks, mut holds, rounding) = (vec![0.0; way.steps.len()], 0, ROUNDING * time);
    for (index, step) in way.steps.iter().enumerate().rev() {
        let latest = time - step.seconds;
        let entries = &times[firsts[index]..firsts[index + 1]];
        let entry =
            entries.iter().rfind(|entry| entry.from <= latest + rounding).unwrap_or(&entries[0]);
        time = latest.clamp(entry.from, entry.until);
        holds += usize::from(step.span.is_some() && time < latest - rounding);
        marks[index] = time;
    }
    (marks, holds)
}
