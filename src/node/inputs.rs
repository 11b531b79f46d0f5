//! The latest map, keep-out mask, pose and transforms.

use super::arguments::Arguments;
use super::clock::seconds;
use super::refusal::{Refusal, code};
use super::settings::{NodeSettings, PoseSource};
use super::spinner::Errands;
use super::subscriptions::Arrival;
use super::transforms::{Transform, Transforms, bare};
use super::{Clock, Log, messages};
use crate::request::validate_point;
use crate::tracking::stamp::Stamp;
use crate::{Grid, PlanError, Pose, World};
use r2r::geometry_msgs::msg::{PoseStamped, TransformStamped};
use r2r::nav_msgs::msg::OccupancyGrid;
use std::sync::{Arc, Mutex, PoisonError};

pub enum Change {
    Nothing,
    Map,
    Pose,
}

pub struct Inputs {
    /// With its frame. A faulty map replaces a good one, which may be out of date.
    map: Option<(String, Result<World, PlanError>)>,
    mask: Option<OccupancyGrid>,
    pose: Option<(PoseStamped, Stamp)>,
    /// Whether the latest pose, which was passed over, was not a place.
    has_no_fix: bool,
    transforms: Transforms,
    source: PoseSource,
    map_topic: Topic,
    pose_topic: Topic,
    clock: Clock,
    log: Log,
}

/// A topic that has been silent so far. Its publishers tell the likely cause.
struct Topic {
    name: String,
    published_types: Arc<Mutex<Vec<String>>>,
}

impl Topic {
    fn new(name: String) -> Self {
        Self { name, published_types: Arc::default() }
    }

    fn look_for_publishers(&self, errands: &Errands) {
        let (name, types) = (self.name.clone(), self.published_types.clone());
        errands.send(move |node| {
            let publishers = node.get_publishers_info_by_topic(&name, false).unwrap_or_default();
            *types.lock().unwrap_or_else(PoisonError::into_inner) =
                publishers.into_iter().map(|one| one.topic_type).collect();
        });
    }

    fn published_types(&self) -> Vec<String> {
        self.published_types.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Inputs {
    pub fn new(node: &r2r::Node, arguments: &Arguments, source: PoseSource) -> Self {
        Self {
            map: None,
            mask: None,
            pose: None,
            has_no_fix: false,
            transforms: Transforms::default(),
            source,
            map_topic: Topic::new(arguments.resolve("map")),
            pose_topic: Topic::new(arguments.resolve("pose")),
            clock: Clock::of(node),
            log: Log::of(node),
        }
    }

    pub fn receive(&mut self, arrival: Arrival, settings: &NodeSettings) -> Change {
        match arrival {
            Arrival::Pose(pose) => self.receive_pose(pose),
            Arrival::Transforms(message) => {
                self.receive_links(message.transforms, Some(self.clock.seconds()), settings)
            }
            Arrival::StaticTransforms(message) => {
                self.receive_links(message.transforms, None, settings)
            }
            Arrival::Mask(mask) => {
                self.mask = Some(mask).filter(messages::forbids_anything);
                Change::Map
            }
            Arrival::Map(map) => self.receive_map(map),
        }
    }

    fn receive_pose(&mut self, message: PoseStamped) -> Change {
        let position = &message.pose.position;
        let had_no_fix = std::mem::replace(
            &mut self.has_no_fix,
            validate_point("", [position.x, position.y]).is_err(),
        );
        if self.has_no_fix {
            if !had_no_fix {
                self.log.warn(format_args!(
                    "passing over poses on {} that have no fix",
                    self.pose_topic.name
                ));
            }
            return Change::Nothing;
        }
        let (sent, now) = (seconds(&message.header.stamp), self.clock.seconds());
        if self.pose.as_mut().is_some_and(|(_, stamp)| !stamp.admit(sent, now)) {
            return Change::Nothing;
        }
        self.pose = Some((message, Stamp::new(sent, now)));
        Change::Pose
    }

    /// `now` is `None` for static links. A new pose is one that moves the vehicle's own link.
    fn receive_links(
        &mut self,
        links: Vec<TransformStamped>,
        now: Option<f64>,
        settings: &NodeSettings,
    ) -> Change {
        let mut change = Change::Nothing;
        for link in links {
            let child = bare(&link.child_frame_id).to_owned();
            let is_stored = self.transforms.insert(link, now);
            let moves_vehicle = || {
                self.transforms
                    .first_moving(&settings.robot_frame)
                    .is_none_or(|frame| frame == child)
            };
            if is_stored && self.source == PoseSource::Tf && moves_vehicle() {
                change = Change::Pose;
            }
        }
        change
    }

    fn receive_map(&mut self, map: OccupancyGrid) -> Change {
        let frame = map.header.frame_id.clone();
        let grid = messages::grid(map, &Transform::identity());
        match (&grid, &self.map) {
            (Ok(grid), Some((known, Ok(world))))
                if *known == frame && world.grid() == Some(grid) =>
            {
                return Change::Nothing;
            }
            (Err(error), None | Some((_, Ok(_)))) => self.log.warn(error),
            (Ok(_), None) => self.log.info(format_args!("received a map in {frame:?}")),
            _ => {}
        }
        self.map = Some((frame, grid.map(World::from_grid)));
        Change::Map
    }

    pub fn look_for_publishers(&self, errands: &Errands) {
        if self.map.is_none() {
            self.map_topic.look_for_publishers(errands);
        }
        if self.pose.is_none() && self.source != PoseSource::Tf {
            self.pose_topic.look_for_publishers(errands);
        }
    }

    pub fn map_frame(&self) -> Option<&str> {
        self.map.as_ref().map(|(frame, _)| bare(frame))
    }

    pub fn world(&self) -> Result<World, Refusal> {
        let Some((_, world)) = &self.map else {
            let cause = match &self.map_topic.published_types()[..] {
                [] => "nothing publishes there: start the map server, or remap `map` (map_topic in the launch file)".into(),
                [kind, ..] if kind != "nav_msgs/msg/OccupancyGrid" => {
                    format!("it carries {kind}: remap `map` to a nav_msgs/msg/OccupancyGrid")
                }
                _ => "its publisher has sent none since this node started: it may be inactive or best-effort".into(),
            };
            return Err(Refusal::new(
                code!(NO_MAP),
                format!("no map yet on {}; {cause}", self.map_topic.name),
            ));
        };
        Ok(world.clone()?)
    }

    pub fn transform(
        &self,
        what: &str,
        from: &str,
        to: &str,
        settings: &NodeSettings,
    ) -> Result<Transform, Refusal> {
        self.transforms.lookup(what, from, to, self.clock.seconds(), settings.pose_timeout())
    }

    pub fn grid_in(
        &self,
        frame: &str,
        what: &str,
        message: OccupancyGrid,
        settings: &NodeSettings,
    ) -> Result<Grid, Refusal> {
        let transform = self.transform(what, &message.header.frame_id, frame, settings)?;
        Ok(messages::grid(message, &transform)?)
    }

    pub fn mask_in(&self, frame: &str, settings: &NodeSettings) -> Result<Option<Grid>, Refusal> {
        self.mask
            .clone()
            .map(|mask| self.grid_in(frame, "the keep-out mask", mask, settings))
            .transpose()
    }

    /// Where the vehicle is now.
    pub fn pose_in(&self, frame: &str, settings: &NodeSettings) -> Result<Pose, Refusal> {
        if self.source == PoseSource::Tf {
            let vehicle = self.transform("the vehicle", &settings.robot_frame, frame, settings)?;
            return Ok(messages::planar(&vehicle));
        }
        let Some((PoseStamped { header, pose }, stamp)) = &self.pose else {
            let message =
                format!("no pose yet on {}; {}", self.pose_topic.name, self.why_no_pose());
            return Err(Refusal::new(code!(NO_POSE), message));
        };
        let (topic, age) = (&self.pose_topic.name, stamp.age(self.clock.seconds()));
        if age > settings.pose_timeout() {
            let message = format!(
                "the pose on {topic}, in {:?} for the map's {frame:?}, is {age:.1} s old; check its publisher and use_sim_time, or raise pose_timeout",
                header.frame_id
            );
            return Err(Refusal::new(code!(STALE_POSE), message));
        }
        Ok(messages::pose(pose, &self.transform("the pose", &header.frame_id, frame, settings)?))
    }

    fn why_no_pose(&self) -> String {
        let Some(found) = self.pose_topic.published_types().into_iter().next() else {
            let wanted = self.source.message_type();
            return format!("publish a {wanted} there, remap `pose`, or give the goal a start");
        };
        match PoseSource::ALL.iter().find(|source| source.message_type() == found) {
            Some(&source) if source != self.source => {
                format!(
                    "it carries {found}, so restart the node with pose_source: {}",
                    source.name()
                )
            }
            Some(_) if self.has_no_fix => "those heard have no fix".into(),
            Some(_) => "its publisher has sent none since this node started".into(),
            None => format!(
                "it carries {found}, which no pose_source reads; convert it to {}",
                self.source.message_type()
            ),
        }
    }
}
