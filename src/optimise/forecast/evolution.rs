//! From many rough routes to a few good ones.

use super::CurrentAwareSearch;
use super::annealing::{Annealed, Annealer, CornerSchedule};
use super::cost_function::{CostFunction, Rigour};
use super::lattice::lattice;
use super::reorder::{TourSchedule, reordered};
use crate::PlanError;
use crate::geometry::{Point, bounds, length, steps, vertices};
use crate::measure::CoverageGrid;
use crate::progress::Stage;
use crate::task::Task;
use fastrand::Rng;
use rayon::prelude::*;

/// Counts of routes, for one of so many stops at full effort. A job with fewer stops gets more
/// routes and longer work on each, and one with more gets fewer, down to two.
const USUAL_STOPS: f64 = 70.0;
const FEWEST_STOPS: f64 = 20.0;
const SEEDS: f64 = 4.0;
const LATTICES: f64 = 24.0;
const PARENTS: f64 = 8.0;
const CHILDREN: f64 = 12.0;
const FEWEST: usize = 2;
/// With less effort than this, the fewest routes each get less work.
const LEAST_BREADTH: f64 = FEWEST as f64 / CHILDREN;
const GENERATIONS: usize = 5;
/// The share of children that are toured again before they are annealed.
const TOURED_AGAIN: f64 = 0.75;
const FIRST_TOUR: TourSchedule = TourSchedule { heat: 1.5, tries_per_stop: 1000.0 };
const LATER_TOUR: TourSchedule = TourSchedule { heat: 0.9, tries_per_stop: 200.0 };
const FIRST_ANNEALING: CornerSchedule = CornerSchedule { heat: 0.05, edits: 2100.0 };
const LATER_ANNEALING: CornerSchedule = CornerSchedule { heat: 0.1, edits: 3800.0 };
/// In sensor radii.
const NEAREST_STOPS: f64 = 0.7;
const GRID_ROWS_PER_RADIUS: f64 = 4.0;
/// The sea is charted for this many times what the first seed would take in still water.
const CHARTED: f64 = 1.5;

pub struct Evolution<'a> {
    search: &'a CurrentAwareSearch<'a>,
    seeds: &'a [Vec<Point>],
    cost_function: CostFunction,
    grid: CoverageGrid,
    /// Factors on the counts of routes, and on the edits that each gets.
    breadth: f64,
    pub patience: f64,
    /// And on the tries at each tour.
    persistence: f64,
}

impl<'a> Evolution<'a> {
    pub fn new(search: &'a CurrentAwareSearch, seeds: &'a [Vec<Point>]) -> Self {
        let (site, metres) = (search.task.site, length(&seeds[0]) + search.task.site.scale);
        let corners = bounds(vertices(&site.target.0).chain(seeds.concat()));
        let sea = search.sea.charted(corners, CHARTED * metres / search.sea.speed);
        let size = search.stops_in(&seeds[0]).max(FEWEST_STOPS) / USUAL_STOPS;
        // Timing a change takes as long as the route is, until the rest of the work outweighs it.
        let effort = search.effort / size.powf(if size > 1.0 { 1.8 } else { 1.5 });
        let persistence = (effort / LEAST_BREADTH).min(1.0);
        Self {
            search,
            seeds,
            cost_function: CostFunction::new(search.task, &sea, Rigour::EVOLVING),
            grid: search.grid(GRID_ROWS_PER_RADIUS),
            breadth: effort.min(effort.sqrt()),
            patience: size * effort.sqrt().max(1.0) * persistence,
            persistence,
        }
    }

    /// Each route has numbers of its own, whichever thread works on it.
    pub fn random(&self, generation: usize, index: usize) -> Rng {
        Rng::with_seed(
            self.search.task.settings.seed ^ ((generation as u64) << 48 | (index as u64) << 32),
        )
    }

    fn count(&self, usual: f64) -> usize {
        ((usual * self.breadth).ceil() as usize).max(FEWEST)
    }

    pub fn best(&self) -> Result<Vec<Annealed>, PlanError> {
        let seeds = &self.seeds[..self.count(SEEDS).min(self.seeds.len())];
        let founders = (0..seeds.len() + self.count(LATTICES)).into_par_iter();
        let mut routes: Vec<_> = founders.map(|index| self.founder(seeds, index)).collect();
        for generation in 0..GENERATIONS {
            self.search
                .task
                .budget
                .advance(Stage::Improving, generation as f64 / GENERATIONS as f64)?;
            keep_best(&mut routes, (self.count(PARENTS) >> generation).max(FEWEST));
            let parents = routes.len();
            let child = |index: usize| {
                self.child(&routes[index % parents], &mut self.random(generation + 1, index))
            };
            let children: Vec<_> = (0..self.count(CHILDREN)).into_par_iter().map(child).collect();
            // A child replaces only its own parent, so that the routes stay unlike.
            for (child, parent) in children.into_iter().zip((0..parents).cycle()) {
                if child.rank < routes[parent].rank {
                    routes[parent] = child;
                }
            }
        }
        keep_best(&mut routes, FEWEST);
        Ok(routes)
    }

    /// One of the `seeds`, or after those, a new tour. A lane angle and a time limit say which
    /// places to tour, so then they are a seed's.
    fn founder(&self, seeds: &[Vec<Point>], index: usize) -> Annealed {
        let (Task { site, settings, .. }, random) = (*self.search.task, &mut self.random(0, index));
        let route = seeds.get(index).cloned().unwrap_or_else(|| {
            let places = match settings.angle.is_none() && site.time_limit.is_none() {
                true => lattice(self.search.task, &mut self.grid.clone(), random),
                false => self.stops_on(&seeds[index % seeds.len()]),
            };
            reordered(
                self.search.task,
                &self.cost_function,
                &places,
                FIRST_TOUR.times(self.persistence),
                random,
            )
        });
        self.annealed(route, self.cost_function.penalties.unseen_area, FIRST_ANNEALING, random)
    }

    fn child(&self, parent: &Annealed, random: &mut Rng) -> Annealed {
        let route = match random.f64() < TOURED_AGAIN {
            true => reordered(
                self.search.task,
                &self.cost_function,
                &self.stops_on(&parent.route),
                LATER_TOUR.times(self.persistence),
                random,
            ),
            false => parent.route.clone(),
        };
        self.annealed(route, parent.penalty, LATER_ANNEALING, random)
    }

    fn annealed(
        &self,
        route: Vec<Point>,
        penalty: f64,
        schedule: CornerSchedule,
        random: &mut Rng,
    ) -> Annealed {
        let annealer = Annealer::new(
            self.search.task,
            &self.cost_function,
            self.grid.clone(),
            self.search.aim(),
            route,
            penalty,
        );
        annealer.annealed(schedule.times(self.patience), random)
    }

    /// The corners between its ends, and places about a swath apart between those.
    fn stops_on(&self, route: &[Point]) -> Vec<Point> {
        let site = self.search.task.site;
        let mut stops = Vec::new();
        for step in steps(route) {
            let parts = (step.length() / site.sensor.lane_spacing()).round();
            stops.extend(
                (1..parts as usize).map(|part| step.at(part as f64 / parts)).chain([step.to]),
            );
        }
        stops.pop_if(|_| site.finish.is_some());
        stops.dedup_by(|next, kept| (*next - *kept).norm() < NEAREST_STOPS * site.scale);
        stops
    }
}

fn keep_best(routes: &mut Vec<Annealed>, count: usize) {
    routes.sort_by(Annealed::compare);
    routes.truncate(count);
}
