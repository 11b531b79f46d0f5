//! The latest pose that one vehicle has published.

use super::Log;
use super::clock::seconds;
use super::refusal::{Refusal, code};
use super::settings::PoseSource;
use super::topic::Topic;
use crate::request::validate_point;
use crate::tracking::stamp::Stamp;
use r2r::geometry_msgs::msg::PoseStamped;

pub struct Poses {
    pub topic: Topic,
    latest: Option<(PoseStamped, Stamp)>,
    /// Whether the latest, which was passed over, was not a place.
    has_no_fix: bool,
}

impl Poses {
    pub fn on(topic: String) -> Self {
        Self { topic: Topic::new(topic), latest: None, has_no_fix: false }
    }

    pub fn is_heard(&self) -> bool {
        self.latest.is_some()
    }

    /// Says whether `message` is taken.
    pub fn receive(&mut self, message: PoseStamped, now: f64, log: &Log) -> bool {
        let position = &message.pose.position;
        let has_no_fix = validate_point("", [position.x, position.y]).is_err();
        if !std::mem::replace(&mut self.has_no_fix, has_no_fix) && has_no_fix {
            log.warn(format_args!("passing over poses on {} that have no fix", self.topic.name));
        }
        let sent = seconds(&message.header.stamp);
        if has_no_fix || self.latest.as_mut().is_some_and(|(_, stamp)| !stamp.admit(sent, now)) {
            return false;
        }
        self.latest = Some((message, Stamp::new(sent, now)));
        true
    }

    /// With its age at the time `now`.
    pub fn latest(&self, now: f64, source: PoseSource) -> Result<(&PoseStamped, f64), Refusal> {
        let latest = self.latest.as_ref().map(|(pose, stamp)| (pose, stamp.age(now)));
        latest.ok_or_else(|| {
            let message = format!("no pose yet on {}; {}", self.topic.name, self.why_none(source));
            Refusal::new(code!(NO_POSE), message)
        })
    }

    fn why_none(&self, wanted: PoseSource) -> String {
        let Some(found) = self.topic.published_types().into_iter().next() else {
            let wanted = wanted.message_type();
            return format!("publish a {wanted} there, remap `pose`, or give the goal a start");
        };
        match PoseSource::ALL.iter().find(|source| source.message_type() == found) {
            Some(&source) if source != wanted => {
                format!(
                    "it carries {found}, so restart the node with pose_source: {}",
                    source.name()
                )
            }
            Some(_) if self.has_no_fix => "those heard have no fix".into(),
            Some(_) => "its publisher has sent none since this node started".into(),
            None => format!(
                "it carries {found}, which no pose_source reads; convert it to {}",
                wanted.message_type()
            ),
        }
    }
}
