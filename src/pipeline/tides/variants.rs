//! The plans that there would be in a steady current, at several lane angles and each way round.

use crate::backends;
use crate::pipeline::sweeps::{Sweeps, in_steady_water};
use crate::route::Track;
use crate::solvers::{Task, direction};
use crate::world::Site;
use crate::{PlanError, Settings, shaping};
use rayon::prelude::*;

const ANGLES: u8 = 12;
/// The seconds that all variants may take together, by the backends' own estimates, at full effort.
const SECONDS: f64 = 3.0;
/// What any plan takes, and how many times longer one with a turn radius or a search does.
const LEAST_SECONDS: f64 = 0.05;
const TURNING_SLOWNESS: f64 = 6.0;
const SEARCH_SLOWNESS: f64 = 3.0;

/// The first is the plan for the forecast's mean current. There are more as `effort` allows.
pub fn variants(task: &Task, vehicles: &[Site], effort: f64) -> Result<Vec<Sweeps>, PlanError> {
    let Task { site, settings, budget, .. } = *task;
    let mut seconds = LEAST_SECONDS + backends::select(task).character().seconds(task);
    seconds *= if site.turn_radius > 0.0 { TURNING_SLOWNESS } else { 1.0 };
    seconds *= if site.is_weighted() || !site.footprint.is_plain() { SEARCH_SLOWNESS } else { 1.0 };
    let others = if settings.angle.is_some() { 0 } else { (SECONDS * effort / seconds) as usize };
    let angles = direction::spread_angles(site, settings, ANGLES).into_iter().take(others);

    let mut all = vec![in_steady_water(task, vehicles)?];
    let at_angle = |angle: f64| {
        let settings =
            &Settings { angle: Some((angle + site.frame.yaw).to_degrees()), ..settings.clone() };
        // An angle that does not work out is just not chosen.
        (!budget.is_spent())
            .then(|| in_steady_water(&Task { settings, ..*task }, vehicles).ok())
            .flatten()
    };
    all.par_extend(angles.collect::<Vec<_>>().into_par_iter().filter_map(at_angle));
    let turned: Vec<_> =
        all.par_iter().filter_map(|sweeps| turned_round(task, vehicles, sweeps)).collect();
    all.extend(turned);
    budget.check()?;
    Ok(all)
}

/// Cross lines are driven last, and a run-in is at the start of its line, so those keep their way.
fn turned_round(task: &Task, vehicles: &[Site], sweeps: &Sweeps) -> Option<Sweeps> {
    if !sweeps.cross_lines.is_empty() || task.site.footprint.run_in() > 0.0 {
        return None;
    }
    let backwards = |(site, sweep): (&Site, &Track)| {
        let mut track = Track::from(vec![site.home]);
        track.go_to(sweep.last(), site);
        track.append(&sweep.clone().reversed());
        let is_drivable =
            site.finish == Some(site.home) && site.heading.or(site.finish_heading).is_none();
        let task = &Task { site, ..*task };
        match is_drivable {
            true => shaping::in_time(task, track.leaving_home(site)).ok(),
            false => shaping::as_drawn(task, track.on_to_finish(site)).ok()?,
        }
    };
    let tracks = vehicles.iter().zip(&sweeps.tracks).map(backwards).collect::<Option<_>>()?;
    Some(Sweeps { tracks, ..sweeps.clone() })
}
