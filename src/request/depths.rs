//! A window of a depth raster, placed in a map's frame.

use crate::geometry::{Point, Warp};

/// Cell `(column, row)` spans the square from there to `(column + 1, row + 1)`.
#[derive(Debug)]
pub struct Depths {
    pub width: usize,
    /// Metres below the file's datum, row by row. NaN where there is none.
    pub cells: Vec<f32>,
    pub to_metres: Warp,
    pub to_cells: Warp,
    /// A cell's shorter side in metres.
    pub cell_size: f64,
}

impl Depths {
    pub fn height(&self) -> usize {
        self.cells.len() / self.width
    }

    /// Of the cell that holds `place`.
    pub fn in_cell_at(&self, place: Point) -> Option<f64> {
        let at = self.to_cells.apply(place);
        let is_inside = at.min() >= 0.0 && at.x < self.width as f64 && at.y < self.height() as f64;
        let depth = is_inside.then(|| self.cells[at.y as usize * self.width + at.x as usize]);
        depth.filter(|depth| !depth.is_nan()).map(f64::from)
    }

    /// Bilinear between the centres of cells, each of which is taken to have at least `least`.
    #[inline]
    pub fn at_least(&self, least: f64, place: Point) -> f64 {
        let at = self.to_cells.apply(place).add_scalar(-0.5);
        let neighbours = |at: f64, count: usize| {
            let first = (at as usize).min(count - 1);
            (first, (first + 1).min(count - 1), (at - first as f64).clamp(0.0, 1.0))
        };
        let (left, right, rightwards) = neighbours(at.x, self.width);
        let (below, above, upwards) = neighbours(at.y, self.height());
        let along = |row: usize| {
            let [left, right] = [left, right].map(|column| self.cells[row * self.width + column]);
            let (left, right) = (f64::from(left).max(least), f64::from(right).max(least));
            left + (right - left) * rightwards
        };
        let low = along(below);
        low + (along(above) - low) * upwards
    }
}
