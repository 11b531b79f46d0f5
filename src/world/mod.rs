//! Free space, and how a vehicle can move through it.

mod earth;
mod exit;
mod grid;
mod ground;
mod history;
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

pub use earth::{Georeference, Place, halfway};
pub use grid::Grid;
pub use ground::Ground;
pub use history::History;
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
    /// Where the map's polygons crossed themselves.
    repairs: Vec<Place>,
    backdrop: Option<Arc<Backdrop>>,
}

/// The chart that a world was traced from.
#[derive(Debug)]
pub struct Backdrop {
    pub image: image::RgbaImage,
    /// In the map's frame: top left, top right, bottom left and bottom right.
    pub corners: [Point; 4],
    pub pixel_size: f64,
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
        Self {
            frame: grid.frame(),
            bounds,
            source: Source::Grid(Arc::new(grid)),
            repairs: Vec::new(),
            backdrop: None,
        }
    }

    /// The union of `polygons`, less their holes.
    pub fn from_polygons(polygons: &[Polygon]) -> Result<Self, PlanError> {
        Self::from_placed_polygons(polygons, None)
    }

    /// The same world, with its map frame placed on the Earth.
    pub fn with_georeference(mut self, georeference: Georeference) -> Self {
        self.frame.earth = Some(georeference);
        self
    }

    /// Where on the Earth the map's frame is, if that is known.
    pub fn georeference(&self) -> Option<Georeference> {
        self.frame.earth
    }

    pub(crate) fn drawn_on(self, backdrop: Backdrop) -> Self {
        Self { backdrop: Some(Arc::new(backdrop)), ..self }
    }

    pub(crate) fn from_placed_polygons(
        polygons: &[Polygon],
        earth: Option<Georeference>,
    ) -> Result<Self, PlanError> {
        let corners = polygons.iter().flat_map(|polygon| &polygon.outline);
        let (low, high) = bounds(corners.map(|&corner| corner.into()));
        let (frame, mut repairs) = (Frame { earth, ..Frame::new(low, 0.0) }, Vec::new());
        let free = shapes::union_of(polygons, &frame, "the map's polygon", &mut repairs)?;
        if free.0.is_empty() {
            return Err(PlanError::geometry("the map", "encloses no area; give a polygon"));
        }
        let source = Source::Polygons(Arc::new(free));
        Ok(Self { frame, bounds: (Point::zeros(), high - low), source, repairs, backdrop: None })
    }

    /// The first place where `route`, in the map's frame, is blocked or too near something that is.
    /// Its first and last `grace` metres, which leave the margin, need only touch nothing.
    #[cfg(any(feature = "ros", test))]
    pub(crate) fn obstruction(
        &self,
        request: &crate::Request,
        route: &[Point],
        grace: [f64; 2],
    ) -> Result<Option<Place>, PlanError> {
        use geo::Intersects;
        let free = ground::free_space(self, request, &mut Vec::new())?;
        let walls = Walls::new(crate::geometry::edges(&free.0));
        let route = crate::route::Track::from(
            route.iter().map(|&point| self.frame.localise(point)).collect::<Vec<_>>(),
        );
        if !free.intersects(&geo::Point::new(route.points[0].x, route.points[0].y)) {
            return Ok(Some(self.frame.place(route.points[0])));
        }
        let (still, length) =
            (Motion::new(&Settings::default(), 0.0)?, crate::geometry::length(&route.points));
        let strict = (grace[0] < length - grace[1])
            .then(|| route.between(grace[0], length - grace[1], &still));
        let limit = request.settings.clearance * (1.0 - 1e-6);
        let steps = strict.iter().flat_map(|strict| strict.steps()).map(|step| (step.0, limit));
        let mut steps = steps.chain(route.steps().map(|step| (step.0, 0.0)));
        Ok(steps
            .find_map(|(step, limit)| walls.closest_approach(step, limit))
            .map(|found| self.frame.place(found.1)))
    }

    /// The grid that the world was made from, if it was.
    #[cfg(feature = "ros")]
    pub(crate) fn grid(&self) -> Option<&Grid> {
        if let Source::Grid(grid) = &self.source { Some(grid) } else { None }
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
            Source::Polygons(_) => self.backdrop.as_ref().map(|chart| chart.pixel_size),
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
    pub earth: Option<Georeference>,
}

impl Frame {
    pub fn new(origin: Point, yaw: f64) -> Self {
        Self { origin, x_axis: direction(yaw), yaw, earth: None }
    }

    /// A local point, as a message gives it.
    pub fn place(&self, local: Point) -> Place {
        let metres = self.globalise(local).into();
        Place { metres, degrees: self.earth.map(|earth| earth.to_degrees(metres)) }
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
