//! A plan as RViz markers.

use super::messages::{point, pose_message};
use crate::geometry::{Point, Scan, Segment, direction, edges, left_of, segments};
use crate::tracking::covered::planned_gaps;
use crate::vehicle::Patch;
use crate::{Plan, Pose};
use r2r::geometry_msgs::msg::Vector3;
use r2r::std_msgs::msg::{ColorRGBA, Header};
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

/// Beyond this many strips, only the longest gaps are drawn.
const MOST_GAPS: usize = 20_000;
const MOST_ROWS: usize = 500;

/// Takes every marker away.
pub fn cleared(header: Header) -> MarkerArray {
    MarkerArray {
        markers: vec![Marker { header, action: Marker::DELETEALL as i32, ..Marker::default() }],
    }
}

/// `routes` are the corners of the plan's routes, as planned or as mended.
pub fn markers(plan: &Plan, routes: &[Vec<Point>], header: &Header) -> MarkerArray {
    let layers = &plan.layers;
    let radius = layers.footprint.half_width();
    let marker = |name: &str, kind, [r, g, b, a]: [f32; 4], size: f64, points: Vec<Point>| Marker {
        header: header.clone(),
        ns: name.into(),
        type_: kind,
        color: ColorRGBA { r, g, b, a },
        scale: Vector3 { x: size, y: size, z: size },
        points: points.into_iter().map(point).collect(),
        ..Marker::default()
    };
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

    let mut markers = vec![
        marker("swath", triangles, [0.3, 0.65, 0.9, 0.3], 1.0, swath),
        marker("gaps", triangles, [0.9, 0.2, 0.2, 0.9], 1.0, gaps.map(to_map).collect()),
        marker("areas", lines, [0.95, 0.7, 0.1, 1.0], radius / 8.0, outline.collect()),
        marker(
            "route",
            lines,
            [0.06, 0.3, 0.55, 1.0],
            radius / 16.0,
            steps.flat_map(|step| [step.from, step.to]).collect(),
        ),
        marker(
            "start",
            Marker::SPHERE_LIST as i32,
            [0.1, 0.62, 0.33, 1.0],
            radius,
            routes.iter().map(|route| route[0]).collect(),
        ),
    ];
    for (layer, marker) in markers.iter_mut().enumerate() {
        // Stacked a little apart, so that they do not flicker through each other.
        marker.pose = pose_message(Pose::default());
        marker.pose.position.z = radius * 0.01 * (layer + 1) as f64;
        if marker.points.is_empty() {
            marker.action = Marker::DELETE as i32;
        }
    }
    MarkerArray { markers }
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
