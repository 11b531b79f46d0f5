//! What a detector has counted.

use crate::geometry::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub place: Point,
    pub counts: f64,
    /// How long it counted for.
    pub seconds: f64,
    /// Of its file, for messages.
    pub line: u64,
}
