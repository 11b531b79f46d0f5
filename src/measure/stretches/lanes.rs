//! Tells lanes from the turns between them, and from the longer links that may be transits.

use super::{Counter, Part};
use crate::geometry::{Point, Segment, length, turning};
use crate::route::Stretch;
use crate::world::Site;
use std::ops::Range;

/// Radians. A greater bend ends a lane.
const SHARPEST_BEND: f64 = 0.6;
/// Corners belong to one bend if they are within so many sensor radii, or turning radii.
const BEND_RADII: f64 = 0.3;
const BEND_TURNING_RADII: f64 = 0.2;
/// In sensor radii, and shares of its swath: a lane is longer than the step from one to the next
/// and alone sees much, or is long and alone sees less. Any other may hold a transit.
const SHORT_LANE: (f64, f64) = (2.6, 0.5);
const LONG_LANE: (f64, f64) = (6.0, 0.35);
/// Where walls block the sensor, a short step through a door is work.
const LANE_AMONG_WALLS: (f64, f64) = (0.2, 0.01);
/// In turning radii. A wide turn may hold a straight of this length.
const STRAIGHT_OF_A_TURN: f64 = 2.0;
/// In sensor radii and turning radii together. A longer link between lanes is more than a turn.
const LONGEST_TURN: f64 = 8.0;
/// In sensor radii: a link is judged in parts of this length, but no more than so many a step.
const PART_LENGTH: f64 = 2.0;
const MOST_PARTS: f64 = 64.0;

/// Steps with no sharp bend between them.
struct Run {
    steps: Range<usize>,
    metres: f64,
    /// `None` for a part of a link.
    work: Option<Stretch>,
}

/// `grid` counts the route through `points`. The kinds of some of its steps are `known`.
pub fn parts(
    site: &Site,
    grid: &mut Counter,
    points: &[Point],
    known: &[Option<Stretch>],
) -> Vec<Part> {
    let last_lap = known.iter().rposition(|&kind| kind == Some(Stretch::Lap));
    let after_laps = last_lap.map_or(0, |last| last + 1);
    let run = |steps: Range<usize>| {
        let line = &points[steps.start..=steps.end];
        let work = known[steps.start].or_else(|| {
            (steps.start >= after_laps && is_a_lane(site, grid, line)).then_some(Stretch::Lane)
        });
        Run { steps, metres: length(line), work }
    };
    let runs: Vec<_> = gentle_runs(site, points, known).into_iter().map(run).collect();

    let mut parts = Vec::new();
    for link in runs.chunk_by(|a, b| a.work.is_none() && b.work.is_none()) {
        let is_between_work =
            link[0].steps.start > 0 && link[link.len() - 1].steps.end < known.len();
        let scale = site.scale_at(points[link[0].steps.start]);
        let metres: f64 = link.iter().map(|run| run.metres).sum();
        let longest_turn = LONGEST_TURN * (scale + site.turn_radius) + 2.0 * site.sensor.run_in();
        let is_a_turn = is_between_work && metres <= longest_turn;
        for run in link {
            let is_long =
                !is_a_turn && run.steps.start >= after_laps && run.metres > LONG_LANE.0 * scale;
            let kind = run.work.unwrap_or(if is_long { Stretch::Lane } else { Stretch::Turn });
            let may_be_transit = run.work.is_none() && !is_a_turn;
            for step in run.steps.clone() {
                let segment = Segment::new(points[step], points[step + 1]);
                let whole = Part { segment, step, kind, may_be_transit, is_transit: false };
                parts.extend(cut(whole, scale));
            }
        }
    }
    parts
}

fn gentle_runs(site: &Site, points: &[Point], known: &[Option<Stretch>]) -> Vec<Range<usize>> {
    let nearby = |at| (BEND_RADII * site.scale_at(at)).max(BEND_TURNING_RADII * site.turn_radius);
    let corners: Vec<_> = (1..known.len()).collect();
    let mut ends = vec![0];
    for bend in corners.chunk_by(|&a, &b| (points[b] - points[a]).norm() < nearby(points[a])) {
        let is_sharp = turning(&points[bend[0] - 1..=bend[bend.len() - 1] + 1]) > SHARPEST_BEND;
        ends.extend(bend.iter().filter(|&&corner| is_sharp || known[corner - 1] != known[corner]));
    }
    ends.push(known.len());
    ends.windows(2).map(|pair| pair[0]..pair[1]).filter(|run| !run.is_empty()).collect()
}

fn is_a_lane(site: &Site, grid: &mut Counter, line: &[Point]) -> bool {
    let metres = length(line);
    let scale = line.iter().map(|&at| site.scale_at(at)).fold(f64::MAX, f64::min);
    let radii = (metres - STRAIGHT_OF_A_TURN * site.turn_radius) / scale;
    let shapes = match site.sensor.is_blocked_by_walls() {
        true => [LANE_AMONG_WALLS; 2],
        false => [LONG_LANE, SHORT_LANE],
    };
    let Some((_, least_share)) = shapes.into_iter().find(|&(least, _)| radii > least) else {
        return false;
    };
    let alone = grid.withdraw(line);
    grid.add(line);
    alone > least_share * metres * own_width(site, scale)
}

/// Of the ground that a lane is alone in seeing, where its half-swath is `scale`.
pub fn own_width(site: &Site, scale: f64) -> f64 {
    // A side-scan's partner sees all but its far side.
    let gap = site.sensor.nadir_gap();
    if gap > 0.0 { scale - gap } else { 2.0 * scale }
}

fn cut(whole: Part, scale: f64) -> impl Iterator<Item = Part> {
    let (segment, most) = (whole.segment, if whole.may_be_transit { MOST_PARTS } else { 1.0 });
    let count = (segment.length() / (PART_LENGTH * scale)).floor().clamp(1.0, most);
    let at = move |end: usize| {
        if end as f64 == count { segment.to } else { segment.at(end as f64 / count) }
    };
    (0..count as usize)
        .map(move |index| Part { segment: Segment::new(at(index), at(index + 1)), ..whole })
}
