//! The one loop that plans a job in several ways, and keeps the best: for other departures, time
//! limits and splits. Most jobs take one turn of it, since a variant is tried only for a reason.

mod deadlines;

use super::dispatch::{Dispatched, dispatch};
use super::forecast::{self, Judge, Verdict};
use super::{Routed, route};
use crate::measure::Evaluator;
use crate::route::sweep_time;
use crate::task::Task;
use crate::world::Site;
use crate::{PlanError, Settings, Split};
use deadlines::Deadline;
use std::cell::OnceCell;
use std::collections::VecDeque;

/// Another split is tried if keeping apart makes the fleet take this many times as long.
const WORTH_ANOTHER_SPLIT: f64 = 1.12;
const OTHER_SPLITS: [Split; 2] = [Split::Voronoi, Split::Path];
/// Percent. Of two plans that both fall short by about as much, the quicker is the better.
const SAME_SHORTFALL: f64 = 0.5;

#[derive(Clone, Copy)]
struct Variant {
    /// See `Launch::delay`.
    delay: f64,
    deadline: Deadline,
    split: Split,
}

/// Routes, and the times at which they are driven.
pub(super) struct Launch {
    pub routed: Routed,
    pub dispatched: Dispatched,
    /// The seconds after the settings' departure that the plan begins.
    pub delay: f64,
    /// Worked out only if there is a rival.
    rank: OnceCell<[f64; 2]>,
}

type Outcome = Result<Launch, PlanError>;

/// If no variant gives a plan, the error is the first one's.
pub(super) fn best(task: &Task, vehicles: &[Site]) -> Outcome {
    let (delays, settings) = forecast::departures(task, vehicles)?;
    let task = &Task { settings: &settings, ..*task };
    let deadline = Deadline::first(task, vehicles.len())?;
    let variant = |delay, split| Variant { delay, deadline, split };
    let mut waiting: VecDeque<_> =
        delays.iter().map(|&delay| variant(delay, settings.split)).collect();
    let mut splits = OTHER_SPLITS.into_iter().filter(|_| settings.split == Split::Auto);
    let mut best: Option<Outcome> = None;
    while let Some(tried) = waiting.pop_front() {
        let (outcome, next) = attempt(task, vehicles, tried)?;
        waiting.extend(next.map(|deadline| Variant { deadline, ..tried }));
        best = best.into_iter().chain(outcome).reduce(|best, other| better(task, best, other));
        if let Some(best) = best.as_ref().filter(|best| waiting.is_empty() && is_held_up(best)) {
            let (delay, has_regions) = best
                .as_ref()
                .map_or((delays[0], false), |own| (own.delay, !own.routed.territories.is_empty()));
            let split = splits.find(|&split| split != Split::Voronoi || !has_regions);
            waiting.extend(
                split.filter(|_| !task.budget.is_spent()).map(|split| variant(delay, split)),
            );
        }
    }
    best.unwrap_or_else(|| Err(PlanError::Internal("no variant of the plan was tried".into())))
}

/// What comes of `variant`, unless it does not do the job; and another deadline that is worth trying.
fn attempt(
    task: &Task,
    vehicles: &[Site],
    Variant { delay, deadline, split }: Variant,
) -> Result<(Option<Outcome>, Option<Deadline>), PlanError> {
    let vehicles: Vec<_> = vehicles.iter().map(|site| site.delayed(delay)).collect();
    let delayed = (delay > 0.0).then(|| Evaluator::new(&vehicles[0])).transpose()?;
    let settings = &Settings { split, ..task.settings.clone() };
    let task =
        &Task::new(&vehicles[0], delayed.as_ref().unwrap_or(task.evaluator), settings, task.budget);

    let routed = route_within(task, &vehicles, deadline.seconds());
    task.budget.check()?;
    let serves = routed.as_ref().is_ok_and(|routed| deadline.is_served_by(task, routed));
    let next = if serves { None } else { deadline.next(task, routed.as_ref().ok()) };
    // Trips may yet wait for the tide, and otherwise the dispatch says what is wrong.
    let is_as_asked = deadline.seconds() == settings.time_limit;
    let is_hopeless = routed.is_err() && matches!(deadline, Deadline::Unhurried);
    let launch = |routed| {
        Ok(Launch {
            dispatched: dispatch(task, &vehicles, &routed)?,
            routed,
            delay,
            rank: OnceCell::new(),
        })
    };
    let outcome = (serves || is_as_asked || is_hopeless).then(|| routed.and_then(launch));
    task.budget.check()?;
    let has_failed = !matches!(outcome, Some(Ok(_)));
    Ok((outcome, next.filter(|_| has_failed)))
}

fn route_within(
    task: &Task,
    vehicles: &[Site],
    time_limit: Option<f64>,
) -> Result<Routed, PlanError> {
    let hurried =
        |site: &Site| Ok(site.within(time_limit.map(|limit| sweep_time(site, limit)).transpose()?));
    let hurried: Vec<_> = vehicles.iter().map(hurried).collect::<Result<_, PlanError>>()?;
    let settings = &Settings { time_limit, ..task.settings.clone() };
    route(&Task { settings, ..task.on(&hurried[0]) }, &hurried)
}

/// The quickest split may be a slow one once its vehicles have to keep apart.
fn is_held_up(outcome: &Outcome) -> bool {
    match outcome {
        Ok(launch) => launch.dispatched.slowdown() > WORTH_ANOTHER_SPLIT,
        Err(error) => matches!(error, PlanError::NoSeparation { .. }),
    }
}

fn better(task: &Task, first: Outcome, second: Outcome) -> Outcome {
    let rank = |launch: &Launch| *launch.rank.get_or_init(|| rank(task, launch));
    match (&first, &second) {
        (Ok(own), Ok(other)) if rank(other) < rank(own) => second,
        (Err(_), Ok(_)) => second,
        _ => first,
    }
}

/// How far it falls short of the target, and then the seconds. Less is better.
fn rank(task: &Task, Launch { routed, dispatched, delay, .. }: &Launch) -> [f64; 2] {
    let site = task.site.delayed(*delay);
    let launched: Vec<_> =
        dispatched.outings.iter().map(|outing| outing.route.track().clone()).collect();
    let shortfall = match Judge::new(&task.on(&site)).shortfall(&launched) {
        percent if task.settings.time_limit.is_some() => percent,
        percent if routed.made_by.meets_target => (percent / SAME_SHORTFALL).ceil(),
        _ => 0.0,
    };
    let tracks: Vec<_> = routed.routes.iter().map(|route| route.track().clone()).collect();
    let seconds = match dispatched.separation {
        Some(_) => dispatched.arrival,
        None => Verdict::on_time_alone(task, &tracks, &site).cost,
    };
    [shortfall, seconds]
}
