//! Measures routes: what they see, the chance that they find a target, and where they are unsafe.

mod audit;
mod detection;
mod far_field;
mod gauge;
mod metrics;
mod slivers;
mod straying;
mod tally;
mod tiles;

pub use audit::{Collision, audit};
pub use detection::Detector;
pub use far_field::FarField;
pub use gauge::{Gauge, Survey, coverable};
pub use metrics::{Detection, Metrics};
pub use slivers::{Slivers, slivers_of};
pub use straying::Straying;
pub use tally::Tally;

/// Rows at this angle are parallel to neither the map's cells nor its diagonals.
const SCAN_ANGLE: f64 = 0.4137;
