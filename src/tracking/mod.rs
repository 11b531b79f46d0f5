//! Follows a vehicle along a route and records what it has seen. Nothing here knows ROS.

pub mod follower;
pub mod legs;
pub mod record;
pub mod state_file;
