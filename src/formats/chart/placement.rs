//! Where a chart's pixels are.

use super::picture::Steps;
use crate::formats::crs::{Claim, Crs, Evidence, Projector, system_of_map};
use crate::formats::{MapOptions, Remarks};
use crate::geometry::Point;
use crate::world::earth::beside;
use crate::{PlanError, Polygon};
use nalgebra::Matrix2;

/// A world file with smaller steps than this, within the range of degrees, is in degrees.
const LARGEST_STEP_IN_DEGREES: f64 = 0.005;
/// In pixels: how closely a long, straight shore is followed where projecting bends it.
const TOLERANCE: f64 = 0.05;

/// Pixel positions are measured from the image's bottom left corner, with y up.
pub struct Placement {
    steps: Matrix2<f64>,
    inverse: Matrix2<f64>,
    corner: Point,
    pub projector: Projector,
    /// In metres: top left, top right, bottom left and bottom right.
    pub corners: [Point; 4],
    /// A pixel's shorter side in metres.
    pub pixel_size: f64,
}

impl Placement {
    /// `own` is what the chart's files say. The user's scale or corners come first.
    pub fn find(
        size: Point,
        own: Option<(Steps, &Claim)>,
        options: &MapOptions,
        remarks: &mut Remarks,
    ) -> Result<Self, String> {
        let (steps, corner, claim) = match (options.chart.resolution, options.chart.corners, own) {
            (Some(metres), ..) if !(1e-6..=1e6).contains(&metres) => {
                return Err(PlanError::InvalidResolution(metres).to_string());
            }
            (Some(metres), ..) => {
                (Matrix2::identity() * metres, Point::zeros(), Claim::Named(Crs::Local))
            }
            (None, Some([west, north, east, south]), _) if north > south => {
                let step =
                    Point::new((east - west).rem_euclid(360.0), north - south).component_div(&size);
                (Matrix2::from_diagonal(&step), Point::new(west, south), Claim::Degrees)
            }
            (None, Some(_), _) => {
                return Err(
                    "give --corners as the top left longitude and latitude, then the bottom right"
                        .into(),
                );
            }
            (None, None, Some((Steps { matrix, top_left }, claim))) => {
                let is_in_degrees =
                    top_left.amax() <= 360.0 && matrix.amax() < LARGEST_STEP_IN_DEGREES;
                let claim = if matches!(claim, Claim::Unnamed(_)) && is_in_degrees {
                    Claim::Degrees
                } else {
                    claim.clone()
                };
                (
                    matrix * Matrix2::new(1.0, 0.0, 0.0, -1.0),
                    top_left + matrix * Point::new(0.0, size.y),
                    claim,
                )
            }
            (None, None, None) => {
                return Err("has no scale; give --resolution in metres a pixel, --corners, or a world file beside it".into());
            }
        };
        let inverse = steps
            .try_inverse()
            .ok_or("is placed with pixels of no size; check its corners or world file")?;
        let drawn = [[0.0, size.y], [size.x, size.y], [0.0, 0.0], [size.x, 0.0]]
            .map(|pixel| (corner + steps * Point::from(pixel)).into());
        let evidence = Evidence::of([&drawn[..]].into_iter());
        let crs =
            system_of_map(&claim, &evidence, options.crs.as_ref(), options.sensor_radius, remarks)?;
        let projector = match options.origin {
            Some(_) => Projector::onto(options.origin, crs, drawn[0])?,
            None => Projector::centred_on(&drawn[1..3], crs)?,
        };
        projector.note_doubt(remarks);
        let metres = |drawn: Point| {
            let metres = projector.point(drawn.into())?;
            projector.check_near(metres).map(|()| Point::from(metres))
        };
        let [top_left, top_right, bottom_left, bottom_right] = drawn.map(|at| metres(at.into()));
        let corners = [top_left?, top_right?, bottom_left?, bottom_right?];
        let side = |step: Point| metres(corner + steps * step).map(|end| (end - corners[2]).norm());
        let pixel_size = side(Point::x())?.min(side(Point::y())?);
        Ok(Self { steps, inverse, corner, projector, corners, pixel_size })
    }

    pub fn to_metres(&self, pixels: &geo::Polygon) -> Result<Polygon, String> {
        let drawn = Polygon::placed(pixels, |pixel| self.corner + self.steps * pixel);
        self.projector.polygon(&drawn, TOLERANCE * self.pixel_size)
    }

    /// A place that the chart's system cannot express is off the chart.
    pub fn to_pixel(&self, metres: Point) -> Point {
        let Some(drawn) = self.projector.drawn_at(metres.into()) else {
            return Point::repeat(-1.0);
        };
        let drawn = if self.projector.crs.is_in_degrees() {
            beside(self.corner.into(), drawn)
        } else {
            drawn
        };
        self.inverse * (Point::from(drawn) - self.corner)
    }
}
