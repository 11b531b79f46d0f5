//! Plans for a vehicle with a turning radius.
//!
//! Several layouts of lanes are cut back to where the vehicle can turn, toured at the cost of the
//! real turns, which skips lanes, and joined into a Dubins path. The best paths are then
//! refined until they meet the coverage target. The backend's sweep is one of the layouts, and says
//! which part of the area is this vehicle's.

mod bends;
mod dead_end;
mod detours;
mod layouts;
mod linking;
mod margins;
mod moves;
mod path;
mod pieces;
mod rails;
mod refiner;
mod rework;
mod sections;
mod target;
mod timing;
mod tracing;

pub use margins::cross_margins;
pub use timing::LEAST_CUT;
pub use tracing::along;

use super::Candidates;
use super::plain;
use crate::PlanError;
use crate::geometry::{Point, corners_only};
use crate::lanes::boustrophedon::Cell;
use crate::lanes::direction;
use crate::measure::CoverageGrid;
use crate::progress::Budget;
use crate::route::Track;
use crate::route::steering::{Curve, Pose, Steering};
use crate::task::{Effort, Task};
use crate::world::Site;
use layouts::LaneLayout;
use path::DubinsPath;
use rayon::prelude::*;
use target::Attempt;

const GRID_ROWS_PER_RADIUS: f64 = 4.0;
/// Plain lanes are chosen at up to this many times the cost.
const PLAIN_PREMIUM: f64 = 1.02;
/// Percent of any area. A quick course that misses this much more than its sweep is worked on after all.
const MOST_LOST: f64 = 5.0;
/// So many of the best paths are refined, for so many rounds.
const FINISHED: usize = 2;
const CAREFUL_ROUNDS: usize = 2;
const THOROUGH_ROUNDS: usize = 5;

/// A route that sees what the task's site wants, curves no tighter than its turn radius, and keeps
/// its time limit.
pub fn shape(task: &Task, sweep: &Track, effort: Effort) -> Result<Track, PlanError> {
    let site = task.site;
    let ending = dead_end::ending_in_one(site, task.budget);
    let course =
        best_course(&Task { site: ending.as_ref().unwrap_or(site), ..*task }, sweep, effort)?;
    let course = course.ok_or(PlanError::NoRoomToTurn { turn_radius: site.turn_radius })?;
    timed(task, Track::from(spaced(course, site)).leaving_home(site), mean_pace(sweep, site))
}

/// The way from the site's home to its finish, for a vehicle with no work.
pub fn direct(task: &Task) -> Result<Track, PlanError> {
    let site = task.site;
    let at_home = Track::from(vec![site.home]).leaving_home(site);
    let way = timing::on_to_finish(Steering::of(site), at_home, task.budget);
    task.budget.check()?;
    timed(task, way.ok_or(PlanError::NoRoomToTurn { turn_radius: site.turn_radius })?, 1.0)
}

/// `track`, and a drivable way on to the site's finish, if there is one.
pub fn onward(site: &Site, track: Track, budget: &Budget) -> Option<Track> {
    timing::on_to_finish(Steering::of(site), track, budget)
}

/// `route` with its corners rounded, in its own order, if the vehicle can then get to its finish.
pub fn rounded(task: &Task, route: &[Point]) -> Result<Option<Track>, PlanError> {
    let mut track = Track::from(vec![task.site.home]).leaving_home(task.site);
    track.extend(tracing::round_corners(task, route)?);
    Ok(timing::on_to_finish(Steering::of(task.site), track, task.budget))
}

/// `None` if the vehicle cannot get to its finish at all.
fn best_course(
    task: &Task,
    sweep: &Track,
    effort: Effort,
) -> Result<Option<Vec<Point>>, PlanError> {
    let angle = direction::lane_angle(task.site, task.settings);
    let blank = CoverageGrid::new(task.site, angle, GRID_ROWS_PER_RADIUS);
    let following = LaneLayout::following(task, &blank, &sweep.points);
    // A search has chosen its order, and the mst backends are for being quick.
    if task.is_search() || matches!(effort, Effort::Quick) {
        let Some(attempt) = Attempt::new(task, &blank, &following, true)? else { return Ok(None) };
        let quick = attempt.finished();
        let has_lost_work = !task.is_search()
            && quick.missed > task.evaluator.missed_percent(&sweep.points) + MOST_LOST;
        return Ok(Some(
            if has_lost_work { attempt.meet_target(0)?.into_chosen() } else { quick }.route,
        ));
    }
    let cells = plain::cells(task);
    let mut layouts = LaneLayout::plain(task, &blank, &cells);
    let is_evident =
        !cells.is_empty() && cells.iter().all(Cell::is_convex) && task.site.share.is_none();
    if !is_evident {
        layouts.extend(LaneLayout::spread(task, &blank)?);
    }
    if !is_evident || layouts.iter().all(|layout| layout.pieces.is_empty()) {
        layouts.push(following);
    }
    let attempts = layouts.par_iter().map(|layout| Attempt::new(task, &blank, layout, false));
    let mut attempts: Vec<_> =
        attempts.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
    let handicap = |attempt: &Attempt| if attempt.layout.is_plain { 1.0 } else { PLAIN_PREMIUM };
    let rank = |attempt: &Attempt| attempt.refiner.cost() * handicap(attempt);
    attempts.sort_by(|a, b| rank(a).total_cmp(&rank(b)));

    let rounds = if matches!(effort, Effort::Thorough) { THOROUGH_ROUNDS } else { CAREFUL_ROUNDS };
    let finished = attempts.into_par_iter().take(FINISHED).map(|attempt| {
        let handicap = handicap(&attempt);
        attempt.meet_target(rounds).map(|found| found.handicapped(handicap))
    });
    let finished: Vec<_> = finished.collect::<Result<_, _>>()?;
    Ok(finished.into_iter().reduce(Candidates::merged).map(|all| all.into_chosen().route))
}

/// How much a search has slowed `sweep` for a faint sensor.
fn mean_pace(sweep: &Track, site: &Site) -> f64 {
    let at_full_speed = Track::from(sweep.points.clone()).leaving_home(site);
    (sweep.duration(&site.motion) / at_full_speed.duration(&site.motion)).max(1.0)
}

/// `course` cut to the time limit, and driven evenly at `pace` or as near it as the limit allows.
pub fn timed(task: &Task, course: Track, pace: f64) -> Result<Track, PlanError> {
    let (site, steering) = (task.site, Steering::of(task.site));
    let Some(seconds) = site.time_limit else { return Ok(course.slowed(pace)) };
    let within = |seconds| match course.duration(&site.motion) <= seconds {
        true => Some(course.clone()),
        false => timing::cut_short(steering, &course, seconds, task.budget),
    };
    let Some(track) = within(seconds / pace).or_else(|| within(seconds)) else {
        task.budget.check()?;
        let limit = task.settings.time_limit.unwrap_or(seconds);
        let shortest =
            timing::on_to_finish(steering, course.between(0.0, 0.0, &site.motion), task.budget);
        let needed = shortest.unwrap_or(course).with_margins(site).duration(&site.motion);
        return Err(PlanError::TimeLimitTooShort { limit, needed: needed.max(limit * 1.001) });
    };
    let slowest = seconds / track.duration(&site.motion);
    Ok(track.slowed_within(pace.min(slowest).max(1.0), seconds, &site.motion))
}

/// The chords of `way`, which begins at one of `starts`, as a path would have them.
fn drawn(steering: Steering, starts: &[Pose], way: Curve) -> Option<Vec<Point>> {
    let mut site = steering.site.clone();
    site.home = starts[0].point;
    site.heading = (starts.len() == 1).then_some(starts[0].angle);
    site.finish_heading = None;
    let path = DubinsPath::new(Steering::of(&site), &way.turns, way.to.point)?;
    Some(spaced(path.points(), &site))
}

/// Drops points so close together that rounding would decide the heading between them.
fn spaced(points: Vec<Point>, site: &Site) -> Vec<Point> {
    let last = points[points.len() - 1];
    let least = (1e-4 * site.turn_radius).min(site.slack / 4.0);
    let mut spaced = points;
    spaced.dedup_by(|next, kept| (*next - *kept).norm() < least);
    if spaced.len() > 1 {
        spaced.pop();
    }
    spaced.push(last);
    corners_only(&spaced, 1e-6 * site.slack)
}
