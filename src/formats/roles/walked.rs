//! Outlines that were recorded by going round them, and then on past their start.

use super::marks::WIDEST_OPENING;
use crate::geometry::{Point, Segment, Walls, segments, steps, travelled};

/// So many returns to the start are tried.
const MOST_RETURNS: usize = 8;

/// If `line` comes back to its start and goes on beside itself, how many of its points go once round.
pub fn once_round(line: &[[f64; 2]]) -> Option<usize> {
    let points: Vec<Point> = line.iter().map(|&point| point.into()).collect();
    let metres = travelled(&points);
    let passes_the_start = |(first, step): (usize, Segment)| {
        let foot = step.nearest_to(points[0]);
        let opening = WIDEST_OPENING * (metres[first] + (foot - step.from).norm());
        // It must have stopped coming nearer.
        let is_back = first > 1 && foot != step.to && (foot - points[0]).norm() < opening;
        is_back.then_some((first + 1, opening))
    };
    let stays_beside = |&(count, opening): &(usize, f64)| {
        let ring = Walls::new(segments(&points[..count]));
        points[count..].iter().all(|&point| ring.within(point, opening).next().is_some())
    };
    let returns = steps(&points).enumerate().filter_map(passes_the_start);
    // While the walker stands at the start, the fixes wander round it.
    let mut returns = returns
        .filter(|&(count, _)| 4.0 * metres[count] > metres[metres.len() - 1])
        .take(MOST_RETURNS);
    returns.find(stays_beside).map(|(count, _)| count)
}
