//! The latest map, keep-out mask, poses and transforms.

use super::arguments::Arguments;
use super::poses::Poses;
use super::refusal::{Refusal, code};
use super::settings::{NodeSettings, PoseSource};
use super::spinner::NodeQueue;
use super::subscriptions::{Arrival, MASK_TOPICS};
use super::topic::Topic;
use super::transforms::{Transform, Transforms, bare};
use super::{Clock, Log, messages};
use crate::{Grid, PlanError, Pose, World};
use r2r::geometry_msgs::msg::{PoseStamped, Quaternion, TransformStamped};
use r2r::nav_msgs::msg::OccupancyGrid;

pub enum Change {
    Nothing,
    Map,
    /// Of these vehicles.
    Poses(Vec<usize>),
}

pub struct Inputs {
    /// With its frame. A faulty map replaces a good one, which may be out of date.
    map: Option<(String, Result<World, PlanError>)>,
    masks: [Option<OccupancyGrid>; MASK_TOPICS.len()],
    /// For each vehicle.
    poses: Vec<Poses>,
    transforms: Transforms,
    source: PoseSource,
    map_topic: Topic,
    clock: Clock,
    log: Log,
}

impl Inputs {
    pub fn new(node: &r2r::Node, arguments: &Arguments, source: PoseSource) -> Self {
        Self {
            map: None,
            masks: Default::default(),
            poses: vec![Poses::on(arguments.resolve("pose"))],
            transforms: Transforms::default(),
            source,
            map_topic: Topic::new(arguments.resolve("map")),
            clock: Clock::of(node),
            log: Log::of(node),
        }
    }

    /// The next by number, whose poses come on `topic`.
    pub fn add_vehicle(&mut self, topic: String) {
        self.poses.push(Poses::on(topic));
    }

    pub fn receive(&mut self, arrival: Arrival, settings: &NodeSettings) -> Change {
        match arrival {
            Arrival::Pose(vehicle, pose) => {
                match self.poses[vehicle].receive(pose, self.clock.seconds(), &self.log) {
                    true => Change::Poses(vec![vehicle]),
                    false => Change::Nothing,
                }
            }
            Arrival::Transforms(message) => {
                self.receive_links(message.transforms, Some(self.clock.seconds()), settings)
            }
            Arrival::StaticTransforms(message) => {
                self.receive_links(message.transforms, None, settings)
            }
            Arrival::Mask(topic, mask) => {
                self.masks[topic] = Some(laid(mask, settings)).filter(messages::forbids_anything);
                Change::Map
            }
            Arrival::Map(map) => self.receive_map(laid(map, settings)),
        }
    }

    /// `now` is `None` for static links. A new pose is one that moves a vehicle's own link.
    fn receive_links(
        &mut self,
        links: Vec<TransformStamped>,
        now: Option<f64>,
        settings: &NodeSettings,
    ) -> Change {
        let mut moved = Vec::new();
        for link in links {
            let child = bare(&link.child_frame_id).to_owned();
            if self.transforms.insert(link, now) && self.source == PoseSource::Tf {
                let is_moved = |&vehicle: &usize| {
                    let frame = self.frame_of(vehicle, settings);
                    self.transforms.first_moving(&frame).is_none_or(|frame| frame == child)
                };
                moved.extend((0..self.poses.len()).filter(is_moved));
            }
        }
        moved.sort_unstable();
        moved.dedup();
        Change::Poses(moved)
    }

    /// A fleet's frames have its vehicles' prefixes, though the first may do without.
    fn frame_of(&self, vehicle: usize, settings: &NodeSettings) -> String {
        let prefixed = format!("vehicle_{vehicle}/{}", bare(&settings.robot_frame));
        if vehicle > 0 || self.transforms.knows(&prefixed) {
            prefixed
        } else {
            settings.robot_frame.clone()
        }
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

    pub fn look_for_publishers(&self, node_queue: &NodeQueue) {
        if self.map.is_none() {
            self.map_topic.look_for_publishers(node_queue);
        }
        for poses in
            self.poses.iter().filter(|poses| !poses.is_heard() && self.source != PoseSource::Tf)
        {
            poses.topic.look_for_publishers(node_queue);
        }
    }

    /// Whether any pose of `vehicle` has come, however long ago.
    pub fn is_heard(&self, vehicle: usize, settings: &NodeSettings) -> bool {
        match self.source {
            PoseSource::Tf => self.transforms.knows(&self.frame_of(vehicle, settings)),
            _ => self.poses[vehicle].is_heard(),
        }
    }

    /// Whether one has come of any vehicle but the first, or is about to.
    pub fn has_fleet_poses(&self, settings: &NodeSettings) -> bool {
        let is_published = |vehicle: usize| !self.poses[vehicle].topic.published_types().is_empty();
        (1..self.poses.len())
            .any(|vehicle| self.is_heard(vehicle, settings) || is_published(vehicle))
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

    pub fn masks_in(&self, frame: &str, settings: &NodeSettings) -> Result<Vec<Grid>, Refusal> {
        let masks = self.masks.iter().flatten().cloned();
        masks.map(|mask| self.grid_in(frame, "the keep-out mask", mask, settings)).collect()
    }

    /// Where `vehicle` is now.
    pub fn pose_in(
        &self,
        vehicle: usize,
        frame: &str,
        settings: &NodeSettings,
    ) -> Result<Pose, Refusal> {
        if self.source == PoseSource::Tf {
            let own = self.frame_of(vehicle, settings);
            return Ok(messages::planar(&self.transform("the vehicle", &own, frame, settings)?));
        }
        let poses = &self.poses[vehicle];
        let (PoseStamped { header, pose }, age) =
            poses.latest(self.clock.seconds(), self.source)?;
        let topic = &poses.topic.name;
        if age > settings.pose_timeout() {
            let message = format!(
                "the pose on {topic}, in {:?} for the map's {frame:?}, is {age:.1} s old; check its publisher and use_sim_time, or raise pose_timeout",
                header.frame_id
            );
            return Err(Refusal::new(code!(STALE_POSE), message));
        }
        Ok(messages::pose(pose, &self.transform("the pose", &header.frame_id, frame, settings)?))
    }
}

/// Nav2's walls are where the cells would be with no yaw, and a route must be checked against
/// those.
fn laid(mut grid: OccupancyGrid, settings: &NodeSettings) -> OccupancyGrid {
    if settings.ignore_map_yaw {
        grid.info.origin.orientation = Quaternion { x: 0.0, y: 0.0, z: 0.0, w: 1.0 };
    }
    grid
}
