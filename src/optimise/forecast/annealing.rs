//! Anneals the corners of a route, at a penalty on gaps that keeps it just meeting its aim.

use super::cost_function::{CostFunction, Mark};
use super::tweaks::tweak;
use crate::geometry::{Point, steps};
use crate::measure::CoverageGrid;
use crate::progress::Budget;
use crate::task::Task;
use crate::world::Site;
use fastrand::Rng;
use std::cmp::Ordering;

const TWEAKS_PER_EDIT: usize = 4;
/// In sensor radii.
const LAST_HEAT: f64 = 0.002;
/// After so many edits the penalty on gaps moves by this factor, and stays within a range of the
/// first.
const EDITS_PER_PENALTY: usize = 32;
const PENALTY_STEP: f64 = 1.06;
const PENALTY_RANGE: f64 = 30.0;
/// In sensor radii: the delay that shows what a second is worth at each corner.
const PROBING_DELAY: f64 = 0.1;
/// In sensor radii. This far over or under a time limit, time costs twice as much, or nothing.
const LIMIT_STIFFNESS: f64 = 3.0;
/// Gaps cost twice their penalty once this share more than the aim is unseen. Their penalty is held
/// within these shares below and above the usual.
const GAP_STIFFNESS: f64 = 1.0;
const GAP_DISCOUNT: f64 = 0.7;
const GAP_SURCHARGE: f64 = 1.5;
/// In square sensor radii, for an aim of nothing.
const LEAST_GAP_STIFFNESS: f64 = 1e-3;

#[derive(Clone, Copy)]
pub struct CornerSchedule {
    /// At first, in sensor radii.
    pub heat: f64,
    pub edits: f64,
}

impl CornerSchedule {
    pub fn times(self, patience: f64) -> Self {
        Self { edits: self.edits * patience, ..self }
    }
}

#[derive(Clone, Copy)]
pub enum Aim {
    /// To be quickest, leaving no more than this area of the coverage grid.
    Leaving(f64),
    /// To see the most by this many seconds into the plan.
    Within(f64),
}

#[derive(Clone)]
pub struct Annealed {
    pub route: Vec<Point>,
    /// Lower is better.
    pub rank: f64,
    pub unseen_area: f64,
    /// The penalty on gaps that it is in balance with.
    pub penalty: f64,
}

impl Annealed {
    /// The better comes first.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.rank.total_cmp(&other.rank)
    }
}

pub struct Annealer<'a> {
    site: &'a Site,
    budget: &'a Budget,
    cost_function: &'a CostFunction,
    grid: CoverageGrid,
    aim: Aim,
    penalty: f64,
    route: Vec<Point>,
    /// At each corner: how the route has fared, and what a second's delay there adds at the end.
    marks: Vec<Mark>,
    worths: Vec<f64>,
    later_marks: Vec<Mark>,
}

/// The corners that an edit may change lie after `first` and before `last`.
#[derive(Clone, Copy)]
struct Span {
    first: usize,
    last: usize,
    /// `last` is the end of an open route, and may change too.
    ends_freely: bool,
}

impl<'a> Annealer<'a> {
    /// `grid` counts all but `route`.
    pub fn new(
        task: &Task<'a>,
        cost_function: &'a CostFunction,
        mut grid: CoverageGrid,
        aim: Aim,
        mut route: Vec<Point>,
        penalty: f64,
    ) -> Self {
        route.resize(route.len().max(2), route[0]);
        grid.add(&route);
        grid.recount();
        let mut marks = vec![cost_function.first];
        steps(&route)
            .for_each(|step| marks.push(cost_function.after(marks[marks.len() - 1], step)));
        let Task { site, budget, .. } = *task;
        Self {
            site,
            budget,
            cost_function,
            grid,
            aim,
            penalty,
            route,
            marks,
            worths: Vec::new(),
            later_marks: Vec::new(),
        }
    }

    /// The best that it passes through.
    pub fn annealed(
        mut self,
        CornerSchedule { heat, edits }: CornerSchedule,
        random: &mut Rng,
    ) -> Annealed {
        let (mut best, budget) = (self.as_it_is(), self.budget);
        let rounds = (edits as usize).div_ceil(EDITS_PER_PENALTY);
        for round in (0..rounds).take_while(|_| !budget.is_spent()) {
            let heat =
                self.site.scale * heat * (LAST_HEAT / heat).powf(round as f64 / rounds as f64);
            self.weigh_delays();
            for _ in 0..EDITS_PER_PENALTY {
                if self.edit(heat, random) && self.rank() < best.rank {
                    self.grid.recount();
                    best = std::cmp::min_by(best, self.as_it_is(), Annealed::compare);
                }
            }
            self.grid.recount();
            let wants_more = match self.aim {
                Aim::Leaving(area) => self.grid.unseen_area() > area,
                Aim::Within(seconds) => self.end().seconds < seconds,
            };
            let usual = self.cost_function.penalties.unseen_area;
            self.penalty *= if wants_more { PENALTY_STEP } else { PENALTY_STEP.recip() };
            self.penalty = self.penalty.clamp(usual / PENALTY_RANGE, usual * PENALTY_RANGE);
        }
        best
    }

    fn as_it_is(&self) -> Annealed {
        Annealed {
            route: self.route.clone(),
            rank: self.rank(),
            unseen_area: self.grid.unseen_area(),
            penalty: self.penalty,
        }
    }

    fn end(&self) -> Mark {
        self.marks[self.marks.len() - 1]
    }

    fn rank(&self) -> f64 {
        let (cost_function, unseen) = (self.cost_function, self.grid.unseen_area());
        let (turns, premium) = (
            cost_function.turns(self.route.iter().copied()),
            cost_function.rigour.shortfall_premium,
        );
        match self.aim {
            Aim::Leaving(area) => {
                cost_function.metres(self.end())
                    + turns
                    + premium * cost_function.penalties.unseen_area * (unseen - area).max(0.0)
            }
            Aim::Within(seconds) => {
                let overtime = cost_function.speed() * (self.end().seconds - seconds).max(0.0);
                unseen / self.site.sensor.lane_spacing()
                    + self.end().surcharge
                    + turns
                    + premium * overtime
            }
        }
    }

    /// What a route that ends at `end` pays for its time and its surcharge.
    fn fare(&self, end: Mark) -> f64 {
        let Aim::Within(seconds) = self.aim else { return self.cost_function.metres(end) };
        let off = self.cost_function.speed() * (end.seconds - seconds);
        self.cost_function.metres(end) + off * off / (2.0 * LIMIT_STIFFNESS * self.site.scale)
    }

    /// A vehicle that is late may catch a better tide, or miss one.
    fn weigh_delays(&mut self) {
        let mut late = self.cost_function.first;
        late.seconds += PROBING_DELAY * self.site.scale / self.cost_function.speed();
        let mut delays = vec![late.seconds - self.marks[0].seconds];
        for (step, mark) in steps(&self.route).zip(&self.marks[1..]) {
            late = self.cost_function.after(late, step);
            delays.push(late.seconds - mark.seconds);
        }
        let end = self.end();
        let loss = self.fare(Mark { seconds: late.seconds, ..end }) - self.fare(end);
        self.worths = delays.iter().map(|delay| loss / delay).collect();
    }

    /// Tries some tweaks on a few corners, by an estimate, and then times the outcome truly.
    fn edit(&mut self, heat: f64, random: &mut Rng) -> bool {
        let first = random.usize(..self.route.len() - 1);
        let last = (first + 2 + usize::from(random.bool())).min(self.route.len() - 1);
        let span = Span {
            first,
            last,
            ends_freely: last + 1 == self.route.len() && self.site.finish.is_none(),
        };
        let present = self.route[first..=last].to_vec();
        let seen = self.grid.withdraw(&present);
        let present_rest = self.turns(span, &present) + self.gaps(seen);
        let present_cost = self.estimate(span, self.marks[last]) + present_rest;

        let (mut chosen, mut cost, mut rest) = (present.clone(), present_cost, present_rest);
        let mut trial = Vec::new();
        for _ in 0..TWEAKS_PER_EDIT {
            trial.clone_from(&chosen);
            tweak(&mut trial, span.ends_freely, self.site.scale, random);
            if trial.len() < 2 || steps(&trial).any(|step| step.length() < self.site.slack) {
                continue;
            }
            let seen = self.grid.gain(&trial);
            let own_rest = self.turns(span, &trial) + self.gaps(seen);
            let own_cost =
                self.estimate(span, self.cost_function.along(self.marks[first], &trial)) + own_rest;
            if own_cost < cost - heat * (1.0 - random.f64()).ln()
                && steps(&trial).all(|step| self.site.is_clear(step.from, step.to))
            {
                std::mem::swap(&mut chosen, &mut trial);
                (cost, rest) = (own_cost, own_rest);
            }
        }
        let allowed = (cost - present_cost).max(0.0) + heat - (rest - present_rest);
        let is_made = chosen != present && self.replace(span, &chosen, allowed);
        self.grid.add(if is_made { &chosen } else { &present });
        is_made
    }

    /// The penalty on what stays unseen once so much more is `seen`. Each square metre costs more
    /// beyond the aim, and less within it, which holds the route near its aim.
    fn gaps(&self, seen: f64) -> f64 {
        let unseen = self.grid.unseen_area() - seen;
        let Aim::Leaving(area) = self.aim else { return self.penalty * unseen };
        let (over, stiffness) =
            (unseen - area, GAP_STIFFNESS * area + LEAST_GAP_STIFFNESS * self.site.scale.powi(2));
        let near = (over / stiffness).clamp(-GAP_DISCOUNT, GAP_SURCHARGE);
        self.penalty * (over + near * (over - near * stiffness / 2.0))
    }

    fn estimate(&self, span: Span, arrival: Mark) -> f64 {
        self.worths[span.last] * arrival.seconds + arrival.surcharge
    }

    /// With those onto `line` and off it.
    fn turns(&self, span: Span, line: &[Point]) -> f64 {
        let before = span.first.checked_sub(1).map(|corner| &self.route[corner]);
        self.cost_function
            .turns(before.into_iter().chain(line).chain(self.route.get(span.last + 1)).copied())
    }

    /// Puts `line` in place of `span`, if that raises the fare by less than `allowed`.
    fn replace(&mut self, Span { first, last, .. }: Span, line: &[Point], allowed: f64) -> bool {
        let mut mark = self.marks[first];
        self.later_marks.clear();
        for step in steps(line).chain(steps(&self.route[last..])) {
            mark = self.cost_function.after(mark, step);
            self.later_marks.push(mark);
        }
        if self.fare(mark) - self.fare(self.end()) >= allowed {
            return false;
        }
        self.route.splice(first..=last, line.iter().copied());
        self.marks.splice(first + 1.., self.later_marks.iter().copied());
        let worth = self.worths[last];
        self.worths.splice(first + 1..=last, line[1..].iter().map(|_| worth));
        true
    }
}
