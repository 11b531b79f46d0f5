//! The exposure that a sensor's long tail gives. The arctan tail falls only as 1/d², so it cannot be
//! cut off; but it is smooth, so a coarse grid of dwell times sums it well.

use super::sensor::Rate;
use crate::geometry::{Point, bounds, vertices};
use crate::route::Track;
use crate::world::{Motion, Site};

/// The grid has at most this many squares to a side, each at least one radius.
const MOST_SQUARES: f64 = 40.0;

pub struct FarField {
    low: Point,
    side: f64,
    size: [usize; 2],
    radius: f64,
    motion: Motion,
    /// The far rate at each offset in squares.
    rates: Vec<f64>,
    exposure: Vec<f64>,
}

impl FarField {
    pub fn new(site: &Site, rate: &Rate) -> Self {
        let (low, high) = bounds(
            vertices(&site.target.0).chain(vertices(std::slice::from_ref(&site.reach.outline))),
        );
        let side = ((high - low).max() / MOST_SQUARES).max(site.radius);
        let size = [0, 1].map(|axis| ((high - low)[axis] / side) as usize + 1);
        // A square's own rate is averaged over it, as it may be much wider than the near field.
        let spread = |index: usize| {
            let at = |n: u8| {
                Point::new(
                    (index % size[0]) as f64 + f64::from(n % 8) / 8.0,
                    (index / size[0]) as f64 + f64::from(n / 8) / 8.0,
                )
                .add_scalar(-0.4375)
            };
            (0..64).map(|n| rate.far((at(n) * side / site.radius).norm_squared())).sum::<f64>()
                / 64.0
        };
        let rates = (0..size[0] * size[1]).map(spread).collect();
        Self {
            low,
            side,
            size,
            radius: site.radius,
            motion: site.motion,
            rates,
            exposure: vec![0.0; size[0] * size[1]],
        }
    }

    fn square(&self, point: Point) -> usize {
        let [column, row] = [0, 1]
            .map(|axis| (((point - self.low)[axis] / self.side) as usize).min(self.size[axis] - 1));
        row * self.size[0] + column
    }

    pub fn add(&mut self, track: &Track) {
        let mut dwell = vec![0.0; self.exposure.len()];
        for (point, metres) in track.samples(self.side / 2.0, self.motion) {
            dwell[self.square(point)] += metres / self.radius;
        }
        let width = self.size[0];
        for (source, dwell) in dwell.into_iter().enumerate().filter(|&(_, dwell)| dwell > 0.0) {
            for (row, exposures) in self.exposure.chunks_mut(width).enumerate() {
                let rates = &self.rates[row.abs_diff(source / width) * width..];
                let column = source % width;
                exposures
                    .iter_mut()
                    .enumerate()
                    .for_each(|(at, sum)| *sum += dwell * rates[at.abs_diff(column)]);
            }
        }
    }

    pub fn at(&self, point: Point) -> f64 {
        self.exposure[self.square(point)]
    }
}
