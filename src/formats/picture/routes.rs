//! Draws routes, with each kind of stretch in its own way. The kinds differ in more than colour,
//! since a fleet's vehicles each have one.

use super::scene::{CHARACTER_WIDTH, Colour, INK, Item, Lines, PAPER};
use crate::geometry::{Point, chevrons, densified, length};
use crate::{Plan, Route, Stretch};

pub const ROUTE: Colour = [0x10, 0x4e, 0x8b];
pub const START: Colour = [0x1a, 0x9e, 0x55];
const VEHICLES: [Colour; 6] =
    [ROUTE, [0xd9, 0x5f, 0x02], [0x7b, 0x2d, 0x9b], [0x1b, 0x78, 0x37], [0x8c, 0x51, 0x0a], INK];
const KINDS: [Stretch; 5] =
    [Stretch::Lane, Stretch::Lap, Stretch::CrossLine, Stretch::Turn, Stretch::Transit];

/// In pixels.
const ARROW_SPACING: f64 = 130.0;
const KEY_LENGTH: f64 = 30.0;
const KEY_WIDTH: f64 = 2.0;
/// In widths of the line.
const LAP_WIDTH: f64 = 1.9;
const DASH: f64 = 2.5;
const CROSS_LINE_DASH: f64 = 9.0;
/// The share of white in a turn's colour.
const TURN_PALENESS: f64 = 0.45;

/// `pixel` takes a place in the map's frame to the picture.
pub fn draw(plan: &Plan, width: f64, pixel: impl Fn(Point) -> Point) -> Vec<Item> {
    let pixels = |line: Vec<Point>| line.into_iter().map(&pixel).collect::<Vec<_>>();
    let one = |(route, colour): (&Route, Colour)| {
        let (whole, stretches) = (pixels(route.corners()), route.stretches());
        let of_kind = |kind: Stretch| {
            let lines = stretches.iter().filter(|(own, _)| *own == kind);
            stroke(kind, lines.map(|(_, line)| pixels(line.clone())).collect(), width, colour)
        };
        let mut items: Vec<_> = KINDS.into_iter().rev().map(of_kind).collect();
        items.retain(|item| !matches!(item, Item::Stroke { lines, .. } if lines.is_empty()));
        let arrows = chevrons(&whole, ARROW_SPACING, 3.0 * width + 1.0).into_iter().map(Vec::from);
        items.push(Item::Stroke { lines: arrows.collect(), width, colour });
        items.extend([Item::dot(whole[0], 17.0, PAPER), Item::dot(whole[0], 13.0, START)]);
        items
    };
    let colours = (0..plan.routes.len()).map(|route| colour_of(plan, route));
    plan.routes.iter().zip(colours).flat_map(one).collect()
}

/// Each vehicle has one, or if there is only one, each of its trips.
pub fn colour_number(plan: &Plan, route: usize) -> usize {
    if plan.vehicles() > 1 { plan.routes[route].vehicle } else { route }
}

pub fn colour_of(plan: &Plan, route: usize) -> Colour {
    VEHICLES[colour_number(plan, route) % VEHICLES.len()]
}

/// A sample and the name of each kind of stretch that `plan` has, along the baseline from `at`.
pub fn key(plan: &Plan, mut at: Point, text_size: f64) -> Vec<Item> {
    let waypoints = plan.routes.iter().flat_map(|route| &route.waypoints);
    let is_used =
        |kind: &Stretch| plan.has_stretches() && waypoints.clone().any(|at| at.stretch == *kind);
    let mut items = Vec::new();
    for kind in KINDS.into_iter().filter(is_used) {
        let sample = [0.0, KEY_LENGTH].map(|x| at + Point::new(x, -text_size / 3.0));
        items.push(stroke(kind, vec![sample.into()], KEY_WIDTH, ROUTE));
        items.push(Item::text(at + Point::x() * (KEY_LENGTH + 8.0), text_size, kind.name()));
        at.x += KEY_LENGTH + 24.0 + kind.name().len() as f64 * text_size * CHARACTER_WIDTH;
    }
    items
}

fn stroke(kind: Stretch, lines: Lines, width: f64, colour: Colour) -> Item {
    let paler = |channel: u8| channel + (f64::from(u8::MAX - channel) * TURN_PALENESS) as u8;
    let dashed =
        |widths: f64| lines.iter().flat_map(|line| dashes(line, widths * width.max(1.0))).collect();
    match kind {
        Stretch::Lane => Item::Stroke { lines, width, colour },
        Stretch::Lap => Item::Stroke { lines, width: LAP_WIDTH * width, colour },
        Stretch::Turn => Item::Stroke { lines, width, colour: colour.map(paler) },
        Stretch::Transit => Item::Stroke { lines: dashed(DASH), width, colour },
        Stretch::CrossLine => Item::Stroke {
            lines: dashed(CROSS_LINE_DASH),
            width: LAP_WIDTH * width.max(1.0),
            colour,
        },
    }
}

fn dashes(line: &[Point], dash: f64) -> Lines {
    let (mut dashes, mut travelled) = (Lines::new(), 0.0);
    for step in densified(line, dash / 2.0).windows(2) {
        let is_drawn = ((travelled / dash) as usize).is_multiple_of(2);
        travelled += length(step);
        match dashes.last_mut() {
            Some(last) if is_drawn && last.last() == step.first() => last.push(step[1]),
            _ if is_drawn => dashes.push(step.to_vec()),
            _ => {}
        }
    }
    dashes
}
