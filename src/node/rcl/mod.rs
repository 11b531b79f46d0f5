//! What stands in for the parts of a ROS client library that r2r lacks, or has unfit for a node that
//! runs for long.

pub mod action_server;
mod arguments;
mod clock;
mod log;
pub mod parameters;
pub mod spinner;

pub use arguments::Arguments;
pub use clock::{Clock, seconds};
pub use log::Log;

pub fn latched() -> r2r::QosProfile {
    r2r::QosProfile::default().keep_last(1).reliable().transient_local()
}
