//! Rooms, regions, separation and endurance.
#![allow(clippy::unwrap_used)]

mod apart;
mod missions;
mod rooms;
#[path = "../support/mod.rs"]
mod support;
mod trips;
