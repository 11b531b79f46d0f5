//! The latest transform of each frame, from `/tf` and `/tf_static`. r2r has no tf2.

use super::Placement;
use crate::executive::{Code, Refusal};
use crate::tracking::stamp::Stamp;
use nalgebra::Isometry3;
use std::collections::HashMap;

/// Bounds a walk up a tree that has a loop in it.
const DEEPEST: usize = 64;

pub type Transform = Isometry3<f64>;

/// Where one frame is in another.
pub struct Link {
    pub parent: String,
    pub child: String,
    pub placement: Placement,
    /// Its stamp in seconds, or `None` if it is static.
    pub sent: Option<f64>,
}

struct Branch {
    parent: String,
    to_parent: Transform,
    /// `None` if it is static.
    stamp: Option<Stamp>,
}

/// A frame above another in the tree.
struct Ancestor<'a> {
    frame: &'a str,
    /// From the frame below.
    transform: Transform,
    /// Of the oldest link on the way.
    age: f64,
}

#[derive(Default)]
pub struct Transforms(HashMap<String, Branch>);

/// ROS 1 wrote frames with a leading slash.
pub fn bare(frame: &str) -> &str {
    frame.trim_start_matches('/')
}

impl Transforms {
    /// One that is late, or not a number, is not stored.
    pub fn insert(&mut self, link: &Link, now: f64) -> bool {
        let (child, to_parent) = (bare(&link.child), link.placement.isometry());
        if !to_parent.to_matrix().iter().all(|value| value.is_finite()) {
            return false;
        }
        let known = self.0.get_mut(child).and_then(|branch| branch.stamp.as_mut());
        if known.zip(link.sent).is_some_and(|(stamp, sent)| !stamp.admit(sent, now)) {
            return false;
        }
        let (parent, stamp) =
            (bare(&link.parent).into(), link.sent.map(|sent| Stamp::new(sent, now)));
        self.0.insert(child.into(), Branch { parent, to_parent, stamp });
        true
    }

    pub fn knows(&self, frame: &str) -> bool {
        self.0.contains_key(bare(frame))
    }

    /// The first frame, from `frame` upwards, whose link to its parent is not static.
    pub fn first_moving<'a>(&'a self, frame: &'a str) -> Option<&'a str> {
        let is_moving = |frame: &&str| self.0.get(*frame).is_some_and(|link| link.stamp.is_some());
        self.ancestors(frame, 0.0).map(|ancestor| ancestor.frame).find(is_moving)
    }

    /// `frame` and each above it.
    fn ancestors<'a>(&'a self, frame: &'a str, now: f64) -> impl Iterator<Item = Ancestor<'a>> {
        let up = move |below: &Ancestor| {
            let link = self.0.get(below.frame)?;
            let age = link.stamp.map_or(below.age, |stamp| stamp.age(now).max(below.age));
            Some(Ancestor { frame: &link.parent, transform: link.to_parent * below.transform, age })
        };
        let itself = Ancestor { frame: bare(frame), transform: Transform::identity(), age: 0.0 };
        std::iter::successors(Some(itself), up).take(DEEPEST)
    }

    /// What takes `what` from frame `from` to frame `to`, if no part of it is older than `timeout`.
    /// An empty `from` means `to`.
    pub fn lookup(
        &self,
        what: &str,
        from: &str,
        to: &str,
        now: f64,
        timeout: f64,
    ) -> Result<Transform, Refusal> {
        let joined = |up: Ancestor| {
            let down = self.ancestors(to, now).find(|ancestor| ancestor.frame == up.frame)?;
            Some((down.transform.inverse() * up.transform, up.age.max(down.age)))
        };
        match self.ancestors(if from.is_empty() { to } else { from }, now).find_map(joined) {
            Some((transform, age)) if age <= timeout => Ok(transform),
            Some(_) => {
                let message = format!(
                    "the transform from {from:?} to {to:?} is older than pose_timeout; check its publisher and use_sim_time"
                );
                Err(Refusal::new(Code::StalePose, message))
            }
            None => {
                let message = format!(
                    "{what} is in frame {from:?}, and no transform leads to the map's frame {to:?}; publish one on /tf, or use the map's frame"
                );
                Err(Refusal::new(Code::FrameMismatch, message))
            }
        }
    }
}
