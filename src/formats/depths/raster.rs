//! What every depth reader gives: a grid of numbers, where it lies, and what its file says of them.

use super::units::vertical_part;
use super::vertical::Statement;
use crate::formats::Remarks;
use crate::formats::chart::{Steps, definition_beside};
use crate::formats::crs::{Claim, Crs};
use crate::geometry::{Point, bounds};
use std::ops::Range;
use std::path::Path;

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
    /// The metres to a unit of its numbers, if it says.
    pub unit: Option<f64>,
    pub cells: Box<dyn Cells>,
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
        let definition = definition_beside(file).map_err(|error| error.to_string())?;
        if matches!(self.claim, Claim::Unnamed(None)) {
            self.claim = Claim::of(&definition);
        }
        let (statement, unit) = vertical_part(&definition);
        (self.statement, self.unit) = (self.statement.or(statement), self.unit.or(unit));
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
}
