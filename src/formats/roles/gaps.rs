//! Splits a track where its log has a gap. A straight line across one would count as seen, and
//! could run through land that the vehicle went round.

use crate::formats::Remarks;
use crate::geometry::Point;
use std::ops::Range;

/// A gap is longer than so many usual intervals, and so many seconds.
const INTERVALS: f64 = 10.0;
const SECONDS: f64 = 10.0;
/// A step that is driven at the usual speed, to within this share, was driven straight. Nobody
/// can say that the sensor was on if it lasted longer than this.
const SPEED_TOLERANCE: f64 = 0.1;
const LONGEST_STRAIGHT_SECONDS: f64 = 60.0;

/// `times` are in seconds, one for each point or none at all. Returns the pieces' points.
pub fn split(points: &[Point], times: &[Option<f64>], remarks: &mut Remarks) -> Vec<Range<usize>> {
    let timed: Vec<_> =
        times.iter().enumerate().filter_map(|(index, time)| Some((index, (*time)?))).collect();
    let steps = timed.windows(2).filter(|pair| pair[1].0 == pair[0].0 + 1).map(|pair| {
        let [(before, began), (after, ended)] = [pair[0], pair[1]];
        Step { after, seconds: ended - began, metres: (points[after] - points[before]).norm() }
    });
    // A log may run from the newest row to the oldest.
    let forwards = if median(steps.clone().map(|step| step.seconds)) < 0.0 { -1.0 } else { 1.0 };
    let steps = steps.map(|step| Step { seconds: forwards * step.seconds, ..step });
    let taking_time = steps.clone().filter(|step| step.seconds > 0.0);
    let longest = (INTERVALS * median(taking_time.clone().map(|step| step.seconds))).max(SECONDS);
    let usual_speed =
        median(taking_time.filter(|step| step.seconds <= longest).map(|step| step.speed()));
    let is_gap = |step: &Step| {
        let is_straight = (step.speed() / usual_speed - 1.0).abs() < SPEED_TOLERANCE
            && step.seconds <= LONGEST_STRAIGHT_SECONDS;
        step.metres > 0.0 && (step.seconds < -longest || step.seconds > longest && !is_straight)
    };

    let (mut pieces, mut first) = (Vec::new(), 0);
    for Step { after, seconds, metres } in steps.filter(is_gap) {
        let name = format!("{seconds:.0} s and {metres:.1} m after point {after}");
        remarks.about(&name, "a gap in time, so the track is split there, and the way across is neither counted nor checked");
        pieces.push(first..after);
        first = after;
    }
    pieces.push(first..points.len());
    pieces
}

#[derive(Clone, Copy)]
struct Step {
    /// The index of the point that it ends at.
    after: usize,
    seconds: f64,
    metres: f64,
}

impl Step {
    fn speed(&self) -> f64 {
        self.metres / self.seconds
    }
}

/// The lower one, or 0 of nothing.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    match values.len() {
        0 => 0.0,
        count => *values.select_nth_unstable_by((count - 1) / 2, f64::total_cmp).1,
    }
}
