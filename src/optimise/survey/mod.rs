//! Plans for any but a plain sensor: a multibeam, a side-scan, one that walls block, or several passes.
//!
//! Several layouts of lines are tried. The best are toured, with run-ins and real turns, and then
//! their gaps are filled at a rising penalty until the coverage target is met.

mod appraisal;
mod course;
mod cross_lines;
mod editing;
mod fairing;
mod finishing;
mod gaps;
mod guides;
mod hurry;
mod infill;
mod layout;
mod links;
mod polish;
mod rework;
mod rounds;
mod touring;
mod viewpoints;

pub use finishing::finished;

use crate::PlanError;
use crate::geometry::{Point, corners_only};
use crate::lanes::direction;
use crate::measure::CoverageSamples;
use crate::order::tour::TourEffort;
use crate::progress::Stage;
use crate::route::Track;
use crate::task::Task;
use crate::world::Site;
use course::Course;
use guides::Guides;
use layout::{LineLayout, Seed, Style};
use rayon::prelude::*;
use rounds::{Found, Rounds, first_penalties, whole_of};
use std::f64::consts::PI;
use touring::toured;

/// A straight or gently bending line, or one point to visit.
type Line = Vec<Point>;

/// In half-swaths. See `Guides`.
const SMOOTHNESS: f64 = 2.5;
/// Small layouts are quick to finish, so more are: about this many lines in all.
const LINES_FINISHED: usize = 200;
/// Layouts whose costs differ by less than this share are taken to be the same.
const ALIKE: f64 = 5e-4;
/// Straight lines are chosen at up to this many times the cost.
const STRAIGHT_PREMIUM: f64 = 1.02;

/// Generous seconds that choosing viewpoints takes for a unit of `Site::work`. It cannot be cut
/// short, so a job with less `planning_time` keeps to lanes.
const VIEWPOINT_SECONDS: f64 = 2e-4;

/// How hard to try.
#[derive(Clone, Copy)]
pub struct SurveyEffort {
    /// Of each kind.
    seeds: usize,
    /// So many of the best layouts are finished, at most.
    finished: usize,
    reorderings: usize,
    extra_rounds: usize,
}

impl SurveyEffort {
    pub const QUICK: Self = Self { seeds: 1, finished: 1, reorderings: 2, extra_rounds: 0 };
    pub const THOROUGH: Self = Self { seeds: 4, finished: 8, reorderings: 12, extra_rounds: 6 };
}

/// Whether a route is a string of places to look from. Otherwise its headings matter.
fn visits_places(site: &Site) -> bool {
    let sensor = &site.sensor;
    sensor.abeam().is_none() && sensor.passes.sectors() == 1 && site.turn_radius == 0.0
}

/// A route from the site's home to its finish that its vehicle can drive. With a time limit, its
/// first part sees the most; it is not cut short.
pub fn sweep(task: &Task, survey_effort: SurveyEffort) -> Result<Track, PlanError> {
    let Task { site, settings, budget, .. } = *task;
    let blank = CoverageSamples::new(task.evaluator);
    let layouts = first_lines(task, &blank, survey_effort)?;
    budget.enter(Stage::Improving)?;
    let tour = |lines: Vec<Line>| {
        let effort = TourEffort {
            starts: 1,
            kicks: 100 + lines.len(),
            seed: settings.seed,
            keep_order: false,
        };
        toured(task, lines, &blank, first_penalties(task, &blank), effort)
    };
    let courses: Vec<_> = layouts.into_par_iter().map(tour).collect::<Result<_, PlanError>>()?;
    let mut route = match budget.is_spent() {
        true => courses[0].routes().concat(),
        false => improved(task, courses, &blank, survey_effort)?,
    };
    if let Some(seconds) = task.time_limit
        && Track::from(route.clone()).duration(&site.motion) > seconds
    {
        route = hurry::most_in(task, &blank, route, seconds)?;
    }
    Ok(straightened(site, &route))
}

/// The best route that `courses`, which are counted on `blank`, lead to.
fn improved<'a>(
    task: &'a Task<'a>,
    courses: Vec<Course<'a>>,
    blank: &CoverageSamples,
    survey_effort: SurveyEffort,
) -> Result<Vec<Point>, PlanError> {
    let finish = |course| {
        let (mut rounds, mut found) = Rounds::new(task, course, blank);
        rounds.meet_target(&mut found, survey_effort.reorderings).map(|()| (rounds, found))
    };
    let mut finished: Vec<_> = courses.into_par_iter().map(finish).collect::<Result<_, _>>()?;
    finished.sort_by(|(_, a), (_, b)| a.chosen().compare(b.chosen()));
    if let Some((rounds, found)) = finished.first_mut() {
        rounds.refine(found, survey_effort.extra_rounds)?;
    }
    let all = finished.into_iter().map(|(_, found)| found).reduce(Found::merged);
    let all = all.ok_or_else(|| PlanError::Internal("no layout was tried".into()))?;
    Ok(all.into_chosen().route.concat())
}

fn straightened(site: &Site, route: &[Point]) -> Track {
    corners_only(route, 1e-3 * site.slack).into()
}

/// The layouts that are worth finishing.
fn first_lines(
    task: &Task,
    blank: &CoverageSamples,
    survey_effort: SurveyEffort,
) -> Result<Vec<Vec<Line>>, PlanError> {
    let spare = whole_of(task, blank) * task.allowed_miss() / 100.0;
    let lay_out = |style: Style| {
        let layout = LineLayout::new(task, blank, style, spare)?;
        let handicap = if style.smoothness.is_some() { STRAIGHT_PREMIUM } else { 1.0 };
        Ok((layout.cost * handicap, layout.lines))
    };
    let styles = styles(task, survey_effort.seeds).into_par_iter().enumerate();
    let in_time = styles.filter(|(index, _)| *index == 0 || !task.budget.is_spent());
    let mut layouts: Vec<_> =
        in_time.map(|(_, style)| lay_out(style)).collect::<Result<_, PlanError>>()?;
    layouts.sort_by(|a, b| a.0.total_cmp(&b.0));
    layouts.dedup_by(|a, b| (a.0 - b.0).abs() < ALIKE * b.0);
    let mut best: Vec<_> = layouts.into_iter().map(|(_, lines)| lines).collect();
    let has_time = task.site.work() * VIEWPOINT_SECONDS <= task.settings.planning_time;
    if visits_places(task.site) && task.settings.angle.is_none() && has_time {
        best.insert(
            0,
            viewpoints::viewpoints(task, blank, task.settings.seed as f64 + 0.3, spare)?,
        );
    }
    let affordable = LINES_FINISHED / best.first().map_or(1, Vec::len).max(1);
    best.truncate(affordable.max(2).min(survey_effort.finished));
    Ok(best)
}

fn styles(task: &Task, seeds: usize) -> Vec<Style> {
    let site = task.site;
    let angle = direction::lane_angle(site, task.settings);
    let straight = |seed| Style { seed, smoothness: None };
    let mut styles = vec![straight(Seed::Only(angle))];
    if task.settings.angle.is_some() || site.sensor.passes.sectors() > 1 {
        return styles;
    }
    let shores =
        |smoothness| (0..Guides { site, smoothness }.shores().len().min(seeds)).map(Seed::Shore);
    let across = (0..seeds).map(|n| Seed::Across(angle + PI * n as f64 / seeds as f64));
    let smoothness = Some(SMOOTHNESS);
    let curved = |seed| Style { seed, smoothness };
    if site.sensor.follows_depth() {
        styles.extend(shores(smoothness).chain(across).map(curved));
    } else if site.sensor.abeam().is_some() {
        styles.extend(shores(None).map(straight).chain(shores(smoothness).map(curved)));
    }
    styles
}
