//! Where a chart's pixels are.

use super::ChartOptions;
use crate::formats::{Crs, FileError, extension, text};
use crate::geometry::Point;
use crate::{Georeference, PlanError};
use nalgebra::Matrix2;
use std::path::{Path, PathBuf};

/// Pixel positions are measured from the image's bottom left corner, with y up.
pub struct Placement {
    steps: Matrix2<f64>,
    inverse: Matrix2<f64>,
    corner: Point,
    /// Set if `steps` and `corner` are in degrees.
    pub earth: Option<Georeference>,
}

impl Placement {
    pub fn find(
        path: &Path,
        size: Point,
        options: &ChartOptions,
        crs: Option<Crs>,
        origin: Option<Georeference>,
    ) -> Result<Self, FileError> {
        let fault = |problem: &str| FileError::new(path, problem);
        let (steps, corner, in_degrees) = match (
            options.resolution,
            options.corners,
            world_file(path),
        ) {
            (Some(metres), _, _) if !(1e-6..=1e6).contains(&metres) => {
                return Err(FileError::new(path, PlanError::InvalidResolution(metres)));
            }
            (Some(metres), _, _) => (Matrix2::identity() * metres, Point::zeros(), false),
            (None, Some([west, north, east, south]), _) if north > south => {
                let step =
                    Point::new((east - west).rem_euclid(360.0), north - south).component_div(&size);
                (Matrix2::from_diagonal(&step), Point::new(west, south), true)
            }
            (None, Some(_), _) => {
                return Err(fault(
                    "give --corners as the top left longitude and latitude, then the bottom right",
                ));
            }
            (None, None, Some(file)) => {
                let (steps, corner) = read_world_file(&file, size.y)?;
                let looks_like_degrees = corner.amax() <= 360.0 && steps.amax() < 0.005;
                (
                    steps,
                    corner,
                    crs.map_or(looks_like_degrees, |crs| crs == Crs::Wgs84 || looks_like_degrees),
                )
            }
            (None, None, None) => {
                return Err(fault(
                    "has no scale; give --resolution in metres a pixel, --corners, or a world file beside it",
                ));
            }
        };
        let inverse = steps.try_inverse().ok_or_else(|| {
            fault("is placed with pixels of no size; check its corners or world file")
        })?;
        let ends = [corner, corner + steps * size].map(<[f64; 2]>::from);
        let place = || {
            let earth = origin.map_or_else(|| Georeference::among(ends.into_iter()), Ok)?;
            ends.into_iter()
                .try_for_each(|end| earth.locate("the chart", end).map(drop))
                .map(|()| earth)
        };
        let earth =
            in_degrees.then(place).transpose().map_err(|error| FileError::new(path, error))?;
        Ok(Self { steps, inverse, corner, earth })
    }

    pub fn to_metres(&self, pixel: Point) -> Point {
        let place = self.corner + self.steps * pixel;
        self.earth.map_or(place, |earth| earth.to_metres(place.into()).into())
    }

    pub fn to_pixel(&self, metres: Point) -> Point {
        let mut offset =
            self.earth.map_or(metres, |earth| earth.to_degrees(metres.into()).into()) - self.corner;
        if self.earth.is_some() {
            offset.x -= 360.0 * (offset.x / 360.0).round();
        }
        self.inverse * offset
    }

    /// A pixel's shorter side in metres.
    pub fn pixel_size(&self) -> f64 {
        let side = |step: Point| (self.to_metres(step) - self.to_metres(Point::zeros())).norm();
        side(Point::x()).min(side(Point::y()))
    }
}

/// `chart.pgw`, `chart.pngw` or `chart.wld`, in either case.
fn world_file(image: &Path) -> Option<PathBuf> {
    let own = extension(image);
    let short = format!("{}{}w", own.chars().next()?, own.chars().last()?);
    let endings = [short, own + "w", "wld".into()]
        .into_iter()
        .flat_map(|ending| [ending.to_uppercase(), ending]);
    endings.map(|ending| image.with_extension(ending)).find(|path| path.is_file())
}

/// The file gives the steps for a column and for a row down, then the top left pixel's centre.
fn read_world_file(path: &Path, height: f64) -> Result<(Matrix2<f64>, Point), FileError> {
    let number =
        |word: &str| word.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
    let numbers: Option<Vec<f64>> = text::read(path)?.split_whitespace().map(number).collect();
    let Some(&[column_x, column_y, row_x, row_y, x, y]) = numbers.as_deref() else {
        return Err(FileError::new(path, "is not a world file; give six numbers, one to a line"));
    };
    let steps = Matrix2::new(column_x, -row_x, column_y, -row_y);
    Ok((steps, Point::new(x, y) - steps * Point::new(0.5, height - 0.5)))
}
