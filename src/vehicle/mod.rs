//! What the sensor sees, and how the vehicle moves through the water.

mod abeam;
mod current_table;
mod floor;
mod horizon;
mod jitter;
mod leg;
mod look;
mod motion;
mod passes;
mod rate;
mod sea;
mod sensor_model;
mod swath;

pub use abeam::{Abeam, Beam};
pub use floor::Floor;
pub use horizon::Horizon;
pub use jitter::means;
pub use leg::Leg;
pub use look::{Look, STEADY_ANGLE};
pub use motion::Motion;
pub use passes::{Passes, Sightings};
pub use rate::{NEAR_FIELD, Rate};
pub use sea::{Sea, Stride};
pub use sensor_model::{Patch, SensorModel, Surroundings};
pub use swath::VIEWPOINT_SPACING;
