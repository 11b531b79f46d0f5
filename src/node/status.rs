//! Progress, and health on `/diagnostics`.

use super::active::Active;
use super::coverage::Coverage;
use super::guidance::{Guidance, State};
use super::refusal::Refusal;
use super::{Clock, Log, latched};
use r2r::coverage_planner::msg::Progress;
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};
use r2r::std_msgs::msg::Header;
use r2r::{Publisher, QosProfile};

const OK: u8 = DiagnosticStatus::OK as u8;
const WARN: u8 = DiagnosticStatus::WARN as u8;
const ERROR: u8 = DiagnosticStatus::ERROR as u8;

pub struct Status {
    progress: Publisher<Progress>,
    diagnostics: Publisher<DiagnosticArray>,
    /// The node's full name, which tells two planners apart.
    name: String,
    last: Option<Progress>,
    clock: Clock,
    log: Log,
}

impl Status {
    pub fn new(node: &mut r2r::Node) -> r2r::Result<Self> {
        Ok(Self {
            progress: node.create_publisher("coverage_progress", latched())?,
            diagnostics: node.create_publisher("/diagnostics", QosProfile::default())?,
            name: node.fully_qualified_name()?,
            last: None,
            clock: Clock::of(node),
            log: Log::of(node),
        })
    }

    /// Whether the state, its message or the leg differs from what was last published.
    pub fn is_outdated(&self, guidance: &Guidance) -> bool {
        let now = (guidance.state() as u8, guidance.message(), leg(guidance));
        self.last.as_ref().is_none_or(|last| (last.state, last.message.as_str(), last.leg) != now)
    }

    pub fn publish_progress(&mut self, guidance: &Guidance, coverage: &Coverage) {
        let mut progress = Progress {
            state: guidance.state() as u8,
            message: guidance.message().into(),
            leg: leg(guidance),
            ..Progress::default()
        };
        progress.header.stamp = self.clock.now();
        if let Some(Active { job, follower, yardstick, .. }) = &guidance.active {
            progress.covered_percent = yardstick.covered_percent(coverage.record());
            (progress.legs, progress.remaining_length) =
                (follower.course.legs.len() as u32, follower.remaining());
            progress.header.frame_id.clone_from(&job.frame);
        }
        self.log.if_unsent("progress", self.progress.publish(&progress));
        self.last = Some(progress);
    }

    pub fn publish_health(
        &self,
        map: Option<Refusal>,
        pose: Option<Refusal>,
        guidance: &Guidance,
        coverage: &Coverage,
    ) {
        let input =
            |fault: Option<Refusal>| fault.map_or((OK, "ok".into()), |fault| (WARN, fault.message));
        let route_level = match guidance.state() {
            State::Blocked | State::Stalled => ERROR,
            State::Strayed | State::Paused => WARN,
            State::Idle | State::Following | State::Finished => OK,
        };
        let checks = [
            (
                "state file",
                coverage.fault.clone().map_or((OK, "ok".into()), |fault| (ERROR, fault)),
            ),
            (
                "recording",
                coverage.sparse_warning().map_or((OK, "ok".into()), |warning| (WARN, warning)),
            ),
            ("pose", input(pose)),
            ("map", input(map)),
            ("route", (route_level, guidance.message().into())),
        ];
        let (level, message) = checks
            .iter()
            .map(|(_, finding)| finding.clone())
            .max_by_key(|&(level, _)| level)
            .unwrap_or_default();
        let values = checks.map(|(key, (_, value))| KeyValue { key: key.into(), value }).into();
        let status = DiagnosticStatus {
            level,
            name: self.name.clone(),
            message,
            hardware_id: "none".into(),
            values,
        };
        let header = Header { stamp: self.clock.now(), frame_id: String::new() };
        self.log.if_unsent(
            "diagnostics",
            self.diagnostics.publish(&DiagnosticArray { header, status: vec![status] }),
        );
    }
}

fn leg(guidance: &Guidance) -> u32 {
    guidance
        .active
        .as_ref()
        .map_or(0, |active| active.follower.leg.min(active.follower.course.legs.len() - 1) as u32)
}
