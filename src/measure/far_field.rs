//! The exposure that a sensor's long tail gives. The arctan tail falls only as 1/d², so it cannot be
//! cut off; but it is smooth, so a coarse grid of dwell times sums it well.

use crate::geometry::{Point, bounds, vertices};
use crate::route::Track;
use crate::sensor::Rate;
use crate::vehicle::Motion;
use crate::world::Site;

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
            vertices(&site.target.0).chain(vertices(std::slice::from_ref(&site.reachable.outline))),
        );
        let side = ((high - low).max() / MOST_SQUARES).max(site.scale);
        let size = [0, 1].map(|axis| ((high - low)[axis] / side) as usize + 1);
        let spread = |index: usize| {
            let offset = Point::new((index % size[0]) as f64, (index / size[0]) as f64);
            mean_over_square(offset, |at| rate.far((at * side / site.scale).norm_squared()))
        };
        let rates = (0..size[0] * size[1]).map(spread).collect();
        Self {
            low,
            side,
            size,
            radius: site.scale,
            motion: site.motion.clone(),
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
        for sample in track.samples(self.side / 2.0, &self.motion) {
            dwell[self.square(sample.place)] += sample.metres / self.radius;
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

/// The mean of `value` over the unit square round `centre`. A square may be much wider than the near
/// field, so the rate at its centre would not do.
fn mean_over_square(centre: Point, value: impl Fn(Point) -> f64) -> f64 {
    const SIDE: u8 = 8;
    let pitch = 1.0 / f64::from(SIDE);
    let at = |n: u8| {
        let step = Point::new(f64::from(n % SIDE), f64::from(n / SIDE)) * pitch;
        (centre + step).add_scalar(pitch / 2.0 - 0.5)
    };
    (0..SIDE * SIDE).map(|n| value(at(n))).sum::<f64>() / f64::from(SIDE * SIDE)
}
