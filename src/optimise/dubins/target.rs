//! Takes one layout to the coverage target: polishes its path, reworks it, and raises the penalty
//! of gaps until few enough are left.

use super::layouts::LaneLayout;
use super::linking::Linker;
use super::moves::{FIRST_STEP, WAKING_STEP};
use super::refiner::Refiner;
use crate::PlanError;
use crate::geometry::{Point, segments};
use crate::measure::{CoverageGrid, Sheet, ratio};
use crate::optimise::Penalties;
use crate::optimise::editable_path::Finished;
use crate::order::tour::TourEffort;
use crate::route::steering::Steering;
use crate::task::Task;
use std::f64::consts::TAU;

/// The first guess at the least share of its swath that a metre of route must add.
const FIRST_YIELD: f64 = 0.1;
/// On `turn_cost`. An arc sees as it turns, so at the plain penalty, loops would do the work of
/// lanes.
const TURN_SURCHARGE: f64 = 2.0;
/// The share of the allowed miss that is aimed at, and the least that is close enough.
const AIM: f64 = 0.92;
const CLOSE: f64 = 0.75;
/// How far the penalty on gaps may fall or rise in one round.
const PENALTY_FALL: f64 = 0.7;
const PENALTY_RISE: f64 = 2.0;
/// The first rounds tour the whole path again. While the target is not met, there are up to so
/// many more than were asked for.
const WHOLE_ROUNDS: usize = 2;
const MOST_EXTRA_ROUNDS: usize = 8;
const PASSES: usize = 4;
const FEWEST_KICKS: usize = 100;
/// A gap that would pay for this many circles, and is still there, has no way to it.
const HOPELESS_CIRCLES: f64 = 8.0;

pub struct Attempt<'a> {
    pub task: &'a Task<'a>,
    pub blank: &'a CoverageGrid,
    pub layout: &'a LaneLayout,
    pub refiner: Refiner<'a>,
    pub random: fastrand::Rng,
}

impl<'a> Attempt<'a> {
    /// `None` if the vehicle cannot get to its finish at all.
    pub fn new(
        task: &'a Task,
        blank: &'a CoverageGrid,
        layout: &'a LaneLayout,
        keep_order: bool,
    ) -> Result<Option<Self>, PlanError> {
        let Task { site, settings, budget, .. } = *task;
        let penalties =
            Penalties::new(site.scale, TURN_SURCHARGE * settings.turn_cost, FIRST_YIELD);
        let kicks = FEWEST_KICKS + layout.pieces.len();
        let effort = TourEffort { starts: 1, kicks, seed: settings.seed, keep_order };
        let Some(path) = linker(task, penalties).toured(&layout.pieces, effort)? else {
            return Ok(None);
        };
        let mut refiner = Refiner::new(path, blank.clone(), penalties, &layout.rails);
        refiner.nudge(FIRST_STEP, PASSES, budget);
        let random = fastrand::Rng::with_seed(settings.seed);
        let mut attempt = Self { task, blank, layout, refiner, random };
        attempt.polish();
        Ok(Some(attempt))
    }

    fn polish(&mut self) {
        let budget = self.task.budget;
        self.refiner.drop_turns(budget);
        self.refiner.nudge(WAKING_STEP, PASSES / 2, budget);
        self.refiner.fill_gaps(budget);
        self.refiner.nudge(0.0, PASSES, budget);
    }

    /// The quickest course found that meets the target, or failing that, the most complete.
    pub fn meet_target(mut self, rounds: usize) -> Result<Finished, PlanError> {
        let (task, allowed) = (self.task, self.task.allowed_miss());
        let mut latest = self.finished();
        let mut best = latest.clone();
        for round in 0..rounds + MOST_EXTRA_ROUNDS {
            let hopeless = self.hopeless_percent(&latest.route);
            // What cannot be seen uses up the allowed miss only as long as that leaves some.
            let missed = latest.missed - if hopeless < allowed / 2.0 { 0.0 } else { hopeless };
            let is_close = missed <= allowed && (missed >= CLOSE * allowed || round > rounds);
            if round >= rounds && (is_close || best.shortfall == 0.0) || task.budget.is_spent() {
                break;
            }
            let excess = (missed + 1e-3) / (AIM * allowed + 1e-4);
            self.refiner.penalties.unseen_area *= excess.clamp(PENALTY_FALL, PENALTY_RISE);
            self.polish();
            if round < WHOLE_ROUNDS {
                self.tour_again()?;
            }
            if round < rounds {
                self.rework_turns()?;
            }
            latest = self.finished();
            best.keep_better(latest.clone());
        }
        task.budget.check().map(|()| best)
    }

    pub fn finished(&self) -> Finished {
        // The chords of an arc are no corners to pay for.
        let penalties = Penalties { corner: 0.0, ..self.refiner.penalties };
        Finished::new(self.task, self.refiner.path.points(), penalties)
    }

    fn hopeless_percent(&self, route: &[Point]) -> f64 {
        let site = self.task.site;
        let circle = TAU * site.turn_radius.max(site.scale);
        let least_area = HOPELESS_CIRCLES * circle / self.refiner.penalties.unseen_area;
        let percent = |sheet: &Sheet| {
            let missed = sheet.survey(site.margin_steps().chain(segments(route))).missed;
            let large = sheet.scan.without_specks(&missed, least_area);
            100.0 * ratio(sheet.scan.area(&large), sheet.whole_area())
        };
        self.task.evaluator.sheets().map(percent).fold(0.0, f64::max)
    }
}

pub fn linker<'a>(task: &Task<'a>, penalties: Penalties) -> Linker<'a> {
    Linker { steering: Steering::of(task.site), radian: penalties.radian, budget: task.budget }
}
