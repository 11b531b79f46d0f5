//! Ordering lanes as a travelling-salesman problem. Each end of a lane is a node, tied to the
//! other end, so the heading at a node is known and a link's cost can include its turns.

pub mod delaunay;
mod explorer;
mod links;
mod roadmap;
pub mod tour;

pub use links::{Curves, End};

use crate::PlanError;
use crate::geometry::{Point, Segment};
use crate::progress::Budget;
use crate::world::Site;
use links::Links;
use roadmap::Roadmap;
use tour::TourEffort;

/// A lane from the finish back to home closes the cycle. These are its two nodes.
const FINISH: usize = 0;
const HOME: usize = 1;

/// Where a tour of lanes runs, and what its turns cost.
pub struct Ordering<'a> {
    site: &'a Site,
    /// For a vehicle that needs room to turn.
    curves: Option<&'a dyn Curves>,
    home: End,
    finish: End,
    radian: f64,
}

/// A lane's place in a tour.
#[derive(Clone, Copy)]
pub struct Visit {
    pub lane: usize,
    pub is_reversed: bool,
}

impl Visit {
    /// The two ends of the lane in the order that they are driven.
    pub fn ends_of(self, lane: Segment) -> [Point; 2] {
        if self.is_reversed { [lane.to, lane.from] } else { [lane.from, lane.to] }
    }
}

impl<'a> Ordering<'a> {
    /// From the site's home to its finish, with a radian of turning costing `radian` metres.
    pub fn new(site: &'a Site, radian: f64) -> Self {
        let (home, finish) =
            (End::facing_any_way(Some(site.home)), End::facing_any_way(site.finish));
        Self { site, curves: None, home, finish, radian }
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

    /// Home, the ends of `lanes` as they are visited, and the finish.
    pub fn stops(&self, lanes: &[Segment], visits: &[Visit]) -> Vec<Point> {
        let ends = visits.iter().flat_map(|visit| visit.ends_of(lanes[visit.lane]));
        self.home.place.into_iter().chain(ends).chain(self.finish.place).collect()
    }

    /// The quickest order found, for lanes of any shape.
    pub fn order(
        &self,
        lanes: impl Iterator<Item = [End; 2]>,
        effort: TourEffort,
        budget: &Budget,
    ) -> Result<Vec<Visit>, PlanError> {
        let ends: Vec<_> = [self.finish, self.home].into_iter().chain(lanes.flatten()).collect();
        let places: Vec<_> = ends.iter().filter_map(|end| end.place.or(self.home.place)).collect();
        let pairs = (1..ends.len() / 2).map(|lane| [2 * lane, 2 * lane + 1]);
        let roadmap = Roadmap::new(self.site, &places, pairs, budget)?;

        let mut tour = tour::solve(&mut Links::new(self, &ends, &roadmap), effort, budget);
        tour::begin_at(&mut tour, HOME, FINISH);
        let visit = |ends: &[usize]| Visit { lane: ends[0] / 2 - 1, is_reversed: ends[0] % 2 == 1 };
        Ok(tour[1..].chunks_exact(2).map(visit).collect())
    }
}
