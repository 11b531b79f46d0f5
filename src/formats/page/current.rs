//! The current at the nodes of a lattice over the free space, and at each vehicle, at even times
//! through the mission.

use super::packing::Packer;
use super::pixels::Pixels;
use crate::geometry::{Point, edges};
use crate::{Plan, Route};
use serde_json::{Value, json};

const NODES_ACROSS: f64 = 40.0;
const FEWEST_NODES_ACROSS: f64 = 12.0;
/// Of nodes times frames, in a whole page. Frames come first, since a tide must not be aliased.
const MOST_SAMPLES: f64 = 120_000.0;
const FRAMES_PER_FIELD: f64 = 2.0;
/// At the vehicles, in a whole page.
const SAMPLES_UNDER_WAY: usize = 4000;
const FEWEST_UNDER_WAY: usize = 50;

/// For a page with so many `plans`. `None` in still water.
pub fn describe(plan: &Plan, packer: &Packer, plans: usize) -> Option<Value> {
    let (layers, duration) = (&plan.layers, plan.metrics.duration);
    let interval = layers.motion.sea().map_or(f64::INFINITY, |sea| sea.forecast.interval());
    let samples = MOST_SAMPLES / plans as f64;
    let spans = (FRAMES_PER_FIELD * duration / interval).ceil();
    let spans = spans.min((samples / FEWEST_NODES_ACROSS.powi(2)).floor());
    let across = (samples / (spans + 1.0)).sqrt().min(NODES_ACROSS);
    let nodes = Pixels::over(packer.low, packer.high, (packer.high - packer.low).max() / across);

    let scan = nodes.scan.seen_from(&layers.frame);
    let free = scan.inside(edges(&layers.free.0));
    let frame = |number: usize| -> Vec<Option<Point>> {
        let seconds = duration * number as f64 / spans.max(1.0);
        let at = |node: usize| {
            let (row, along) = (node / nodes.columns, (node % nodes.columns) as f64 * scan.pitch);
            let place = free.contains(row, along).then(|| scan.place(row, along))?;
            Some(layers.frame.globalise_direction(layers.motion.current(place, seconds)?))
        };
        (0..nodes.columns * scan.rows).map(at).collect()
    };
    let frames: Vec<_> = (0..=spans as usize).map(frame).collect();
    let strongest = frames.iter().flatten().flatten().map(Point::norm).fold(0.0, f64::max);
    let hundredths = |flow: &Option<Point>| match flow {
        Some(flow) => flow.iter().map(|part| (100.0 * part / strongest).round() as i8).collect(),
        None => json!(0),
    };
    (strongest > 0.0).then(|| {
        json!({
            "corner": packer.place(nodes.scan.frame.origin),
            "pitch": scan.pitch,
            "columns": nodes.columns,
            "rows": scan.rows,
            "strongest": strongest,
            "frames": frames.iter().map(|nodes| nodes.iter().map(hundredths).collect::<Value>()).collect::<Value>(),
        })
    })
}

/// East and north in mm/s, at even times from the route's launch to its end. `None` in still water.
pub fn along(plan: &Plan, route: &Route, plans: usize) -> Option<Value> {
    let (layers, [begins, ends]) = (&plan.layers, route.span());
    let line = layers.timeline(&route.waypoints);
    let spans = (SAMPLES_UNDER_WAY / (plans * plan.routes.len())).max(FEWEST_UNDER_WAY);
    let sample = |span: usize| {
        let time = begins + (ends - begins) * span as f64 / spans as f64;
        let flow = layers.motion.current(line.between(time, time)[0], time)?;
        Some(<[i32; 2]>::from(
            layers.frame.globalise_direction(flow).map(|part| (1e3 * part).round() as i32),
        ))
    };
    (!layers.currents.arrows.is_empty()).then(|| json!((0..=spans).map(sample).collect::<Vec<_>>()))
}
