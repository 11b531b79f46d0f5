//! The user's own files, as they are: nothing dropped, misplaced or destroyed.
#![allow(clippy::unwrap_used)]

#[cfg(feature = "gis")]
mod archives;
#[cfg(feature = "gis")]
mod damage;
mod depths;
mod formats;
mod obstacles;
mod outputs;
#[path = "../support/mod.rs"]
mod support;
mod systems;
mod tracks;
