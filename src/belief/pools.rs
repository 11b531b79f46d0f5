//! Readings that are near each other, seen from far enough off, count as one: a sum of Poisson counts
//! is a Poisson count. So a place is weighed against a few hundred pools, however long the log.

use super::count_rate::CountRate;
use crate::geometry::{Point, bounds};
use crate::request::Reading;

/// In standoffs. No source tells apart the readings of a pool that is this small.
const FINEST: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Pool {
    pub centre: Point,
    pub counts: f64,
    pub seconds: f64,
    radius: f64,
    /// The index of the first pool that is no part of this one.
    end: usize,
}

/// A tree, with each pool before its two halves.
pub struct Pools {
    pools: Vec<Pool>,
    rate: CountRate,
}

impl Pools {
    pub fn of(mut readings: Vec<Reading>, rate: CountRate) -> Self {
        let mut tree = Self { pools: Vec::new(), rate };
        if !readings.is_empty() {
            tree.add(&mut readings);
        }
        tree
    }

    fn add(&mut self, readings: &mut [Reading]) {
        let seconds: f64 = readings.iter().map(|own| own.seconds).sum();
        let centre = readings.iter().map(|own| own.place * own.seconds).sum::<Point>() / seconds;
        let radius = readings.iter().map(|own| (own.place - centre).norm()).fold(0.0, f64::max);
        let (index, counts) = (self.pools.len(), readings.iter().map(|own| own.counts).sum());
        self.pools.push(Pool { centre, counts, seconds, radius, end: 0 });
        if readings.len() > 1 && radius > FINEST * self.rate.standoff {
            let (low, high) = bounds(readings.iter().map(|own| own.place));
            let (axis, middle) = ((high - low).imax(), readings.len() / 2);
            readings.select_nth_unstable_by(middle, |a, b| a.place[axis].total_cmp(&b.place[axis]));
            let (first, second) = readings.split_at_mut(middle);
            self.add(first);
            self.add(second);
        }
        self.pools[index].end = self.pools.len();
    }

    /// All readings, in pools whose radius is at most `share` of their range. `distance` gives how far
    /// a point is from the places that are to be weighed.
    pub fn seen_from(&self, distance: impl Fn(Point) -> f64, share: f64) -> Vec<Pool> {
        let (mut chosen, mut index) = (Vec::new(), 0);
        while let Some(&pool) = self.pools.get(index) {
            let is_small = || pool.radius <= share * self.rate.slant(distance(pool.centre));
            if pool.end == index + 1 || is_small() {
                chosen.push(pool);
                index = pool.end;
            } else {
                index += 1;
            }
        }
        chosen
    }
}
