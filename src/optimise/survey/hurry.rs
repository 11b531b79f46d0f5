//! The most that can be seen in a time that is too short for the whole job.

use super::Line;
use super::rounds::first_penalties;
use super::touring::{toured, working_lines};
use crate::PlanError;
use crate::geometry::{Frame, Point, Segment, corners_only, joined, length, steps};
use crate::lanes::direction::lane_angle;
use crate::measure::CoverageSamples;
use crate::order::tour::TourEffort;
use crate::route::{Track, fit};
use crate::task::Task;
use rayon::prelude::*;

/// Lines are cut into parts that take at most this share of the time.
const LONGEST_PART: f64 = 0.15;
/// The shares of the time that the chosen lines may be guessed to take.
const SHARES: [f64; 4] = [0.8, 0.95, 1.1, 1.4];
/// The shares of the time that the lines of a block may take. The rest goes on turns.
const BLOCK_SHARES: [f64; 8] = [0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1.0];
/// A line whose value has kept this share since it was last weighed is chosen.
const VALUE_KEPT: f64 = 0.95;

/// A drivable route that sees the most in its first `seconds`, the way to the finish included.
/// `whole` does the whole job.
pub fn most_in(
    task: &Task,
    blank: &CoverageSamples,
    whole: Vec<Point>,
    seconds: f64,
) -> Result<Vec<Point>, PlanError> {
    let (site, penalties) = (task.site, first_penalties(task, blank));
    let metres = seconds * site.motion.speed;
    let lines = working_lines(site, blank, std::slice::from_ref(&whole), penalties).concat();
    let parts = lines.iter().flat_map(|line| cut(line, LONGEST_PART * metres)).collect();
    let chosen = by_worth(task, blank.clone(), parts, SHARES[SHARES.len() - 1] * metres)?;
    let worthiest = |share: f64| {
        let count = chosen.partition_point(|(needed, _)| *needed <= share * metres).max(1);
        chosen.iter().take(count).map(|(_, line)| line.clone()).collect()
    };
    let mut choices = Vec::from(SHARES.map(worthiest));
    // A place counts only once it has had every pass, so the time is best spent on one block.
    if site.sensor.passes.0 > 1 {
        choices.extend(BLOCK_SHARES.map(|share| block_at_home(task, &lines, share * metres)));
    }
    let route_for = |lines: Vec<Line>| {
        let (kicks, seed) = (50 + lines.len(), task.settings.seed);
        let effort = TourEffort { starts: 1, kicks, seed, keep_order: false };
        toured(task, lines, blank, penalties, effort).ok().map(|course| course.routes().concat())
    };
    let mut routes: Vec<_> = choices.into_par_iter().filter_map(route_for).collect();
    task.budget.check()?;
    routes.push(whole);
    let seen = |route: Vec<Point>| {
        let in_time = fit(site, Track::from(route.clone()), seconds);
        let mut coverage = blank.clone();
        coverage.add(&site.sensor.looks(&in_time.points, 0));
        (-coverage.unfinished(), route)
    };
    let best = routes.into_iter().map(seen).max_by(|a, b| a.0.total_cmp(&b.0));
    Ok(best.map(|(_, route)| route).unwrap_or_default())
}

/// What lies of `lines` in a square round home that is just large enough to hold `metres` of them.
fn block_at_home(task: &Task, lines: &[Line], metres: f64) -> Vec<Line> {
    let site = task.site;
    let frame = Frame::new(site.home, lane_angle(site, task.settings));
    let away = |piece: &Segment| frame.localise(piece.at(0.5)).amax();
    let mut pieces: Vec<_> = lines
        .iter()
        .flat_map(|line| steps(line))
        .flat_map(|step| step.parts(site.scale / 2.0))
        .collect();
    let mut nearest_first = pieces.clone();
    nearest_first.sort_by(|a, b| away(a).total_cmp(&away(b)));
    let mut left = metres;
    let fits = |piece: &&Segment| {
        left -= piece.length();
        left > 0.0
    };
    let half_side = nearest_first.iter().take_while(fits).last().map_or(0.0, away);
    pieces.retain(|piece| away(piece) <= half_side);
    let runs = pieces.chunk_by(|first, second| first.to == second.from);
    runs.map(|run| corners_only(&joined(run.iter().copied()), 1e-3 * site.slack)).collect()
}

/// `line`, cut at its corners into parts of about `longest`.
fn cut(line: &[Point], longest: f64) -> Vec<Line> {
    let (mut parts, mut first, mut metres) = (Vec::new(), 0, 0.0);
    for last in 1..line.len() {
        metres += (line[last] - line[last - 1]).norm();
        if metres >= longest || last + 1 == line.len() {
            parts.push(line[first..=last].to_vec());
            (first, metres) = (last, 0.0);
        }
    }
    parts
}

struct Candidate {
    line: Line,
    metres: f64,
    value: f64,
    /// To the nearest end of a line that has been chosen.
    distance: f64,
}

/// Lines by what they see for each metre, the way to them included, each with a guess at the metres
/// that it and those before it take.
fn by_worth(
    task: &Task,
    mut coverage: CoverageSamples,
    lines: Vec<Line>,
    most: f64,
) -> Result<Vec<(f64, Line)>, PlanError> {
    let site = task.site;
    let looks = |line: &Line| site.sensor.looks(line, 0);
    let nearest_end = |line: &Line, place: Point| {
        (line[0] - place).norm().min((line[line.len() - 1] - place).norm())
    };
    let trips = if site.finish.is_some() { 2.0 } else { 1.0 };
    let candidate = |line: Line| Candidate {
        metres: length(&line) + site.sensor.run_in(),
        value: coverage.gain(&looks(&line)),
        distance: trips * nearest_end(&line, site.home),
        line,
    };
    let mut candidates: Vec<_> = lines.into_iter().map(candidate).collect();
    let (mut chosen, mut needed) = (Vec::new(), 0.0);
    // A way somewhere is shared by all that is chosen there later.
    let worth = |one: &Candidate| {
        one.value / (one.metres + one.distance * (LONGEST_PART + one.distance / most))
    };
    while needed < most
        && let Some(best) = (0..candidates.len())
            .max_by(|&a, &b| worth(&candidates[a]).total_cmp(&worth(&candidates[b])))
    {
        task.budget.check()?;
        let value = coverage.gain(&looks(&candidates[best].line));
        if value < VALUE_KEPT * std::mem::replace(&mut candidates[best].value, value) {
            continue;
        }
        let Candidate { line, metres, distance, .. } = candidates.swap_remove(best);
        coverage.add(&looks(&line));
        for other in &mut candidates {
            let ends = [line[0], line[line.len() - 1]].map(|end| nearest_end(&other.line, end));
            other.distance = other.distance.min(ends[0]).min(ends[1]);
        }
        needed += metres + distance;
        chosen.push((needed, line));
    }
    Ok(chosen)
}
