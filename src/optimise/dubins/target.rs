//! Takes one layout to the coverage target: polishes its path, reworks it, and raises the penalty
//! on gaps until few enough are left.

use super::layouts::LaneLayout;
use super::linking::Linker;
use super::moves::{FIRST_STEP, WAKING_STEP};
use super::refiner::Refiner;
use crate::PlanError;
use crate::geometry::{Point, segments};
use crate::measure::{CoverageGrid, Sheet, ratio};
use crate::optimise::{Candidates, Measured, Next, Penalties, Schedule};
use crate::order::tour::TourEffort;
use crate::route::steering::Steering;
use crate::task::Task;
use std::f64::consts::TAU;

/// The first guess at the least share of its swath that a metre of route must add.
const FIRST_YIELD: f64 = 0.1;
/// The first rounds tour the whole path again.
const WHOLE_ROUNDS: usize = 2;
const PASSES: usize = 4;
const FEWEST_KICKS: usize = 100;
/// A gap that would pay for this many circles, and is still there, has no way to it.
const HOPELESS_CIRCLES: f64 = 8.0;
/// Such gaps may use up this share of the allowed miss. Beyond it, the target is held to the rest.
const MOST_HOPELESS: f64 = 0.9;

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
        let penalties = Penalties::new(site.scale, site.turn_cost, FIRST_YIELD);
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

    /// The routes on the way to the target, with so many `rounds` of reworking.
    pub fn meet_target(mut self, rounds: usize) -> Result<Candidates<'a>, PlanError> {
        let mut found = Candidates::new(self.task, self.finished());
        found.meet_target(Schedule::DUBINS.after(rounds), |round, found| {
            self.refiner.penalties.unseen_area *= round.factor;
            self.polish();
            if round.number < WHOLE_ROUNDS {
                self.tour_again()?;
            }
            if round.number < rounds {
                self.rework_turns()?;
            }
            found.add(self.finished());
            let hopeless = self.hopeless_percent(&found.latest().route);
            Ok(match hopeless > MOST_HOPELESS * self.task.allowed_miss() {
                true => Next::AsIfMissing(found.latest().missed - hopeless),
                false => Next::Continue,
            })
        })?;
        Ok(found)
    }

    pub fn finished(&self) -> Measured {
        // The chords of an arc are no corners to pay for.
        let penalties = Penalties { corner: 0.0, ..self.refiner.penalties };
        Measured::new(self.task, self.refiner.path.points(), penalties)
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
