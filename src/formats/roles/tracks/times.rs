//! Gives every fix of a log a time, in order, whatever its clock did.

use crate::formats::DAY;
use crate::formats::ranks::median;
use crate::formats::vector::Moment;
use crate::geometry::Point;
use crate::route::StepState;

/// Seconds. A clock that goes back by more, or on by more, was set.
const MOST_BACK: f64 = 10.0;
const MOST_ON: f64 = 365.0 * DAY;

/// `None` unless a plan gives all of them, in order.
pub fn as_planned(fixes: &[(Point, Moment)]) -> Option<Vec<f64>> {
    let times: Vec<_> = fixes.iter().map(|(_, moment)| moment.time).collect::<Option<_>>()?;
    times.is_sorted().then_some(times)
}

/// Turns round a log that runs from the newest fix to the oldest, and marks a break wherever its
/// clock was set. `None` if the clock never ticks.
pub fn in_order(fixes: &mut [(Point, Moment)]) -> Option<Vec<f64>> {
    let steps = known(fixes).windows(2).map(|pair| pair[1].1 - pair[0].1).collect::<Vec<_>>();
    if median(steps.into_iter().filter(|&seconds| seconds != 0.0)) < 0.0 {
        fixes.reverse();
        for next in 1..fixes.len() {
            fixes[next - 1].1.longest_interval = fixes[next].1.longest_interval;
        }
    }
    let ticks = ticks(fixes);
    if ticks.len() < 2.min(fixes.len()) {
        return None;
    }
    // Fixes that share a tick of a coarse clock are spread over it.
    let usual = median(ticks.windows(2).map(|pair| pair[1].1 - pair[0].1));
    let mut times = vec![ticks[0].1; ticks[0].0];
    for &[(first, begins), (end, ends)] in ticks.array_windows() {
        let seconds = (ends - begins).min(usual) / (end - first) as f64;
        times.extend((0..end - first).map(|fix| begins + seconds * fix as f64));
    }
    times.resize(fixes.len(), ticks[ticks.len() - 1].1);
    Some(times)
}

/// The fixes that have a time, with that.
fn known(fixes: &[(Point, Moment)]) -> Vec<(usize, f64)> {
    let times = fixes.iter().map(|(_, moment)| moment.time).enumerate();
    times.filter_map(|(fix, time)| Some((fix, time.filter(|time| time.is_finite())?))).collect()
}

/// The fixes at which the clock moves on, with their times. It stands still while it is set.
fn ticks(fixes: &mut [(Point, Moment)]) -> Vec<(usize, f64)> {
    let known = known(fixes);
    let is_believed =
        |&index: &usize| match (known.get(index.wrapping_sub(1)), known.get(index + 1)) {
            (Some(&(_, before)), Some(&(_, after))) if before <= after => {
                (before..=after).contains(&known[index].1)
            }
            _ => true,
        };
    let (mut ticks, mut offset, mut went_back) = (Vec::<(usize, f64)>::new(), 0.0, false);
    for (fix, time) in (0..known.len()).filter(is_believed).map(|index| known[index]) {
        let since = ticks.last().map(|&(_, last)| time + offset - last);
        if let Some(since) = since.filter(|since| !(-MOST_BACK..=MOST_ON).contains(since)) {
            fixes[fix - 1].1.state = StepState::Break;
            (offset, went_back) = (offset - since, went_back || since < 0.0);
        } else if since.is_some_and(|since| since <= 0.0) {
            continue;
        }
        ticks.push((fix, time + offset));
    }
    // A clock is set forwards when it learns the date. After one that went back, no date is sure.
    let zero = if went_back { ticks[0].1 } else { offset };
    let mut latest = f64::MIN;
    for (_, time) in &mut ticks {
        latest = latest.max(*time - zero);
        *time = latest;
    }
    ticks
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The times, and the fixes that a break follows.
    fn ordered(times: &[f64]) -> (Vec<f64>, Vec<usize>) {
        let fix =
            |&time: &f64| (Point::zeros(), Moment::at(Some(time).filter(|own| !own.is_nan())));
        let mut fixes: Vec<_> = times.iter().map(fix).collect();
        let times = in_order(&mut fixes).unwrap_or_default();
        (times, (0..fixes.len()).filter(|&fix| !fixes[fix].1.state.is_known()).collect())
    }

    #[test]
    fn every_fault_of_a_clock_gives_the_same_times() {
        let even = (vec![0.0, 1.0, 2.0, 3.0, 4.0], vec![]);
        for times in [
            [4.0, 3.0, 2.0, 1.0, 0.0],
            [0.0, 0.0, 2.0, 2.0, 4.0],
            [0.0, f64::NAN, 2.0, f64::NAN, 4.0],
        ] {
            assert_eq!(ordered(&times), even, "{times:?}");
        }
        assert_eq!(ordered(&[0.0, 1.0, 9e7, 3.0, 4.0]), (vec![0.0, 1.0, 1.5, 3.0, 4.0], vec![]));
        assert_eq!(ordered(&[7.0; 3]), (vec![], vec![]));
    }

    #[test]
    fn a_clock_that_is_set_makes_a_break_that_takes_no_time() {
        let dated = vec![2e9 - 1.0, 2e9, 2e9, 2e9 + 1.0];
        assert_eq!(ordered(&[5.0, 6.0, 2e9, 2e9 + 1.0]), (dated, vec![1]));
        assert_eq!(ordered(&[500.0, 501.0, 3.0, 4.0]), (vec![0.0, 1.0, 1.0, 2.0], vec![1]));
    }
}
