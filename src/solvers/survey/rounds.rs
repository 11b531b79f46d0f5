//! Raises the price of a gap, round by round, until a course meets the coverage target.

use super::course::Course;
use super::touring::{toured, working_lines};
use crate::PlanError;
use crate::geometry::{Point, Segment, segments};
use crate::measure::{Ledger, ratio};
use crate::progress::Stage;
use crate::solvers::Task;
use crate::solvers::draft::Prices;
use crate::solvers::tour::Effort;

/// The least share of its swath that a metre of route must add: at first, and at the very last with
/// the default target.
const FIRST_YIELD: f64 = 0.2;
const LAST_YIELD: f64 = 0.004;
const YIELD_FALL: f64 = 2.5;
/// Infill stops at this share of the allowed miss, since samples tell it only nearly.
const AIM: f64 = 0.93;
const LINES_PER_KICK: usize = 2;

pub fn first_prices(task: &Task) -> Prices {
    prices_at(task, FIRST_YIELD)
}

fn prices_at(task: &Task, least_yield: f64) -> Prices {
    let site = task.site;
    let scale = site.scale.min(site.reach.diagonal / 4.0);
    let prices = Prices::new(scale, task.settings.turn_cost, least_yield);
    Prices { unseen_area: prices.unseen_area / (1.0 - site.footprint.nadir_gap() / site.scale), ..prices }
}

/// Routes, and how they fare.
#[derive(Clone)]
pub struct Outcome {
    pub routes: Vec<Vec<Point>>,
    /// Percent missed beyond what is allowed.
    shortfall: f64,
    travel: f64,
}

impl Outcome {
    pub fn compare(&self, other: &Self) -> std::cmp::Ordering {
        self.shortfall.total_cmp(&other.shortfall).then(self.travel.total_cmp(&other.travel))
    }
}

pub struct Rounds<'a> {
    task: &'a Task<'a>,
    course: Course<'a>,
    /// With nothing seen, on the samples that the course's ledger has.
    blank: Ledger,
    /// What the allowed miss is a share of, in the ledger's terms.
    whole: f64,
    /// The lack at which the target would just be met.
    spare: f64,
    best: Option<Outcome>,
}

impl<'a> Rounds<'a> {
    /// `course` is counted on `blank`.
    pub fn new(task: &'a Task<'a>, course: Course<'a>, blank: &Ledger) -> Self {
        Self { task, course, blank: blank.clone(), whole: whole_of(task, blank), spare: 0.0, best: None }
    }

    /// Fills gaps until the target is met, with a new order in each of the first `reorderings`
    /// rounds, and then goes on for `extra_rounds`.
    pub fn meet_target(mut self, reorderings: usize, extra_rounds: usize) -> Result<Outcome, PlanError> {
        let task = self.task;
        let last_yield = self.last_yield();
        let (mut least_yield, mut extra_rounds) = (FIRST_YIELD, extra_rounds);
        self.course.polish();
        let mut is_met = self.take_stock();
        for round in 0.. {
            task.budget.advance(Stage::Improving, 1.0 - 0.75_f64.powi(round))?;
            if is_met && extra_rounds == 0 || least_yield < last_yield || task.budget.is_spent() {
                break;
            }
            if is_met {
                extra_rounds -= 1;
            } else if round > 0 {
                least_yield /= YIELD_FALL;
            }
            self.course.prices = prices_at(task, least_yield);
            if (round as usize) < reorderings || is_met {
                self.reorder(round as u64)?;
            }
            self.course.fill_gaps(self.spare);
            self.course.polish();
            is_met = self.take_stock();
            if std::env::var("TRACE").is_ok() {
                eprintln!("round {round} yield {least_yield:.4} t {:.2} travel {:.0} len {:.0} lack {:.3}% nodes {}", task.budget.elapsed(), self.course.travel(), crate::geometry::length(&self.course.routes()[0]), 100.0 * self.course.ledger.lack() / self.whole, self.course.nodes.len());
            }
        }
        self.best.ok_or_else(|| PlanError::Internal("no route was measured".into()))
    }

    /// Fills gaps until the target is met, and moves nothing that is there.
    pub fn top_up(mut self) -> Result<Outcome, PlanError> {
        let task = self.task;
        let mut least_yield = FIRST_YIELD / YIELD_FALL;
        while !self.take_stock() && least_yield >= self.last_yield() && !task.budget.is_spent() {
            self.course.prices = prices_at(task, least_yield);
            self.course.fill_gaps(self.spare);
            least_yield /= YIELD_FALL;
        }
        task.budget.check()?;
        self.best.ok_or_else(|| PlanError::Internal("no route was measured".into()))
    }

    fn last_yield(&self) -> f64 {
        LAST_YIELD / self.task.strictness().powi(2)
    }

    /// Measures the routes exactly, and samples their real gaps. Says whether they meet the target.
    fn take_stock(&mut self) -> bool {
        let Task { site, gauge, .. } = *self.task;
        let routes = self.course.routes();
        let driven = self.course.vehicles.iter().zip(&routes).flat_map(|(site, route)| {
            segments(&site.exit).chain(segments(route)).chain(segments(&site.entry))
        });
        let steps: Vec<Segment> = driven.collect();
        let (mut worst, mut missed) = (0.0_f64, Vec::new());
        for sheet in gauge.finest_sheets() {
            let survey = sheet.survey(steps.iter().copied());
            worst = worst.max(sheet.missed_percent(&survey));
            missed.push((sheet, survey.missed));
        }
        self.blank = self.course.ledger.renewed(site, &missed);
        self.course.count_on(self.blank.clone());
        let lack = self.course.ledger.lack();
        if site.is_weighted() {
            worst = 100.0 * ratio(lack, self.whole);
        }
        let allowed = self.task.allowed_miss();
        // Where some area is still short, the others' gaps must not use up its share.
        self.spare = if missed.len() > 1 { 0.0 } else { AIM * lack * ratio(allowed, worst) };
        let outcome = Outcome { routes, shortfall: (worst - allowed).max(0.0), travel: self.course.travel() };
        let is_met = outcome.shortfall == 0.0;
        self.best = self.best.take().into_iter().chain([outcome]).min_by(Outcome::compare);
        is_met
    }

    /// Tours the working parts of the route afresh, and keeps that if it costs less.
    fn reorder(&mut self, round: u64) -> Result<(), PlanError> {
        let (task, prices) = (self.task, self.course.prices);
        let lines = working_lines(task.site, &self.blank, &self.course.routes(), prices).concat();
        let seed = task.settings.seed.wrapping_add(round);
        let effort = Effort { starts: 1, kicks: 50 + lines.len() / LINES_PER_KICK, seed, keep_order: true };
        let blank = &self.blank;
        let reordered = || {
            let mut course = toured(task, lines, blank, prices, effort)?;
            course.polish();
            Ok::<_, PlanError>(course)
        };
        let kept = &mut self.course;
        let repriced = || {
            kept.unsettle();
            kept.polish();
        };
        let (reordered, ()) = rayon::join(reordered, repriced);
        task.budget.check()?;
        if std::env::var("TRACE").is_ok() && let Ok(r) = &reordered { eprintln!("  reorder {:.0} vs {:.0} t {:.2}", r.cost(), self.course.cost(), task.budget.elapsed()); }
        if let Some(reordered) = reordered.ok().filter(|course| course.cost() < self.course.cost()) {
            self.course = reordered;
        }
        Ok(())
    }
}

/// The weighted area that the coverage target is a share of.
pub fn whole_of(task: &Task, blank: &Ledger) -> f64 {
    match task.site.is_weighted() {
        true => blank.lack() / f64::from(task.site.footprint.passes.0),
        false => task.gauge.whole.whole_area(),
    }
}
