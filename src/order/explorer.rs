//! Searches a roadmap outwards from one place. Its memory serves one search after another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A way from one place to another, and its length.
pub type Join = (usize, f64);

#[derive(Clone)]
pub struct Explorer {
    /// Infinite but for the places that the latest search has `reached`.
    distances: Vec<f64>,
    reached: Vec<usize>,
    is_settled: Vec<bool>,
    /// By the bits of a positive rank, which sort as the number does, with the place below them.
    queue: BinaryHeap<Reverse<u64>>,
}

impl Explorer {
    pub fn new(places: usize) -> Self {
        Self {
            distances: vec![f64::INFINITY; places],
            reached: Vec::new(),
            is_settled: vec![false; places],
            queue: BinaryHeap::new(),
        }
    }

    /// Places with their distance from `from`, in order of that distance plus `remaining`, as long
    /// as that is at most `limit`.
    pub fn outward(
        &mut self,
        joins: &[Vec<Join>],
        from: usize,
        limit: f64,
        remaining: impl Fn(usize) -> f64,
    ) -> impl Iterator<Item = Join> {
        for place in self.reached.drain(..) {
            self.distances[place] = f64::INFINITY;
            self.is_settled[place] = false;
        }
        self.queue.clear();
        self.reach(from, 0.0, 0.0);
        std::iter::from_fn(move || {
            let place = self.settle_nearest()?;
            let distance = self.distances[place];
            for &(next, step) in &joins[place] {
                if distance + step < self.distances[next] {
                    let rank = distance + step + remaining(next);
                    if rank <= limit {
                        self.reach(next, distance + step, rank);
                    }
                }
            }
            Some((place, distance))
        })
    }

    #[inline]
    fn reach(&mut self, place: usize, distance: f64, rank: f64) {
        self.reached.push(place);
        self.distances[place] = distance;
        self.queue.push(Reverse(u64::from((rank as f32).to_bits()) << 32 | place as u64));
    }

    #[inline]
    fn settle_nearest(&mut self) -> Option<usize> {
        loop {
            let Reverse(entry) = self.queue.pop()?;
            let place = entry as u32 as usize;
            if !std::mem::replace(&mut self.is_settled[place], true) {
                return Some(place);
            }
        }
    }
}
