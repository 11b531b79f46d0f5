//! Health on `/diagnostics`.

use super::coverage::Coverage;
use super::guidance::Guidance;
use super::refusal::Refusal;
use super::{Clock, Log};
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};
use r2r::std_msgs::msg::Header;
use r2r::{Publisher, QosProfile};

const OK: u8 = DiagnosticStatus::OK as u8;
const WARN: u8 = DiagnosticStatus::WARN as u8;
const ERROR: u8 = DiagnosticStatus::ERROR as u8;

pub struct Status {
    diagnostics: Publisher<DiagnosticArray>,
    /// The node's full name, which tells two planners apart.
    name: String,
    clock: Clock,
    log: Log,
}

pub struct Faults {
    pub map: Option<Refusal>,
    pub pose: Option<Refusal>,
    pub separation: Option<String>,
}

impl Status {
    pub fn new(node: &mut r2r::Node) -> r2r::Result<Self> {
        Ok(Self {
            diagnostics: node.create_publisher("/diagnostics", QosProfile::default())?,
            name: node.fully_qualified_name()?,
            clock: Clock::of(node),
            log: Log::of(node),
        })
    }

    /// `guidance` is that of the vehicle which most needs attention.
    pub fn publish_health(&self, faults: Faults, guidance: &Guidance, coverage: &Coverage) {
        let finding =
            |level, fault: Option<String>| fault.map_or((OK, "ok".into()), |fault| (level, fault));
        let input = |fault: Option<Refusal>| finding(WARN, fault.map(|fault| fault.message));
        let route_level = [OK, WARN, ERROR][usize::from(guidance.concern())];
        let checks = [
            ("separation", finding(ERROR, faults.separation)),
            ("state file", finding(ERROR, coverage.fault().cloned())),
            ("recording", finding(WARN, coverage.sparse_warning())),
            ("pose", input(faults.pose)),
            ("map", input(faults.map)),
            ("route", (route_level, guidance.named_message())),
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
