//! Routes that ride a current that varies, for a disc that turns on the spot.
//!
//! Many rough routes are made: those given, and tours of random lattices. Each generation keeps the
//! best few, and makes children of them by annealing the order of their stops and then their
//! corners.

mod annealing;
mod cost_function;
mod evolution;
mod finishing;
mod lattice;
mod links;
mod reorder;
mod tweaks;

pub use cost_function::penalties;

use crate::PlanError;
use crate::geometry::{Point, Segment, length, steps};
use crate::lanes::direction::lane_angle;
use crate::measure::CoverageGrid;
use crate::route::Track;
use crate::task::Task;
use crate::vehicle::Sea;
use annealing::Aim;
use evolution::Evolution;
use rayon::prelude::*;

/// Timing a change takes longer on a longer route, so on one of more swaths' widths or more
/// corners than this, too few can be tried.
const MOST_STOPS: f64 = 600.0;
/// In turn radii. An arc's chords are shorter.
const SHORTEST_STRAIGHT: f64 = 0.3;
/// The share of the allowed miss that is aimed at.
const AIM: f64 = 0.99;

pub struct CurrentAwareSearch<'a> {
    pub task: &'a Task<'a>,
    pub sea: &'a Sea,
    /// What is driven besides: other vehicles' routes, and the ways across the margin.
    pub besides: &'a [Segment],
    /// The percent that would be missed with a route, as the vehicle would drive it.
    pub missed: &'a (dyn Fn(&[Point]) -> f64 + Sync),
    /// 1 takes a few seconds.
    pub effort: f64,
}

impl CurrentAwareSearch<'_> {
    /// The best few safe routes that `seeds` lead to, or none for a route too long to work on.
    /// There is at least one seed, and the best is first.
    pub fn routes(&self, seeds: &[Vec<Point>]) -> Result<Vec<Vec<Point>>, PlanError> {
        let mut seeds: Vec<_> =
            seeds.iter().map(|seed| self.without_arcs(seed)).collect::<Result<_, _>>()?;
        seeds.retain(|seed| self.stops_in(seed) <= MOST_STOPS);
        if seeds.is_empty() {
            return Ok(Vec::new());
        }
        let evolution = Evolution::new(self, &seeds);
        let finish = |(index, annealed)| {
            self.finished(annealed, evolution.patience, &mut evolution.random(usize::MAX, index))
        };
        Ok(evolution.best()?.into_par_iter().enumerate().map(finish).collect())
    }

    fn stops_in(&self, route: &[Point]) -> f64 {
        (length(route) / self.task.site.sensor.lane_spacing()).max(route.len() as f64)
    }

    /// Corners are rounded again afterwards.
    fn without_arcs(&self, route: &[Point]) -> Result<Vec<Point>, PlanError> {
        let Task { site, budget, .. } = *self.task;
        let straights =
            steps(route).filter(|step| step.length() > SHORTEST_STRAIGHT * site.turn_radius);
        let ends = straights.flat_map(|step| [step.from, step.to]);
        let mut stops: Vec<_> = [site.home].into_iter().chain(ends).chain(site.finish).collect();
        stops.dedup();
        site.path_through(&stops, budget)
    }

    fn aim(&self) -> Aim {
        match self.task.site.time_limit {
            Some(seconds) => Aim::Within(Track::time_at_home(self.task.site) + seconds),
            None => Aim::Leaving(AIM * self.task.spare_area()),
        }
    }

    /// It counts all but the route.
    fn grid(&self, rows_per_radius: f64) -> CoverageGrid {
        let Task { site, settings, .. } = *self.task;
        let mut grid = CoverageGrid::new(site, lane_angle(site, settings), rows_per_radius);
        self.besides.iter().for_each(|step| grid.add(&[step.from, step.to]));
        grid
    }
}
