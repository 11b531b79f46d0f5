//! The topics that the node listens to.

use super::latched;
use super::settings::PoseSource;
use futures::stream::{BoxStream, StreamExt, select_all};
use r2r::QosProfile;
use r2r::geometry_msgs::msg::{PoseStamped, PoseWithCovarianceStamped};
use r2r::nav_msgs::msg::{OccupancyGrid, Odometry};
use r2r::tf2_msgs::msg::TFMessage;

/// Each static broadcaster sends once, and they may all be heard at once.
const STATIC_DEPTH: usize = 1000;

/// Ours, and the one that Nav2 publishes on unless told otherwise.
pub const MASK_TOPICS: [&str; 2] = ["keepout_mask", "keepout_filter_mask"];

pub enum Arrival {
    Map(OccupancyGrid),
    /// With the number of its topic.
    Mask(usize, OccupancyGrid),
    /// With its vehicle.
    Pose(usize, PoseStamped),
    Transforms(TFMessage),
    StaticTransforms(TFMessage),
}

pub fn subscribe(
    node: &mut r2r::Node,
    source: PoseSource,
) -> r2r::Result<BoxStream<'static, Arrival>> {
    // A latched subscriber never hears a volatile publisher, and a volatile one misses a latched
    // message, so there is one of each.
    let volatile = QosProfile::default().keep_last(1);
    let mut streams = vec![poses(node, "pose", 0, source)?];
    for qos in [latched(), volatile] {
        streams.push(node.subscribe("map", qos.clone())?.map(Arrival::Map).boxed());
        for (number, topic) in MASK_TOPICS.into_iter().enumerate() {
            let masks = node.subscribe(topic, qos.clone())?;
            streams.push(masks.map(move |mask| Arrival::Mask(number, mask)).boxed());
        }
    }
    streams.push(node.subscribe("/tf", lenient())?.map(Arrival::Transforms).boxed());
    let statics = node.subscribe("/tf_static", latched().keep_last(STATIC_DEPTH))?;
    streams.push(statics.map(Arrival::StaticTransforms).boxed());

    Ok(select_all(streams).boxed())
}

/// A best-effort subscriber hears reliable publishers too.
fn lenient() -> QosProfile {
    QosProfile::sensor_data().keep_last(100)
}

pub fn poses(
    node: &mut r2r::Node,
    topic: &str,
    vehicle: usize,
    source: PoseSource,
) -> r2r::Result<BoxStream<'static, Arrival>> {
    let stamped = move |header, pose| Arrival::Pose(vehicle, PoseStamped { header, pose });
    let mut streams = Vec::new();
    match source {
        PoseSource::Pose => {
            let poses = node.subscribe::<PoseStamped>(topic, lenient())?;
            streams.push(poses.map(move |message| stamped(message.header, message.pose)).boxed());
        }
        PoseSource::Odometry => {
            let odometry = node.subscribe::<Odometry>(topic, lenient())?;
            streams.push(
                odometry.map(move |message| stamped(message.header, message.pose.pose)).boxed(),
            );
        }
        PoseSource::PoseWithCovariance => {
            for qos in [latched(), lenient()] {
                let estimates = node.subscribe::<PoseWithCovarianceStamped>(topic, qos)?;
                streams.push(
                    estimates
                        .map(move |message| stamped(message.header, message.pose.pose))
                        .boxed(),
                );
            }
        }
        PoseSource::Tf => {}
    }
    Ok(select_all(streams).boxed())
}
