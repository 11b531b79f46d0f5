//! Gets a course out of a rut: takes out all the work round some turn, fills the hole afresh, and
//! keeps the result if it costs less.

use super::course::{Course, Role};
use crate::geometry::Point;

/// In half-swaths: the least and the most radius of a hole.
const HOLE: [f64; 2] = [1.0, 3.0];
/// Tries are made two at a time. Each copies the course, so a large one gets fewer pairs: about
/// this many over its pieces.
const EFFORT: usize = 10_000;

impl Course<'_> {
    pub fn rework(&mut self, random: &mut fastrand::Rng) {
        let pieces = self.onward_from(0).count();
        let affordable = EFFORT / (pieces + 100) / self.dearness();
        let tries = self.turning_places().len().min(affordable);
        for _ in 0..tries {
            let places = self.turning_places();
            if places.is_empty() || self.budget.is_spent() {
                return;
            }
            let [first, second] =
                [(); 2].map(|()| (places[random.usize(..places.len())], random.fork()));
            let (first, second) = rayon::join(|| self.reworked(first), || self.reworked(second));
            let better = if first.cost() <= second.cost() { first } else { second };
            if better.cost() < self.cost() {
                *self = better;
            }
        }
    }

    /// About how many times as long as usual an edit takes.
    fn dearness(&self) -> usize {
        let site = &self.vehicles[0];
        let turning = if site.turn_radius > 0.0 { 3 } else { 1 };
        let sight = if site.footprint.is_blocked_by_walls() { 4 } else { 1 };
        turning * sight * usize::from(site.footprint.passes.0).pow(2)
    }

    fn reworked(&self, (centre, mut random): (Point, fastrand::Rng)) -> Self {
        let half_swaths = HOLE[0] + random.f64() * (HOLE[1] - HOLE[0]);
        let (radius, mut trial) = (half_swaths * self.vehicles[0].scale_at(centre), self.clone());
        trial.clear_round(centre, radius);
        // Lanes may grow back before short lines take their place.
        if random.bool() {
            trial.polish();
        }
        trial.fill_gaps_where(0.0, |place| (place - centre).norm() < 2.0 * radius);
        trial.polish();
        trial
    }

    fn turning_places(&self) -> Vec<Point> {
        let is_work = |&node: &usize| self.nodes[node].role == Role::Work;
        let begins =
            self.onward_from(0).filter(is_work).filter(|&node| !self.goes_straight_on(node));
        begins.map(|node| self.nodes[node].piece.from).collect()
    }

    /// Takes out the pieces near `centre` that lie at the ends of their lines, whatever they see.
    fn clear_round(&mut self, centre: Point, radius: f64) {
        let price = std::mem::replace(&mut self.prices.unseen_area, 0.0);
        let is_near = |&node: &usize| {
            let own = &self.nodes[node];
            own.role == Role::Work && (own.piece.at(0.5) - centre).norm() < radius
        };
        for node in self.onward_from(0).filter(is_near).collect::<Vec<_>>() {
            let around = [self.nodes[node].previous, self.nodes[node].next];
            if !self.goes_straight_on(node) || !self.goes_straight_on(around[1]) {
                self.edit(around, [Vec::new()], radius);
            }
        }
        self.prices.unseen_area = price;
    }
}
