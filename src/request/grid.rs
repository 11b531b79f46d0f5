//! Occupancy grids, laid out as in nav_msgs/OccupancyGrid.

use crate::geometry::{Frame, Point};
use crate::{PlanError, Pose};
use std::sync::Arc;

/// An occupancy grid. Cells run row by row from the origin, which is the lowest corner.
/// They hold 0 (free) to 100 (occupied), or a negative value for unknown.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    width: usize,
    resolution: f64,
    origin: Pose,
    cells: Arc<Vec<i8>>,
}

impl Grid {
    /// Checks that the parts fit together. `resolution` is the side of a cell in metres.
    pub fn new(
        width: usize,
        height: usize,
        resolution: f64,
        origin: Pose,
        cells: Vec<i8>,
    ) -> Result<Self, PlanError> {
        Self::sharing(width, height, resolution, origin, cells.into())
    }

    pub(crate) fn sharing(
        width: usize,
        height: usize,
        resolution: f64,
        origin: Pose,
        cells: Arc<Vec<i8>>,
    ) -> Result<Self, PlanError> {
        if cells.is_empty() || width.checked_mul(height) != Some(cells.len()) {
            return Err(PlanError::GridSize { width, height, cells: cells.len() });
        }
        if !(1e-6..=1e6).contains(&resolution) {
            return Err(PlanError::InvalidResolution(resolution));
        }
        origin.validate("the grid's origin")?;
        Ok(Self { width, resolution, origin, cells })
    }

    /// Cells in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Rows.
    pub fn height(&self) -> usize {
        self.cells.len() / self.width
    }

    /// The side of a cell in metres.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// The pose of the lowest corner in the map's frame.
    pub fn origin(&self) -> Pose {
        self.origin
    }

    /// The occupancy of each cell.
    pub fn cells(&self) -> &[i8] {
        &self.cells
    }

    /// A grid in the same place with `cells`, which are `factor` times as wide.
    pub(crate) fn coarsened(&self, factor: usize, cells: Vec<i8>) -> Self {
        let (width, resolution) = (self.width.div_ceil(factor), self.resolution * factor as f64);
        Self { width, resolution, origin: self.origin, cells: cells.into() }
    }

    /// The cell at a point in the grid's own frame.
    pub(crate) fn cell_at(&self, point: Point) -> Option<i8> {
        let (column, row) =
            ((point.x / self.resolution) as usize, (point.y / self.resolution) as usize);
        let index = row.checked_mul(self.width)?.checked_add(column)?;
        self.cells.get(index).copied().filter(|_| point.min() >= 0.0 && column < self.width)
    }

    pub(crate) fn size(&self) -> Point {
        Point::new(self.width as f64, self.height() as f64) * self.resolution
    }

    pub(crate) fn frame(&self) -> Frame {
        Frame::new(self.origin.position(), self.origin.yaw.unwrap_or(0.0))
    }
}
