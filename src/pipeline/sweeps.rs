//! Each vehicle's sweep from its home to its finish: its share of the laps, and then of the rest.

use crate::fleet::{self, Shares};
use crate::measure::{Detector, Gauge};
use crate::route::Track;
use crate::shaping::{self, Inside, LeadIn};
use crate::solvers::Task;
use crate::world::Site;
use crate::{PlanError, Settings, backends};
use std::sync::Arc;

pub fn sweeps(task: &Task, vehicles: &[Site], lead_ins: &[LeadIn]) -> Result<Shares, PlanError> {
    if lead_ins.is_empty() {
        return lanes(task, vehicles);
    }
    let driving = vehicles.iter().zip(lead_ins);
    let mut onward: Vec<_> = driving.clone().map(|(site, lead_in)| lead_in.onward(site)).collect();
    let and_home = |(site, lead_in): (&Site, &LeadIn)| {
        let mut unhurried = site.clone();
        unhurried.time_limit = None;
        Ok(lead_in.followed_by(&shaping::direct(&Task { site: &unhurried, ..*task })?))
    };
    let laps_alone: Vec<_> =
        onward.iter().zip(lead_ins).map(and_home).collect::<Result<_, PlanError>>()?;
    let is_in_time = |(site, track): (&Site, &Track)| {
        site.time_limit.is_none_or(|seconds| track.duration(&site.motion) < seconds)
    };

    if vehicles.iter().zip(&laps_alone).all(is_in_time)
        && let Some(Shares { sweeps, made_by }) = inside_laps(task, &mut onward, lead_ins)?
    {
        let sweeps =
            lead_ins.iter().zip(&sweeps).map(|(lead_in, sweep)| lead_in.followed_by(sweep));
        return Ok(Shares { sweeps: sweeps.collect(), made_by });
    }
    let in_time = |(site, track)| shaping::in_time(&Task { site, ..*task }, track);
    let sweeps = vehicles.iter().zip(laps_alone).map(in_time).collect::<Result<_, _>>()?;
    Ok(Shares { sweeps, made_by: backends::select(task).character() })
}

fn lanes(task: &Task, vehicles: &[Site]) -> Result<Shares, PlanError> {
    let Shares { sweeps, made_by } = fleet::share(task, vehicles)?;
    Ok(Shares { sweeps: shaping::shape(task, vehicles, sweeps, made_by)?, made_by })
}

/// `None` if the laps leave nothing that needs to be seen.
fn inside_laps(
    task: &Task,
    onward: &mut [Site],
    lead_ins: &[LeadIn],
) -> Result<Option<Shares>, PlanError> {
    let Inside { target, coverage } = Inside::of(task, lead_ins);
    if target.0.is_empty() {
        return Ok(None);
    }
    let target = Arc::new(target);
    onward.iter_mut().for_each(|site| site.target = target.clone());
    let site = &onward[0];
    let is_worth_seeing = site.prior.is_none() || Detector::new(site).is_ok();
    let Some(gauge) = Gauge::new(site).ok().filter(|_| is_worth_seeing) else { return Ok(None) };
    // What the laps have seen says nothing of the chance that is left to be had.
    let coverage = if site.is_weighted() { task.settings.coverage } else { coverage };
    let settings = Settings { coverage, ..task.settings.clone() };
    lanes(&Task::new(site, &gauge, &settings, task.budget), onward).map(Some)
}
