//! Charts: pictures in which the water has a colour of its own.

mod colour;
mod placement;
mod simplify;

pub use colour::Water;

use super::{FileError, Loaded, MapOptions, extension, images};
use crate::geometry::{Point, bounds};
use crate::world::{Backdrop, outline};
use crate::{Georeference, Grid, PlanError, Polygon, Pose, World};
use geo::{Area, Intersects};
use image::RgbaImage;
use placement::Placement;
use std::path::Path;

#[derive(Clone, Debug, Default)]
pub struct ChartOptions {
    pub water: Option<Water>,
    pub resolution: Option<f64>,
    /// The top left longitude and latitude, then the bottom right.
    pub corners: Option<[f64; 4]>,
}

pub fn is_chart(path: &Path) -> bool {
    matches!(extension(path).as_str(), "png" | "jpg" | "jpeg")
}

/// One body of water: the one at the start, or else the largest.
pub struct Chart {
    image: RgbaImage,
    placement: Placement,
    pub earth: Option<Georeference>,
    /// The exact outline of its pixels.
    water: geo::Polygon,
}

impl Chart {
    pub fn read(path: &Path, options: &MapOptions) -> Result<Loaded<Self>, FileError> {
        let fault = |problem: &str| FileError::new(path, problem);
        let advice = "is an image; give --water for a chart, or the .yaml file of a map_server map";
        let water = options.chart.water.ok_or_else(|| fault(advice))?;
        let image = images::open(path).map_err(|problem| fault(&problem))?.into_rgba8();
        let (width, height) = (image.width() as usize, image.height() as usize);
        let placement = Placement::find(
            path,
            Point::new(width as f64, height as f64),
            &options.chart,
            options.crs,
            options.origin,
        )?;

        let start = options.start.map(|start| {
            options.position(
                "the start",
                start,
                placement.earth.is_some(),
                placement.earth.or(options.origin),
            )
        });
        let start = start
            .transpose()
            .map_err(|error| FileError::new(path, error))?
            .map(|start| placement.to_pixel(start.into()));
        let under_start =
            start.filter(|at| at.min() >= 0.0 && at.y < height as f64).and_then(|at| {
                image.get_pixel_checked(at.x as u32, (height - 1 - at.y as usize) as u32)
            });
        let ranges = match (water, under_start) {
            (Water::Between(ranges), _) => ranges,
            (Water::UnderStart(tolerance), Some(pixel)) => {
                Water::around([pixel[0], pixel[1], pixel[2]], tolerance)
            }
            (Water::UnderStart(_), None) => {
                return Err(fault("--water auto needs a --start that lies on the chart"));
            }
        };

        let (is_water, marks) = colour::classify(&image, ranges);
        let cells = is_water
            .chunks(width.max(1))
            .rev()
            .flatten()
            .map(|&is_water| i8::from(!is_water))
            .collect();
        let pixels = Grid::new(width, height, 1.0, Pose::default(), cells)
            .map_err(|error| FileError::new(path, error))?;
        let rank = |body: &geo::Polygon| {
            let holds_start = start.is_some_and(|at| body.intersects(&geo::Point::new(at.x, at.y)));
            (holds_start, body.unsigned_area() as u64)
        };
        let Some(water) = outline::trace(&pixels, |cell| cell == 0).into_iter().max_by_key(rank)
        else {
            return Err(fault(
                "has no pixel of that colour; widen the tolerance, or use --water auto with --start",
            ));
        };
        let warning = format!(
            "{}: {marks} pixels in a deeper shade of the water were taken for marks, not obstacles",
            path.display()
        );
        let chart = Self { image, earth: placement.earth.or(options.origin), placement, water };
        Ok(Loaded {
            content: chart,
            warnings: (marks > 0).then_some(warning).into_iter().collect(),
        })
    }

    pub fn is_in_degrees(&self) -> bool {
        self.placement.earth.is_some()
    }

    /// The simplified water, in metres.
    pub fn polygons(&self) -> Vec<Polygon> {
        let shore = simplify::shore_of(&self.water);
        shore
            .iter()
            .map(|piece| Polygon::placed(piece, |pixel| self.placement.to_metres(pixel)))
            .collect()
    }

    /// The image's corners in metres: top left, top right, bottom left and bottom right.
    fn corners(&self) -> [Point; 4] {
        let (width, height) = (self.image.width().into(), self.image.height().into());
        [[0.0, height], [width, height], [0.0, 0.0], [width, 0.0]]
            .map(|pixel| self.placement.to_metres(pixel.into()))
    }

    pub fn into_world(self) -> Result<World, PlanError> {
        let world = World::from_placed_polygons(&self.polygons(), self.earth)?;
        Ok(world.drawn_on(Backdrop {
            corners: self.corners(),
            pixel_size: self.placement.pixel_size(),
            image: self.image,
        }))
    }

    /// The water as a grid of about the chart's resolution. A cell is free only if it is all water.
    pub fn grid(&self) -> Result<Grid, PlanError> {
        let pixels = crate::geometry::Scan {
            frame: crate::geometry::Frame::new(Point::new(0.0, 0.5), 0.0),
            pitch: 1.0,
            rows: self.image.height() as usize,
        };
        let water = pixels.inside(crate::geometry::edges(std::slice::from_ref(&self.water)));
        let (cell, (low, high)) = (self.placement.pixel_size(), bounds(self.corners()));
        let [width, height] = [0, 1].map(|axis| ((high - low)[axis] / cell - 1e-6).ceil() as usize);
        images::check_size(width as u64, height as u64).map_err(PlanError::TooLarge)?;
        let line = |row: usize| -> Vec<_> {
            (0..=width)
                .map(|column| {
                    self.placement.to_pixel(low + Point::new(column as f64, row as f64) * cell)
                })
                .collect()
        };
        let (mut cells, mut below) = (Vec::with_capacity(width * height), line(0));
        for above in (1..=height).map(line) {
            cells.extend(below.windows(2).zip(above.windows(2)).map(|(lower, upper)| {
                let (from, to) = bounds(lower.iter().chain(upper).copied());
                let (from, to) = (from.add_scalar(1e-6), to.add_scalar(-1e-6));
                let is_water =
                    |row| water.row(row).iter().any(|span| span[0] <= from.x && to.x <= span[1]);
                let is_free = from.y >= 0.0
                    && to.y < pixels.rows as f64
                    && (from.y as usize..=to.y as usize).all(is_water);
                if is_free { 0 } else { 100 }
            }));
            below = above;
        }
        Grid::new(width, height, cell, Pose::new(low.x, low.y), cells)
    }
}
