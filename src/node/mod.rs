//! The ROS 2 node: converts messages, calls [`plan`](crate::plan), and publishes.

mod action_server;
mod goal;
mod inputs;
mod markers;
mod messages;
mod parameters;
mod planner;
mod refusal;

use futures::StreamExt;
use planner::Planner;
use r2r::builtin_interfaces::msg::Time;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use tokio::signal::unix::{SignalKind, signal};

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
    let (parameters, mut parameter_calls) = parameters::Parameters::new(&mut node)?;
    let (inputs, mut arrivals) = inputs::Inputs::new(&mut node)?;
    let (server, mut action_calls) = action_server::ActionServer::new(&mut node, "plan_coverage")?;
    let mut planner = Planner::new(&mut node, parameters, inputs, server)?;
    r2r::log_info!(node.logger(), "ready for goals on plan_coverage");
    let spinner = Spinner::start(node);

    // r2r drops the newest message when ten are waiting, so nothing here may block for long.
    loop {
        tokio::select! {
            biased;
            _ = interrupt.recv() => break,
            _ = terminate.recv() => break,
            Some(arrival) = arrivals.next() => planner.inputs.receive(arrival),
            Some(call) = parameter_calls.next() => planner.parameters.answer(call),
            Some(call) = action_calls.next() => planner.answer(call),
            event = planner.next_event() => planner.handle(event),
        }
    }
    planner.shut_down();
    spinner.stop()
}

/// The thread that hands ROS traffic to the event loop.
struct Spinner {
    stopping: Arc<AtomicBool>,
    thread: std::thread::JoinHandle<()>,
}

impl Spinner {
    fn start(mut node: r2r::Node) -> Self {
        let stopping = Arc::new(AtomicBool::new(false));
        let asked_to_stop = stopping.clone();
        let thread = std::thread::spawn(move || {
            while !asked_to_stop.load(Relaxed) {
                node.spin_once(Duration::from_millis(200));
            }
            // Gives the middleware time to deliver the last result.
            node.spin_once(Duration::from_millis(100));
        });
        Self { stopping, thread }
    }

    fn stop(self) -> Result<(), Fatal> {
        self.stopping.store(true, Relaxed);
        self.thread.join().map_err(|_| "the ROS thread panicked".into())
    }
}

/// The node's clock, which follows `/clock` under `use_sim_time`.
#[derive(Clone)]
struct Clock(Arc<Mutex<r2r::Clock>>);

impl Clock {
    fn now(&self) -> Time {
        let now = self.0.lock().unwrap_or_else(PoisonError::into_inner).get_now();
        r2r::Clock::to_builtin_time(&now.unwrap_or_default())
    }
}

#[derive(Clone)]
struct Log(Arc<str>);

impl Log {
    fn of(node: &r2r::Node) -> Self {
        Self(node.logger().into())
    }

    fn info(&self, message: impl std::fmt::Display) {
        r2r::log_info!(&self.0, "{}", message);
    }

    fn warn(&self, message: impl std::fmt::Display) {
        r2r::log_warn!(&self.0, "{}", message);
    }

    /// A peer that has gone away is no reason to stop.
    fn if_unsent(&self, what: &str, outcome: r2r::Result<()>) {
        if let Err(error) = outcome {
            self.warn(format_args!("could not send {what}: {error}"));
        }
    }
}

fn latched() -> r2r::QosProfile {
    r2r::QosProfile::default().keep_last(1).reliable().transient_local()
}
