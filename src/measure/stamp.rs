//! Where a patch lies on a whole band of a coverage grid's rows at once. It is `Stadium` without
//! branches and in single precision, which fits all those rows into one vector. Lengths are in samples.

use super::tiles::ROWS;
use crate::geometry::Point;

/// Farther than any sample, and near enough to round by adding `ROUNDER`.
const FAR: f32 = 4e6;
/// Adding 1.5 x 2^23 leaves the rounded number in the low bits; a cast would not be vectorised.
const ROUNDER: f32 = 12_582_912.0;

pub struct Stamp {
    low: [f32; 2],
    high: [f32; 2],
    /// From the axis to its left flank.
    offset: [f32; 2],
    slope: f32,
    radius: f32,
}

impl Stamp {
    /// Everything within `radius` of the axis from `low` up to `high`.
    #[inline(always)]
    pub fn new(low: Point, high: Point, radius: f64) -> Self {
        let [low, high] = [low, high].map(|end| [end.x as f32, end.y as f32]);
        let (run, rise, radius) = (high[0] - low[0], high[1] - low[1], radius as f32);
        let stretch = radius / (run * run + rise * rise).max(1e-20).sqrt();
        Self { low, high, offset: [-rise * stretch, run * stretch], slope: run / rise, radius }
    }

    /// The first sample within it and the first beyond, on each of the rows from `bottom` up.
    /// Has no branches, so that the loop becomes vector instructions.
    #[inline(always)]
    pub fn spans(&self, bottom: f32, row_height: f32) -> ([i32; ROWS], [i32; ROWS]) {
        let round = |x: f32| {
            let x = if x > -FAR { x } else { -FAR };
            let x = if x < FAR { x } else { FAR };
            (x + ROUNDER).to_bits() as i32 - ROUNDER.to_bits() as i32
        };
        let (mut starts, mut ends) = ([0; ROWS], [0; ROWS]);
        for row in 0..ROWS {
            let y = bottom + row as f32 * row_height;
            let is_crossed = (y >= self.low[1] - self.radius) & (y < self.high[1] + self.radius);
            let (left, right) = (self.flank(y, -1.0), self.flank(y, 1.0));
            starts[row] = round(if is_crossed { left } else { FAR });
            ends[row] = round(if is_crossed { right } else { -FAR });
        }
        (starts, ends)
    }

    #[inline(always)]
    fn flank(&self, y: f32, sign: f32) -> f32 {
        let ([low_x, low_y], [high_x, high_y]) = (self.low, self.high);
        let beside = y + sign * self.offset[1];
        let (below, above) = (beside <= low_y, beside >= high_y);
        let (end_x, rise) = if below { (low_x, y - low_y) } else { (high_x, y - high_y) };
        let squared = self.radius * self.radius - rise * rise;
        let on_cap = end_x + sign * (if squared > 0.0 { squared } else { 0.0 }).sqrt();
        let on_side = low_x - sign * self.offset[0] + (beside - low_y) * self.slope;
        if below | above { on_cap } else { on_side }
    }
}
