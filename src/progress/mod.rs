//! Watching, cancelling and time-limiting a running plan.

mod worker;

use crate::PlanError;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// What the planner is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Finding where the vehicle can go.
    #[default]
    Preparing,
    /// Building a first route.
    Routing,
    /// Making the route shorter, straighter or more complete.
    Improving,
    /// Running the final safety check.
    Checking,
    /// Measuring the route.
    Measuring,
}

impl Stage {
    /// The stage's name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Preparing => "preparing",
            Self::Routing => "routing",
            Self::Improving => "improving",
            Self::Checking => "checking",
            Self::Measuring => "measuring",
        }
    }

    /// The stretch of the progress bar that the stage takes up.
    fn share(self) -> (f64, f64) {
        match self {
            Self::Preparing => (0.0, 0.1),
            Self::Routing => (0.1, 0.3),
            Self::Improving => (0.3, 0.94),
            Self::Checking => (0.94, 0.96),
            Self::Measuring => (0.96, 1.0),
        }
    }
}

/// A handle on one call of [`plan`](crate::plan). Clones share their state across threads.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    cancelled: Arc<AtomicBool>,
    position: Arc<Mutex<Position>>,
}

#[derive(Debug, Default)]
struct Position {
    stage: Stage,
    fraction: f64,
}

impl Progress {
    /// A handle that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes `plan` return [`PlanError::Cancelled`] within 100 ms.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// The current stage.
    pub fn stage(&self) -> Stage {
        self.position.lock().unwrap_or_else(PoisonError::into_inner).stage
    }

    /// An estimate of the work done, from 0 to 1. It never falls.
    pub fn fraction(&self) -> f64 {
        self.position.lock().unwrap_or_else(PoisonError::into_inner).fraction
    }

    fn check(&self) -> Result<(), PlanError> {
        if self.cancelled.load(Relaxed) { Err(PlanError::Cancelled) } else { Ok(()) }
    }

    /// Runs `work` on its own thread. Polygon offsetting and triangulation cannot be interrupted,
    /// so on a cancel the caller returns at once and the thread ends at its next check.
    pub(crate) fn run_cancellable<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, PlanError> + Send + 'static,
    ) -> Result<T, PlanError> {
        let receiver = worker::start(work)
            .map_err(|error| PlanError::Internal(format!("no thread to plan on: {error}")))?;
        loop {
            match receiver.recv_timeout(Duration::from_millis(10)) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => self.check()?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PlanError::Internal("the planning thread panicked".into()));
                }
            }
        }
    }
}

/// The planner's side of a [`Progress`], with the planning-time ceiling.
pub struct Budget {
    progress: Progress,
    began: Instant,
    seconds: f64,
    cut_short: AtomicBool,
    stopped_short: AtomicBool,
}

impl Budget {
    pub fn start(progress: &Progress, seconds: f64) -> Self {
        let (began, cut_short) = (Instant::now(), AtomicBool::new(false));
        Self { progress: progress.clone(), began, seconds, cut_short, stopped_short: false.into() }
    }

    pub fn enter(&self, stage: Stage) -> Result<(), PlanError> {
        self.advance(stage, 0.0)
    }

    /// Reports that `done`, from 0 to 1, of `stage` is finished.
    pub fn advance(&self, stage: Stage, done: f64) -> Result<(), PlanError> {
        let (from, to) = stage.share();
        let mut position = self.progress.position.lock().unwrap_or_else(PoisonError::into_inner);
        position.stage = stage;
        position.fraction = position.fraction.max(from + (to - from) * done.min(1.0));
        self.check()
    }

    /// Fails once the plan is cancelled.
    pub fn check(&self) -> Result<(), PlanError> {
        self.progress.check()
    }

    /// Whether optional work must stop. Ask only when some is left: a yes marks the plan cut short.
    pub fn is_spent(&self) -> bool {
        let spent = self.check().is_err() || self.elapsed() > self.seconds;
        if spent {
            self.cut_short.store(true, Relaxed);
        }
        spent
    }

    pub fn was_cut_short(&self) -> bool {
        self.cut_short.load(Relaxed)
    }

    /// Some route has left a last percent that was too dear.
    pub fn note_stopped_short(&self) {
        self.stopped_short.store(true, Relaxed);
    }

    pub fn has_stopped_short(&self) -> bool {
        self.stopped_short.load(Relaxed)
    }

    pub fn elapsed(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cancel_does_not_wait_for_work_that_never_checks() {
        let (release, held) = std::sync::mpsc::channel::<()>();
        let progress = Progress::new();
        progress.cancel();
        let outcome = progress.run_cancellable(move || Ok(held.recv().is_ok()));
        assert_eq!(outcome, Err(PlanError::Cancelled));
        drop(release);
    }

    #[test]
    fn a_panic_becomes_an_error() {
        let outcome = Progress::new().run_cancellable::<()>(|| panic!("a faulty backend"));
        assert!(matches!(outcome, Err(PlanError::Internal(_))));
    }
}
