//! The topics on which one vehicle is guided.

use super::latched;
use r2r::Publisher;
use r2r::coverage_planner::msg::{Progress, Stretch};
use r2r::nav_msgs::msg::Path;

pub struct Publishers {
    pub path: Publisher<Path>,
    pub leg: Publisher<Path>,
    pub progress: Publisher<Progress>,
    pub stretch: Publisher<Stretch>,
    /// Under `vehicle_N/`, where only a fleet has paths.
    pub is_numbered: bool,
}

impl Publishers {
    /// `prefix` is empty, or such as `vehicle_1/`.
    pub fn new(node: &mut r2r::Node, prefix: &str) -> r2r::Result<Self> {
        Ok(Self {
            path: node.create_publisher(&format!("{prefix}coverage_path"), latched())?,
            leg: node.create_publisher(&format!("{prefix}coverage_leg"), latched())?,
            progress: node.create_publisher(&format!("{prefix}coverage_progress"), latched())?,
            stretch: node.create_publisher(&format!("{prefix}current_stretch"), latched())?,
            is_numbered: !prefix.is_empty(),
        })
    }
}
