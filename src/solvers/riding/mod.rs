//! Routes that ride a current that varies, for a disc that turns on the spot.
//!
//! Many rough routes are made: those given, and tours of random lattices. Each generation keeps the
//! best few, and breeds from them by annealing the order of their stops and then their corners.

mod bending;
mod breeding;
mod finishing;
mod lattice;
mod links;
mod reorder;
mod tariff;
mod tweaks;

pub use tariff::prices;

use super::Task;
use super::direction::lane_angle;
use crate::PlanError;
use crate::geometry::{Point, Segment};
use crate::measure::Tally;
use crate::route::Track;
use crate::vehicle::Sea;
use bending::Aim;
use breeding::Breeder;
use rayon::prelude::*;

/// See `Site::work`. Timing a change takes longer on a longer route, so fewer can be tried.
pub const MOST_WORK: f64 = 500.0;
/// The share of the allowed miss that is aimed at.
const AIM: f64 = 0.99;

pub struct Ride<'a> {
    pub task: &'a Task<'a>,
    pub sea: &'a Sea,
    /// What is driven besides: other vehicles' routes, and the ways across the margin.
    pub besides: &'a [Segment],
    /// The percent that would be missed with a route, as the vehicle would drive it.
    pub missed: &'a (dyn Fn(&[Point]) -> f64 + Sync),
    /// 1 takes a few seconds.
    pub effort: f64,
}

impl Ride<'_> {
    /// The best few safe routes that `seeds` lead to. There is at least one seed, and the best is first.
    pub fn routes(&self, seeds: &[Vec<Point>]) -> Result<Vec<Vec<Point>>, PlanError> {
        let breeder = Breeder::new(self, seeds);
        let finish = |(index, bent)| {
            self.finished(bent, breeder.patience, &mut breeder.random(usize::MAX, index))
        };
        Ok(breeder.best()?.into_par_iter().enumerate().map(finish).collect())
    }

    fn aim(&self) -> Aim {
        match self.task.site.time_limit {
            Some(seconds) => Aim::Within(Track::direct(self.task.site).departure() + seconds),
            None => Aim::Leaving(AIM * self.task.spare_area()),
        }
    }

    /// It counts all but the route.
    fn tally(&self, rows_per_radius: f64) -> Tally {
        let Task { site, settings, .. } = *self.task;
        let mut tally = Tally::new(site, lane_angle(site, settings), rows_per_radius);
        self.besides.iter().for_each(|step| tally.add(&[step.from, step.to]));
        tally
    }
}
