//! The node's clock, which follows `/clock` under `use_sim_time`.

use r2r::builtin_interfaces::msg::Time;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

#[derive(Clone)]
pub struct Clock(Arc<Mutex<r2r::Clock>>);

impl Clock {
    pub fn of(node: &r2r::Node) -> Self {
        Self(node.get_ros_clock())
    }

    pub fn elapsed(&self) -> Duration {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get_now().unwrap_or_default()
    }

    pub fn now(&self) -> Time {
        r2r::Clock::to_builtin_time(&self.elapsed())
    }
}

pub fn seconds(time: &Time) -> f64 {
    f64::from(time.sec) + 1e-9 * f64::from(time.nanosec)
}
