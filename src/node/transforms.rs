//! The latest transform of each frame, from `/tf` and `/tf_static`. r2r has no tf2.

use super::refusal::{Refusal, code};
use super::seconds;
use nalgebra::{Isometry3, Quaternion, Translation3, UnitQuaternion};
use r2r::geometry_msgs::msg::{self as geometry, TransformStamped};
use std::collections::HashMap;

/// Bounds a walk up a tree that has a loop in it.
const DEEPEST: usize = 64;

pub type Transform = Isometry3<f64>;

struct Link {
    parent: String,
    to_parent: Transform,
    /// `None` if it is static.
    stamp: Option<f64>,
}

#[derive(Default)]
pub struct Transforms(HashMap<String, Link>);

/// ROS 1 wrote frames with a leading slash.
pub fn bare(frame: &str) -> &str {
    frame.trim_start_matches('/')
}

/// An all-zero quaternion counts as no rotation.
pub fn isometry([x, y, z]: [f64; 3], rotation: &geometry::Quaternion) -> Transform {
    let rotation = Quaternion::new(rotation.w, rotation.x, rotation.y, rotation.z);
    let rotation = if rotation.norm() == 0.0 {
        UnitQuaternion::identity()
    } else {
        UnitQuaternion::new_normalize(rotation)
    };
    Isometry3::from_parts(Translation3::new(x, y, z), rotation)
}

impl Transforms {
    pub fn insert(&mut self, message: TransformStamped, is_static: bool) {
        let geometry::Vector3 { x, y, z } = message.transform.translation;
        let (parent, stamp) = (
            bare(&message.header.frame_id).into(),
            (!is_static).then(|| seconds(&message.header.stamp)),
        );
        let link =
            Link { parent, to_parent: isometry([x, y, z], &message.transform.rotation), stamp };
        self.0.insert(bare(&message.child_frame_id).into(), link);
    }

    /// `frame` and each above it, with the transform into it and the oldest stamp on the way.
    fn ancestors<'a>(&'a self, frame: &'a str) -> impl Iterator<Item = (&'a str, Transform, f64)> {
        let up = |&(frame, so_far, oldest): &(&str, Transform, f64)| {
            let link = self.0.get(frame)?;
            Some((
                link.parent.as_str(),
                link.to_parent * so_far,
                link.stamp.map_or(oldest, |stamp| stamp.min(oldest)),
            ))
        };
        std::iter::successors(Some((bare(frame), Transform::identity(), f64::INFINITY)), up)
            .take(DEEPEST)
    }

    /// What takes `what` from frame `from` to frame `to`, if no part of it is older than `oldest`.
    /// An empty `from` means `to`.
    pub fn lookup(
        &self,
        what: &str,
        from: &str,
        to: &str,
        oldest: f64,
    ) -> Result<Transform, Refusal> {
        let joined = |(frame, up, stamp): (&str, Transform, f64)| {
            let (_, down, other) = self.ancestors(to).find(|&(ancestor, ..)| ancestor == frame)?;
            Some((down.inverse() * up, stamp.min(other)))
        };
        match self.ancestors(if from.is_empty() { to } else { from }).find_map(joined) {
            Some((transform, stamp)) if stamp >= oldest => Ok(transform),
            Some(_) => {
                let message = format!(
                    "the transform from {from:?} to {to:?} is older than pose_timeout; check its publisher and use_sim_time"
                );
                Err(Refusal::new(code!(STALE_POSE), message))
            }
            None => {
                let message = format!(
                    "{what} is in frame {from:?}, and no transform leads to the map's frame {to:?}; publish one on /tf, or use the map's frame"
                );
                Err(Refusal::new(code!(FRAME_MISMATCH), message))
            }
        }
    }
}
