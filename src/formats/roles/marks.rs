//! The lines and points of a map. On the water they may be a boom or a rock, so they are obstacles.

use super::keep_outs::widened;
use super::placing::{box_round, is_nearly_closed};
use crate::Polygon;
use crate::formats::Remarks;
use crate::formats::crs::Projector;
use crate::formats::vector::{Feature, Geometry, Purpose};
use crate::geometry::Point;
use crate::world::bowing::EDGE_TOLERANCE;

/// A line is an outline or an island if its ends are nearer than this share of its length.
pub const WIDEST_OPENING: f64 = 0.02;

/// Those among `features` that reach into the box round the `water`, as thin polygons.
pub fn on_the_water(
    water: &[Polygon],
    features: &[Feature],
    projector: &Projector,
    remarks: &mut Remarks,
) -> Result<Vec<Polygon>, String> {
    let shore: Vec<_> = water.iter().flat_map(|part| &part.outline).copied().collect();
    let (low, high) = box_round(&shore);
    let is_a_mark =
        |feature: &&Feature| matches!(feature.geometry, Geometry::Line(_) | Geometry::Point(_));
    let mut marks = Vec::new();
    for Feature { name, geometry, purpose, .. } in features.iter().filter(is_a_mark) {
        if matches!(purpose, Purpose::Planned | Purpose::Driven) {
            remarks.about(name, "not used, being a route or a track");
            continue;
        }
        let line = projector.line(geometry.points(), EDGE_TOLERANCE);
        let mut line = line.map_err(|problem| format!("{name} {problem}"))?;
        if !overlap(box_round(&line), (low, high)) {
            remarks.about(name, "not used, since it misses the water");
            continue;
        }
        remarks.about(name, "kept clear of, since it may be an obstacle; if it is none, remove it");
        line.extend(is_nearly_closed(&line, WIDEST_OPENING).then(|| line[0]));
        // In halves, so that a ring is not filled: it may be the shore drawn again.
        let middle = line.len() / 2;
        marks.extend(
            [&line[..=middle], &line[middle..]]
                .into_iter()
                .flat_map(|half| widened(half, (low, high))),
        );
    }
    Ok(marks)
}

/// Each part of the `water`, with the `obstacles` near it as holes.
pub fn cut_from(water: Vec<Polygon>, obstacles: &[Polygon]) -> Vec<Polygon> {
    let boxes: Vec<_> = obstacles.iter().map(|obstacle| box_round(&obstacle.outline)).collect();
    let with_holes = |part: Polygon| {
        let own = box_round(&part.outline);
        let near = obstacles.iter().zip(&boxes).filter(|(_, other)| overlap(own, **other));
        near.map(|(obstacle, _)| obstacle.outline.clone()).fold(part, Polygon::with_hole)
    };
    water.into_iter().map(with_holes).collect()
}

fn overlap((low, high): (Point, Point), (other_low, other_high): (Point, Point)) -> bool {
    low <= other_high && other_low <= high
}
