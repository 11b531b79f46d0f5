//! The ground that a plan was made on, kept for drawing it and for following it.

use crate::Settings;
use crate::geometry::{Region, Scan};
use crate::measure::CurrentsMet;
use crate::vehicle::{Footprint, Motion, Surroundings};
use crate::world::{Backdrop, LocalFrame, Swept};
use geo::MultiPolygon;
use std::sync::Arc;

/// Everything is in the local frame. See `Ground` for the terms.
#[derive(Debug)]
pub struct Layers {
    pub frame: LocalFrame,
    pub footprint: Footprint,
    pub sight: Footprint,
    pub settings: Settings,
    pub surroundings: Surroundings,
    pub swept: Vec<Swept>,
    pub backdrop: Option<Arc<Backdrop>>,
    pub free: MultiPolygon,
    pub keep_outs: MultiPolygon,
    pub area: MultiPolygon,
    pub target: Arc<MultiPolygon>,
    pub vantage: Vec<geo::Polygon>,
    /// The rows that the regions below lie on.
    pub scan: Scan,
    pub coverable: Region,
    pub seen: Region,
    pub missed: Region,
    pub motion: Motion,
    pub is_weighted: bool,
    pub currents: CurrentsMet,
    /// Whether any step is driven below full speed.
    pub is_slowed: bool,
}
