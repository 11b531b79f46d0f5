//! Planning in a current forecast, and the files that gliders and AUVs load.
#![cfg(feature = "gis")]

mod commands;
mod lists;
mod planning;
