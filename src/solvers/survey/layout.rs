//! Chooses the lines that do the covering.
//!
//! A line is offered beside each stretch of shore, and beside each line already taken, where their
//! swaths just touch. Taking the most valuable offer first makes a family of lines spread from its
//! seed, as a wave does: apart in deep water, close in the shallows, and bent along the contours.

use super::Line;
use super::gaps::{Neighbourhood, gaps};
use super::guides::Guides;
use crate::PlanError;
use crate::geometry::{Point, Segment, corners_only, direction, length, steps};
use crate::measure::Ledger;
use crate::solvers::Task;
use crate::vehicle::Look;
use crate::world::Site;
use std::collections::BinaryHeap;
use std::f64::consts::PI;
use std::ops::Range;

/// The least share of a line's swath that must be new: at first, and for the strips left over.
const LEAST_YIELDS: [f64; 2] = [0.4, 0.15];
/// In half-swaths, besides its run-in: what getting to one more line costs.
const LINE_COST: f64 = 3.0;
/// How a shore that is not the seed ranks beside a line's next neighbour.
const OTHER_SHORES: f64 = 0.05;
/// An offer that has kept this share of its rank is taken without going back into the queue.
const RANK_KEPT: f64 = 0.98;
/// A line is drawn on straight until it has passed so many half-swaths with nothing to see.
const BARREN: u8 = 4;
/// Radians. An edge within this of a direction that is asked for counts as lying in it.
const PARALLEL: f64 = 0.03;

/// The choices that shape a layout.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub seed: Seed,
    /// See `Guides`.
    pub smoothness: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub enum Seed {
    /// The longest stretch of shore is number 0.
    Shore(usize),
    /// A straight line at this angle through the middle.
    Across(f64),
    /// All lines lie at this angle, and those of further passes at even angles from it.
    Only(f64),
}

pub struct Layout {
    pub lines: Vec<Line>,
    /// A guess at the metres that driving them, and filling their gaps, will take.
    pub cost: f64,
}

#[derive(Clone)]
struct Offer {
    guide: Line,
    preference: f64,
    /// How many lines of its band a side-scan has before this one.
    partners: usize,
    /// Lines spread to both sides of a seed, and to the left of any other.
    is_seed: bool,
}

/// The parts of an offer that are worth driving.
struct Appraisal {
    rank: f64,
    looks: Vec<Look>,
    runs: Vec<Range<usize>>,
}

struct Spreader<'a> {
    task: &'a Task<'a>,
    guides: Guides<'a>,
    ledger: Ledger,
    least_yield: f64,
    /// Whether the lines only mend a route, and so have no neighbours.
    is_patching: bool,
    /// The one direction that lines may have.
    only: Option<Point>,
    offers: Vec<Offer>,
    /// By the bits of a positive rank, which sort as the number does.
    queue: BinaryHeap<(u64, usize)>,
    lines: Vec<Line>,
}

impl Layout {
    /// Lines that leave at most `spare` lacking of `blank`, or as near that as is worthwhile.
    pub fn new(task: &Task, blank: &Ledger, style: Style, spare: f64) -> Result<Self, PlanError> {
        let site = task.site;
        let mut spreader = Spreader::new(task, blank.clone(), style.smoothness);
        let passes = site.footprint.passes.0;
        for pass in 0..passes {
            spreader.ledger.aim_at(pass + 1);
            if let Seed::Only(angle) = style.seed {
                spreader.only = Some(direction(angle + PI * f64::from(pass) / f64::from(passes)));
            }
            spreader.spread(style, spare)?;
        }
        let Spreader { lines, ledger, .. } = spreader;
        let metres = |line: &Line| {
            let effort: f64 = steps(line).map(|step| site.motion.effort(step)).sum();
            effort + line_cost(site, line[0])
        };
        let left =
            (ledger.lack() - spare).max(0.0) / (swath(site, site.scale) * LEAST_YIELDS[1] / 2.0);
        Ok(Self { cost: lines.iter().map(metres).sum::<f64>() + left, lines })
    }
}

/// Lines through what `ledger` still lacks, with at least `least_yield` of their swaths new. Each of
/// `shores` is tried, for the gaps that lanes leave where they end.
pub fn patches(
    task: &Task,
    ledger: &Ledger,
    shores: &[Line],
    least_yield: f64,
    spare: f64,
) -> Result<Vec<Line>, PlanError> {
    let mut spreader =
        Spreader { least_yield, is_patching: true, ..Spreader::new(task, ledger.clone(), None) };
    for guide in shores.iter().cloned() {
        spreader.offer(Offer::seed(guide, 1.0));
    }
    spreader.take_all(spare)?;
    spreader.seed_gaps(spare)?;
    Ok(spreader.lines)
}

impl Offer {
    fn seed(guide: Line, preference: f64) -> Self {
        Self { guide, preference, partners: 0, is_seed: true }
    }
}

fn line_cost(site: &Site, place: Point) -> f64 {
    let scale = site.scale_at(place).min(site.reach.diagonal / 8.0);
    LINE_COST * scale + site.footprint.run_in() + PI * site.turn_radius
}

/// The width that a line sees where its half-swath is `scale`.
fn swath(site: &Site, scale: f64) -> f64 {
    (2.0 * (scale - site.footprint.nadir_gap())).min(site.reach.diagonal / 2.0)
}

impl<'a> Spreader<'a> {
    fn new(task: &'a Task, ledger: Ledger, smoothness: Option<f64>) -> Self {
        Self {
            task,
            guides: Guides { site: task.site, smoothness },
            ledger,
            least_yield: 0.0,
            is_patching: false,
            only: None,
            offers: Vec::new(),
            queue: BinaryHeap::new(),
            lines: Vec::new(),
        }
    }

    fn spread(&mut self, style: Style, spare: f64) -> Result<(), PlanError> {
        self.least_yield = LEAST_YIELDS[0];
        self.offers.clear();
        self.queue.clear();
        let is_allowed = |shore: &Line| {
            let along = (shore[shore.len() - 1] - shore[0]).normalize();
            self.only.is_none_or(|only| only.perp(&along).abs() < PARALLEL)
        };
        let shores: Vec<_> = self.guides.shores().into_iter().filter(is_allowed).collect();
        let beside: Vec<_> = shores.iter().map(|shore| self.guides.beside_shore(shore)).collect();
        let seed = match style.seed {
            Seed::Shore(shore) => beside.get(shore).cloned(),
            Seed::Across(angle) => self.across_the_middle(direction(angle)),
            Seed::Only(_) => beside.first().cloned(),
        };
        for guide in seed.into_iter().flatten() {
            self.offer(Offer::seed(guide, 1.0));
        }
        for guide in beside.into_iter().flatten() {
            self.offer(Offer::seed(guide, OTHER_SHORES));
        }
        for least_yield in LEAST_YIELDS {
            if least_yield < self.least_yield {
                self.least_yield = least_yield;
                (0..self.offers.len()).for_each(|offer| self.enqueue(offer));
            }
            self.take_all(spare)?;
            self.seed_gaps(spare)?;
        }
        Ok(())
    }

    fn across_the_middle(&self, along: Point) -> Option<Vec<Line>> {
        let short = self.ledger.all_short();
        let places = short.iter().map(|&index| self.ledger.sample(index).place);
        let centre = places.clone().sum::<Point>() / short.len() as f64;
        let middle = places.min_by(|a, b| (a - centre).norm().total_cmp(&(b - centre).norm()))?;
        Some(vec![vec![middle, middle + along * self.task.site.scale_at(middle)]])
    }

    /// Starts a family in each place that none has spread to.
    fn seed_gaps(&mut self, spare: f64) -> Result<(), PlanError> {
        let site = self.task.site;
        for gap in gaps(site, &self.ledger, |side| self.least_yield * side * side / 2.0) {
            self.task.budget.check()?;
            if self.ledger.lack() <= spare || !self.ledger.is_short(gap) {
                continue;
            }
            let place = self.ledger.sample(gap).place;
            let metre = self.least_yield * swath(site, site.scale_at(place));
            let near = Neighbourhood::for_lines(site, &self.ledger, gap);
            let directions = self.only.map_or_else(|| near.directions(), |only| vec![only]);
            if let Some(find) = near.lines(&directions, metre).first() {
                let guide = vec![find.piece.from, find.piece.to];
                self.offer(Offer::seed(guide, 1.0));
                self.take_all(spare)?;
            }
        }
        Ok(())
    }

    fn offer(&mut self, mut offer: Offer) {
        for _ in 0..2 {
            self.draw_on(&mut offer.guide);
            offer.guide.reverse();
        }
        offer.guide = corners_only(&offer.guide, 1e-3 * self.task.site.slack);
        self.offers.push(offer);
        self.enqueue(self.offers.len() - 1);
    }

    /// Lengthens `guide` at its end, straight on, for as long as there is something to see.
    fn draw_on(&self, guide: &mut Line) {
        let [.., before, mut end] = guide[..] else { return };
        let (site, along) = (self.task.site, (end - before).normalize());
        let mut barren = 0;
        for _ in 0..(site.reach.diagonal / site.scale * 20.0) as usize + 1 {
            let scale = site.scale_at(end);
            end += along * scale;
            let is_beside = |&index: &usize| (self.ledger.sample(index).place - end).norm() < scale;
            barren = if self.ledger.short_near(end, scale).iter().any(is_beside) {
                0
            } else {
                barren + 1
            };
            if barren == BARREN {
                break;
            }
        }
        guide.push(end);
    }

    fn enqueue(&mut self, offer: usize) {
        if let Some(Appraisal { rank, .. }) = self.appraise(offer) {
            self.queue.push((rank.to_bits(), offer));
        }
    }

    /// Values only fall as lines are taken, so an offer is appraised again when it comes up.
    fn take_all(&mut self, spare: f64) -> Result<(), PlanError> {
        while self.ledger.lack() > spare
            && let Some((queued, offer)) = self.queue.pop()
        {
            self.task.budget.check()?;
            match self.appraise(offer) {
                Some(appraisal) if appraisal.rank >= RANK_KEPT * f64::from_bits(queued) => {
                    self.take(offer, &appraisal);
                }
                Some(Appraisal { rank, .. }) => self.queue.push((rank.to_bits(), offer)),
                None => {}
            }
        }
        Ok(())
    }

    fn take(&mut self, offer: usize, Appraisal { looks, runs, .. }: &Appraisal) {
        let site = self.task.site;
        let line_of = |run: Range<usize>| {
            let ends = looks[run.clone()].iter().map(|look| look.step.to);
            let line: Line = [looks[run.start].step.from].into_iter().chain(ends).collect();
            corners_only(&line, 1e-3 * site.slack)
        };
        for run in runs {
            self.ledger.add(&looks[run.clone()]);
            self.lines.push(line_of(run.clone()));
        }
        if self.is_patching {
            return;
        }
        let whole = runs[0].start..runs[runs.len() - 1].end;
        let mut line = line_of(whole.clone());
        let metres_to =
            |end: usize| looks[whole.start..end].iter().map(|look| look.step.length()).sum();
        let driven: Vec<[f64; 2]> =
            runs.iter().map(|run| [run.start, run.end].map(metres_to)).collect();
        let is_driven = |metres: f64| {
            driven.iter().any(|&[from, to]| (from - site.slack..=to + site.slack).contains(&metres))
        };

        let Offer { partners, is_seed, .. } = self.offers[offer];
        let wants_partner = partners + 1 < lines_in_a_band(site);
        let onward = |guide| Offer {
            guide,
            preference: if wants_partner { 4.0 } else { 1.0 },
            partners: if wants_partner { partners + 1 } else { 0 },
            is_seed: false,
        };
        for guide in self.guides.beside_line(&line, is_driven, wants_partner) {
            self.offer(onward(guide));
        }
        if is_seed {
            let metres = length(&line);
            line.reverse();
            for guide in self.guides.beside_line(&line, |back| is_driven(metres - back), false) {
                self.offer(Offer { guide, preference: 1.0, partners: 0, is_seed: false });
            }
        }
    }

    fn appraise(&mut self, offer: usize) -> Option<Appraisal> {
        let (site, Offer { guide, preference, .. }) = (self.task.site, &self.offers[offer]);
        let (looks, is_safe) = safe_looks(site, guide);
        let usable: Vec<_> = looks
            .iter()
            .zip(&is_safe)
            .filter(|(_, is_safe)| **is_safe)
            .map(|(look, _)| *look)
            .collect();
        let mut gains = Vec::with_capacity(usable.len());
        self.ledger.try_out(&usable, |gain| gains.push(gain));
        // In metres of a line that is all new.
        let mut gains = gains.into_iter();
        let new_metres = |(look, &is_safe): (&Look, &bool)| {
            let gain = if is_safe { gains.next()? } else { return None };
            Some(gain / swath(site, site.scale_at(look.step.from)))
        };
        let new: Vec<_> = looks.iter().zip(&is_safe).map(new_metres).collect();
        let profit = |step: usize| {
            new[step].map_or(f64::MIN, |new| new / self.least_yield - looks[step].step.length())
        };
        let runs = best_runs(looks.len(), profit, |step| line_cost(site, looks[step].step.from));
        let taken = || runs.iter().cloned().flatten();
        let all_new: f64 = taken().filter_map(|step| new[step]).sum();
        let metres: f64 = taken().map(|step| looks[step].step.length()).sum();
        let rank = preference * all_new * (all_new / metres).min(1.0).powi(2);
        (rank > 0.0).then_some(Appraisal { rank, looks, runs })
    }
}

/// A side-scan's lines come in bands, in which each fills a part of the others' gaps.
fn lines_in_a_band(site: &Site) -> usize {
    let (gap, reach) = (site.footprint.nadir_gap(), site.scale);
    ((reach + gap) / (reach - gap) - 1e-9).ceil() as usize
}

/// `guide` in steps of about a half-swath, cut where it meets the shore, and which of them are safe.
fn safe_looks(site: &Site, guide: &[Point]) -> (Vec<Look>, Vec<bool>) {
    const PARTS_AT_A_SHORE: f64 = 4.0;
    let (mut looks, mut is_safe): (Vec<Look>, Vec<bool>) = Default::default();
    let longest = |step: Segment| site.scale_at(step.at(0.5)).min(site.reach.diagonal / 8.0);
    for step in steps(guide).flat_map(|step| step.parts(longest(step))) {
        let is_clear = site.is_clear(step.from, step.to);
        for part in
            step.parts(if is_clear { f64::INFINITY } else { step.length() / PARTS_AT_A_SHORE })
        {
            let was_safe = is_safe.last() == Some(&true);
            let is_clear = is_clear || site.is_clear(part.from, part.to);
            is_safe.push(is_clear && (was_safe || site.reach.contains(part.from)));
            let before = looks.last().map(|last| last.along).filter(|_| was_safe);
            looks.push(Look { before, ..Look::whole(part) });
        }
    }
    (looks, is_safe)
}

/// The runs of `count` steps with the most profit in all, if beginning one at a step has a `cost`.
fn best_runs(
    count: usize,
    profit: impl Fn(usize) -> f64,
    cost: impl Fn(usize) -> f64,
) -> Vec<Range<usize>> {
    // The best so far that ends outside a run and inside one, and for each step whether those switched.
    let (mut outside, mut inside) = (0.0, f64::MIN);
    let mut switches = Vec::with_capacity(count);
    for step in 0..count {
        let (ends, begins) = (inside > outside, outside - cost(step) > inside);
        switches.push([ends, begins]);
        let carried = if begins { outside - cost(step) } else { inside };
        outside = outside.max(inside);
        inside = (carried + profit(step)).max(f64::MIN);
    }
    let (mut runs, mut end) = (Vec::new(), (inside > outside).then_some(count));
    for (step, &[ends, begins]) in switches.iter().enumerate().rev() {
        match end {
            Some(last) if begins => {
                runs.push(step..last);
                end = None;
            }
            None if ends => end = Some(step),
            _ => {}
        }
    }
    runs.reverse();
    runs
}
