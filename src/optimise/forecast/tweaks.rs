//! Small random changes to a few corners of a route.

use crate::geometry::{Point, direction, left_of, slide, unit};
use fastrand::Rng;
use std::f64::consts::TAU;

/// In sensor radii. The size of a change is spread evenly on a log scale between these.
const SMALLEST: f64 = 0.02;
const LARGEST: f64 = 1.5;
/// The sine of the least angle at which a shifted step's end slides along its neighbour.
const SLIDING_ANGLE: f64 = 0.3;

/// Changes the corners of `line` but for its first, and unless it `ends_freely`, its last.
pub fn tweak(line: &mut Vec<Point>, ends_freely: bool, scale: f64, random: &mut Rng) {
    let size = scale * SMALLEST * (LARGEST / SMALLEST).powf(random.f64());
    let (signed, aside) =
        (if random.bool() { size } else { -size }, direction(TAU * random.f64()) * size);
    let free = line.len() - 1 - usize::from(!ends_freely);
    if free == 0 {
        return add_corner(line, aside, random);
    }
    let corner = 1 + random.usize(..free);
    let has_free_next = corner < free;
    let (arriving, leaving) = (way_into(line, corner), way_into(line, corner + 1));
    match random.u8(..12) {
        0 => add_corner(line, aside, random),
        1 => drop(line.remove(corner)),
        2 if has_free_next => {
            let next = line.remove(corner + 1);
            line[corner] = line[corner].lerp(&next, random.f64());
        }
        3 | 4 => line[corner] += arriving * signed,
        5 | 6 => line[corner] += leaving * signed,
        7 | 8 if has_free_next => {
            let (across, onward) = (left_of(leaving), way_into(line, corner + 2));
            line[corner] += slide(arriving, across, SLIDING_ANGLE) * signed;
            line[corner + 1] += slide(onward, across, SLIDING_ANGLE) * signed;
        }
        _ => line[corner] += aside,
    }
}

/// The direction of the step that ends at `corner`, or of the last.
fn way_into(line: &[Point], corner: usize) -> Point {
    let corner = corner.min(line.len() - 1);
    unit(line[corner] - line[corner - 1])
}

fn add_corner(line: &mut Vec<Point>, aside: Point, random: &mut Rng) {
    let next = random.usize(1..line.len().max(2));
    let on_the_way = line.get(next).map_or(line[0], |to| line[next - 1].lerp(to, random.f64()));
    line.insert(next, on_the_way + aside);
}
