//! How well a source at one place explains the readings, whatever its strength.
//!
//! Strengths are multiples of the weakest source's. Beforehand, one in √a is stronger than a.

use super::count_rate::CountRate;
use super::pools::Pool;
use crate::geometry::Point;

const NEWTON_STEPS: usize = 4;
/// The strengths that are summed over lie within so many standard deviations of the likeliest, or
/// where there is no bell curve, within so many factors of e.
const DEVIATIONS: f64 = 4.0;
const FALL: f64 = 8.0;
const STRENGTHS: u8 = 10;

#[derive(Clone, Copy, Default)]
pub struct Evidence {
    /// Of the readings with such a source, against none.
    pub log_ratio: f64,
    /// The mean, given that it is there.
    pub log_strength: f64,
}

struct Likelihood {
    /// For each pool: its counts, and the weakest source's signal as a share of the background.
    terms: Vec<[f64; 2]>,
    /// The counts that the weakest source adds in all.
    expected: f64,
}

impl Evidence {
    pub fn at(place: Point, pools: &[Pool], rate: &CountRate) -> Self {
        let mut likelihood = Likelihood { terms: Vec::with_capacity(pools.len()), expected: 0.0 };
        for pool in pools {
            let added = rate.added((pool.centre - place).norm());
            likelihood.terms.push([pool.counts, added / rate.background]);
            likelihood.expected += added * pool.seconds;
        }
        if likelihood.expected < f64::EPSILON { Self::default() } else { likelihood.summed() }
    }
}

impl Likelihood {
    fn log_at(&self, strength: f64) -> f64 {
        let gains =
            self.terms.iter().map(|[counts, signal]| counts * (1.0 + strength * signal).ln());
        gains.sum::<f64>() - strength * self.expected
    }

    /// The log's slope but for `expected`, and how fast that falls.
    fn slope_at(&self, strength: f64) -> (f64, f64) {
        self.terms.iter().fold((0.0, 0.0), |(slope, bend), [counts, signal]| {
            let share = signal / (1.0 + strength * signal);
            (slope + counts * share, bend + counts * share * share)
        })
    }

    /// The strengths outside which the readings leave next to no chance.
    fn range(&self) -> [f64; 2] {
        let (mut strength, (mut slope, mut bend)) = (1.0, self.slope_at(1.0));
        if slope < self.expected {
            let within = (DEVIATIONS / bend.sqrt() + FALL / self.expected)
                .min(FALL / (self.expected - slope));
            return [1.0, 1.0 + within];
        }
        for _ in 0..NEWTON_STEPS {
            // On the slope's reciprocal, which is nearly a straight line.
            strength += (slope / self.expected - 1.0) * slope / bend;
            (slope, bend) = self.slope_at(strength);
        }
        let spread = DEVIATIONS / bend.sqrt();
        [(strength - spread).max(1.0), strength + spread + FALL / self.expected]
    }

    fn summed(&self) -> Evidence {
        let [low, high] = self.range().map(f64::ln);
        let step = ((high - low) / f64::from(STRENGTHS)).max(f64::EPSILON);
        let part = |index: u8| {
            let from = low + step * f64::from(index);
            let log_prior = -from / 2.0 + (-(-step / 2.0).exp_m1()).ln();
            let log_strength = from + step / 2.0;
            (log_prior + self.log_at(log_strength.exp()), log_strength)
        };
        let parts: Vec<_> = (0..STRENGTHS).map(part).collect();
        let log_ratio = log_sum(parts.iter().map(|part| part.0));
        let log_strength = parts.iter().map(|(own, at)| (own - log_ratio).exp() * at).sum();
        Evidence { log_ratio, log_strength }
    }
}

/// The log of the sum of the numbers that have these `logs`.
pub fn log_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let most = logs.clone().fold(f64::MIN, f64::max);
    most + logs.map(|log| (log - most).exp()).sum::<f64>().ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ten_strengths_give_what_a_million_do() {
        for (counts, expected) in [(0.0, 0.01), (20.0, 5.0), (31.0, 5.0), (90.0, 5.0), (9e3, 5.0)] {
            let likelihood = Likelihood {
                terms: vec![[counts, expected / 25.0], [counts / 2.0, expected / 100.0]],
                expected,
            };
            let evenly_likely = (0..1_000_000).map(|n| ((f64::from(n) + 0.5) / 1e6).powi(-2));
            let exact = log_sum(evenly_likely.map(|own| likelihood.log_at(own))) - 1e6_f64.ln();
            let error = likelihood.summed().log_ratio - exact;
            assert!(error.abs() < 0.1, "{counts}: {error}");
        }
    }
}
