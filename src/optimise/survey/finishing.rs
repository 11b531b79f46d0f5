//! Makes whole routes of the parts that a fleet's sweep was cut into, and adds the cross lines.

use super::course::{Course, Role};
use super::rounds::{Rounds, first_penalties};
use super::touring::{in_order, pieces_of, with_room_to_turn, working_lines};
use super::{Line, cross_lines, straightened};
use crate::PlanError;
use crate::geometry::{Point, Segment, joined, length};
use crate::measure::CoverageSamples;
use crate::optimise::Penalties;
use crate::order::tour::TourEffort;
use crate::route::{Track, is_gentle};
use crate::task::Task;
use crate::vehicle::Look;
use crate::world::Site;

/// Whatever sees anything by itself has been found worth its cost already, so it is valued at this
/// many times the usual.
const KEEP_ALL: f64 = 1e6;
/// A step is idle if it alone sees a strip narrower than this, in half-swaths.
const IDLE_SHARE: f64 = 0.02;

/// `sweeps`, which may have been cut from one route, as their `vehicles` can drive them, with any
/// cross lines, and with the gaps filled that the cutting has left. Gives the cross lines too.
pub fn finished(
    task: &Task,
    vehicles: &[Site],
    sweeps: Vec<Track>,
) -> Result<(Vec<Track>, Vec<Segment>), PlanError> {
    let Task { site, settings, budget, .. } = *task;
    let wants_cross_lines = settings.cross_lines > 0 && site.sensor.abeam().is_some();
    if vehicles.len() == 1 && !wants_cross_lines {
        return Ok((sweeps, Vec::new()));
    }
    let blank = CoverageSamples::new(task.evaluator);
    let penalties = first_penalties(task, &blank);
    let routes: Vec<_> = sweeps.into_iter().map(|sweep| sweep.points).collect();
    let lines = if site.turn_radius > 0.0 {
        drivable_lines(site, blank.clone(), &routes)
    } else {
        let keep_all = Penalties { unseen_area: KEEP_ALL * penalties.unseen_area, ..penalties };
        working_lines(site, &blank, &routes, keep_all)
    };
    let mut course = Course::empty(vehicles, budget, blank.clone(), penalties);
    for (vehicle, lines) in lines.iter().enumerate() {
        for line in lines {
            budget.check()?;
            course.append(vehicle, line, Role::Work);
        }
    }
    let mut crossing = Vec::new();
    if wants_cross_lines {
        let across = cross_lines::across(site, &lines.concat(), settings.cross_lines);
        crossing = add_cross_lines(task, &mut course, &across)?;
    }
    (0..vehicles.len()).try_for_each(|vehicle| course.close(vehicle))?;
    course.count_on(blank.clone());
    let routes = match task.time_limit {
        Some(_) => course.routes(),
        None => {
            let (mut rounds, mut found) = Rounds::new(task, course, &blank);
            rounds.top_up(&mut found)?;
            found.into_chosen().route
        }
    };
    Ok((routes.iter().map(|route| straightened(site, route)).collect(), crossing))
}

/// Each route's stretches between the corners that are too tight, less their ends that see nothing
/// by themselves. The turns within them stay as they are, since a search may not find them again.
fn drivable_lines(
    site: &Site,
    mut coverage: CoverageSamples,
    routes: &[Vec<Point>],
) -> Vec<Vec<Line>> {
    let goes_on = |first: &Look, second: &Look| {
        is_gentle(&[first.step.from, first.step.to, second.step.to], site.turn_radius)
    };
    let stretches_of = |route: &Vec<Point>| {
        let pieces = pieces_of(site, route).filter(|piece| piece.from != piece.to);
        let looks: Vec<_> = pieces.map(Look::whole).collect();
        looks.chunk_by(goes_on).map(<[Look]>::to_vec).collect::<Vec<_>>()
    };
    let mut stretches: Vec<_> = routes.iter().map(stretches_of).collect();
    for stretch in stretches.iter().flatten() {
        coverage.add(stretch);
    }
    // Transits have the fewest corners, and must go before the lanes that they cross are asked.
    let mut all: Vec<_> = stretches.iter_mut().flatten().collect();
    all.sort_by_key(|stretch| stretch.windows(2).filter(|two| bends(two)).count());
    for stretch in all {
        trim_end(site, &mut coverage, stretch);
        // A route that was not cut already leaves its home rightly.
        if routes.len() > 1 {
            stretch.reverse();
            trim_end(site, &mut coverage, stretch);
            stretch.reverse();
        }
    }
    let line = |stretch: &Vec<Look>| {
        let line = joined(stretch.iter().map(|look| look.step));
        (!line.is_empty()).then(|| with_room_to_turn(site, line))?
    };
    stretches.iter().map(|own| own.iter().filter_map(line).collect()).collect()
}

/// Takes the looks that see next to nothing by themselves off the end of `stretch`, and off
/// `coverage`.
fn trim_end(site: &Site, coverage: &mut CoverageSamples, stretch: &mut Vec<Look>) {
    while let Some(&last) = stretch.last() {
        if coverage.withdraw(&[last]) > IDLE_SHARE * site.scale * last.step.length() {
            coverage.add(&[last]);
            return;
        }
        stretch.pop();
    }
}

fn bends(two: &[Look]) -> bool {
    two[0].along.perp(&two[1].along).abs() > 1e-6
}

/// Shares `lines` out, each to the vehicle with the least to do. Gives them as they are driven.
fn add_cross_lines(
    task: &Task,
    course: &mut Course,
    lines: &[Line],
) -> Result<Vec<Segment>, PlanError> {
    let mut work: Vec<_> =
        course.routes().iter().map(|route| (length(route), Vec::new())).collect();
    for line in lines {
        if let Some((metres, own)) = work.iter_mut().min_by(|a, b| a.0.total_cmp(&b.0)) {
            *metres += length(line);
            own.push(line.clone());
        }
    }
    let effort = TourEffort { starts: 1, kicks: 50, seed: task.settings.seed, keep_order: false };
    let mut driven = Vec::new();
    for (vehicle, (_, lines)) in work.iter().enumerate() {
        let own = Task { site: &course.vehicles[vehicle], ..*task };
        let last = course.nodes[course.last_of(vehicle)].piece.to;
        for line in in_order(&own, lines, Some(last), effort)? {
            if course.append(vehicle, &line, Role::Fixed) {
                driven.push(Segment::new(line[0], line[1]));
            }
        }
    }
    Ok(driven)
}
