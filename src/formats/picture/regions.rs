//! Tints the rooms, and numbers them in the order that they are done; or else each vehicle's
//! region.

use super::palette::colour_of;
use super::scene::{Colour, INK, Item, Lines};
use crate::geometry::{Point, Scan, Walls, segments};
use crate::{Plan, Region};

/// Rooms that follow each other are often side by side, so they differ most. None comes out like a
/// gap, a wall or what is unreachable.
const TINTS: [Colour; 5] = [
    [0xff, 0x9f, 0x00],
    [0x00, 0xb0, 0x90],
    [0xff, 0xf0, 0x00],
    [0x00, 0x72, 0xe0],
    [0x50, 0xc0, 0x00],
];
/// In pixels.
const OUTLINE: f64 = 0.7;
/// A number is put in the middle of one of so many rows across its room.
const ROWS: f64 = 96.0;

/// `pixel` takes a place in the map's frame to the picture.
pub fn tints(plan: &Plan, pixel: impl Fn(Point) -> Point) -> Vec<Item> {
    let tinted = |(region, colour)| {
        let rings = rings(region, &pixel);
        [
            Item::Tint { rings: rings.clone(), colour },
            Item::Stroke { lines: rings, width: OUTLINE, colour: INK },
        ]
    };
    match plan.regions.is_empty() {
        true => plan
            .territories
            .iter()
            .flat_map(|own| tinted((own, colour_of(plan, own.route))))
            .collect(),
        false => plan.regions.iter().zip(TINTS.into_iter().cycle()).flat_map(tinted).collect(),
    }
}

pub fn numbers(plan: &Plan, pixel: impl Fn(Point) -> Point) -> Vec<Item> {
    let number = |(region, order): (&Region, usize)| {
        Some(Item::badge(deep_inside(&rings(region, &pixel))?, &order.to_string()))
    };
    plan.regions.iter().zip(1..).filter_map(number).flatten().collect()
}

fn rings(region: &Region, pixel: impl Fn(Point) -> Point) -> Lines {
    region.rings().into_iter().map(|ring| ring.into_iter().map(&pixel).collect()).collect()
}

/// A place that is about as far from the outline as any.
pub fn deep_inside(rings: &Lines) -> Option<Point> {
    let (low, high) = crate::geometry::bounds(rings.iter().flatten().copied());
    let edges = || rings.iter().flat_map(|ring| segments(ring));
    let scan =
        Scan::over([low, high].into_iter(), 0.0, (high - low).max().max(f64::MIN_POSITIVE) / ROWS);
    let (inside, outline) = (scan.inside(edges()), Walls::new(edges()));
    let depth =
        |place: &Point| outline.nearest_to(*place).map_or(0.0, |edge| (edge - place).norm());
    scan.segments(&inside).map(|row| row.at(0.5)).max_by(|a, b| depth(a).total_cmp(&depth(b)))
}
