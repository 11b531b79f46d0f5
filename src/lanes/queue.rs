//! The queue of lanes on offer. An offer's value only falls as others are taken, so it is appraised
//! again only when it comes up.

use std::collections::BinaryHeap;

/// An offer that has kept this share of its rank is taken without going back into the queue.
const RANK_KEPT: f64 = 0.98;

/// Offers by their numbers. They are sorted by the bits of a positive rank, which sort as it does.
#[derive(Default)]
pub struct OfferQueue(BinaryHeap<(u64, usize)>);

impl OfferQueue {
    pub fn push(&mut self, offer: usize, rank: f64) {
        self.0.push((rank.to_bits(), offer));
    }

    /// The first in the queue, and the rank that it had.
    pub fn pop(&mut self) -> Option<(usize, f64)> {
        self.0.pop().map(|(rank, offer)| (offer, f64::from_bits(rank)))
    }

    /// Whether an `offer` that was `queued` at one rank is still the best at `rank`. If not, it is
    /// queued again.
    pub fn confirms(&mut self, offer: usize, queued: f64, rank: f64) -> bool {
        let has_fallen = rank < RANK_KEPT * queued;
        if has_fallen {
            self.push(offer, rank);
        }
        !has_fallen
    }
}
