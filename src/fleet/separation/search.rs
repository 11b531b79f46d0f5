//! Searches for the order of priority, and the ways round, with which the fleet is done soonest.

use super::timing::Others;
use super::{Conflicts, Timing, Way};
use crate::geometry::Point;
use crate::progress::Budget;

/// About so many steps and conflicts are looked at in one search, in so many orders at least and at
/// most.
const WORK: usize = 12_000_000;
const FEWEST_ORDERS: usize = 4;
const MOST_ORDERS: usize = 120;
/// Beside the last arrival, what the mean arrival counts, and what share of it each hold does.
const MEAN_WEIGHT: f64 = 0.2;
const HOLD_WEIGHT: f64 = 3e-4;
/// Launch times alone are preferred at up to this many times the cost: every vehicle can keep them.
const STEADY_PREMIUM: f64 = 1.02;
/// The latenesses that are tried, as shares of the fleet's time, and what one may add to that.
const LATENESSES: [f64; 7] = [0.064, 0.032, 0.016, 0.008, 0.004, 0.002, 0.001];
const LATENESS_PENALTY: f64 = 0.03;
/// With none, one vehicle could be launched in the very instant that another is still coming in.
const LEAST_LATENESS: f64 = 1e-5;

pub struct Scheduler<'a> {
    /// Those that each vehicle can choose from.
    pub ways: &'a [Vec<Way>],
    pub conflicts: &'a Conflicts,
    /// Whether time may be lost under way, where the steps allow it.
    pub may_hold: bool,
    pub seed: u64,
    pub budget: &'a Budget,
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
        let order = self.longest_first();
        let least = LEAST_LATENESS * self.seconds(order[0].vehicle);
        let mut best = self.with_room_for(lateness.unwrap_or(0.0).max(least), &order)?;
        let quickest = best.arrival();
        let mut shares = if lateness.is_some() { &[] } else { &LATENESSES[..] };
        while !shares.is_empty() && !self.budget.is_spent() {
            let middle = shares.len() / 2;
            match self.with_room_for(shares[middle] * quickest, &best.priorities) {
                Ok(roomier) if roomier.arrival() <= quickest * (1.0 + LATENESS_PENALTY) => {
                    best = roomier;
                    shares = &shares[..middle];
                }
                _ => shares = &shares[middle + 1..],
            }
        }
        Ok(self.with_fewer_waits(best))
    }

    fn with_fewer_waits(&self, mut timetable: Timetable) -> Timetable {
        let mut timings: Vec<_> = timetable.timings.drain(..).map(Some).collect();
        for (vehicle, ways) in self.ways.iter().enumerate() {
            let Some(mut own) = timings[vehicle].take() else { continue };
            let others = Others { timings: &timings, lateness: timetable.lateness };
            others.gather_waits(&ways[own.way], self.conflicts.on(vehicle, own.way), &mut own);
            timings[vehicle] = Some(own);
        }
        Timetable { timings: timings.into_iter().flatten().collect(), ..timetable }
    }

    fn seconds(&self, vehicle: usize) -> f64 {
        self.ways[vehicle][0].steps.iter().map(|step| step.seconds).sum()
    }

    fn longest_first(&self) -> Vec<Priority> {
        let mut order: Vec<_> =
            (0..self.ways.len()).map(|vehicle| Priority { vehicle, way: 0 }).collect();
        order.sort_by(|a, b| self.seconds(b.vehicle).total_cmp(&self.seconds(a.vehicle)));
        order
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

    fn with_room_for(&self, lateness: f64, first: &[Priority]) -> Result<Timetable, Point> {
        let mut steps = self.ways.iter().flatten().flat_map(|way| &way.steps);
        if !self.may_hold || steps.all(|step| step.span.is_none() || step.longest == step.seconds) {
            return self.searched(lateness, first);
        }
        let steady = Self { may_hold: false, ..*self };
        match rayon::join(|| steady.searched(lateness, first), || self.searched(lateness, first)) {
            (Ok(steady), Ok(held)) if steady.cost() > STEADY_PREMIUM * held.cost() => Ok(held),
            (Ok(steady), _) => Ok(steady),
            (Err(_), held) => held,
        }
    }

    /// From the `first` order, the vehicle that is last home, or that is stuck, or any other, is
    /// moved up again and again.
    fn searched(&self, lateness: f64, first: &[Priority]) -> Result<Timetable, Point> {
        let (count, mut order) = (self.ways.len(), first.to_vec());
        let tries =
            (WORK / self.conflicts.size()).min(2 * count * count).clamp(FEWEST_ORDERS, MOST_ORDERS);

        let (mut random, has_choice) = (fastrand::Rng::with_seed(self.seed), true);
        let mut best = self.in_order(order.clone(), lateness, has_choice);
        for _ in 0..tries {
            if best.is_ok() && self.budget.is_spent() {
                break;
            }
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
