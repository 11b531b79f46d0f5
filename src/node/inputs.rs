//! The latest map, keep-out mask, pose and transforms.

use super::arguments::Arguments;
use super::refusal::{Refusal, code};
use super::settings::{NodeSettings, PoseSource};
use super::spinner::Errands;
use super::transforms::{Transform, Transforms, bare};
use super::{Clock, Log, latched, messages, seconds};
use crate::{Grid, PlanError, Pose, World};
use futures::stream::{LocalBoxStream, StreamExt, select_all};
use r2r::QosProfile;
use r2r::geometry_msgs::msg::{PoseStamped, PoseWithCovarianceStamped};
use r2r::nav_msgs::msg::{OccupancyGrid, Odometry};
use r2r::tf2_msgs::msg::TFMessage;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub enum Arrival {
    Map(OccupancyGrid),
    Mask(OccupancyGrid),
    Pose(PoseStamped),
    Transforms(TFMessage, bool),
}

pub enum Change {
    Nothing,
    Map,
    Pose,
}

pub struct Inputs {
    /// With its frame. A faulty map replaces a good one, which may be out of date.
    map: Option<(String, Result<World, PlanError>)>,
    mask: Option<OccupancyGrid>,
    pose: Option<PoseStamped>,
    transforms: Transforms,
    source: PoseSource,
    map_topic: String,
    pose_topic: String,
    map_has_publisher: Arc<AtomicBool>,
    clock: Clock,
    log: Log,
}

type Arrivals = LocalBoxStream<'static, Arrival>;

impl Inputs {
    pub fn new(
        node: &mut r2r::Node,
        arguments: &Arguments,
        source: PoseSource,
    ) -> r2r::Result<(Self, Arrivals)> {
        // A latched subscriber never hears a volatile publisher, and a volatile one misses a latched
        // message, so there is one of each. A best-effort subscriber hears reliable publishers too.
        let (volatile, lenient) =
            (|| QosProfile::default().keep_last(1), || QosProfile::sensor_data().keep_last(100));
        let mut streams = Vec::new();
        for qos in [latched(), volatile()] {
            streams.push(node.subscribe("map", qos.clone())?.map(Arrival::Map).boxed_local());
            streams.push(node.subscribe("keepout_mask", qos)?.map(Arrival::Mask).boxed_local());
        }
        streams.push(
            node.subscribe("/tf", lenient())?
                .map(|tf| Arrival::Transforms(tf, false))
                .boxed_local(),
        );
        streams.push(
            node.subscribe("/tf_static", latched().keep_last(100))?
                .map(|tf| Arrival::Transforms(tf, true))
                .boxed_local(),
        );
        let stamped = |header, pose| Arrival::Pose(PoseStamped { header, pose });
        match source {
            PoseSource::Pose => {
                streams.push(node.subscribe("pose", lenient())?.map(Arrival::Pose).boxed_local())
            }
            PoseSource::Odometry => {
                let odometry = node.subscribe::<Odometry>("pose", lenient())?;
                streams.push(
                    odometry
                        .map(move |message| stamped(message.header, message.pose.pose))
                        .boxed_local(),
                );
            }
            PoseSource::PoseWithCovariance => {
                for qos in [latched(), lenient()] {
                    let estimates = node.subscribe::<PoseWithCovarianceStamped>("pose", qos)?;
                    streams.push(
                        estimates
                            .map(move |message| stamped(message.header, message.pose.pose))
                            .boxed_local(),
                    );
                }
            }
            PoseSource::Tf => {}
        }
        let inputs = Self {
            map: None,
            mask: None,
            pose: None,
            transforms: Transforms::default(),
            source,
            map_topic: arguments.resolve("map"),
            pose_topic: arguments.resolve("pose"),
            map_has_publisher: Arc::default(),
            clock: Clock(node.get_ros_clock()),
            log: Log::of(node),
        };
        Ok((inputs, select_all(streams).boxed_local()))
    }

    pub fn receive(&mut self, arrival: Arrival) -> Change {
        match arrival {
            Arrival::Pose(mut pose) => {
                if seconds(&pose.header.stamp) == 0.0 {
                    pose.header.stamp = self.clock.now();
                }
                self.pose = Some(pose);
                Change::Pose
            }
            Arrival::Transforms(message, is_static) => {
                message
                    .transforms
                    .into_iter()
                    .for_each(|link| self.transforms.insert(link, is_static));
                if self.source == PoseSource::Tf { Change::Pose } else { Change::Nothing }
            }
            Arrival::Mask(mask) => {
                self.mask = Some(mask);
                Change::Map
            }
            Arrival::Map(map) => self.receive_map(map),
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

    /// Until a map comes, looks for who might send one, so that the error can give the likely cause.
    pub fn look_for_map(&self, errands: &Errands) {
        if self.map.is_none() {
            let (topic, found) = (self.map_topic.clone(), self.map_has_publisher.clone());
            errands.send(move |node| {
                found.store(
                    node.get_publishers_info_by_topic(&topic, false)
                        .is_ok_and(|all| !all.is_empty()),
                    Relaxed,
                )
            });
        }
    }

    pub fn map_frame(&self) -> Option<&str> {
        self.map.as_ref().map(|(frame, _)| bare(frame))
    }

    pub fn world(&self) -> Result<World, Refusal> {
        let Some((_, world)) = &self.map else {
            let cause = match self.map_has_publisher.load(Relaxed) {
                true => {
                    "its publisher has sent none since this node started: it may be inactive, best-effort, or not of nav_msgs/OccupancyGrid"
                }
                false => {
                    "nothing publishes there: start the map server, or remap `map` (map_topic in the launch file)"
                }
            };
            return Err(Refusal::new(
                code!(NO_MAP),
                format!("no map yet on {}; {cause}", self.map_topic),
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
        self.transforms.lookup(what, from, to, seconds(&self.clock.now()) - settings.pose_timeout())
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
        let (topic, source) = (&self.pose_topic, self.source.name());
        if self.source == PoseSource::Tf {
            let vehicle = self.transform("the vehicle", &settings.robot_frame, frame, settings)?;
            return Ok(messages::planar(&vehicle));
        }
        let Some(PoseStamped { header, pose }) = &self.pose else {
            let message = format!(
                "no pose yet on {topic}; publish one of the type for pose_source {source:?}, remap `pose`, or give the goal a start"
            );
            return Err(Refusal::new(code!(NO_POSE), message));
        };
        let age = seconds(&self.clock.now()) - seconds(&header.stamp);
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
