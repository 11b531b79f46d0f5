//! The three times that the executive goes by.

use std::time::Duration;

/// Seconds. A longer step of the node's clock is that clock being set, and no time has passed.
const LONGEST_STEP: f64 = 3600.0;

#[derive(Clone, Copy, Default)]
pub struct Now {
    /// The node's clock, which stamps go by. It may be simulated, and may jump.
    pub ros: Duration,
    /// Since the node started, for waiting on inputs, of which simulated time may be one.
    pub wall: Duration,
}

#[derive(Default)]
pub struct Clock {
    now: Now,
    job: f64,
}

impl Clock {
    /// Gives the seconds that have passed on the job's clock.
    pub fn advance(&mut self, now: Now, is_paused: bool) -> f64 {
        let step = now.ros.saturating_sub(self.now.ros).as_secs_f64();
        let step = if is_paused || step > LONGEST_STEP { 0.0 } else { step };
        (self.now, self.job) = (now, self.job + step);
        step
    }

    pub fn stamp(&self) -> Duration {
        self.now.ros
    }

    pub fn ros(&self) -> f64 {
        self.now.ros.as_secs_f64()
    }

    pub fn wall(&self) -> f64 {
        self.now.wall.as_secs_f64()
    }

    /// What every timer of a job goes by. It stands still during a pause, and never runs back.
    pub fn job(&self) -> f64 {
        self.job
    }

    /// When, by the job's clock, the node's will read `ros`. Now, if it has already.
    pub fn job_time_of(&self, ros: f64) -> f64 {
        self.job + (ros - self.ros()).max(0.0)
    }
}
