//! Sea floors as Esri ASCII grids, with their depths worked out plainly.

use super::rectangle;
use coverage_planner::Polygon;

#[derive(Clone)]
pub struct Floor {
    pub columns: usize,
    pub rows: usize,
    pub cell: f64,
    /// From the south-west corner, row by row. NaN is no data.
    pub depths: Vec<f64>,
}

impl Floor {
    /// `depth` is asked at the centre of each cell, and rounded to a centimetre.
    pub fn new([columns, rows]: [usize; 2], cell: f64, depth: impl Fn([f64; 2]) -> f64) -> Self {
        let centre = |index: usize| [index % columns, index / columns].map(|n| n as f64 + 0.5);
        let at = |index| (100.0 * depth(centre(index).map(|cells| cells * cell))).round() / 100.0;
        Self { columns, rows, cell, depths: (0..columns * rows).map(at).collect() }
    }

    /// 1000 x 800 m. It falls from 6 m in the west to 46 m in the east, and has a dry shoal of 100 m
    /// square at (500, 400).
    pub fn slope_with_a_shoal() -> Self {
        let is_dry = |[x, y]: [f64; 2]| (x - 500.0).abs() < 50.0 && (y - 400.0).abs() < 50.0;
        Self::new([100, 80], 10.0, |at| if is_dry(at) { -1.0 } else { 6.0 + at[0] / 25.0 })
    }

    /// With its south-west corner at `origin`, and every depth times `sign`.
    pub fn ascii(&self, origin: [f64; 2], sign: f64) -> String {
        let Self { columns, rows, cell, .. } = self;
        let [x, y] = origin;
        let number = |depth: &f64| if depth.is_nan() { -9999.0 } else { sign * depth }.to_string();
        let line = |row: &[f64]| row.iter().map(number).collect::<Vec<_>>().join(" ") + "\n";
        let body: String = self.depths.chunks(*columns).rev().map(line).collect();
        format!(
            "ncols {columns}\nnrows {rows}\nxllcorner {x}\nyllcorner {y}\ncellsize {cell}\n\
             NODATA_value -9999\n{body}"
        )
    }

    /// Bilinear between the centres of cells, none of which has under `least`.
    pub fn depth_at(&self, place: [f64; 2], least: f64) -> f64 {
        let last = [self.columns - 1, self.rows - 1];
        let [x, y] =
            [0, 1].map(|axis| (place[axis] / self.cell - 0.5).clamp(0.0, last[axis] as f64));
        let mut sum = 0.0;
        for row in y.floor() as usize..=y.ceil() as usize {
            for column in x.floor() as usize..=x.ceil() as usize {
                let weight = (1.0 - (x - column as f64).abs()) * (1.0 - (y - row as f64).abs());
                sum += weight * self.depths[row * self.columns + column].max(least);
            }
        }
        sum
    }

    /// The whole grid, with a hole for each cell that has under `least`, or no depth.
    pub fn water(&self, least: f64) -> Polygon {
        let [width, height] = [self.columns, self.rows].map(|cells| cells as f64 * self.cell);
        let mut water = rectangle(0.0, 0.0, width, height);
        for (index, depth) in self.depths.iter().enumerate() {
            if depth.is_nan() || *depth < least {
                let [x, y] =
                    [index % self.columns, index / self.columns].map(|n| n as f64 * self.cell);
                water.holes.push(rectangle(x, y, x + self.cell, y + self.cell).outline);
            }
        }
        water
    }
}
