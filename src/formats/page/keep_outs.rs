//! The keep-outs, for the map and for the list beside it.

use super::findings::Finding;
use super::packing::Packer;
use crate::Plan;
use crate::formats::picture::{KEEP_OUT, hex};
use crate::geometry::{Point, bounds, edges, extent, vertices};
use geo::{Area, InteriorPoint};
use serde_json::{Value, json};
use std::slice::from_ref;

/// A mask may have thousands. The smallest are the hardest to find, so they come first.
const MOST_LISTED: usize = 40;
/// Of the map's size. A keep-out that is no wider was drawn as a line or a point.
const NO_WIDTH: f64 = 1e-5;

/// `None` if there are none.
pub fn describe(plan: &Plan, packer: &Packer) -> Option<Value> {
    let layers = &plan.layers;
    let cover = |shape: &geo::Polygon| {
        let (low, high) = bounds(vertices(from_ref(shape)));
        json!({"at": packer.place(layers.frame.globalise((low + high) / 2.0)), "size": (high - low).max()})
    };
    (!layers.keep_outs.0.is_empty()).then(|| {
        json!({
            "rings": packer.polygons(&layers.keep_outs.0),
            "boxes": layers.keep_outs.iter().map(cover).collect::<Value>(),
            "clearance": layers.settings.clearance,
            "colour": hex(KEEP_OUT),
        })
    })
}

pub fn list(plan: &Plan) -> Vec<Finding> {
    let layers = &plan.layers;
    let no_width = NO_WIDTH * extent(&layers.free.0);
    let mut shapes: Vec<_> =
        layers.keep_outs.iter().map(|own| (own.unsigned_area(), own)).collect();
    shapes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let finding = |&(area, shape): &(f64, &geo::Polygon)| {
        let (size, inside) = (extent(from_ref(shape)), shape.interior_point()?);
        let length = edges(from_ref(shape)).map(|edge| edge.length()).sum::<f64>() / 2.0;
        let text = match () {
            _ if size < no_width => "A point".to_owned(),
            _ if area < no_width * length => format!("A line of {length:.1} m"),
            _ => format!("An area of {area:.1} m2"),
        };
        let place = layers.frame.globalise(Point::new(inside.x(), inside.y()));
        Some(Finding::new(text).at(place).sized((size / 4.0).max(layers.settings.clearance)))
    };
    let more = shapes.len().saturating_sub(MOST_LISTED);
    let more = (more > 0).then(|| Finding::new(format!("{more} larger ones")));
    shapes.iter().take(MOST_LISTED).filter_map(finding).chain(more).collect()
}
