//! Planning in a current forecast, and the files that gliders and AUVs load.
#![cfg(feature = "gis")]
#![allow(clippy::unwrap_used)]

mod commands;
mod lists;
mod planning;
mod sea;
#[path = "../support/mod.rs"]
mod support;
