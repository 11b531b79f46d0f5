//! Charts: pictures in which the water has a colour of its own.

mod colour;
#[cfg(feature = "gis")]
pub mod geotiff;
mod picture;
mod placement;
mod saving;
mod simplify;

pub use colour::Water;
#[cfg(feature = "gis")]
pub use picture::read_world_file;
pub use picture::{Steps, definition_beside, world_file};

use super::crs::{Crs, MapFrame};
use super::{FileError, Loaded, MapOptions, Remarks, extension};
use crate::geometry::Point;
use crate::world::{Backdrop, outline};
use crate::{Georeference, Grid, Polygon, Pose, World};
use geo::{Area, Intersects};
use image::metadata::Orientation;
use image::{DynamicImage, RgbaImage};
use picture::Picture;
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
    matches!(extension(path).as_str(), "png" | "jpg" | "jpeg" | "tif" | "tiff")
}

/// One body of water: the one at the start, or else the largest.
pub struct Chart {
    image: RgbaImage,
    placement: Placement,
    pub earth: Option<Georeference>,
    /// The exact outline of its pixels.
    water: geo::Polygon,
    datum_error: f64,
}

impl Chart {
    pub fn read(path: &Path, options: &MapOptions) -> Result<Loaded<Self>, FileError> {
        let advice = "is an image; give --water for a chart, or the .yaml file of a map_server map";
        let water = options.chart.water.ok_or_else(|| FileError::new(path, advice))?;
        let mut remarks = Remarks::default();
        let content = Self::of(Picture::read(path)?, water, options, &mut remarks)
            .map_err(|problem| FileError::new(path, problem))?;
        Ok(Loaded { content, warnings: remarks.into_warnings(path) })
    }

    fn of(
        picture: Picture,
        water: Water,
        options: &MapOptions,
        remarks: &mut Remarks,
    ) -> Result<Self, String> {
        let Picture { pixels, orientation, steps, claim } = picture;
        let mut image = DynamicImage::from(pixels);
        // The user measures the picture as a viewer shows it, and a GIS as it is stored.
        if options.chart.resolution.is_some() || options.chart.corners.is_some() {
            image.apply_orientation(orientation);
        } else if orientation != Orientation::NoTransforms {
            remarks.add("a viewer shows it turned, but it is placed as it is stored, as a GIS does; check the picture of the plan");
        }
        let image = image.into_rgba8();
        let size = Point::new(image.width().into(), image.height().into());
        let placement =
            Placement::find(size, steps.map(|steps| (steps, &claim)), options, remarks)?;

        let earth = placement.projector.earth().or(options.origin);
        let frame = MapFrame {
            earth,
            own: placement.projector.crs.clone(),
            flag: options.crs.clone(),
            corners: placement.corners,
        };
        let start = options.start.map(|start| frame.position(start)).transpose();
        let start = start
            .map_err(|problem| format!("the start {problem}"))?
            .map(|start| placement.to_pixel(start.into()));
        let water = body_of_water(&image, placement.pixel_size, water, start, remarks)?;
        Ok(Self { image, placement, earth, water, datum_error: remarks.datum_error })
    }

    /// What the chart's own numbers are in.
    pub fn system(&self) -> Crs {
        self.placement.projector.crs.clone()
    }

    /// The simplified water, in metres.
    fn polygons(&self) -> Result<Vec<Polygon>, String> {
        simplify::shore_of(&self.water)
            .iter()
            .map(|piece| self.placement.to_metres(piece))
            .collect()
    }

    pub fn into_world(self) -> Result<World, String> {
        let world = World::from_placed_polygons(&self.polygons()?, self.earth)
            .map_err(|error| error.to_string())?;
        let Placement { corners, pixel_size, .. } = self.placement;
        Ok(world.misplaced_by(self.datum_error).drawn_on(Backdrop {
            corners,
            pixel_size,
            image: self.image,
        }))
    }
}

/// In pixels from the bottom left corner, as `start` is.
fn body_of_water(
    image: &RgbaImage,
    pixel_size: f64,
    water: Water,
    start: Option<Point>,
    remarks: &mut Remarks,
) -> Result<geo::Polygon, String> {
    let (width, height) = (image.width() as usize, image.height() as usize);
    let on_chart = start.filter(|at| at.min() >= 0.0 && at.y < height as f64);
    let under_start = on_chart
        .and_then(|at| image.get_pixel_checked(at.x as u32, (height - 1 - at.y as usize) as u32));
    let ranges = match (water, under_start) {
        (Water::Between(ranges), _) => ranges,
        (Water::UnderStart(tolerance), Some(pixel)) => {
            Water::around([pixel[0], pixel[1], pixel[2]], tolerance)
        }
        (Water::UnderStart(_), None) => {
            return Err("--water auto needs a --start that lies on the chart".into());
        }
    };
    let (is_water, marks) = colour::classify(image, ranges, pixel_size);
    if marks > 0 {
        remarks.add(format!(
            "{marks} pixels in a deeper shade of the water were taken for marks, not obstacles"
        ));
    }
    let cells = is_water
        .chunks(width.max(1))
        .rev()
        .flatten()
        .map(|&is_water| i8::from(!is_water))
        .collect();
    let pixels =
        Grid::new(width, height, 1.0, Pose::default(), cells).map_err(|error| error.to_string())?;
    let rank = |body: &geo::Polygon| {
        let holds_start = start.is_some_and(|at| body.intersects(&geo::Point::new(at.x, at.y)));
        (holds_start, body.unsigned_area() as u64)
    };
    let body = outline::trace(&pixels, |cell| cell == 0).into_iter().max_by_key(rank);
    Ok(body.ok_or(
        "has no pixel of that colour; widen the tolerance, or use --water auto with --start",
    )?)
}
