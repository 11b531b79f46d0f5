//! The latest map and pose.

use super::refusal::{Refusal, code};
use super::{Log, latched, messages};
use crate::{PlanError, World};
use futures::stream::{LocalBoxStream, StreamExt, select};
use r2r::QosProfile;
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::nav_msgs::msg::OccupancyGrid;

pub enum Arrival {
    Map(OccupancyGrid),
    Pose(PoseStamped),
}

pub struct Inputs {
    /// With its frame. A faulty map replaces a good one, which may be out of date.
    map: Option<(String, Result<World, PlanError>)>,
    pose: Option<PoseStamped>,
    log: Log,
}

impl Inputs {
    pub fn new(node: &mut r2r::Node) -> r2r::Result<(Self, LocalBoxStream<'static, Arrival>)> {
        let maps = node.subscribe("map", latched())?.map(Arrival::Map);
        // A best-effort subscriber hears reliable publishers too.
        let poses = node.subscribe("pose", QosProfile::sensor_data())?.map(Arrival::Pose);
        Ok((Self { map: None, pose: None, log: Log::of(node) }, select(maps, poses).boxed_local()))
    }

    pub fn receive(&mut self, arrival: Arrival) {
        match arrival {
            Arrival::Pose(pose) => self.pose = Some(pose),
            Arrival::Map(map) => {
                let frame = map.header.frame_id.clone();
                let world = messages::grid(map).map(World::from_grid);
                match (&world, &self.map) {
                    (Err(error), None | Some((_, Ok(_)))) => self.log.warn(error),
                    (Ok(_), None) => self.log.info(format_args!("received a map in {frame:?}")),
                    _ => {}
                }
                self.map = Some((frame, world));
            }
        }
    }

    pub fn map_frame(&self) -> Option<&str> {
        self.map.as_ref().map(|(frame, _)| frame.as_str())
    }

    pub fn world(&self) -> Result<World, Refusal> {
        let advice = "no map yet; publish a nav_msgs/OccupancyGrid on `map` with transient-local \
                      durability, or remap `map`";
        let (_, world) = self.map.as_ref().ok_or_else(|| Refusal::new(code!(NO_MAP), advice))?;
        Ok(world.clone()?)
    }

    pub fn pose(&self) -> Result<&PoseStamped, Refusal> {
        let advice = "no pose yet; publish a geometry_msgs/PoseStamped on `pose`, \
                      remap `pose`, or give the goal a start";
        self.pose.as_ref().ok_or_else(|| Refusal::new(code!(NO_POSE), advice))
    }
}
