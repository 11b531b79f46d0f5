//! What the sensor sees, and how the vehicle moves through the water.

mod abeam;
mod atlas;
mod floor;
mod footprint;
mod horizon;
mod jitter;
mod leg;
mod look;
mod motion;
mod passes;
mod rate;
mod sea;
mod swath;

pub use abeam::Abeam;
pub use floor::Floor;
pub use footprint::{Footprint, Patch, Surroundings};
pub use horizon::Horizon;
pub use leg::Leg;
pub use look::{Look, STEADY_ANGLE};
pub use motion::Motion;
pub use passes::{Passes, Sightings};
pub use rate::{NEAR_FIELD, Rate};
pub use sea::{Sea, Stride};
pub use swath::VIEWPOINT_SPACING;
