//! Draws the current that the vehicle meets, as arrows from its route.

use super::key::Key;
use super::scene::{Colour, Item, Lines};
use crate::Plan;
use crate::geometry::{Point, left_of};
use crate::measure::Arrow;

const CURRENT: Colour = [0x00, 0x87, 0x7a];
/// In pixels: the least distance between arrows, the length of the strongest, and the head of any.
const SPACING: f64 = 85.0;
const LONGEST: f64 = 48.0;
const HEAD: f64 = 7.0;
const WIDTH: f64 = 1.6;

/// m/s. `None` in still water.
fn strongest(plan: &Plan) -> Option<f64> {
    let speeds = plan.layers.currents.arrows.iter().map(|arrow| arrow.current.norm());
    speeds.reduce(f64::max).filter(|&speed| speed > 0.0)
}

fn arrow(from: Point, way: Point) -> Lines {
    let (tip, back) = (from + way, -way.cap_magnitude(2.0 * HEAD) / 2.0);
    vec![
        vec![from, tip],
        vec![tip + back + left_of(back) / 2.0, tip, tip + back - left_of(back) / 2.0],
    ]
}

/// `pixel` takes a place in the map's frame to the picture.
pub fn draw(plan: &Plan, pixel: impl Fn(Point) -> Point) -> Option<Item> {
    let (frame, scale) = (&plan.layers.frame, LONGEST / strongest(plan)?);
    let (mut tails, mut lines) = (Vec::<Point>::new(), Lines::new());
    for &Arrow { place, current } in &plan.layers.currents.arrows {
        let tail = pixel(frame.globalise(place));
        if tails.iter().all(|other| (other - tail).norm() >= SPACING) {
            let way = frame.globalise_direction(current) * scale;
            lines.extend(arrow(tail, Point::new(way.x, -way.y)));
            tails.push(tail);
        }
    }
    Some(Item::Stroke { lines, width: WIDTH, colour: CURRENT })
}

pub fn add_to_key(plan: &Plan, key: &mut Key) {
    let Some(speed) = strongest(plan) else { return };
    let when = plan
        .departure
        .map_or_else(String::new, |time| format!(" as the vehicle passes, from {time}"));
    let sample = |at| {
        vec![Item::Stroke { lines: arrow(at, Point::x() * LONGEST), width: WIDTH, colour: CURRENT }]
    };
    key.add(LONGEST, sample, &format!("{speed:.2} m/s of current{when}"));
}
