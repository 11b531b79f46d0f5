//! Draws routes, with each kind of stretch in its own way. The kinds differ in more than colour,
//! since a fleet's vehicles each have one.

use super::key::Key;
use super::palette::{FIRST_ROUTE, colour_of, owner_of};
use super::scene::{Colour, INK, Item, Lines, PAPER};
use crate::geometry::{Point, chevrons, densified, length};
use crate::route::StepState;
use crate::{Plan, Route, Stretch, Waypoint};

pub const START: Colour = [0x1a, 0x9e, 0x55];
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

/// A log is drawn as lanes, with its sensor off as a transit, and its breaks as thin pale lines.
fn look_of(plan: &Plan, waypoint: &Waypoint) -> Stretch {
    match waypoint.state {
        StepState::Sensing if plan.has_stretches() => waypoint.stretch,
        StepState::Sensing => Stretch::Lane,
        StepState::SensorOff => Stretch::Transit,
        StepState::Break => Stretch::Turn,
    }
}

/// `pixel` takes a place in the map's frame to the picture.
pub fn draw(plan: &Plan, width: f64, pixel: impl Fn(Point) -> Point) -> Vec<Item> {
    let one = |(index, route): (usize, &Route)| {
        let whole: Vec<_> = route.corners().into_iter().map(&pixel).collect();
        let colour = colour_of(plan, index);
        let mut lines = KINDS.map(|_| Lines::new());
        let mut first = 0;
        for alike in
            route.waypoints[..whole.len() - 1].chunk_by(|a, b| look_of(plan, a) == look_of(plan, b))
        {
            let kind = KINDS.iter().position(|&kind| kind == look_of(plan, &alike[0]));
            lines[kind.unwrap_or(0)].push(whole[first..=first + alike.len()].to_vec());
            first += alike.len();
        }
        let kinds = KINDS.into_iter().zip(lines).rev().filter(|(_, lines)| !lines.is_empty());
        let mut items: Vec<_> =
            kinds.map(|(kind, lines)| stroke(kind, lines, width, colour)).collect();
        let known = route.runs(StepState::is_known).into_iter();
        let arrows = known
            .flat_map(|run| chevrons(&whole[run], ARROW_SPACING, 3.0 * width + 1.0))
            .map(Vec::from);
        items.push(Item::Stroke { lines: arrows.collect(), width, colour });
        items.extend([Item::dot(whole[0], 17.0, PAPER), Item::dot(whole[0], 13.0, START)]);
        items
    };
    let mark = |(index, route): (usize, &Route)| {
        let middle = route.waypoints[route.waypoints.len() / 2];
        Some(Item::badge(pixel(Point::new(middle.x, middle.y)), &owner_of(plan, index)?.mark))
    };
    let routes = plan.routes.iter().enumerate();
    routes.clone().flat_map(one).chain(routes.filter_map(mark).flatten()).collect()
}

/// Each kind of stretch that `plan` has, and whose each colour is.
pub fn add_to_key(plan: &Plan, key: &mut Key) {
    let mut add = |kind, colour, label: &str| {
        let sample = |at| {
            vec![stroke(kind, vec![vec![at, at + Point::x() * KEY_LENGTH]], KEY_WIDTH, colour)]
        };
        key.add(KEY_LENGTH, sample, label);
    };
    for kind in KINDS {
        let mut waypoints = plan.routes.iter().flat_map(|route| &route.waypoints);
        if let Some(own) = waypoints.find(|own| look_of(plan, own) == kind) {
            add(kind, if plan.routes.len() > 1 { INK } else { FIRST_ROUTE }, plan.kind_of(own));
        }
    }
    let mut owners: Vec<_> =
        (0..plan.routes.len()).filter_map(|route| owner_of(plan, route)).collect();
    owners.dedup_by(|a, b| a.name == b.name);
    owners.iter().for_each(|owner| add(Stretch::Lap, owner.colour, &owner.name));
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
