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

pub enum Arrival {
    Map(OccupancyGrid),
    Mask(OccupancyGrid),
    Pose(PoseStamped),
    Transforms(TFMessage),
    StaticTransforms(TFMessage),
}

pub fn subscribe(
    node: &mut r2r::Node,
    source: PoseSource,
) -> r2r::Result<BoxStream<'static, Arrival>> {
    // A latched subscriber never hears a volatile publisher, and a volatile one misses a latched
    // message, so there is one of each. A best-effort subscriber hears reliable publishers too.
    let volatile = QosProfile::default().keep_last(1);
    let lenient = || QosProfile::sensor_data().keep_last(100);
    let mut streams = Vec::new();
    for qos in [latched(), volatile] {
        streams.push(node.subscribe("map", qos.clone())?.map(Arrival::Map).boxed());
        streams.push(node.subscribe("keepout_mask", qos)?.map(Arrival::Mask).boxed());
    }
    streams.push(node.subscribe("/tf", lenient())?.map(Arrival::Transforms).boxed());
    let statics = node.subscribe("/tf_static", latched().keep_last(STATIC_DEPTH))?;
    streams.push(statics.map(Arrival::StaticTransforms).boxed());

    let stamped = |header, pose| Arrival::Pose(PoseStamped { header, pose });
    match source {
        PoseSource::Pose => {
            streams.push(node.subscribe("pose", lenient())?.map(Arrival::Pose).boxed())
        }
        PoseSource::Odometry => {
            let odometry = node.subscribe::<Odometry>("pose", lenient())?;
            streams.push(
                odometry.map(move |message| stamped(message.header, message.pose.pose)).boxed(),
            );
        }
        PoseSource::PoseWithCovariance => {
            for qos in [latched(), lenient()] {
                let estimates = node.subscribe::<PoseWithCovarianceStamped>("pose", qos)?;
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
