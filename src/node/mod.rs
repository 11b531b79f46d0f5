//! The ROS 2 node: converts messages, calls [`plan`](crate::plan), and publishes.

mod action_server;
mod arguments;
mod coverage;
mod goal;
mod guidance;
mod inputs;
mod markers;
mod messages;
mod mission;
mod parameters;
mod planner;
mod refusal;
mod settings;
mod spinner;
mod status;
mod transforms;

use futures::StreamExt;
use mission::Mission;
use r2r::builtin_interfaces::msg::Time;
use r2r::std_srvs::srv::Trigger;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};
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
    let arguments = arguments::Arguments::of(&node)?;
    let (parameters, mut parameter_calls) = parameters::Parameters::new(&mut node, &arguments)?;
    let (inputs, mut arrivals) =
        inputs::Inputs::new(&mut node, &arguments, parameters.node.pose_source)?;
    let coverage = coverage::Coverage::new(&mut node, &parameters.node.state_file)?;
    let (guidance, status) = (guidance::Guidance::new(&mut node)?, status::Status::new(&mut node)?);
    let mut trigger =
        |name| node.create_service::<Trigger::Service>(name, r2r::QosProfile::services_default());
    let (mut stops, mut resets) = (trigger("stop")?, trigger("reset_coverage")?);
    let (server, mut action_calls) = action_server::ActionServer::new(&mut node, "plan_coverage")?;
    let (planner, log) = (planner::Planner::new(&mut node, server)?, Log::of(&node));
    log.info(format_args!("ready for goals on {}", arguments.resolve("plan_coverage")));

    let spinner = spinner::Spinner::start(node);
    let (errands, watch) = (spinner.errands.clone(), mission::Watch::default());
    let mut mission =
        Mission { parameters, inputs, planner, guidance, coverage, status, errands, watch };
    let [mut ticks, mut seconds] = [100, 1000].map(|millis| {
        let mut interval = tokio::time::interval(Duration::from_millis(millis));
        interval.set_missed_tick_behavior(MissedTickBehavior::Skip);
        interval
    });
    let reply = |request: r2r::ServiceRequest<Trigger::Service>, message: &str| {
        log.if_unsent(
            "a reply",
            request.respond(Trigger::Response { success: true, message: message.into() }),
        );
    };
    // r2r drops the newest message when ten are waiting, so nothing here may block for long.
    loop {
        tokio::select! {
            _ = interrupt.recv() => break,
            _ = terminate.recv() => break,
            Some(arrival) = arrivals.next() => mission.receive(arrival),
            Some(call) = parameter_calls.next() => mission.parameters.answer(call),
            Some(call) = action_calls.next() => mission.answer(call),
            Some(request) = stops.next() => reply(request, mission.stop()),
            Some(request) = resets.next() => reply(request, mission.reset()),
            event = mission.next_event() => mission.handle(event),
            _ = ticks.tick() => mission.every_tick(),
            _ = seconds.tick() => mission.every_second(),
        }
        mission.follow_up();
    }
    mission.shut_down().await;
    spinner.stop()
}

fn seconds(time: &Time) -> f64 {
    f64::from(time.sec) + 1e-9 * f64::from(time.nanosec)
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

    fn error(&self, message: impl std::fmt::Display) {
        r2r::log_error!(&self.0, "{}", message);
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
