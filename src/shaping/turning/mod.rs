//! Reshapes a route for a vehicle with a turning radius.
//!
//! The route's straight strokes are cut back to where the vehicle has room to circle, so that none
//! ends in a dead end. They are toured again with the cost of the real turns, which makes the order
//! skip lanes, and joined by Dubins curves. Last, the poses move to close the gaps that
//! the turns left.

mod course;
mod departure;
mod refine;
mod strokes;

pub use departure::depart;

use crate::PlanError;
use crate::backends::Care;
use crate::geometry::{Point, Segment, corners_only};
use crate::measure::Tally;
use crate::route::Track;
use crate::route::steering::{Bearing, Move, Steering};
use crate::solvers::draft::Prices;
use crate::solvers::ordering::Ordering;
use crate::solvers::tour::Effort;
use crate::solvers::{Task, direction};
use crate::world::Site;
use course::Course;
use rayon::prelude::*;
use refine::Refiner;

/// A metre of route pays for itself if this share of its swath is new.
const LEAST_YIELD: f64 = 0.125;
const TALLY_ROWS_PER_RADIUS: f64 = 4.0;
/// In sensor radii: the step that poses move by before gaps are filled, and after, in turn.
const COARSE_STEP: f64 = 0.6;
const FINE_STEPS: [f64; 2] = [0.3, 0.15];

/// `sweep` as a route that curves no tighter than the site's turn radius, within its time limit.
pub fn shape(site: &Site, sweep: &Track, task: &Task, care: Care) -> Result<Track, PlanError> {
    let steering = Steering::of(site);
    let angle = direction::lane_angle(site, task.settings);
    let wanted = Tally::new(site, angle, TALLY_ROWS_PER_RADIUS).restricted_to_swath(&sweep.points);
    let strokes = strokes::drivable(steering, &sweep.points, wanted.clone(), angle, task.budget)?;
    let stuck = PlanError::NoRoomToTurn { turn_radius: steering.radius };
    let course = best_course(steering, &strokes, &wanted, task, care)?.ok_or(stuck.clone())?;

    let track = timed(course, mean_pace(sweep, site), task)?;
    let has_work_and_time = !strokes.is_empty() && site.time_limit.is_none();
    if track.points.len() == 1 && (has_work_and_time || is_facing_a_wall(steering)) {
        return Err(stuck);
    }
    Ok(track)
}

/// `None` if the vehicle cannot get to its finish at all.
fn best_course<'a>(
    steering: Steering<'a>,
    strokes: &[Segment],
    wanted: &Tally,
    task: &Task,
    care: Care,
) -> Result<Option<Course<'a>>, PlanError> {
    let Task { settings, budget, .. } = *task;
    let (attempts, rounds) = match care {
        Care::Quick => (1, 1),
        Care::Careful => (1, 2),
        Care::Thorough => (2, 4),
    };
    let prices = Prices::new(steering.site.scale, settings.turn_cost, LEAST_YIELD);
    let ordering = Ordering::new(steering.site, prices.radian).with_turn_radius();
    let refined = |course| {
        let mut refiner = Refiner::new(course, wanted.clone(), prices);
        for fine_step in FINE_STEPS.into_iter().cycle().take(rounds) {
            refiner.nudge(COARSE_STEP, budget);
            refiner.fill_gaps(budget);
            refiner.nudge(fine_step, budget);
        }
        refiner
    };
    let attempt = |attempt: u64| {
        let (kicks, seed) = (50 + strokes.len() / 2, settings.seed + attempt);
        let effort = Effort { starts: 1, kicks, seed, keep_order: attempt == 0 };
        let stops = ordering.solve(strokes, effort, budget)?;
        let directed = stops[1..].chunks_exact(2).map(|ends| Segment::new(ends[0], ends[1]));
        Ok(Course::join(steering, directed, budget).map(refined))
    };
    let attempts: Vec<_> =
        (0..attempts).into_par_iter().map(attempt).collect::<Result<_, PlanError>>()?;
    budget.check()?;
    let best = attempts.into_iter().flatten().min_by(|a, b| a.cost().total_cmp(&b.cost()));
    Ok(best.map(|refiner| refiner.course))
}

/// How much a search has slowed `sweep` for a faint sensor.
fn mean_pace(sweep: &Track, site: &Site) -> f64 {
    let at_full_speed = Track::from(sweep.points.clone()).leaving_home(site);
    (sweep.duration(&site.motion) / at_full_speed.duration(&site.motion)).max(1.0)
}

/// `course` cut to the time limit, and driven evenly at `pace` or as near it as the limit allows.
fn timed(mut course: Course, pace: f64, task: &Task) -> Result<Track, PlanError> {
    let (steering, site) = (course.steering, course.steering.site);
    let track_of =
        |course: &Course| Track::from(spaced(course.points(), steering)).leaving_home(site);
    let Some(seconds) = site.time_limit else { return Ok(track_of(&course).slowed(pace)) };
    if !course.finish(seconds / pace, task.budget) && !course.finish(seconds, task.budget) {
        return Err(PlanError::TimeLimitTooShort {
            limit: task.settings.time_limit.unwrap_or(seconds),
            needed: track_of(&course).duration(&site.motion).max(seconds * 1.001),
        });
    }
    let track = track_of(&course);
    let slowest = seconds / track.duration(&site.motion);
    Ok(track.slowed(pace.min(slowest).max(1.0)))
}

/// Whether the vehicle cannot even drive three turning radii from its start.
fn is_facing_a_wall(steering: Steering) -> bool {
    let site = steering.site;
    let can_drive = |angle: f64, side: f64| {
        let mut points = vec![site.home];
        steering.drive(
            Bearing { point: site.home, angle },
            Move { side, length: 3.0 },
            &mut points,
        );
        steering.is_clear(&points)
    };
    site.heading
        .is_some_and(|angle| ![0.0, 1.0, -1.0].into_iter().any(|side| can_drive(angle, side)))
}

/// Drops points so close together that rounding would decide the heading between them.
fn spaced(points: Vec<Point>, steering: Steering) -> Vec<Point> {
    let last = points[points.len() - 1];
    let least = (1e-4 * steering.radius).min(steering.site.slack / 4.0);
    let mut spaced = corners_only(&points, 1e-6 * steering.site.slack);
    spaced.dedup_by(|next, kept| (*next - *kept).norm() < least);
    spaced.pop();
    spaced.push(last);
    spaced
}
