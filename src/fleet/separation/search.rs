//! Searches for the order of priority, and the ways round, with which the fleet is done soonest.

use super::timing::Others;
use super::{Conflicts, Timing, Way};
use crate::geometry::Point;
use rayon::prelude::*;

/// About so many steps are timed in one search, in so many orders at least and at most.
const STEPS_TIMED: usize = 1_500_000;
const FEWEST_ORDERS: usize = 4;
const MOST_ORDERS: usize = 120;
/// Beside the last arrival, what the mean arrival counts, and what share of it each hold does.
const MEAN_WEIGHT: f64 = 0.2;
const HOLD_WEIGHT: f64 = 3e-4;
/// Launch times alone are preferred at up to this many times the cost: every vehicle can keep them.
const STEADY_PREMIUM: f64 = 1.02;
/// The latenesses that are tried, as shares of the fleet's time, and what one may add to that.
const LATENESSES: [f64; 6] = [0.064, 0.032, 0.016, 0.008, 0.004, 0.002];
const LATENESS_PRICE: f64 = 0.03;

pub struct Scheduler<'a> {
    /// Those that each vehicle can choose from.
    pub ways: &'a [Vec<Way>],
    pub conflicts: &'a Conflicts,
    /// Whether time may be lost under way, where the steps allow it.
    pub may_hold: bool,
    pub seed: u64,
}

#[derive(Clone)]
pub struct Timetable {
    /// One for each vehicle.
    pub timings: Vec<Timing>,
    pub lateness: f64,
    priorities: Vec<Priority>,
}

#[derive(Clone, Copy)]
struct Priority {
    vehicle: usize,
    /// The way that it takes unless another is quicker.
    way: usize,
}

/// A vehicle that cannot get past a place.
struct Impasse {
    vehicle: usize,
    place: Point,
}

impl Timetable {
    pub fn arrival(&self) -> f64 {
        self.timings.iter().map(Timing::arrival).fold(0.0, f64::max)
    }

    /// Where a vehicle loses the most time.
    pub fn bottleneck(&self) -> Option<Point> {
        let each = self.timings.iter().filter_map(|timing| timing.bottleneck);
        each.max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, place)| place)
    }

    fn cost(&self) -> f64 {
        let mean =
            self.timings.iter().map(Timing::arrival).sum::<f64>() / self.timings.len() as f64;
        let holds: usize = self.timings.iter().map(|timing| timing.holds).sum();
        self.arrival() * (1.0 + HOLD_WEIGHT * holds as f64) + MEAN_WEIGHT * mean
    }
}

impl Scheduler<'_> {
    /// With room for `lateness`, or for as much as costs little. Fails with a place where the
    /// vehicles cannot pass.
    pub fn best(&self, lateness: Option<f64>) -> Result<Timetable, Point> {
        let tightest = self.with_room_for(lateness.unwrap_or(0.0))?;
        if lateness.is_some() {
            return Ok(tightest);
        }
        let latest = tightest.arrival() * (1.0 + LATENESS_PRICE);
        let affordable = |share: &f64| {
            let roomier = self.with_room_for(share * tightest.arrival()).ok();
            roomier.filter(|roomier| roomier.arrival() <= latest)
        };
        Ok(LATENESSES.par_iter().find_map_first(affordable).unwrap_or(tightest))
    }

    /// The same priorities and ways, for steps whose times have changed.
    pub fn again(&self, earlier: &Timetable) -> Result<Timetable, Point> {
        let keep = |priority: &Priority| Priority {
            way: earlier.timings[priority.vehicle].way,
            ..*priority
        };
        let priorities = earlier.priorities.iter().map(keep).collect();
        let has_choice = false;
        self.in_order(priorities, earlier.lateness, has_choice).map_err(|impasse| impasse.place)
    }

    fn with_room_for(&self, lateness: f64) -> Result<Timetable, Point> {
        let mut steps = self.ways.iter().flatten().flat_map(|way| &way.steps);
        if !self.may_hold || steps.all(|step| step.span.is_none() || step.longest == step.seconds) {
            return self.searched(lateness);
        }
        let steady = Self { may_hold: false, ..*self };
        match rayon::join(|| steady.searched(lateness), || self.searched(lateness)) {
            (Ok(steady), Ok(held)) if steady.cost() > STEADY_PREMIUM * held.cost() => Ok(held),
            (Ok(steady), _) => Ok(steady),
            (Err(_), held) => held,
        }
    }

    /// Begins with the longest way first. The vehicle that is last home, or that is stuck, or any
    /// other, is then moved up.
    fn searched(&self, lateness: f64) -> Result<Timetable, Point> {
        let count = self.ways.len();
        let seconds = |vehicle: usize| {
            self.ways[vehicle][0].steps.iter().map(|step| step.seconds).sum::<f64>()
        };
        let mut order: Vec<_> = (0..count).map(|vehicle| Priority { vehicle, way: 0 }).collect();
        order.sort_by(|a, b| seconds(b.vehicle).total_cmp(&seconds(a.vehicle)));
        let steps: usize = self.ways.iter().flatten().map(|way| way.steps.len()).sum();
        let tries = (STEPS_TIMED / steps).min(2 * count * count).clamp(FEWEST_ORDERS, MOST_ORDERS);

        let (mut random, has_choice) = (fastrand::Rng::with_seed(self.seed), true);
        let mut best = self.in_order(order.clone(), lateness, has_choice);
        for _ in 0..tries {
            let worst = match &best {
                Ok(best) => {
                    order.clone_from(&best.priorities);
                    let arrival = |&vehicle: &usize| best.timings[vehicle].arrival();
                    (0..count).max_by(|a, b| arrival(a).total_cmp(&arrival(b))).unwrap_or(0)
                }
                Err(impasse) => impasse.vehicle,
            };
            let moved = if random.bool() { worst } else { random.usize(..count) };
            let from = order.iter().position(|priority| priority.vehicle == moved).unwrap_or(0);
            order[from].way = random.usize(..self.ways[moved].len());
            order[random.usize(..=from)..=from].rotate_right(1);
            best = match (best, self.in_order(order.clone(), lateness, has_choice)) {
                (Ok(best), Ok(trial)) if trial.cost() <= best.cost() => Ok(trial),
                (Ok(best), _) => Ok(best),
                (Err(_), trial) => trial,
            };
        }
        best.map_err(|impasse| impasse.place)
    }

    fn in_order(
        &self,
        priorities: Vec<Priority>,
        lateness: f64,
        has_choice: bool,
    ) -> Result<Timetable, Impasse> {
        let mut timings = vec![None; self.ways.len()];
        for &Priority { vehicle, way: preferred } in &priorities {
            let (others, own) = (Others { timings: &timings, lateness }, &self.ways[vehicle]);
            let timed = |way: usize| {
                others.quickest((way, &own[way]), self.conflicts.on(vehicle, way), self.may_hold)
            };
            let mut best = timed(preferred);
            for other in
                (0..own.len()).filter(|&way| has_choice && way != preferred).flat_map(timed)
            {
                const CLEARLY: f64 = 1.0 - 1e-6;
                if !best.as_ref().is_ok_and(|best| other.arrival() >= CLEARLY * best.arrival()) {
                    best = Ok(other);
                }
            }
            timings[vehicle] = Some(best.map_err(|place| Impasse { vehicle, place })?);
        }
        Ok(Timetable { timings: timings.into_iter().flatten().collect(), lateness, priorities })
    }
}
