//! Logs to the console and to `/rosout`, which r2r leaves silent.

use super::arguments::Arguments;
use super::latched;
use r2r::Publisher;
use r2r::rcl_interfaces::msg::Log as Entry;
use std::fmt::Display;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

const INFO: u8 = Entry::INFO as u8;
const WARN: u8 = Entry::WARN as u8;
const ERROR: u8 = Entry::ERROR as u8;

/// There is one node to a process, and its logs come from several threads.
static ROSOUT: OnceLock<Rosout> = OnceLock::new();

struct Rosout {
    entries: Mutex<Publisher<Entry>>,
    least_level: u8,
}

#[derive(Clone)]
pub struct Log(Arc<str>);

impl Log {
    pub fn of(node: &r2r::Node) -> Self {
        Self(node.logger().into())
    }

    pub fn open_rosout(node: &mut r2r::Node, arguments: &Arguments) -> r2r::Result<()> {
        // Humble's rcl publishes there itself.
        if std::env::var("ROS_DISTRO").is_ok_and(|name| name == "humble")
            || arguments.has("--disable-rosout-logs")
        {
            return Ok(());
        }
        let least_level = match arguments.log_level(node.logger()).as_deref() {
            Some("warn") => WARN,
            Some("error") => ERROR,
            Some("fatal") => Entry::FATAL as u8,
            _ => INFO,
        };
        // As rcl_qos_profile_rosout_default.
        let qos = latched().keep_last(1000).lifespan(Duration::from_secs(10));
        let entries = Mutex::new(node.create_publisher("/rosout", qos)?);
        ROSOUT.get_or_init(|| Rosout { entries, least_level });
        Ok(())
    }

    pub fn info(&self, message: impl Display) {
        r2r::log_info!(&self.0, "{}", message);
        self.publish(INFO, message);
    }

    pub fn warn(&self, message: impl Display) {
        r2r::log_warn!(&self.0, "{}", message);
        self.publish(WARN, message);
    }

    pub fn error(&self, message: impl Display) {
        r2r::log_error!(&self.0, "{}", message);
        self.publish(ERROR, message);
    }

    /// A peer that has gone away is no reason to stop.
    pub fn if_unsent(&self, what: &str, outcome: r2r::Result<()>) {
        if let Err(error) = outcome {
            self.warn(format_args!("could not send {what}: {error}"));
        }
    }

    fn publish(&self, level: u8, message: impl Display) {
        let Some(rosout) = ROSOUT.get().filter(|rosout| level >= rosout.least_level) else {
            return;
        };
        // Logs go by the wall clock, as every other node's do.
        let stamp =
            r2r::Clock::to_builtin_time(&SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
        let entry = Entry {
            stamp,
            level,
            name: self.0.to_string(),
            msg: message.to_string(),
            ..Entry::default()
        };
        // The console already has it, and a failure here could only be logged here.
        let _ = rosout.entries.lock().unwrap_or_else(PoisonError::into_inner).publish(&entry);
    }
}
