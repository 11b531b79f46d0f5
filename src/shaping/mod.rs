//! Changes to a whole sweep, after a backend has made it and before it is checked.

mod cross_lines;
mod laps;
pub mod trips;

pub use cross_lines::with_cross_lines;
pub use laps::{Inside, Laps, LeadIn};
