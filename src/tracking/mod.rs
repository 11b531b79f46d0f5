//! Follows a vehicle along a route and records what it has seen. Nothing here knows ROS.

pub mod course;
pub mod covered;
pub mod follower;
pub mod jumps;
pub mod leftover;
pub mod legs;
pub mod mend;
pub mod obstruction;
pub mod pace;
pub mod record;
pub mod recorder;
pub mod sensor;
pub mod stall;
pub mod stamp;
pub mod state_file;
pub mod supervisor;
pub mod traffic;

use crate::geometry::Point;

/// The metres along `poses` to each of them.
fn travelled(poses: &[Point]) -> Vec<f64> {
    let mut travelled = vec![0.0];
    for step in poses.windows(2) {
        travelled.push(travelled[travelled.len() - 1] + (step[1] - step[0]).norm());
    }
    travelled
}
