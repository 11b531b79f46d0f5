//! The ROS 2 node: converts messages, calls [`plan`](crate::plan), and publishes.

mod action_server;
mod active;
mod arguments;
mod clock;
mod coverage;
mod drawing;
mod forecast;
mod goal;
mod guidance;
mod inputs;
mod log;
mod markers;
mod messages;
mod mission;
mod overview;
mod parameters;
mod planner;
mod poses;
mod publishers;
mod refusal;
mod settings;
mod spinner;
mod status;
mod subscriptions;
mod topic;
mod transforms;

use clock::Clock;
use log::Log;
use mission::Mission;
use spinner::Spinner;
use std::process::ExitCode;
use std::time::Duration;
use tokio::signal::unix::{SignalKind, signal};
use tokio::time::MissedTickBehavior;

type Fatal = Box<dyn std::error::Error>;

/// Runs the node until SIGINT or SIGTERM.
pub fn run() -> ExitCode {
    let serve_on_runtime = || -> Result<(), Fatal> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        runtime.block_on(serve())
    };
    serve_on_runtime().map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("coverage_planner cannot run: {error}");
        ExitCode::FAILURE
    })
}

async fn serve() -> Result<(), Fatal> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let mut node = r2r::Node::create(r2r::Context::create()?, "coverage_planner", "")?;
    let (node_queue, inbox) = spinner::node_queue();
    let (subscribed, traffic) = std::sync::mpsc::channel();
    let mut mission = Mission::new(&mut node, node_queue.clone(), subscribed)?;
    let mut spinner = Spinner::start(node, traffic, node_queue, inbox);

    let [mut ticks, mut seconds] = [100, 1000].map(|millis| {
        let mut interval = tokio::time::interval(Duration::from_millis(millis));
        interval.set_missed_tick_behavior(MissedTickBehavior::Skip);
        interval
    });
    loop {
        tokio::select! {
            _ = interrupt.recv() => break,
            _ = terminate.recv() => break,
            Some(incoming) = spinner.next() => mission.receive(incoming),
            event = mission.next_event() => mission.handle(event),
            _ = ticks.tick() => mission.every_tick(),
            _ = seconds.tick() => mission.every_second(),
        }
        mission.follow_up();
    }
    mission.shut_down().await;
    spinner.stop()
}

fn latched() -> r2r::QosProfile {
    r2r::QosProfile::default().keep_last(1).reliable().transient_local()
}

/// Work that runs off the event loop, if there is any.
struct Background<T>(Option<tokio::task::JoinHandle<T>>);

impl<T> Default for Background<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Send + 'static> Background<T> {
    fn start(work: impl FnOnce() -> T + Send + 'static) -> Self {
        Self(Some(tokio::task::spawn_blocking(work)))
    }

    fn is_running(&self) -> bool {
        self.0.is_some()
    }

    /// Waits for ever if nothing runs.
    async fn finished(&mut self) -> Result<T, crate::PlanError> {
        let Some(work) = &mut self.0 else { return std::future::pending().await };
        let outcome = work.await;
        self.0 = None;
        outcome.map_err(|panic| crate::PlanError::Internal(panic.to_string()))
    }
}
