//! What every depth reader gives: a grid of numbers, where it lies, and what its file says of them.

use super::vertical::Statement;
use crate::formats::chart::{Steps, definition_beside};
use crate::formats::system::{Claim, Crs};
use crate::formats::{Remarks, quoted};
use crate::geometry::{Point, bounds};
use std::ops::Range;
use std::path::Path;

/// Metres. No sea is deeper, and no land higher.
const FARTHEST_FROM_DATUM: f64 = 11_500.0;
/// What files write for no data, whether or not they say so. As a depth it would read as safe.
const USUAL_BLANKS: [f64; 4] = [9999.0, 32767.0, 32768.0, 99999.0];
/// With the metres to each.
const UNITS: [(&[&str], f64); 7] = [
    (&["m", "meter", "meters", "metre", "metres"], 1.0),
    (&["ft", "foot", "feet"], 0.3048),
    (&["us", "ftus"], 1200.0 / 3937.0),
    (&["fm", "fath", "fathom", "fathoms"], 1.8288),
    (&["cm", "centimeter", "centimeters", "centimetre", "centimetres"], 0.01),
    (&["dm", "decimeter", "decimeters", "decimetre", "decimetres"], 0.1),
    (&["km", "kilometer", "kilometers", "kilometre", "kilometres"], 1e3),
];

#[derive(Clone)]
pub struct Window {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

pub trait Cells {
    /// Row by row, as the file has them, with NaN for no data.
    fn read(&self, window: &Window) -> Result<Vec<f32>, String>;

    /// The same, but where a cell holds several soundings, the shallowest. `sign` makes them depths.
    fn shallowest(&self, window: &Window, _sign: f32) -> Option<Vec<f32>> {
        let _ = window;
        None
    }
}

pub struct Raster {
    pub width: usize,
    pub height: usize,
    pub steps: Steps,
    pub claim: Claim,
    pub statement: Option<Statement>,
    /// The metres to a unit of its numbers.
    pub unit: f64,
    pub cells: Box<dyn Cells>,
}

/// The metres to the unit that a file names. Words after the first may name a datum.
pub fn metres_in(unit: &str) -> Result<f64, String> {
    let lower = unit.to_lowercase();
    let Some(word) = lower.split(|mark: char| !mark.is_alphabetic()).find(|word| !word.is_empty())
    else {
        return Ok(1.0);
    };
    let known = UNITS.iter().find(|(names, _)| names.contains(&word)).map(|&(_, metres)| metres);
    known
        .ok_or_else(|| format!("is in {}, which is no length; give depths in metres", quoted(unit)))
}

/// Whether numbers between two corners that name no system are longitude and latitude. As metres
/// they would be a speck far from its origin, or a great many cells that are each under an inch.
pub fn looks_like_degrees((low, high): (Point, Point), step: f64, flag: Option<&Crs>) -> bool {
    let (farthest, across) = (low.abs().sup(&high.abs()), (high - low).max());
    let is_in_range = farthest.x <= 360.5 && farthest.y <= 90.5;
    let is_a_speck = across < 10.0 && farthest.max() > 4.0 * across;
    is_in_range && !flag.is_some_and(Crs::is_local) && (is_a_speck || step < 0.02 && across > 30.0)
}

impl Raster {
    /// In the file's system.
    pub fn drawn_at(&self, cell: Point) -> Point {
        self.steps.top_left + self.steps.matrix * cell
    }

    pub fn corners(&self) -> [[f64; 2]; 4] {
        let [width, height] = [self.width, self.height].map(|cells| cells as f64);
        [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]
            .map(|at| self.drawn_at(at.into()).into())
    }

    /// With the system that a file beside it names, or that its numbers show.
    pub(super) fn placed(
        mut self,
        file: &Path,
        flag: Option<&Crs>,
        remarks: &mut Remarks,
    ) -> Result<Self, String> {
        let corners = self.corners();
        let is_finite = corners.as_flattened().iter().all(|value| value.is_finite());
        if self.width == 0
            || self.height == 0
            || !is_finite
            || self.steps.matrix.try_inverse().is_none()
        {
            return Err("has no cells, or cells of no size; check how it is placed".into());
        }
        if matches!(self.claim, Claim::Unnamed(None)) {
            self.claim = Claim::of(&definition_beside(file).map_err(|error| error.to_string())?);
        }
        let extent = bounds(corners.map(Point::from));
        if matches!(self.claim, Claim::Unnamed(None))
            && looks_like_degrees(extent, self.steps.matrix.amax(), flag)
        {
            self.claim = Claim::Degrees;
            if !flag.is_some_and(Crs::is_in_degrees) {
                remarks.add("names no system, and is read as longitude and latitude; pass --crs local if it is in metres");
            }
        }
        Ok(self)
    }

    /// `numbers` in metres, with NaN for those that cannot be meant.
    pub fn in_metres(&self, mut numbers: Vec<f32>) -> Vec<f32> {
        for number in &mut numbers {
            let metres = f64::from(*number) * self.unit;
            let is_blank = USUAL_BLANKS.contains(&f64::from(number.abs()))
                || metres.abs() > FARTHEST_FROM_DATUM;
            *number = if is_blank { f32::NAN } else { metres as f32 };
        }
        numbers
    }
}

pub fn is_usual_blank(number: f64) -> bool {
    USUAL_BLANKS.contains(&number.abs())
}
