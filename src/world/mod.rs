//! Free space, and how a vehicle can move through it.

mod exit;
mod grid;
mod mesh;
mod motion;
mod outline;
mod paths;
mod reach;
mod shapes;
mod site;
#[cfg(test)]
pub mod testing;
mod walls;

pub use grid::Grid;
pub use motion::Motion;
pub use site::Site;
pub use walls::Walls;

use crate::geometry::{Point, bounds, direction, left_of};
use crate::{PlanError, Polygon, Settings};
use geo::MultiPolygon;
use std::sync::Arc;

/// Where a vehicle may travel. Cheap to clone.
#[derive(Clone, Debug)]
pub struct World {
    frame: Frame,
    /// The map's box in the local frame.
    bounds: (Point, Point),
    source: Source,
}

#[derive(Clone, Debug)]
enum Source {
    /// Kept as cells, since the request's settings decide which of them are free.
    Grid(Arc<Grid>),
    Polygons(Arc<MultiPolygon>),
}

impl World {
    /// The free cells of an occupancy grid. Everything outside the grid is blocked.
    pub fn from_grid(grid: Grid) -> Self {
        let bounds = (Point::zeros(), grid.size());
        Self { frame: grid.frame(), bounds, source: Source::Grid(Arc::new(grid)) }
    }

    /// The union of `polygons`, less their holes.
    pub fn from_polygons(polygons: &[Polygon]) -> Result<Self, PlanError> {
        let corners = polygons.iter().flat_map(|polygon| &polygon.outline);
        let (low, high) = bounds(corners.map(|&corner| corner.into()));
        let frame = Frame::new(low, 0.0);
        let free = shapes::union_of(polygons, &frame, "the map's polygon")?;
        if free.0.is_empty() {
            return Err(PlanError::geometry("the map", "encloses no area; give a polygon"));
        }
        let source = Source::Polygons(Arc::new(free));
        Ok(Self { frame, bounds: (Point::zeros(), high - low), source })
    }

    /// Free space in the local frame, one polygon for each connected piece.
    fn free_space(&self, settings: &Settings) -> MultiPolygon {
        match &self.source {
            Source::Grid(grid) => grid.outline(|cell| match u8::try_from(cell) {
                Ok(occupancy) => occupancy < settings.occupied_threshold,
                Err(_) => settings.allow_unknown,
            }),
            Source::Polygons(free) => free.as_ref().clone(),
        }
    }

    pub(crate) fn cell_size(&self) -> Option<f64> {
        match &self.source {
            Source::Grid(grid) => Some(grid.resolution()),
            Source::Polygons(_) => None,
        }
    }
}

/// The local frame that planning happens in: near the map and aligned with its cells, so that
/// precision does not depend on where on Earth the map lies.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    origin: Point,
    x_axis: Point,
    pub yaw: f64,
}

impl Frame {
    pub fn new(origin: Point, yaw: f64) -> Self {
        Self { origin, x_axis: direction(yaw), yaw }
    }

    #[inline]
    pub fn localise(&self, outer: Point) -> Point {
        let offset = outer - self.origin;
        Point::new(self.x_axis.dot(&offset), self.x_axis.perp(&offset))
    }

    #[inline]
    pub fn globalise(&self, local: Point) -> Point {
        self.origin + self.globalise_direction(local)
    }

    #[inline]
    pub fn globalise_direction(&self, local: Point) -> Point {
        self.x_axis * local.x + left_of(self.x_axis) * local.y
    }
}
