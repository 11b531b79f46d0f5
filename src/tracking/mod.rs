//! Follows a vehicle along a route and records what it has seen. Nothing here knows ROS.

pub mod covered;
pub mod follower;
pub mod legs;
pub mod obstruction;
pub mod record;
pub mod state_file;

use crate::geometry::Point;

/// The metres along `poses` to each of them.
fn travelled(poses: &[Point]) -> Vec<f64> {
    let mut travelled = vec![0.0];
    for step in poses.windows(2) {
        travelled.push(travelled[travelled.len() - 1] + (step[1] - step[0]).norm());
    }
    travelled
}
