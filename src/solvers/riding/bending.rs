//! Anneals the corners of a route, at a price of gaps that keeps it just meeting its aim.

use super::tariff::{Mark, Tariff};
use super::tweaks::tweak;
use crate::geometry::{Point, steps};
use crate::measure::Tally;
use crate::progress::Budget;
use crate::solvers::Task;
use crate::world::Site;
use fastrand::Rng;
use std::cmp::Ordering;

const TWEAKS_PER_EDIT: usize = 4;
/// In sensor radii.
const LAST_HEAT: f64 = 0.002;
/// After so many edits the price of gaps moves by this factor, and stays within a range of the
/// first.
const EDITS_PER_PRICE: usize = 32;
const PRICE_STEP: f64 = 1.06;
const PRICE_RANGE: f64 = 30.0;
/// In sensor radii: the delay that shows what a second is worth at each corner.
const PROBING_DELAY: f64 = 0.1;
/// In sensor radii. This far over or under a time limit, time costs twice as much, or nothing.
const LIMIT_STIFFNESS: f64 = 3.0;
/// Gaps cost twice their price once this share more than the aim is unseen. Their price is held
/// within these shares below and above the usual.
const GAP_STIFFNESS: f64 = 1.0;
const GAP_DISCOUNT: f64 = 0.7;
const GAP_SURCHARGE: f64 = 1.5;
/// In square sensor radii, for an aim of nothing.
const LEAST_GAP_STIFFNESS: f64 = 1e-3;

#[derive(Clone, Copy)]
pub struct Bending {
    /// At first, in sensor radii.
    pub heat: f64,
    pub edits: f64,
}

impl Bending {
    pub fn times(self, patience: f64) -> Self {
        Self { edits: self.edits * patience, ..self }
    }
}

#[derive(Clone, Copy)]
pub enum Aim {
    /// To be quickest, leaving no more than this area of the tally.
    Leaving(f64),
    /// To see the most by this many seconds into the plan.
    Within(f64),
}

#[derive(Clone)]
pub struct Bent {
    pub route: Vec<Point>,
    /// Lower is better.
    pub rank: f64,
    pub unseen_area: f64,
    /// The price of gaps that it is in balance with.
    pub price: f64,
}

impl Bent {
    /// The better comes first.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.rank.total_cmp(&other.rank)
    }
}

pub struct Bender<'a> {
    site: &'a Site,
    budget: &'a Budget,
    tariff: &'a Tariff,
    tally: Tally,
    aim: Aim,
    price: f64,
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

impl<'a> Bender<'a> {
    /// `tally` counts all but `route`.
    pub fn new(
        task: &Task<'a>,
        tariff: &'a Tariff,
        mut tally: Tally,
        aim: Aim,
        mut route: Vec<Point>,
        price: f64,
    ) -> Self {
        route.resize(route.len().max(2), route[0]);
        tally.add(&route);
        tally.recount();
        let mut marks = vec![tariff.first];
        steps(&route).for_each(|step| marks.push(tariff.after(marks[marks.len() - 1], step)));
        let Task { site, budget, .. } = *task;
        Self {
            site,
            budget,
            tariff,
            tally,
            aim,
            price,
            route,
            marks,
            worths: Vec::new(),
            later_marks: Vec::new(),
        }
    }

    /// The best that it passes through.
    pub fn bent(mut self, Bending { heat, edits }: Bending, random: &mut Rng) -> Bent {
        let (mut best, budget) = (self.as_it_is(), self.budget);
        let rounds = (edits as usize).div_ceil(EDITS_PER_PRICE);
        for round in (0..rounds).take_while(|_| !budget.is_spent()) {
            let heat =
                self.site.scale * heat * (LAST_HEAT / heat).powf(round as f64 / rounds as f64);
            self.weigh_delays();
            for _ in 0..EDITS_PER_PRICE {
                if self.edit(heat, random) && self.rank() < best.rank {
                    self.tally.recount();
                    best = std::cmp::min_by(best, self.as_it_is(), Bent::compare);
                }
            }
            self.tally.recount();
            let wants_more = match self.aim {
                Aim::Leaving(area) => self.tally.unseen_area() > area,
                Aim::Within(seconds) => self.end().seconds < seconds,
            };
            let usual = self.tariff.prices.unseen_area;
            self.price *= if wants_more { PRICE_STEP } else { PRICE_STEP.recip() };
            self.price = self.price.clamp(usual / PRICE_RANGE, usual * PRICE_RANGE);
        }
        best
    }

    fn as_it_is(&self) -> Bent {
        Bent {
            route: self.route.clone(),
            rank: self.rank(),
            unseen_area: self.tally.unseen_area(),
            price: self.price,
        }
    }

    fn end(&self) -> Mark {
        self.marks[self.marks.len() - 1]
    }

    fn rank(&self) -> f64 {
        let (tariff, unseen) = (self.tariff, self.tally.unseen_area());
        let (turns, premium) =
            (tariff.turns(self.route.iter().copied()), tariff.rigour.shortfall_premium);
        match self.aim {
            Aim::Leaving(area) => {
                tariff.metres(self.end())
                    + turns
                    + premium * tariff.prices.unseen_area * (unseen - area).max(0.0)
            }
            Aim::Within(seconds) => {
                let overtime = tariff.speed() * (self.end().seconds - seconds).max(0.0);
                unseen / self.site.footprint.lane_spacing()
                    + self.end().surcharge
                    + turns
                    + premium * overtime
            }
        }
    }

    /// What a route that ends at `end` pays for its time and its surcharge.
    fn fare(&self, end: Mark) -> f64 {
        let Aim::Within(seconds) = self.aim else { return self.tariff.metres(end) };
        let off = self.tariff.speed() * (end.seconds - seconds);
        self.tariff.metres(end) + off * off / (2.0 * LIMIT_STIFFNESS * self.site.scale)
    }

    /// A vehicle that is late may catch a better tide, or miss one.
    fn weigh_delays(&mut self) {
        let mut late = self.tariff.first;
        late.seconds += PROBING_DELAY * self.site.scale / self.tariff.speed();
        let mut delays = vec![late.seconds - self.marks[0].seconds];
        for (step, mark) in steps(&self.route).zip(&self.marks[1..]) {
            late = self.tariff.after(late, step);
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
        let seen = self.tally.withdraw(&present);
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
            let seen = self.tally.gain(&trial);
            let own_rest = self.turns(span, &trial) + self.gaps(seen);
            let own_cost =
                self.estimate(span, self.tariff.along(self.marks[first], &trial)) + own_rest;
            if own_cost < cost - heat * (1.0 - random.f64()).ln()
                && steps(&trial).all(|step| self.site.is_clear(step.from, step.to))
            {
                std::mem::swap(&mut chosen, &mut trial);
                (cost, rest) = (own_cost, own_rest);
            }
        }
        let allowed = (cost - present_cost).max(0.0) + heat - (rest - present_rest);
        let is_made = chosen != present && self.replace(span, &chosen, allowed);
        self.tally.add(if is_made { &chosen } else { &present });
        is_made
    }

    /// The price of what stays unseen once so much more is `seen`. Each square metre costs more
    /// beyond the aim, and less within it, which holds the route near its aim.
    fn gaps(&self, seen: f64) -> f64 {
        let unseen = self.tally.unseen_area() - seen;
        let Aim::Leaving(area) = self.aim else { return self.price * unseen };
        let (over, stiffness) =
            (unseen - area, GAP_STIFFNESS * area + LEAST_GAP_STIFFNESS * self.site.scale.powi(2));
        let near = (over / stiffness).clamp(-GAP_DISCOUNT, GAP_SURCHARGE);
        self.price * (over + near * (over - near * stiffness / 2.0))
    }

    fn estimate(&self, span: Span, arrival: Mark) -> f64 {
        self.worths[span.last] * arrival.seconds + arrival.surcharge
    }

    /// With those onto `line` and off it.
    fn turns(&self, span: Span, line: &[Point]) -> f64 {
        let before = span.first.checked_sub(1).map(|corner| &self.route[corner]);
        self.tariff
            .turns(before.into_iter().chain(line).chain(self.route.get(span.last + 1)).copied())
    }

    /// Puts `line` in place of `span`, if that raises the fare by less than `allowed`.
    fn replace(&mut self, Span { first, last, .. }: Span, line: &[Point], allowed: f64) -> bool {
        let mut mark = self.marks[first];
        self.later_marks.clear();
        for step in steps(line).chain(steps(&self.route[last..])) {
            mark = self.tariff.after(mark, step);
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
