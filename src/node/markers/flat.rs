//! Lines and dots as anticlockwise triangles on the ground. RViz's own turn to face its camera, which
//! from above is 500 m up, so on a large map most of them are seen edge-on.

use crate::geometry::{Point, Segment, direction, left_of};
use std::f64::consts::TAU;

pub const ROUND: u8 = 12;

/// Either side of `segment`.
pub fn strip(segment: Segment, half_width: f64) -> [Point; 6] {
    let side = left_of(segment.vector()).try_normalize(0.0).unwrap_or_default() * half_width;
    let Segment { from, to } = segment;
    [from - side, to - side, to + side, from - side, to + side, from + side]
}

pub fn ribbons(segments: impl Iterator<Item = Segment>, width: f64) -> Vec<Point> {
    segments.flat_map(|segment| strip(segment, width / 2.0)).collect()
}

/// A regular polygon. Each triangle begins at its centre.
pub fn dot(centre: Point, radius: f64, sides: u8) -> impl Iterator<Item = Point> {
    let rim = move |step: u8| centre + direction(TAU * f64::from(step) / f64::from(sides)) * radius;
    (0..sides).flat_map(move |step| [centre, rim(step), rim(step + 1)])
}
