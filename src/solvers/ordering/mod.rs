//! Ordering strokes as a travelling-salesman problem. Each end of a stroke is a node, tied to the
//! other end, so the heading at a node is known and a link's cost can include its turns.

mod links;
mod roadmap;

use super::tour::{self, Effort};
use crate::PlanError;
use crate::geometry::{Point, Segment, direction};
use crate::progress::Budget;
use crate::route::steering::Steering;
use crate::world::Site;
use links::{End, Links};
use roadmap::Roadmap;

/// A stroke from the finish back to home closes the cycle. These are its two nodes.
const FINISH: usize = 0;
const HOME: usize = 1;

/// Where a tour of strokes runs, and what its turns cost.
pub struct Ordering<'a> {
    site: &'a Site,
    /// For a vehicle that needs room to turn.
    steering: Option<Steering<'a>>,
    home: End,
    finish: Option<Point>,
    radian: f64,
}

impl<'a> Ordering<'a> {
    /// From the site's home to its finish, with a radian of turning costing `radian` metres.
    pub fn new(site: &'a Site, radian: f64) -> Self {
        let home = End { place: Some(site.home), leaving: Point::zeros() };
        Self { site, steering: None, home, finish: site.finish, radian }
    }

    pub fn between(self, home: Point, finish: Option<Point>) -> Self {
        Self { home: End { place: Some(home), ..self.home }, finish, ..self }
    }

    /// Links cost what the site's vehicle really needs to turn.
    pub fn with_turn_radius(self) -> Self {
        let leaving = self.site.heading.map(direction).unwrap_or_default();
        Self { steering: Some(Steering::of(self.site)), home: End { leaving, ..self.home }, ..self }
    }

    /// Home, the ends of `strokes` in the quickest order found, and the finish.
    pub fn solve(
        &self,
        strokes: &[Segment],
        effort: Effort,
        budget: &Budget,
    ) -> Result<Vec<Point>, PlanError> {
        let mut ends = vec![End { place: self.finish, leaving: Point::zeros() }, self.home];
        for stroke in strokes {
            ends.push(End { place: Some(stroke.from), leaving: -stroke.vector() });
            ends.push(End { place: Some(stroke.to), leaving: stroke.vector() });
        }
        let places: Vec<_> = ends.iter().filter_map(|end| end.place.or(self.home.place)).collect();
        let pairs = (1..=strokes.len()).map(|stroke| [2 * stroke, 2 * stroke + 1]);
        let roadmap = Roadmap::new(self.site, &places, pairs, budget)?;

        let mut tour = tour::solve(&mut Links::new(self, &ends, &roadmap), effort, budget);
        let home = tour.iter().position(|&node| node == HOME).unwrap_or(0);
        tour.rotate_left(home);
        if tour[1] == FINISH {
            tour[1..].reverse();
        }
        Ok(tour.into_iter().filter_map(|node| ends[node].place).collect())
    }
}
