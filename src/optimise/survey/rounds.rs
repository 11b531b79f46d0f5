//! Raises the penalty on a gap, round by round, until a course meets the coverage target.

use super::course::Course;
use super::guides::Guides;
use super::layout::patches;
use super::touring::{toured, working_lines};
use super::{Line, SMOOTHNESS, visits_places};
use crate::PlanError;
use crate::geometry::{Point, Segment, segments};
use crate::measure::{CoverageSamples, ratio};
use crate::optimise::{Candidates, Measured, Next, Penalties, Round, Schedule};
use crate::order::tour::TourEffort;
use crate::task::Task;

/// The least share of its swath that a metre of route must add: at first, and at the very last with
/// the default target. Among walls even the best of routes sees little that is new.
const FIRST_YIELD: f64 = 0.12;
const FIRST_YIELD_AMONG_WALLS: f64 = 0.04;
const LAST_YIELD: f64 = 0.004;
/// With coverage to spare, the least yield rises by such steps, up to the most.
const YIELD_STEP: f64 = 1.8;
const MOST_YIELD: f64 = 0.5;
/// Infill stops at this share of the allowed miss, since samples tell it only nearly. Once a route
/// that meets the target is in hand, the aim can be bolder.
const FIRST_AIM: f64 = 0.93;
const BOLD_AIM: f64 = 0.985;
/// A course that lacks under this many times what it may is nearly there.
const NEARLY: f64 = 1.4;
const LINES_PER_KICK: usize = 2;
/// A new line must yield this many times what a move must, since it changes the whole tour.
const PATCH_YIELD: f64 = 1.5;
/// A long course has little to gain from more rounds. It gets so many over its pieces, or visits.
const PIECES_REFINED: usize = 2000;
const VISITS_REFINED: usize = 500;
/// See `Course::effort`. Past the first a layout is not toured again, and past the second, which
/// includes it, the best is not refined.
const EFFORT_ON_A_LAYOUT: usize = 500_000;
const EFFORT_ON_THE_BEST: usize = 900_000;
const TRIES_AT_THE_TOP_PENALTY: usize = 2;

fn first_yield(task: &Task) -> f64 {
    if task.site.sensor.is_blocked_by_walls() { FIRST_YIELD_AMONG_WALLS } else { FIRST_YIELD }
}

pub fn first_penalties(task: &Task, blank: &CoverageSamples) -> Penalties {
    penalties_at(task, blank, first_yield(task))
}

fn penalties_at(task: &Task, blank: &CoverageSamples, least_yield: f64) -> Penalties {
    let site = task.site;
    let scale = blank.typical_sight().min(site.reach.diagonal / 4.0);
    let penalties = Penalties::new(scale, task.site.turn_cost, least_yield);
    let sighted_share = 1.0 - site.sensor.nadir_gap() / site.scale;
    Penalties { unseen_area: penalties.unseen_area / sighted_share, ..penalties }
}

/// The weighted area that the coverage target is a share of.
pub fn whole_of(task: &Task, blank: &CoverageSamples) -> f64 {
    match task.site.is_weighted() {
        true => blank.lack() / f64::from(task.site.sensor.passes.0),
        false => task.evaluator.whole.whole_area(),
    }
}

/// A route for each vehicle.
pub type Routes = Vec<Vec<Point>>;
pub type Found<'a> = Candidates<'a, Routes>;

pub struct Rounds<'a> {
    task: &'a Task<'a>,
    course: Course<'a>,
    /// With nothing seen, on the samples that the course counts on.
    blank: CoverageSamples,
    /// What the allowed miss is a share of, in the samples' weighted area.
    whole: f64,
    /// The lack at which the target would just be met.
    spare: f64,
    aim: f64,
    least_yield: f64,
    /// Lines along the shores, which may be offered again in any round.
    shores: Vec<Line>,
    random: fastrand::Rng,
}

impl<'a> Rounds<'a> {
    /// `course` is counted on `blank`, and is the first candidate.
    pub fn new(
        task: &'a Task<'a>,
        course: Course<'a>,
        blank: &CoverageSamples,
    ) -> (Self, Found<'a>) {
        let mut rounds = Self {
            task,
            course,
            blank: blank.clone(),
            whole: whole_of(task, blank),
            spare: 0.0,
            aim: FIRST_AIM,
            least_yield: first_yield(task),
            shores: Vec::new(),
            random: fastrand::Rng::with_seed(task.settings.seed),
        };
        let found = Found::new(task, rounds.measure());
        (rounds, found)
    }

    /// Fills gaps until the target is met, with a new order in each of the first `reorderings` rounds.
    pub fn meet_target(&mut self, found: &mut Found, reorderings: usize) -> Result<(), PlanError> {
        let task = self.task;
        if !visits_places(task.site) {
            let guides = Guides { site: task.site, smoothness: Some(SMOOTHNESS) };
            self.shores =
                guides.shores().iter().flat_map(|shore| guides.beside_shore(shore)).collect();
        }
        found.meet_target(Schedule::SURVEY.after(1), |Round { number, factor }, found| {
            if number > 0 && !self.raise_penalty(factor) {
                return Ok(Next::Stop);
            }
            if number < reorderings && self.course.effort < EFFORT_ON_A_LAYOUT {
                self.reorder()?;
            }
            self.end_round(found);
            Ok(Next::Continue)
        })?;
        self.top_up(found)
    }

    /// Goes on looking for a shorter route, for at most `rounds`.
    pub fn refine(&mut self, found: &mut Found, rounds: usize) -> Result<(), PlanError> {
        let effort = if visits_places(self.task.site) { VISITS_REFINED } else { PIECES_REFINED };
        let rounds = rounds.min(effort / self.course.onward_from(0).count());
        if found.latest().shortfall == 0.0 {
            self.aim = BOLD_AIM;
        }
        found.meet_target(Schedule::SURVEY_REFINING.exactly(rounds), |round, found| {
            if self.course.effort >= EFFORT_ON_THE_BEST {
                return Ok(Next::Stop);
            }
            self.raise_penalty(round.factor);
            self.reorder()?;
            if !visits_places(self.task.site) {
                self.course.rework(&mut self.random, EFFORT_ON_THE_BEST);
                // Reworking finds the holes between the samples, so they are renewed twice as often.
                found.add(self.measure());
                self.end_round(found);
            }
            self.end_round(found);
            Ok(Next::Continue)
        })
    }

    /// Fills gaps until the target is met, and moves nothing that is there.
    pub fn top_up(&mut self, found: &mut Found) -> Result<(), PlanError> {
        let mut tries_left = TRIES_AT_THE_TOP_PENALTY;
        found.meet_target(Schedule::SURVEY, |round, found| {
            tries_left -= usize::from(!self.raise_penalty(round.factor));
            self.course.fill_gaps(self.spare);
            found.add(self.measure());
            Ok(if tries_left > 0 { Next::Continue } else { Next::Stop })
        })
    }

    /// Says whether it could rise.
    fn raise_penalty(&mut self, factor: f64) -> bool {
        let last = LAST_YIELD / self.task.strictness().powi(2);
        let can_rise = self.least_yield > last;
        self.least_yield = (self.least_yield / factor).max(last);
        self.course.penalties = penalties_at(self.task, &self.blank, self.least_yield);
        can_rise
    }

    fn end_round(&mut self, found: &mut Found) {
        self.course.fill_gaps(self.spare);
        self.course.polish();
        self.trim();
        found.add(self.measure());
        // Moves open hairlines between samples, so a course that is nearly there is only added to.
        if found.latest().shortfall > 0.0 && self.course.coverage.lack() < NEARLY * self.spare {
            self.course.fill_gaps(self.spare);
            found.add(self.measure());
        }
    }

    /// Gives up what sees the least for its length, as far as the target has room for.
    fn trim(&mut self) {
        let (penalties, mut least_yield) = (self.course.penalties, self.least_yield);
        self.course.most_lack = self.spare;
        while least_yield < MOST_YIELD && self.course.coverage.lack() < self.aim * self.spare {
            least_yield *= YIELD_STEP;
            self.course.penalties = penalties_at(self.task, &self.blank, least_yield);
            self.course.unsettle();
            self.course.polish();
        }
        self.course.most_lack = f64::INFINITY;
        self.course.penalties = penalties;
    }

    /// Measures the routes exactly, and samples their real gaps.
    fn measure(&mut self) -> Measured<Routes> {
        let Task { site, evaluator, .. } = *self.task;
        let routes = self.course.routes();
        let driven = self.course.vehicles.iter().zip(&routes).flat_map(|(site, route)| {
            segments(&site.exit).chain(segments(route)).chain(segments(&site.entry))
        });
        let steps: Vec<Segment> = driven.collect();
        let (mut worst, mut missed) = (0.0_f64, Vec::new());
        for sheet in evaluator.finest_sheets() {
            let survey = sheet.survey(steps.iter().copied());
            worst = worst.max(sheet.missed_percent(&survey));
            missed.push((sheet, survey.missed));
        }
        self.blank = self.course.coverage.renewed(site, &missed);
        self.course.count_on(self.blank.clone());
        let (lack, allowed) = (self.course.coverage.lack(), self.task.allowed_miss());
        if site.is_weighted() {
            worst = 100.0 * ratio(lack, self.whole);
        }
        self.spare = match (worst > 0.0, missed.len()) {
            (true, 1) => self.aim * lack * allowed / worst,
            (false, 1) => self.aim * self.whole * allowed / 100.0,
            // One area must not use up another's share.
            _ => 0.0,
        };
        let (penalties, travel) = (self.course.penalties, self.course.travel());
        Measured {
            route: routes,
            penalties,
            missed: worst,
            shortfall: (worst - allowed).max(0.0),
            travel,
        }
    }

    /// Tours the working parts of the route afresh, with lines for its larger gaps, and keeps that if
    /// it costs less.
    fn reorder(&mut self) -> Result<(), PlanError> {
        let (task, blank, penalties) = (self.task, &self.blank, self.course.penalties);
        let mut lines = working_lines(task.site, blank, &self.course.routes(), penalties).concat();
        if !visits_places(task.site) {
            lines.extend(patches(
                task,
                &self.course.coverage,
                &self.shores,
                PATCH_YIELD * self.least_yield,
                self.spare,
            )?);
        }
        let kicks = 50 + lines.len() / LINES_PER_KICK;
        let effort = TourEffort { starts: 1, kicks, seed: self.random.u64(..), keep_order: true };
        let reordered = || {
            let mut course = toured(task, lines, blank, penalties, effort).ok()?;
            course.polish();
            Some(course)
        };
        let recosted = || {
            self.course.unsettle();
            self.course.polish();
        };
        let (reordered, ()) = rayon::join(reordered, recosted);
        if let Some(reordered) = reordered {
            self.course.keep_cheaper(reordered);
        }
        task.budget.check()
    }
}
