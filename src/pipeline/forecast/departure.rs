//! Finds the promising departures in a window of them.

use super::variants::variants;
use super::verdict::{Verdict, whole};
use super::{AMPLE_TIME, effort};
use crate::route::Track;
use crate::task::Task;
use crate::world::Site;
use crate::{PlanError, Settings, backends};
use rayon::prelude::*;

/// Departures are tried so many times in each interval of the forecast, and within these bounds.
const TRIES_PER_INTERVAL: f64 = 4.0;
const FEWEST_TRIES: f64 = 24.0;
const MOST_TRIES: f64 = 240.0;
/// So many are planned for in full.
const PLANNED: usize = 2;
/// A later departure must cost no more than this share.
const WORTH_WAITING: f64 = 0.999;

/// The seconds after the settings' departure that are worth planning to begin at, of which there is
/// at least one; and the settings for each such plan.
pub fn departures(task: &Task, vehicles: &[Site]) -> Result<(Vec<f64>, Settings), PlanError> {
    let Task { site, settings, .. } = *task;
    let delays = delays(site, settings);
    if delays.is_empty() {
        return Ok((vec![0.0], settings.clone()));
    }
    let promising = promising(task, vehicles, &delays)?;
    // The plans share the time, and that must not change the backend.
    let planning_time =
        settings.planning_time.min(AMPLE_TIME * PLANNED as f64) / promising.len() as f64;
    let backend =
        backends::select(&task.on(&site.within(settings.time_limit))).capabilities().backend;
    Ok((promising, Settings { planning_time, backend, ..settings.clone() }))
}

/// Whole seconds after the departure, from 0 to the end of the window or of the forecast.
fn delays(site: &Site, settings: &Settings) -> Vec<f64> {
    let Some((sea, latest)) = site.motion.sea().zip(settings.latest_departure) else {
        return Vec::new();
    };
    let window = (latest.unix_seconds() - sea.departure).min(sea.ends());
    if window < 1.0 || sea.forecast.span().is_none() || !site.motion.varies() {
        return Vec::new();
    }
    let tries = (TRIES_PER_INTERVAL * window / sea.forecast.interval())
        .clamp(FEWEST_TRIES, MOST_TRIES)
        .ceil();
    (0..=tries as usize).map(|index| (window * index as f64 / tries).floor()).collect()
}

/// The best few that are each better than those beside them, by plans for a steady current.
fn promising(task: &Task, vehicles: &[Site], delays: &[f64]) -> Result<Vec<f64>, PlanError> {
    let scouts = variants(task, vehicles, effort(task.settings) / 2.0)?;
    let limit = task.settings.time_limit.unwrap_or(f64::INFINITY);
    // Under a time limit, it is the water that the vehicle has time for that counts.
    let in_time = |track: Track| track.between(0.0, limit, &task.site.motion);
    let scouts: Vec<Vec<_>> = scouts
        .iter()
        .map(|scout| whole(&scout.tracks, vehicles).into_iter().map(in_time).collect())
        .collect();
    let verdict = |delay: &f64| {
        let site = task.site.delayed(*delay);
        scouts
            .iter()
            .map(|tracks| Verdict::on_time_alone(task, tracks, &site))
            .min_by(Verdict::compare)
    };
    let mut verdicts: Vec<_> = delays.par_iter().filter_map(verdict).collect();
    verdicts[0].cost *= WORTH_WAITING;
    let is_a_dip = |&index: &usize| {
        let is_better = |other: usize| {
            verdicts.get(other).is_some_and(|other| other.compare(&verdicts[index]).is_lt())
        };
        !is_better(index.wrapping_sub(1)) && !is_better(index + 1)
    };
    let mut dips: Vec<_> = (0..verdicts.len()).filter(is_a_dip).collect();
    dips.sort_by(|&a, &b| verdicts[a].compare(&verdicts[b]));
    Ok(dips.into_iter().take(PLANNED).map(|index| delays[index]).collect())
}
