//! Finds the breaks in a log. A straight line across one would count as seen, and could run
//! through land that the vehicle went round.

use crate::formats::ranks::median;
use crate::formats::vector::Moment;
use crate::geometry::Point;
use crate::route::StepState;

/// A gap is longer than so many usual intervals, and so many seconds.
const INTERVALS: f64 = 10.0;
const SECONDS: f64 = 10.0;
/// A step that is driven at the usual speed, to within this share, was driven straight. Nobody
/// can say that the sensor was on if it lasted longer than this.
const SPEED_TOLERANCE: f64 = 0.1;
const LONGEST_STRAIGHT_SECONDS: f64 = 60.0;
/// A jump is so many times as long as the steps round it, and faster than so many m/s.
const JUMP: f64 = 20.0;
const JUMP_SPEED: f64 = 10.0;
/// Gaps are dives if at least so many last so many seconds, and those take these shares of the
/// log's time and of its way. One that lasts so many usual dives is an outage all the same.
const FEWEST_DIVES: usize = 3;
const SHORTEST_DIVE: f64 = 600.0;
const TIME_UNDER: f64 = 0.75;
const WAY_UNDER: f64 = 0.5;
const LONGEST_DIVE: f64 = 4.0;

#[derive(Clone, Copy)]
struct Step {
    metres: f64,
    seconds: f64,
    /// The most seconds between two of the log's fixes. Some may have been dropped.
    interval: f64,
}

impl Step {
    fn speed(&self) -> f64 {
        self.metres / self.seconds
    }
}

/// Each of `points` has one of `times`, which are in order, and one of `moments`.
pub fn mark(points: &[Point], times: &[f64], moments: &mut [Moment], is_a_glider: bool) {
    let step = |from: usize| {
        let seconds = times[from + 1] - times[from];
        let interval = moments[from].longest_interval.unwrap_or(seconds);
        Step { metres: (points[from + 1] - points[from]).norm(), seconds, interval }
    };
    let steps: Vec<_> = (0..points.len() - 1).map(step).collect();
    let taking_time = steps.iter().filter(|step| step.interval > 0.0);
    let usual_interval = median(taking_time.clone().map(|step| step.interval));
    let longest = (INTERVALS * usual_interval).max(SECONDS);
    let usual_speed = median(taking_time.filter(|step| step.interval <= longest).map(Step::speed));
    let is_gap = |step: &Step| {
        let is_straight = (step.speed() / usual_speed - 1.0).abs() < SPEED_TOLERANCE
            && step.interval <= LONGEST_STRAIGHT_SECONDS;
        step.interval > longest && !is_straight
    };
    let is_jump = |index: usize| {
        // Not the very next steps, since a glitch jumps away and back.
        let around = [index.wrapping_sub(2), index + 2].map(|other| steps.get(other));
        let usual = around.into_iter().flatten().map(|step| step.metres).reduce(f64::max);
        let Step { metres, seconds, .. } = steps[index];
        usual.is_some_and(|usual| metres > JUMP * usual)
            && metres > JUMP_SPEED * seconds.max(usual_interval)
    };

    let longest_dive = longest_dive(&steps, is_gap, is_a_glider);
    for (index, (step, moment)) in steps.iter().zip(moments).enumerate() {
        let is_dive = is_gap(step) && step.interval <= longest_dive;
        if is_jump(index) || is_gap(step) && !is_dive {
            moment.state = StepState::Break;
        } else if is_dive && moment.state == StepState::Break {
            moment.state = StepState::Sensing;
        }
    }
}

/// Seconds, or 0 if the log is not that of a vehicle that dives.
fn longest_dive(steps: &[Step], is_gap: impl Fn(&Step) -> bool, is_a_glider: bool) -> f64 {
    let is_dive = |step: &&Step| is_gap(step) && step.interval >= SHORTEST_DIVE;
    let dives: Vec<_> = steps.iter().filter(is_dive).copied().collect();
    let share = |of: fn(&Step) -> f64| {
        dives.iter().map(of).sum::<f64>() / steps.iter().map(of).sum::<f64>()
    };
    let do_recur = dives.len() >= FEWEST_DIVES
        && share(|step| step.seconds) >= TIME_UNDER
        && share(|step| step.metres) >= WAY_UNDER;
    let usual = median(dives.iter().map(|dive| dive.interval));
    if is_a_glider || do_recur { LONGEST_DIVE * usual.max(SHORTEST_DIVE) } else { 0.0 }
}
