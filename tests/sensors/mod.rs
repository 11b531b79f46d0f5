//! Multibeams, side-scans, line of sight and several passes.

mod commands;
mod lanes;
mod sight;
