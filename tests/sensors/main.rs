//! Multibeams, side-scans, line of sight and several passes.
#![allow(clippy::unwrap_used)]

mod commands;
mod lanes;
mod properties;
mod sight;
#[path = "../support/mod.rs"]
mod support;
mod views;
