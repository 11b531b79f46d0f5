//! The sea floor under one request's water level, in the frame that planning happens in.

use crate::Settings;
use crate::geometry::{Frame, Point, Scan, edges, extent, vertices};
use crate::request::Depths;
use std::sync::Arc;

/// Rows and columns of the samples that give the typical depth.
const SAMPLES_ACROSS: f64 = 200.0;
/// Of the mean depth. A shore that shelves to nothing would drag the typical depth down with it.
const SHALLOWEST_COUNTED: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Floor {
    pub depths: Arc<Depths>,
    /// Within the map's.
    frame: Frame,
    pub water_level: f64,
    pub min_depth: f64,
    /// The one depth at which the area would need the same length of line: the harmonic mean.
    pub typical_depth: f64,
}

impl Floor {
    pub fn new(
        depths: Arc<Depths>,
        frame: Frame,
        settings: &Settings,
        area: &[geo::Polygon],
    ) -> Self {
        let Settings { water_level, min_depth, .. } = *settings;
        let mut floor = Self { depths, frame, water_level, min_depth, typical_depth: 0.0 };
        let scan = Scan::over(vertices(area), 0.4, extent(area).max(1e-9) / SAMPLES_ACROSS);
        let region = scan.inside(edges(area));
        let places = scan.spread(&region, scan.area(&region) / SAMPLES_ACROSS.powi(2));
        let samples: Vec<_> =
            places.chain(vertices(area).take(1)).map(|place| floor.depth_at(place)).collect();
        let count = samples.len() as f64;
        let shallowest = SHALLOWEST_COUNTED * samples.iter().sum::<f64>() / count;
        floor.typical_depth =
            count / samples.iter().map(|depth| depth.max(shallowest).recip()).sum::<f64>();
        floor
    }

    /// Whether the cell at `place` is under water, but not by the least depth.
    pub fn is_too_shallow(&self, place: Point) -> bool {
        let depth = self.depths.in_cell_at(self.frame.globalise(place));
        depth.is_some_and(|depth| (0.0..self.min_depth).contains(&(depth + self.water_level)))
    }

    /// Blocked cells count as having the least depth.
    #[inline]
    pub fn depth_at(&self, place: Point) -> f64 {
        let least = self.min_depth - self.water_level;
        self.depths.at_least(least, self.frame.globalise(place)) + self.water_level
    }
}
