//! Draws the keep-outs with their clearance, so that even a line or a point can be seen.

use super::key::Key;
use super::scene::{Colour, Item, Lines, PAPER};
use crate::Plan;
use crate::geometry::{Point, bounds, offset};

/// Dark, so that it shows on what is missed as well as on what is seen.
pub const KEEP_OUT: Colour = [0x8a, 0x10, 0x4a];
/// In pixels: the width of an outline, and of the ring round a keep-out that is smaller.
const OUTLINE: f64 = 2.5;
const RING: f64 = 11.0;
/// Radians.
const ARC_STEP: f64 = 0.2;

/// `outline` takes shapes in the local frame to rings in the picture.
pub fn draw(plan: &Plan, outline: impl Fn(&[geo::Polygon]) -> Lines) -> Vec<Item> {
    let (keep_outs, clearance) = (&plan.layers.keep_outs, plan.layers.settings.clearance);
    if keep_outs.0.is_empty() {
        return Vec::new();
    }
    let rings = outline(&keep_outs.0);
    let speck = |ring: &Vec<Point>| {
        let (low, high) = bounds(ring.iter().copied());
        ((high - low).max() < RING / 2.0).then(|| vec![(low + high) / 2.0])
    };
    let specks: Lines = rings.iter().filter_map(speck).collect();
    let margin = if clearance > 0.0 {
        outline(&offset(keep_outs, clearance, ARC_STEP).0)
    } else {
        rings.clone()
    };
    vec![
        Item::Tint { rings: margin, colour: KEEP_OUT },
        Item::Stroke { lines: specks.clone(), width: RING, colour: KEEP_OUT },
        Item::Stroke { lines: specks, width: RING - 1.5 * OUTLINE, colour: PAPER },
        Item::Stroke { lines: rings, width: OUTLINE, colour: KEEP_OUT },
    ]
}

pub fn add_to_key(plan: &Plan, key: &mut Key) {
    if !plan.layers.keep_outs.0.is_empty() {
        key.add_colour(KEEP_OUT, "keep-out and its clearance");
    }
}
