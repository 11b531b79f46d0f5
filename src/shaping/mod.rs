//! Changes to a whole sweep, after a backend has made it and before it is checked.

mod laps;
pub mod trips;

pub use laps::{Inside, Laps, LeadIn};

use crate::PlanError;
use crate::backends::Capabilities;
use crate::backends::voronoi::room_by_room;
use crate::geometry::{Segment, segments};
use crate::measure::Evaluator;
use crate::optimise::dubins;
use crate::optimise::{layouts, survey};
use crate::route::{Track, fit};
use crate::task::Task;
use crate::world::{Share, Site};
use rayon::prelude::*;
use std::sync::Arc;

/// Makes the site's ways across the margin ones that its vehicle can drive.
pub fn shape_margins(site: &mut Site) -> Result<(), PlanError> {
    if site.turn_radius > 0.0 { dubins::cross_margins(site) } else { Ok(()) }
}

/// The way from the site's home to its finish, for a vehicle with no work.
pub fn direct(task: &Task) -> Result<Track, PlanError> {
    if task.site.turn_radius > 0.0 { dubins::direct(task) } else { Ok(Track::direct(task.site)) }
}

/// As much of `track`, which the site's vehicle can drive, as leaves time to get to the finish.
pub fn in_time(task: &Task, track: Track) -> Result<Track, PlanError> {
    match task.site.time_limit {
        Some(_) if task.site.turn_radius > 0.0 => dubins::timed(task, track, 1.0),
        Some(seconds) => Ok(fit(task.site, track, seconds)),
        None => Ok(track),
    }
}

/// `sweep` as it is, but for what the turn radius and the time limit take off it.
pub fn as_drawn(task: &Task, sweep: Track) -> Result<Option<Track>, PlanError> {
    let drivable = match task.site.turn_radius > 0.0 {
        true => dubins::rounded(task, &sweep.points)?,
        false => Some(sweep.leaving_home(task.site)),
    };
    drivable.map(|track| in_time(task, track)).transpose()
}

pub struct Shaped {
    pub tracks: Vec<Track>,
    pub cross_lines: Vec<Segment>,
}

/// `sweeps` as `vehicles` can drive them: within the time limit, and no tighter than the turn radius.
pub fn shape(
    task: &Task,
    vehicles: &[Site],
    sweeps: Vec<Track>,
    made_by: Capabilities,
) -> Result<Shaped, PlanError> {
    if task.site.sensor.is_plain() {
        let tracks = shape_for_a_disc(task, vehicles, sweeps, made_by)?;
        return Ok(Shaped { tracks, cross_lines: Vec::new() });
    }
    let (tracks, cross_lines) = survey::finished(task, vehicles, sweeps)?;
    let timed =
        |(site, track): (&Site, Track)| in_time(&Task { site, ..*task }, track.leaving_home(site));
    let tracks = vehicles.iter().zip(tracks).map(timed).collect::<Result<_, _>>()?;
    Ok(Shaped { tracks, cross_lines })
}

fn shape_for_a_disc(
    task: &Task,
    vehicles: &[Site],
    sweeps: Vec<Track>,
    made_by: Capabilities,
) -> Result<Vec<Track>, PlanError> {
    let in_time = |(vehicle, sweep): (&Site, Track)| match vehicle.time_limit {
        Some(seconds) => fit(vehicle, sweep, seconds),
        None => sweep,
    };
    let sweeps: Vec<_> = vehicles.iter().zip(sweeps).map(in_time).collect();
    if task.site.turn_radius == 0.0 {
        return Ok(sweeps);
    }
    if let [sweep] = &sweeps[..]
        && !task.is_search()
    {
        return Ok(vec![with_turns(task, sweep, made_by)?]);
    }
    let all: Arc<[_]> = sweeps.iter().flat_map(|sweep| segments(&sweep.points)).collect();
    let drivable = |(vehicle, sweep): (&Site, &Track)| {
        let mut site = vehicle.clone();
        let (own, all) = (segments(&sweep.points).collect(), all.clone());
        site.share = Some(Arc::new(Share { own, all, takes_gaps: !task.is_search() }));
        let task = &Task { site: &site, time_limit: site.time_limit, ..*task };
        match Evaluator::new(&site).ok().filter(|_| sweep.points != Track::direct(&site).points) {
            Some(evaluator) => with_turns(&Task { evaluator: &evaluator, ..*task }, sweep, made_by),
            None => dubins::direct(task),
        }
    };
    vehicles.par_iter().zip(&sweeps).map(drivable).collect()
}

fn with_turns(task: &Task, sweep: &Track, made_by: Capabilities) -> Result<Track, PlanError> {
    if !made_by.goes_room_by_room() {
        return dubins::shape(task, sweep, made_by.effort);
    }
    let in_a_room = |room: &Task| dubins::shape(room, &layouts::toured(room)?, made_by.effort);
    in_time(task, room_by_room(task, in_a_room)?.leaving_home(task.site))
}
