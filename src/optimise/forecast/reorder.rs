//! Anneals the order of stops. A link's cost depends on when it is driven, so a change is costed
//! by driving all that follows it.

use super::cost_function::CostFunction;
use super::links::{Arrival, Links};
use crate::geometry::{Point, length};
use crate::task::Task;
use fastrand::Rng;

const NEIGHBOURS: usize = 8;
/// In sensor radii: the heat at the end, and the most that a change may lengthen the tour by and
/// still be timed.
const LAST_HEAT: f64 = 0.15;
const MOST_LONGER: f64 = 2.0;
/// In sensor radii. Timing is given up once a change has fallen so far behind: among the stops that
/// it moves, and after them.
const MOST_BEHIND_WITHIN: f64 = 9.0;
const MOST_BEHIND_AFTER: f64 = 3.0;
/// Links are timed for tours of up to this many times the first one's time in still water.
const LONGEST: f64 = 1.5;
const TRIES_BETWEEN_CHECKS: usize = 256;
/// Where stops crowd, few changes are ruled out by length. So there are fewer tries once each has
/// on average timed this many whole tours.
const MOST_TOURS_TIMED: f64 = 1.0;

/// A tour cut in three places has two inner parts. These are the ways to join them anew.
#[derive(Clone, Copy)]
struct Rejoining {
    is_swapped: bool,
    /// The part that then comes first, and the second.
    are_reversed: [bool; 2],
}

const REJOININGS: [Rejoining; 6] = [
    Rejoining { is_swapped: false, are_reversed: [true, false] },
    Rejoining { is_swapped: false, are_reversed: [true, true] },
    Rejoining { is_swapped: true, are_reversed: [false, false] },
    Rejoining { is_swapped: true, are_reversed: [true, false] },
    Rejoining { is_swapped: true, are_reversed: [false, true] },
    Rejoining { is_swapped: true, are_reversed: [true, true] },
];

#[derive(Clone, Copy)]
pub struct TourSchedule {
    /// At first, in sensor radii.
    pub heat: f64,
    pub tries_per_stop: f64,
}

impl TourSchedule {
    pub fn times(self, persistence: f64) -> Self {
        Self { tries_per_stop: self.tries_per_stop * persistence, ..self }
    }
}

struct Tour<'a> {
    links: Links<'a>,
    cost_function: &'a CostFunction,
    order: Vec<usize>,
    /// Where in the order each stop is, and how the tour has fared by each position.
    positions: Vec<usize>,
    arrivals: Vec<Arrival>,
    scale: f64,
    trial: Vec<usize>,
    trial_arrivals: Vec<Arrival>,
    links_timed: usize,
}

/// A safe route from home through `places` to the finish, begun from the order that they are in.
pub fn reordered(
    task: &Task,
    cost_function: &CostFunction,
    places: &[Point],
    schedule: TourSchedule,
    random: &mut Rng,
) -> Vec<Point> {
    let Task { site, budget, .. } = *task;
    let stops = [&[site.home], places, &[site.finish.unwrap_or(site.home)]].concat();
    let neighbours: Vec<_> = (0..stops.len()).map(|stop| nearest(&stops, stop)).collect();
    let seconds = cost_function.first.seconds
        + LONGEST * (length(&stops) + site.scale) / cost_function.speed();
    let mut tour =
        Tour::new(Links::new(site, cost_function, stops, seconds), cost_function, site.scale);
    let (mut best, mut least_cost) = (tour.order.clone(), tour.cost());
    let tries = schedule.tries_per_stop * places.len() as f64;
    let most_timed = MOST_TOURS_TIMED * tries * places.len() as f64;
    for attempts in (0..tries as usize).step_by(TRIES_BETWEEN_CHECKS) {
        let done = (attempts as f64 / tries).max(tour.links_timed as f64 / most_timed);
        if done >= 1.0 || budget.is_spent() {
            break;
        }
        let heat = site.scale * schedule.heat * (LAST_HEAT / schedule.heat).powf(done);
        for _ in 0..TRIES_BETWEEN_CHECKS {
            if tour.change(&neighbours, heat, random) && tour.cost() < least_cost {
                least_cost = tour.cost();
                best.clone_from(&tour.order);
            }
        }
    }
    tour.links.route(&best)
}

fn nearest(stops: &[Point], stop: usize) -> Vec<usize> {
    let mut others: Vec<_> = (0..stops.len()).filter(|&other| other != stop).collect();
    let distance = |&other: &usize| (stops[other] - stops[stop]).norm_squared();
    others.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    others.truncate(NEIGHBOURS);
    others
}

impl<'a> Tour<'a> {
    fn new(mut links: Links<'a>, cost_function: &'a CostFunction, scale: f64) -> Self {
        let order: Vec<_> = (0..links.stops.len()).collect();
        let mut arrivals = vec![Arrival { mark: cost_function.first, heading: None }];
        for stop in 1..order.len() {
            arrivals.push(links.after(arrivals[stop - 1], stop - 1, stop));
        }
        Self {
            scale,
            links,
            cost_function,
            positions: order.clone(),
            order,
            arrivals,
            trial: Vec::new(),
            trial_arrivals: Vec::new(),
            links_timed: 0,
        }
    }

    fn cost(&self) -> f64 {
        self.cost_function.metres(self.arrivals[self.order.len() - 1].mark)
    }

    /// Tries one set of cuts, and says whether it has changed.
    fn change(&mut self, neighbours: &[Vec<usize>], heat: f64, random: &mut Rng) -> bool {
        let Some(cuts) = self.cuts(neighbours, random) else { return false };
        let allowed = -heat * (1.0 - random.f64()).ln();
        REJOININGS.into_iter().any(|rejoining| {
            self.lengthening(cuts, rejoining) < allowed + MOST_LONGER * self.scale
                && self.try_out(cuts, rejoining, allowed)
        })
    }

    /// Three positions to cut after, in order, each beside a neighbour of the one before.
    fn cuts(&self, neighbours: &[Vec<usize>], random: &mut Rng) -> Option<[usize; 3]> {
        let last = self.order.len() - 2;
        let first = random.usize(..=last);
        let mut beside = |cut: usize| {
            let near = &neighbours[self.order[cut + usize::from(random.bool())]];
            self.positions[near[random.usize(..near.len())]]
                .saturating_sub(usize::from(random.bool()))
                .min(last)
        };
        let second = beside(first);
        let mut cuts = [first, second, beside(second)];
        cuts.sort_unstable();
        (cuts[0] < cuts[1] && cuts[1] < cuts[2]).then_some(cuts)
    }

    /// The first and last position of each inner part, as they would be driven.
    fn parts([first, second, third]: [usize; 3], rejoining: Rejoining) -> [[usize; 2]; 2] {
        let mut parts = [[first + 1, second], [second + 1, third]];
        if rejoining.is_swapped {
            parts.reverse();
        }
        for (part, is_reversed) in parts.iter_mut().zip(rejoining.are_reversed) {
            if is_reversed {
                part.reverse();
            }
        }
        parts
    }

    fn lengthening(&self, cuts: [usize; 3], rejoining: Rejoining) -> f64 {
        let between =
            |from: usize, to: usize| self.links.distance(self.order[from], self.order[to]);
        let [first, second] = Self::parts(cuts, rejoining);
        let new = between(cuts[0], first[0])
            + between(first[1], second[0])
            + between(second[1], cuts[2] + 1);
        new - cuts.map(|cut| between(cut, cut + 1)).iter().sum::<f64>()
    }

    /// Makes the change if it raises the cost by less than `allowed`.
    fn try_out(&mut self, cuts: [usize; 3], rejoining: Rejoining, allowed: f64) -> bool {
        self.trial.clear();
        for [from, to] in Self::parts(cuts, rejoining) {
            match from <= to {
                true => self.trial.extend(&self.order[from..=to]),
                false => self.trial.extend(self.order[to..=from].iter().rev()),
            }
        }
        self.trial.extend(&self.order[cuts[2] + 1..]);
        self.trial_arrivals.clear();
        let (mut from, mut arrival) = (self.order[cuts[0]], self.arrivals[cuts[0]]);
        for (&stop, position) in self.trial.iter().zip(cuts[0] + 1..) {
            arrival = self.links.after(arrival, std::mem::replace(&mut from, stop), stop);
            self.links_timed += 1;
            let behind = self.cost_function.metres(arrival.mark)
                - self.cost_function.metres(self.arrivals[position].mark);
            let most_behind =
                if position > cuts[2] { MOST_BEHIND_AFTER } else { MOST_BEHIND_WITHIN };
            if behind > allowed + most_behind * self.scale {
                return false;
            }
            self.trial_arrivals.push(arrival);
        }
        let is_made = self.cost_function.metres(arrival.mark) < self.cost() + allowed;
        if is_made {
            self.order[cuts[0] + 1..].copy_from_slice(&self.trial);
            self.arrivals[cuts[0] + 1..].copy_from_slice(&self.trial_arrivals);
            (cuts[0]..=cuts[2])
                .for_each(|position| self.positions[self.order[position]] = position);
        }
        is_made
    }
}
