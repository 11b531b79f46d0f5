//! Routes, and the times at which they are driven. The quickest split may be a slow one once its
//! vehicles have to keep apart, so the others are then tried too.

use super::dispatch::{Dispatched, dispatch};
use super::{Routed, tides};
use crate::measure::Evaluator;
use crate::progress::Budget;
use crate::task::Task;
use crate::world::Site;
use crate::{PlanError, Settings, Split};

/// Another split is tried if keeping apart makes the fleet take this many times as long.
const WORTH_ANOTHER_SPLIT: f64 = 1.12;
const OTHER_SPLITS: [Split; 2] = [Split::Voronoi, Split::Path];

pub(super) struct Launch {
    pub routed: Routed,
    pub dispatched: Dispatched,
    /// The seconds after the settings' departure that the plan begins.
    pub delay: f64,
}

pub(super) fn best(
    vehicles: &[Site],
    evaluator: &Evaluator,
    settings: &Settings,
    budget: &Budget,
) -> Result<Launch, PlanError> {
    let mut best = with(vehicles, evaluator, settings, budget);
    for split in OTHER_SPLITS.into_iter().filter(|_| settings.split == Split::Auto) {
        let is_held_up = match &best {
            Ok(Launch { dispatched, .. }) => dispatched.slowdown() > WORTH_ANOTHER_SPLIT,
            Err(error) => matches!(error, PlanError::NoSeparation { .. }),
        };
        if !is_held_up || budget.is_spent() {
            break;
        }
        if split == Split::Voronoi
            && best.as_ref().is_ok_and(|best| !best.routed.territories.is_empty())
        {
            continue;
        }
        let other = with(vehicles, evaluator, &Settings { split, ..settings.clone() }, budget);
        let is_better = |other: &Launch| {
            !best.as_ref().is_ok_and(|best| best.dispatched.arrival <= other.dispatched.arrival)
        };
        if other.as_ref().is_ok_and(is_better) {
            best = other;
        }
    }
    budget.check().and(best)
}

fn with(
    vehicles: &[Site],
    evaluator: &Evaluator,
    settings: &Settings,
    budget: &Budget,
) -> Result<Launch, PlanError> {
    let (routed, delay) = tides::at_best_departure(vehicles, evaluator, settings, budget)?;
    let vehicles: Vec<_> = vehicles.iter().map(|site| site.delayed(delay)).collect();
    let dispatched =
        dispatch(&Task::new(&vehicles[0], evaluator, settings, budget), &vehicles, &routed)?;
    Ok(Launch { routed, dispatched, delay })
}
