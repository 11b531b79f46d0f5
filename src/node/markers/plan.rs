//! A plan as RViz markers.

use super::{Colour, MOST_RISE, Stack};
use crate::Plan;
use crate::geometry::{Point, Scan, Segment, direction, edges, left_of, length, segments};
use crate::tracking::covered::planned_gaps;
use crate::vehicle::Patch;
use r2r::std_msgs::msg::{ColorRGBA, Header};
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

/// Beyond this many strips, only the longest gaps are drawn.
const MOST_GAPS: usize = 20_000;
const MOST_ROWS: usize = 500;

const ROUTE: Colour = [0.06, 0.3, 0.55, 1.0];
const PREVIEW: ColorRGBA = ColorRGBA { r: 0.45, g: 0.15, b: 0.7, a: 1.0 };
const PREVIEW_BOLDNESS: f64 = 2.0;
/// In half-swaths: the way between chevrons, unless there would be too many, and the size of one.
const CHEVRON_SPACING: f64 = 6.0;
const CHEVRON: f64 = 0.4;
const MOST_CHEVRONS: f64 = 5000.0;

/// `routes` are the corners of the plan's routes, as planned or as mended.
pub fn markers(plan: &Plan, routes: &[Vec<Point>], header: &Header) -> MarkerArray {
    let layers = &plan.layers;
    let radius = layers.footprint.half_width();

    let (lines, triangles) = (Marker::LINE_LIST as i32, Marker::TRIANGLE_LIST as i32);
    let to_map = |local| layers.frame.globalise(local);

    let steps = routes.iter().flat_map(|route| segments(route));
    let swath = match layers.footprint.is_plain() {
        true => swath(layers.footprint.patches(steps.clone())),
        false => strips_seen(plan, steps.clone()),
    };
    let mut gaps = planned_gaps(plan);
    gaps.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let gaps = gaps.into_iter().take(MOST_GAPS).flat_map(|gap| strip(gap, layers.scan.pitch / 2.0));
    let outline = edges(&layers.target.0).flat_map(|edge| [edge.from, edge.to]).map(to_map);

    let route: Vec<_> = steps.flat_map(|step| [step.from, step.to]).collect();
    let starts: Vec<_> = routes.iter().map(|route| route[0]).collect();

    let mut stack = Stack::new(header, (radius / 100.0).min(MOST_RISE / 8.0));
    stack.add("swath", triangles, [0.3, 0.65, 0.9, 0.3], 1.0, &swath);
    stack.add(
        "gaps",
        triangles,
        [0.84, 0.37, 0.0, 0.9],
        1.0,
        &gaps.map(to_map).collect::<Vec<_>>(),
    );
    stack.add("areas", lines, [0.95, 0.7, 0.1, 1.0], radius / 8.0, &outline.collect::<Vec<_>>());
    stack.add("route", lines, ROUTE, radius / 16.0, &route);
    stack.add("direction", lines, ROUTE, radius / 12.0, &chevrons(routes, radius));
    stack.add("start", Marker::SPHERE_LIST as i32, [0.1, 0.62, 0.33, 1.0], radius, &starts);
    MarkerArray { markers: stack.markers }
}

/// A plan's markers, in a colour that tells its route from the one being driven.
pub fn as_preview(mut markers: Vec<Marker>) -> Vec<Marker> {
    let routes = markers.iter_mut().filter(|marker| ["route", "direction"].contains(&&*marker.ns));
    for marker in routes {
        marker.color = PREVIEW;
        marker.scale.x *= PREVIEW_BOLDNESS;
    }
    markers
}

/// They point the way, and are given as the ends of their strokes.
fn chevrons(routes: &[Vec<Point>], radius: f64) -> Vec<Point> {
    let metres: f64 = routes.iter().map(|route| length(route)).sum();
    let spacing = (CHEVRON_SPACING * radius).max(metres / MOST_CHEVRONS);
    let each =
        routes.iter().flat_map(|route| crate::geometry::chevrons(route, spacing, CHEVRON * radius));
    each.flat_map(|[left, tip, right]| [left, tip, tip, right]).collect()
}

/// What any but a plain sensor sees of the area along `steps`, as triangles in the map's frame.
fn strips_seen(plan: &Plan, steps: impl Iterator<Item = Segment>) -> Vec<Point> {
    let (layers, frame) = (&plan.layers, &plan.layers.frame);
    let coarser = layers.scan.rows.div_ceil(MOST_ROWS).max(1);
    let scan = Scan {
        pitch: layers.scan.pitch * coarser as f64,
        rows: layers.scan.rows.div_ceil(coarser),
        ..layers.scan
    };
    let local = steps.map(|step| Segment::new(frame.localise(step.from), frame.localise(step.to)));
    let seen =
        layers.footprint.swath(&scan, local).intersection(&scan.inside(edges(&layers.target.0)));
    scan.segments(&seen)
        .flat_map(|row| strip(row, scan.pitch / 2.0))
        .map(|at| frame.globalise(at))
        .collect()
}

/// The patches as triangles.
fn swath(patches: impl Iterator<Item = Patch>) -> Vec<Point> {
    let (mut triangles, mut rounded) = (Vec::new(), None);
    for Patch { axis, radius } in patches {
        if rounded != Some(axis.from) {
            triangles.extend(disc(axis.from, radius));
        }
        triangles.extend(strip(axis, radius).into_iter().chain(disc(axis.to, radius)));
        rounded = Some(axis.to);
    }
    triangles
}

/// Two anticlockwise triangles either side of `segment`.
fn strip(segment: Segment, half_width: f64) -> [Point; 6] {
    let side = left_of(segment.vector()).try_normalize(0.0).unwrap_or_default() * half_width;
    let Segment { from, to } = segment;
    [from - side, to - side, to + side, from - side, to + side, from + side]
}

fn disc(centre: Point, radius: f64) -> impl Iterator<Item = Point> {
    let rim =
        move |step: u8| centre + direction(f64::from(step) * std::f64::consts::PI / 6.0) * radius;
    (0..12).flat_map(move |step| [centre, rim(step), rim(step + 1)])
}
