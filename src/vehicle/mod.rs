//! What the sensor sees, and how the vehicle moves through the water.

mod footprint;
mod motion;
mod rate;

pub use footprint::{Footprint, Patch};
pub use motion::Motion;
pub use rate::{NEAR_FIELD, Rate};
