//! All that a vehicle drives, in short steps that it could each be held on.

use crate::geometry::{Point, Segment};
use crate::route::{Hold, Timeline};

/// In separations, for a small fleet. The timing errs on the safe side by a step.
const STEP_LENGTH: f64 = 0.1;
/// Steps grow beyond so many vehicles, whose conflicts go by the square of their number.
const SMALL_FLEET: f64 = 8.0;
const MOST_STEPS: f64 = 40_000.0;
/// Of the time that a way ends at.
pub(super) const ROUNDING: f64 = 1e-10;

#[derive(Clone, Default)]
pub struct Way {
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy)]
pub struct Step {
    /// The vehicle stays within `radius` of it. `None` while it is not in the water.
    pub centre: Option<Point>,
    pub radius: f64,
    /// The least and the most that it may take.
    pub seconds: f64,
    pub longest: f64,
    /// Where on its timeline it begins and ends, as in a `Hold`. `None` for a berth.
    pub span: Option<[f64; 2]>,
}

/// For so many vehicles, that drive so many `metres` in all.
pub fn step_length(separation: f64, vehicles: usize, metres: f64) -> f64 {
    let coarseness = (vehicles as f64 / SMALL_FLEET).clamp(1.0, STEP_LENGTH.recip());
    (STEP_LENGTH * separation).max(metres / MOST_STEPS) * coarseness
}

impl Way {
    /// Adds a rest of at least so many `seconds`, at a `place` if others must keep clear of it. A
    /// way begins and ends with one, and the last is for ever.
    pub fn rest(&mut self, place: Option<Point>, seconds: f64) {
        let longest = f64::INFINITY;
        self.steps.push(Step { centre: place, radius: 0.0, seconds, longest, span: None });
    }

    /// Adds `timeline` in steps of about `length`, but cuts no move into parts under `shortest`.
    /// `least_speed` is that over the ground along a line: 0 if the vehicle can stop.
    pub fn drive(
        &mut self,
        timeline: &Timeline,
        [length, shortest]: [f64; 2],
        least_speed: impl Fn(Segment) -> f64,
    ) {
        let mut parts: Vec<Part> = Vec::new();
        let mut number = 0.0;
        for whole in timeline.moves() {
            let metres = whole.line.length();
            // A turn on the spot is a move, but no segment of the track.
            let segments = f64::from(metres > 0.0);
            let count = (metres / length).ceil().min((metres / shortest).floor()).max(1.0);
            let seconds = (whole.ends - whole.begins) / count;
            let most_pace = (metres / count / seconds / least_speed(whole.line)).max(1.0);
            for index in (0..count as usize).map(|index| index as f64) {
                let shares = [index / count, (index + 1.0) / count];
                let line = Segment::new(whole.line.at(shares[0]), whole.line.at(shares[1]));
                let span = shares.map(|share| number + share * segments);
                parts.push(Part { line, span, seconds, most_pace });
                if parts.iter().map(|part| part.line.length()).sum::<f64>() >= length / 2.0 {
                    self.steps.extend(Step::of(&std::mem::take(&mut parts)));
                }
            }
            number += segments;
        }
        self.steps.extend(Step::of(&parts));
    }

    /// For each stretch between two rests: when it begins, and the time that is lost on it. `marks`
    /// are the times at which the steps begin.
    pub fn holds(&self, marks: &[f64]) -> Vec<(f64, Vec<Hold>)> {
        let mut trips: Vec<(f64, Vec<Hold>)> = Vec::new();
        let rounding = ROUNDING * marks[marks.len() - 1];
        for (step, times) in self.steps.iter().zip(marks.windows(2)) {
            let lost = times[1] - times[0] - step.seconds;
            let lost = if lost > rounding { lost } else { 0.0 };
            match (step.span, trips.last_mut()) {
                (None, _) => trips.push((times[0] + step.seconds + lost, Vec::new())),
                (Some([from, to]), Some((_, holds))) if lost > 0.0 => {
                    holds.push(match step.longest.is_finite() {
                        true => Hold { from, to, wait: 0.0, pace: 1.0 + lost / step.seconds },
                        false => Hold { from, to: from, wait: lost, pace: 1.0 },
                    });
                }
                _ => {}
            }
        }
        trips
    }
}

struct Part {
    line: Segment,
    span: [f64; 2],
    seconds: f64,
    most_pace: f64,
}

impl Step {
    fn of(parts: &[Part]) -> Option<Self> {
        let (first, last) = (parts.first()?, parts.last()?);
        let centre = (first.line.from + last.line.to) / 2.0;
        let corners = parts.iter().map(|part| part.line.from).chain([last.line.to]);
        let seconds = parts.iter().map(|part| part.seconds).sum();
        let most_pace = parts.iter().map(|part| part.most_pace).fold(f64::INFINITY, f64::min);
        Some(Self {
            centre: Some(centre),
            radius: corners.map(|corner| (corner - centre).norm()).fold(0.0, f64::max),
            seconds,
            longest: if most_pace.is_finite() { most_pace * seconds } else { most_pace },
            span: Some([first.span[0], last.span[1]]),
        })
    }
}
