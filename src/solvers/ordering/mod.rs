//! Ordering strokes as a travelling-salesman problem. Each end of a stroke is a node, tied to the
//! other end, so the heading at a node is known and a link's cost can include its turns.

mod explorer;
mod links;
mod roadmap;

pub use links::{Curves, End};

use super::tour::{self, Effort};
use crate::PlanError;
use crate::geometry::{Point, Segment};
use crate::progress::Budget;
use crate::world::Site;
use links::Links;
use roadmap::Roadmap;

/// A stroke from the finish back to home closes the cycle. These are its two nodes.
const FINISH: usize = 0;
const HOME: usize = 1;

/// Where a tour of strokes runs, and what its turns cost.
pub struct Ordering<'a> {
    site: &'a Site,
    /// For a vehicle that needs room to turn.
    curves: Option<&'a dyn Curves>,
    home: End,
    finish: End,
    radian: f64,
}

/// A stroke's place in a tour.
#[derive(Clone, Copy)]
pub struct Visit {
    pub stroke: usize,
    pub is_reversed: bool,
}

impl Visit {
    /// The two ends of the stroke in the order that they are driven.
    pub fn ends_of(self, stroke: Segment) -> [Point; 2] {
        if self.is_reversed { [stroke.to, stroke.from] } else { [stroke.from, stroke.to] }
    }
}

impl<'a> Ordering<'a> {
    /// From the site's home to its finish, with a radian of turning costing `radian` metres.
    pub fn new(site: &'a Site, radian: f64) -> Self {
        let (home, finish) =
            (End::facing_any_way(Some(site.home)), End::facing_any_way(site.finish));
        Self { site, curves: None, home, finish, radian }
    }

    pub fn between(self, home: Point, finish: Option<Point>) -> Self {
        Self {
            home: End { place: Some(home), ..self.home },
            finish: End::facing_any_way(finish),
            ..self
        }
    }

    /// Links cost what the site's vehicle really needs to turn.
    pub fn with_curves(self, curves: &'a dyn Curves) -> Self {
        Self {
            curves: Some(curves),
            home: End::home_of(self.site),
            finish: End::finish_of(self.site),
            ..self
        }
    }

    /// Home, the ends of `strokes` in the quickest order found, and the finish.
    pub fn solve(
        &self,
        strokes: &[Segment],
        effort: Effort,
        budget: &Budget,
    ) -> Result<Vec<Point>, PlanError> {
        let visits = self.order(strokes.iter().copied().map(End::both_of), effort, budget)?;
        Ok(self.stops(strokes, &visits))
    }

    pub fn stops(&self, strokes: &[Segment], visits: &[Visit]) -> Vec<Point> {
        let ends = visits.iter().flat_map(|visit| visit.ends_of(strokes[visit.stroke]));
        self.home.place.into_iter().chain(ends).chain(self.finish.place).collect()
    }

    /// The quickest order found, for strokes of any shape.
    pub fn order(
        &self,
        strokes: impl Iterator<Item = [End; 2]>,
        effort: Effort,
        budget: &Budget,
    ) -> Result<Vec<Visit>, PlanError> {
        let ends: Vec<_> = [self.finish, self.home].into_iter().chain(strokes.flatten()).collect();
        let places: Vec<_> = ends.iter().filter_map(|end| end.place.or(self.home.place)).collect();
        let pairs = (1..ends.len() / 2).map(|stroke| [2 * stroke, 2 * stroke + 1]);
        let roadmap = Roadmap::new(self.site, &places, pairs, budget)?;

        let mut tour = tour::solve(&mut Links::new(self, &ends, &roadmap), effort, budget);
        tour::begin_at(&mut tour, HOME, FINISH);
        let visit =
            |ends: &[usize]| Visit { stroke: ends[0] / 2 - 1, is_reversed: ends[0] % 2 == 1 };
        Ok(tour[1..].chunks_exact(2).map(visit).collect())
    }
}
