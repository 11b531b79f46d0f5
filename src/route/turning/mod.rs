//! Reshapes a route for a vehicle with a turning radius.
//!
//! The route's straight strokes are cut back to where the vehicle has room to circle, so that none
//! ends in a dead end. They are toured again with the cost of the real turns, which makes the order
//! skip lanes, and joined by Dubins curves. Last, the poses move to close the gaps that
//! the turns left.

mod course;
mod manoeuvre;
mod refine;
mod steering;

pub use steering::{Bearing, Steering};

use super::Track;
use crate::backends::draft::Prices;
use crate::backends::tour::Effort;
use crate::backends::{direction, tsp};
use crate::geometry::{
    Point, Segment, corners_only, length, ring_points, segments, to_line_string,
};
use crate::measure::Tally;
use crate::progress::Budget;
use crate::world::Site;
use crate::{Backend, PlanError, Settings};
use course::Course;
use geo::Simplify;
use rayon::prelude::*;
use refine::Refiner;
use std::f64::consts::PI;

/// A metre of route pays for itself if this share of its swath is new.
const LEAST_YIELD: f64 = 0.125;

/// `sweep` as a route that curves no tighter than `settings.turn_radius`, and takes at most `seconds`.
pub fn shape(
    site: &Site,
    sweep: &Track,
    settings: &Settings,
    backend: Backend,
    seconds: Option<f64>,
    budget: &Budget,
) -> Result<Track, PlanError> {
    let (steering, angle) =
        (Steering { site, radius: settings.turn_radius }, direction::lane_angle(site, settings));
    let blank = Tally::new(site, angle, 4.0).restricted_to_swath(&sweep.points);
    let prices = Prices::new(site.radius, settings.turn_cost, LEAST_YIELD);
    let simpler =
        ring_points(&to_line_string(sweep.points.iter().copied()).simplify(0.2 * site.radius));
    let mut tally = blank.clone();
    let mut strokes = worthwhile(steering, segments(&simpler), &mut tally, 1.0);

    let style = tsp::Style { angle, other_directions: 1.0, from_left: false, least_yield: 0.15 };
    let more = tsp::strokes(site, &tally, style, 0.0, budget)?;
    strokes.extend(worthwhile(steering, more.into_iter(), &mut tally, 2.0));

    // Effort is in keeping with the backend's.
    let (attempts, rounds) = if backend == Backend::Ocp {
        (2, 4)
    } else {
        (1, if backend == Backend::Tsp { 2 } else { 1 })
    };
    let attempt = |attempt: u64| {
        let effort = Effort {
            starts: 1,
            kicks: 50 + strokes.len() / 2,
            seed: settings.seed + attempt,
            keep_order: attempt == 0,
        };
        let stops = tsp::order_with_turns(steering, &strokes, prices.radian, effort, budget)?;
        let directed = stops[1..].chunks_exact(2).map(|ends| Segment::new(ends[0], ends[1]));
        let refined = |course| {
            let mut refiner = Refiner::new(course, blank.clone(), prices);
            for round in 0..rounds {
                refiner.nudge(0.6, budget);
                refiner.fill_gaps(budget);
                refiner.nudge(if round % 2 == 0 { 0.3 } else { 0.15 }, budget);
            }
            refiner
        };
        Ok(Course::join(steering, directed, budget).map(refined))
    };
    let attempts: Vec<_> =
        (0..attempts).into_par_iter().map(attempt).collect::<Result<_, PlanError>>()?;
    let best = attempts.into_iter().flatten().min_by(|a, b| a.cost().total_cmp(&b.cost()));
    budget.check()?;

    let stuck = || PlanError::NoRoomToTurn { turn_radius: steering.radius };
    let mut course = best.ok_or_else(stuck)?.course;
    // Slowing for a faint sensor is kept, but spread evenly.
    let pace = (sweep.duration(&site.motion)
        / Track::from(sweep.points.clone()).duration(&site.motion))
    .max(1.0);
    if let Some(seconds) = seconds
        && !course.finish(seconds / pace, budget)
        && !course.finish(seconds, budget)
    {
        let needed = Track::from(course.points()).duration(&site.motion).max(seconds * 1.001);
        return Err(PlanError::TimeLimitTooShort {
            limit: settings.time_limit.unwrap_or(seconds),
            needed,
        });
    }
    let track = Track::from(spaced(course.points(), steering));
    if track.points.len() == 1 && !strokes.is_empty() && seconds.is_none()
        || track.points.len() == 1 && is_facing_a_wall(steering)
    {
        return Err(stuck());
    }
    let room = seconds.map_or(pace, |seconds| seconds / track.duration(&site.motion));
    Ok(track.slowed(pace.min(room).max(1.0)))
}

/// Whether the vehicle cannot even drive three turning radii from its start.
fn is_facing_a_wall(steering: Steering) -> bool {
    let site = steering.site;
    let can_drive = |angle: f64, side: f64| {
        let mut points = vec![site.home];
        steering.drive(Bearing { point: site.home, angle }, (side, 3.0), &mut points);
        steering.is_clear(&points)
    };
    site.heading
        .is_some_and(|angle| ![0.0, 1.0, -1.0].into_iter().any(|side| can_drive(angle, side)))
}

/// The strokes, cut back at each end, that see at least `least_gain` x sensor radius x turning radius.
fn worthwhile(
    steering: Steering,
    strokes: impl Iterator<Item = Segment>,
    tally: &mut Tally,
    least_gain: f64,
) -> Vec<Segment> {
    let least_gain =
        least_gain * steering.site.radius * steering.radius.min(2.0 * steering.site.radius);
    let mut trimmed: Vec<_> =
        strokes.filter_map(|stroke| trimmed(steering, stroke)).enumerate().collect();
    trimmed.sort_by(|a, b| b.1.length().total_cmp(&a.1.length()));
    trimmed.retain(|(_, stroke)| {
        let is_useful = tally.gain(&[stroke.from, stroke.to]) > least_gain;
        if is_useful {
            tally.add(&[stroke.from, stroke.to]);
        }
        is_useful
    });
    trimmed.sort_by_key(|numbered| numbered.0);
    trimmed.into_iter().map(|numbered| numbered.1).collect()
}

fn trimmed(steering: Steering, stroke: Segment) -> Option<Segment> {
    let (step, whole) = (0.15 * steering.radius.max(steering.site.radius / 4.0), stroke.length());
    let cut_back = |end: Bearing| {
        let cuts = (0..)
            .map(|n| 0.3 * steering.radius + f64::from(n) * step)
            .take_while(|&cut| cut < whole);
        let least = cuts.clone().find(|&cut| steering.ways_to_circle(end.ahead(-cut)) > 0)?;
        // A little more leaves the tour free to turn either way.
        let mut further = cuts
            .filter(|&cut| cut >= least)
            .take_while(|&cut| cut <= least + 1.5 * steering.radius);
        Some(further.find(|&cut| steering.ways_to_circle(end.ahead(-cut)) == 2).unwrap_or(least))
    };
    let forwards = Bearing::along(stroke.to, stroke.vector());
    let (last, first) =
        (cut_back(forwards)?, cut_back(Bearing::along(stroke.from, -stroke.vector()))?);
    let kept = Segment::new(forwards.ahead(first - whole).point, forwards.ahead(-last).point);
    (whole - first - last > 0.5 * step && steering.site.is_clear(kept.from, kept.to))
        .then_some(kept)
}

/// Drops points so close together that rounding would decide the heading between them.
fn spaced(points: Vec<Point>, steering: Steering) -> Vec<Point> {
    let (last, least) =
        (points[points.len() - 1], (1e-4 * steering.radius).min(steering.site.slack / 4.0));
    let mut spaced = corners_only(&points, 1e-6 * steering.site.slack);
    spaced.dedup_by(|next, kept| (*next - *kept).norm() < least);
    spaced.pop();
    spaced.push(last);
    spaced
}

/// Gives a vehicle that starts in the clearance margin a drivable way out: a turn and a straight.
pub fn depart(site: &mut Site, radius: f64) -> Result<(), PlanError> {
    let (steering, start) = (Steering { site, radius }, site.exit[0]);
    if site.exit.len() == 1 {
        return Ok(());
    }
    let headings: Vec<_> = site
        .heading
        .map_or_else(|| (0..24).map(|n| f64::from(n) * PI / 12.0).collect(), |angle| vec![angle]);
    let way_out = |(angle, turn): (f64, i32)| {
        let mut points = vec![start];
        let mut at = steering.drive(
            Bearing { point: start, angle },
            (f64::from(turn.signum()), f64::from(turn.abs()) * PI / 24.0),
            &mut points,
        );
        points.dedup();
        let longest = 4.0 * radius + 4.0 * site.clearance;
        let straight = (1..=40).map(|n| longest * f64::from(n) / 40.0).find(|&metres| {
            let ahead = at.ahead(metres);
            site.reach.contains(ahead.point)
                && steering.ways_to_circle(ahead) > 0
                && steering.ways_to_circle(ahead.reversed()) > 0
        })?;
        at = at.ahead(straight);
        points.push(at.point);
        site.is_free(&points).then_some((points, at))
    };
    let ways = headings
        .into_iter()
        .flat_map(|angle| (-24..=24).map(move |turn| (angle, turn)))
        .filter_map(way_out);
    let (exit, at) = ways
        .min_by(|a, b| length(&a.0).total_cmp(&length(&b.0)))
        .ok_or(PlanError::NoRoomToTurn { turn_radius: radius })?;
    (site.exit, site.home, site.heading) = (exit, at.point, Some(at.angle));
    if site.returns {
        site.finish = Some(at.point);
    }
    Ok(())
}
