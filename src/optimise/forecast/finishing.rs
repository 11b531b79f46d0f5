//! Times an evolved route closely, and makes it meet the target by the evaluator.

use super::annealing::{Aim, Annealed, Annealer, CornerSchedule};
use super::cost_function::{CostFunction, Rigour};
use super::{AIM, CurrentAwareSearch};
use crate::geometry::{Point, corners_only};
use fastrand::Rng;

const GRID_ROWS_PER_RADIUS: f64 = 10.0;
const FIRST_ANNEALING: CornerSchedule = CornerSchedule { heat: 0.03, edits: 14_000.0 };
/// The coverage grid's samples miss some gaps, and a turn radius cuts corners, so the aim is
/// corrected.
const CORRECTION: CornerSchedule = CornerSchedule { heat: 0.003, edits: 2400.0 };
const MOST_CORRECTIONS: u32 = 5;
/// The least share of the allowed miss that is close enough to it.
const CLOSE: f64 = 0.95;

impl CurrentAwareSearch<'_> {
    /// `patience` is a factor on the number of edits.
    pub(super) fn finished(
        &self,
        evolved: Annealed,
        patience: f64,
        random: &mut Rng,
    ) -> Vec<Point> {
        let (task, allowed) = (self.task, self.task.allowed_miss());
        let (cost_function, grid) =
            (CostFunction::new(task, self.sea, Rigour::FINISHING), self.grid(GRID_ROWS_PER_RADIUS));
        let mut anneal = |Annealed { route, penalty, .. }, aim, schedule: CornerSchedule| {
            Annealer::new(task, &cost_function, grid.clone(), aim, route, penalty)
                .annealed(schedule.times(patience), random)
        };
        let mut annealed = anneal(evolved, self.aim(), FIRST_ANNEALING);
        let mut meeting = None;
        for correction in (0..=MOST_CORRECTIONS).filter(|_| task.site.time_limit.is_none()) {
            let missed = (self.missed)(&annealed.route);
            if missed <= allowed {
                meeting = Some(annealed.route.clone());
            }
            if (CLOSE * allowed..=allowed).contains(&missed) || correction == MOST_CORRECTIONS {
                break;
            }
            // Ever lower, so that it does not creep up on the target from above.
            let spare = task.spare_area() * (AIM.powi(1 << correction) - missed / allowed);
            let aim = Aim::Leaving((annealed.unseen_area + spare).max(0.0));
            annealed = anneal(annealed, aim, CORRECTION);
        }
        corners_only(&meeting.unwrap_or(annealed.route), 1e-6 * task.site.slack)
    }
}
