//! Takes one layout to the coverage target: polishes its belt, tours it again, and raises the price
//! of gaps until few enough are left.

use super::layouts::{Layout, for_the_gaps};
use super::linking::Linker;
use super::moves::FIRST_STEP;
use super::pieces::Piece;
use super::refiner::{Focus, Refiner};
use super::sections::{Ruin, ruined};
use crate::PlanError;
use crate::geometry::{Point, segments};
use crate::measure::{Sheet, Tally, ratio};
use crate::route::steering::Steering;
use crate::solvers::Task;
use crate::solvers::draft::{Finished, Prices};
use crate::solvers::tour::Effort;
use std::f64::consts::TAU;

/// The first guess at the least share of its swath that a metre of route must add.
const FIRST_YIELD: f64 = 0.1;
/// The share of the allowed miss that is aimed at, and the least that is close enough.
const AIM: f64 = 0.92;
const CLOSE: f64 = 0.75;
/// How far the price of gaps may fall or rise in one round.
const PRICE_FALL: f64 = 0.7;
const PRICE_RISE: f64 = 2.0;
/// Rounds beyond those asked for, while the target is not met.
const MOST_EXTRA_ROUNDS: usize = 8;
/// In sensor radii: the step that resting turns wake with.
const WAKING_STEP: f64 = 0.15;
const PASSES: usize = 4;
/// A gap that would pay for this many circles, and is still there, has no way to it.
const HOPELESS_CIRCLES: f64 = 8.0;
/// A piece is idle if it sees less than this share of its swath, unless gaps are dearer than that.
const IDLE_YIELD: f64 = 0.2;

pub struct Attempt<'a> {
    task: &'a Task<'a>,
    blank: &'a Tally,
    pub layout: &'a Layout,
    pub refiner: Refiner<'a>,
    random: fastrand::Rng,
}

impl<'a> Attempt<'a> {
    /// `None` if the vehicle cannot get to its finish at all.
    pub fn new(
        task: &'a Task,
        blank: &'a Tally,
        layout: &'a Layout,
        keep_order: bool,
    ) -> Result<Option<Self>, PlanError> {
        let Task { site, settings, budget, .. } = *task;
        let prices = Prices::new(
            site.scale,
            settings.turn_cost * crate::knob("TURN", 1.0),
            crate::knob("FY", FIRST_YIELD),
        );
        let effort = Effort {
            starts: 1,
            kicks: (100 + layout.pieces.len()) * crate::knob("KICKS", 1.0) as usize,
            seed: settings.seed,
            keep_order,
        };
        let Some(belt) = linker(task, prices).toured(&layout.pieces, effort)? else {
            return Ok(None);
        };
        let mut refiner = Refiner::new(belt, blank.clone(), prices, &layout.rails);
        refiner.nudge(FIRST_STEP, PASSES, budget);
        let mut attempt =
            Self { task, blank, layout, refiner, random: fastrand::Rng::with_seed(settings.seed) };
        attempt.polish();
        Ok(Some(attempt))
    }

    fn polish(&mut self) {
        let budget = self.task.budget;
        self.refiner.drop_turns(budget);
        self.refiner.nudge(
            crate::knob("WAKE", WAKING_STEP),
            crate::knob("PASSES2", 2.0) as usize,
            budget,
        );
        self.refiner.fill_gaps(budget);
        self.refiner.nudge(0.0, crate::knob("PASSES", PASSES as f64) as usize, budget);
    }

    /// Drops what is idle, adds strokes for the gaps and joins it all afresh, if that is cheaper.
    fn tour_again(&mut self) -> Result<(), PlanError> {
        let paying_yield =
            1.0 / (self.task.site.footprint.lane_spacing() * self.refiner.prices.unseen_area);
        let least_yield = IDLE_YIELD.min(2.0 * paying_yield);
        let ruin = Ruin {
            focus: Focus::EVERYWHERE,
            least_lane_yield: least_yield,
            least_turn_yield: least_yield,
        };
        let mut pieces = ruined(&self.refiner.belt, &mut self.refiner.tally, ruin);
        pieces.extend(for_the_gaps(
            self.task,
            &mut self.refiner.tally.clone(),
            paying_yield.min(IDLE_YIELD),
        )?);
        self.rebuild(&pieces, ruin.focus)
    }

    /// The same about one turn, and more roughly. Over the whole belt, the good and the bad of such
    /// a change would cancel out.
    fn rework_a_turn(&mut self) -> Result<(), PlanError> {
        let (Steering { site, radius }, random) = (self.refiner.belt.steering, &mut self.random);
        let corners = self.refiner.belt.points();
        let centre = corners[random.usize(..corners.len())];
        let focus = Focus {
            centre,
            radius: (crate::knob("F0", 1.0) + crate::knob("F1", 2.0) * random.f64())
                * (radius + site.scale),
        };
        let ruin = Ruin {
            focus,
            least_lane_yield: crate::knob("LY", 0.6) * random.f64(),
            least_turn_yield: crate::knob("TY0", 0.3) + crate::knob("TY", 1.0) * random.f64(),
        };
        let pieces = ruined(&self.refiner.belt, &mut self.refiner.tally, ruin);
        self.rebuild(&pieces, focus.grown(radius + site.scale))
    }

    /// Takes a belt through `pieces` if, once polished within `focus`, it is the cheaper.
    fn rebuild(&mut self, pieces: &[Piece], focus: Focus) -> Result<(), PlanError> {
        let (task, prices) = (self.task, self.refiner.prices);
        let effort = Effort {
            starts: 1,
            kicks: 10 + pieces.len(),
            seed: self.random.u64(..),
            keep_order: true,
        };
        let Some(belt) = linker(task, prices).toured(pieces, effort)? else { return Ok(()) };
        let mut other =
            Refiner { focus, ..Refiner::new(belt, self.blank.clone(), prices, &self.layout.rails) };
        if (other.cost() - self.refiner.cost()).abs() < 0.01 * task.site.scale {
            return Ok(());
        }
        other.nudge(FIRST_STEP, crate::knob("P1", 3.0) as usize, task.budget);
        let c1 = other.cost();
        if c1
            > self.refiner.cost()
                + crate::knob("FAR", 12.0) * (task.site.scale + task.site.turn_radius)
            && focus.radius.is_finite()
        {
            return Ok(());
        }
        other.drop_turns(task.budget);
        other.fill_gaps(task.budget);
        other.nudge(0.0, crate::knob("P2", 3.0) as usize, task.budget);
        let c2 = other.cost();
        if c2 < self.refiner.cost() + crate::knob("NEAR", 4.0) * task.site.scale {
            other.drop_turns(task.budget);
            other.nudge(WAKING_STEP, 3, task.budget);
        }
        if std::env::var("DBG2").is_ok() {
            eprintln!(
                "   kick n {} {:.1} {:.1} {:.1}",
                pieces.len(),
                (c1 - self.refiner.cost()) / task.site.scale,
                (c2 - self.refiner.cost()) / task.site.scale,
                (other.cost() - self.refiner.cost()) / task.site.scale
            );
        }
        if other.cost() < self.refiner.cost() {
            self.refiner = Refiner { focus: Focus::EVERYWHERE, ..other };
        }
        Ok(())
    }

    /// The quickest course found that meets the target, or failing that, the most complete.
    pub fn meet_target(mut self, rounds: usize) -> Result<Finished, PlanError> {
        let (task, allowed) = (self.task, self.task.allowed_miss());
        let mut latest = self.finished();
        let mut best = latest.clone();
        for round in 0..rounds + MOST_EXTRA_ROUNDS {
            let hopeless = self.hopeless_percent(&latest.route);
            // What cannot be seen uses up the allowed miss only as long as that leaves some.
            let (missed, allowed) = match hopeless < allowed / 2.0 {
                true => (latest.missed, allowed),
                false => (latest.missed - hopeless, allowed),
            };
            let is_done = match round < rounds {
                true => false,
                false => {
                    missed <= allowed && (missed >= CLOSE * allowed || round > rounds)
                        || best.shortfall == 0.0
                }
            };
            if is_done || task.budget.is_spent() {
                break;
            }
            let excess = (missed + 1e-3) / (AIM * allowed + 1e-4);
            self.refiner.prices.unseen_area *= excess.clamp(PRICE_FALL, PRICE_RISE);
            self.polish();
            if round < 2 {
                self.tour_again()?;
            }
            for _ in 0..if round < rounds { crate::knob("REWORKS", 30.0) as usize } else { 0 } {
                self.rework_a_turn()?;
            }
            latest = self.finished();
            if std::env::var("DBG").is_ok() {
                eprintln!(
                    "  round {round} plain {} price {:.1} missed {:.2} hopeless {hopeless:.2} travel {:.0} t {:.2}",
                    self.layout.is_plain,
                    self.refiner.prices.unseen_area * task.site.scale,
                    latest.missed,
                    latest.travel / task.site.scale,
                    task.budget.elapsed()
                );
            }
            best.keep_better(latest.clone());
        }
        task.budget.check().map(|()| best)
    }

    pub fn finished(&self) -> Finished {
        Finished::new(self.task, self.refiner.belt.points(), self.refiner.prices)
    }

    fn hopeless_percent(&self, route: &[Point]) -> f64 {
        let site = self.task.site;
        let circle = TAU * site.turn_radius.max(site.scale);
        let least_area = HOPELESS_CIRCLES * circle / self.refiner.prices.unseen_area;
        let percent = |sheet: &Sheet| {
            let missed = sheet.survey(site.margin_steps().chain(segments(route))).missed;
            100.0
                * ratio(
                    sheet.scan.area(&sheet.scan.without_specks(&missed, least_area)),
                    sheet.whole_area(),
                )
        };
        self.task.gauge.sheets().map(percent).fold(0.0, f64::max)
    }
}

fn linker<'a>(task: &Task<'a>, prices: Prices) -> Linker<'a> {
    Linker { steering: Steering::of(task.site), radian: prices.radian, budget: task.budget }
}
