//! Makes shapes that meet as they were drawn still meet once they are projected, and joins the
//! pieces of a shoreline.

use super::placing::{box_round, is_closed};
use crate::formats::vector::{Feature, Geometry, Line};
use crate::geometry::{Point, Segment, bounds};
use crate::world::earth::beside;
use rstar::{AABB, RTree};
use rustc_hash::FxHashMap;

/// Gives every longitude the spelling nearest the first, so that 180 and -180 are one.
pub fn unwrap_longitudes(features: &mut [Feature]) {
    let Some(&first) = features.iter().find_map(|feature| feature.geometry.points().first()) else {
        return;
    };
    let is_in_range = |point: &&mut [f64; 2]| point[0].abs() <= 360.0 && first[0].abs() <= 180.0;
    for line in features.iter_mut().flat_map(lines_of) {
        line.iter_mut().filter(is_in_range).for_each(|point| *point = beside(first, *point));
    }
}

fn lines_of(feature: &mut Feature) -> Vec<&mut Line> {
    match &mut feature.geometry {
        Geometry::Polygon(polygon) => {
            std::iter::once(&mut polygon.outline).chain(&mut polygon.holes).collect()
        }
        Geometry::Line(line) => vec![line],
        _ => Vec::new(),
    }
}

/// How far from an edge rounding may have put a corner that lay on it. Numbers with no more than the
/// `fewest` decimals were typed, not rounded, and give 0.
pub fn rounding(features: &[Feature], fewest: i32) -> f64 {
    const MORE_DECIMALS: i32 = 4;
    const MOST_OF_THE_MAP: f64 = 2e-3;
    let values = || features.iter().flat_map(|feature| feature.geometry.points().as_flattened());
    let are_whole = |decimals: &i32| {
        let mut scaled = values().map(|value| value * 10_f64.powi(*decimals));
        scaled.all(|value| (value - value.round()).abs() < 1e-3)
    };
    let decimals = (fewest..=fewest + MORE_DECIMALS).find(are_whole).filter(|&own| own > fewest);
    let (low, high) =
        bounds(features.iter().flat_map(|own| own.geometry.points()).map(|&at| at.into()));
    let most = MOST_OF_THE_MAP * (high - low).max();
    decimals.map_or(0.0, |decimals| most.min(std::f64::consts::SQRT_2 / 10_f64.powi(decimals)))
}

/// Adds to each edge the corners of other shapes that lie on it, to within `tolerance`. The edge
/// will curve, and would leave a hairline of land between itself and them.
pub fn share_corners(features: &mut [Feature], tolerance: f64) {
    let is_finite = |point: &[f64; 2]| point.iter().all(|value| value.abs() < 1e12);
    if features.len() < 2
        || !features.iter().flat_map(|feature| feature.geometry.points()).all(is_finite)
    {
        return;
    }
    // The longest shape is left out of the index at first, since a shore may have a million corners.
    let size = |index: &usize| features[*index].geometry.points().len();
    let longest = (0..features.len()).max_by_key(size).unwrap_or(0);
    let others = features.iter().enumerate().filter(|&(index, _)| index != longest);
    let boxes = others.clone().map(|(_, other)| box_round(other.geometry.points()));
    let boxes = boxes.map(|(low, high)| {
        rstar::primitives::Rectangle::<[f64; 2]>::from_corners(
            low.add_scalar(-tolerance).into(),
            high.add_scalar(tolerance).into(),
        )
    });
    let boxes = RTree::bulk_load(boxes.collect());
    let near_others = features[longest]
        .geometry
        .points()
        .iter()
        .filter(|&&at| boxes.locate_at_point(at).is_some());
    let corners = others.flat_map(|(_, other)| other.geometry.points()).chain(near_others);
    let corners = RTree::bulk_load(corners.copied().collect());
    for feature in features {
        if let Geometry::Polygon(polygon) = &mut feature.geometry {
            polygon.outline = with_corners(&polygon.outline, &corners, tolerance);
        }
    }
}

fn with_corners(ring: &[[f64; 2]], corners: &RTree<[f64; 2]>, tolerance: f64) -> Line {
    let mut noded = Vec::with_capacity(ring.len());
    for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let edge = Segment::new(from.into(), to.into());
        let (low, high) = box_round(&[from, to]);
        let around = AABB::from_corners(
            low.add_scalar(-tolerance).into(),
            high.add_scalar(tolerance).into(),
        );
        let lies_within = |&&corner: &&[f64; 2]| {
            let is_an_end = [edge.from, edge.to]
                .iter()
                .any(|end| (end - Point::from(corner)).norm() <= tolerance);
            !is_an_end && edge.squared_distance_to(corner.into()) <= tolerance * tolerance
        };
        let mut inner: Line =
            corners.locate_in_envelope(around).filter(lies_within).copied().collect();
        let along = |&corner: &[f64; 2]| (Point::from(corner) - edge.from).dot(&edge.vector());
        inner.sort_by(|a, b| along(a).total_cmp(&along(b)));
        inner.dedup();
        noded.push(from);
        noded.extend(inner);
    }
    noded
}

/// Replaces open lines that form a ring, end to end, by that ring. It has the first one's name.
pub fn join_lines(features: &mut Vec<Feature>) {
    let key = |point: &[f64; 2]| point.map(|value| (value + 0.0).to_bits());
    let mut ends: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, feature) in features.iter().enumerate() {
        if let Geometry::Line(line) = &feature.geometry
            && !is_closed(line)
        {
            [&line[0], &line[line.len() - 1]]
                .into_iter()
                .for_each(|end| ends.entry(key(end)).or_default().push(index));
        }
    }
    let (mut is_tried, mut is_joined) = (vec![false; features.len()], vec![false; features.len()]);
    for first in 0..features.len() {
        if std::mem::replace(&mut is_tried[first], true)
            || !matches!(features[first].geometry, Geometry::Line(_))
        {
            continue;
        }
        let (mut ring, mut pieces) = (features[first].geometry.points().to_vec(), Vec::new());
        // Where three lines meet, the way on is in doubt.
        while let Some(pair @ [_, _]) = ends.get(&key(&ring[ring.len() - 1])).map(Vec::as_slice)
            && let Some(&next) = pair.iter().find(|&&index| !is_tried[index])
        {
            let mut piece = features[next].geometry.points().to_vec();
            if piece[0] != ring[ring.len() - 1] {
                piece.reverse();
            }
            ring.extend(&piece[1..]);
            is_tried[next] = true;
            pieces.push(next);
        }
        if is_closed(&ring) {
            features[first].geometry = Geometry::Line(ring);
            pieces.into_iter().for_each(|piece| is_joined[piece] = true);
        }
    }
    let mut is_joined = is_joined.into_iter();
    features.retain(|_| is_joined.next() == Some(false));
}
