//! Gets a course out of a rut: takes out all the work round some turn, fills the hole afresh, and
//! keeps the result if it costs less.

use super::course::{Course, Role};
use crate::geometry::Point;

/// In half-swaths: the least and the most radius of a hole.
const HOLE: [f64; 2] = [1.0, 3.0];
/// Tries are made two at a time. Each copies the course, so a large one gets fewer pairs: about
/// this many over its pieces.
const PIECES_COPIED: usize = 10_000;

impl Course<'_> {
    /// Stops once the course's effort reaches `most_effort`.
    pub fn rework(&mut self, random: &mut fastrand::Rng, most_effort: usize) {
        let affordable = PIECES_COPIED / (self.onward_from(0).count() + 100);
        for _ in 0..self.turning_places().len().min(affordable) {
            let places = self.turning_places();
            if places.is_empty() || self.effort >= most_effort || self.budget.is_spent() {
                return;
            }
            let [first, second] =
                [(); 2].map(|()| (places[random.usize(..places.len())], random.fork()));
            let (first, second) = rayon::join(|| self.reworked(first), || self.reworked(second));
            self.keep_cheaper(first);
            self.keep_cheaper(second);
        }
    }

    fn reworked(&self, (centre, mut random): (Point, fastrand::Rng)) -> Self {
        let half_swaths = HOLE[0] + random.f64() * (HOLE[1] - HOLE[0]);
        let (radius, mut trial) = (half_swaths * self.vehicles[0].scale_at(centre), self.clone());
        trial.effort = 0;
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
        let penalty = std::mem::replace(&mut self.penalties.unseen_area, 0.0);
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
        self.penalties.unseen_area = penalty;
    }
}
