//! What the sensor sees, and how the vehicle moves through the water.

mod abeam;
mod floor;
mod footprint;
mod horizon;
mod jitter;
mod look;
mod motion;
mod passes;
mod rate;
mod swath;

pub use abeam::Abeam;
pub use floor::Floor;
pub use footprint::{Footprint, Patch, Surroundings};
pub use horizon::Horizon;
pub use look::{Look, STEADY_ANGLE};
pub use motion::Motion;
pub use passes::{Passes, Sightings};
pub use rate::{NEAR_FIELD, Rate};
pub use swath::VIEWPOINT_SPACING;
