//! What has been drawn, and the handle of its menu.

use super::{Colour, LETTER, PLATE, Stack, rise_for};
use crate::geometry::{Point, bounds, segments};
use crate::tracking::sketch::{Kind, Shape, Sketch};
use r2r::std_msgs::msg::Header;
use r2r::visualization_msgs::msg::Marker;

const AREA: Colour = [0.0, 0.45, 0.7, 1.0];
const KEEP_OUT: Colour = [0.84, 0.37, 0.0, 1.0];
const WORDS: Colour = [0.45, 0.15, 0.7, 1.0];

/// With `status` over it, on a map that is so many metres `across`.
pub fn sketched(sketch: &Sketch, status: &str, across: f64, header: &Header) -> Vec<Marker> {
    let size = LETTER * across;
    let mut stack = Stack::new(header, rise_for(size));
    for (kind, colour) in [(Kind::Area, AREA), (Kind::KeepOut, KEEP_OUT)] {
        let shapes = || sketch.shapes().iter().filter(move |shape| shape.kind == kind);
        let corners: Vec<_> = shapes().flat_map(|shape| shape.corners.clone()).collect();
        let edges: Vec<_> = shapes().flat_map(edge_ends).collect();
        let name = kind.name();
        stack.add(&format!("{name} edges"), Marker::LINE_LIST as i32, colour, size / 5.0, &edges);
        // They differ in more than colour.
        let dots =
            if kind == Kind::Area { Marker::SPHERE_LIST as i32 } else { Marker::CUBE_LIST as i32 };
        stack.add(&format!("{name} corners"), dots, colour, size / 1.5, &corners);
    }
    let above = handle_place(sketch, size).map(|handle| handle + Point::y() * 2.0 * size);
    stack.add_label("status", [WORDS, PLATE], size, above, status);
    stack.markers
}

/// Where the handle is, and its looks about that place. `None` if nothing is drawn.
pub fn handle_of(sketch: &Sketch, across: f64) -> Option<(Point, Vec<Marker>)> {
    let (size, nowhere) = (LETTER * across, Header::default());
    // Over all else, so that it can always be clicked.
    let mut stack = Stack::new(&nowhere, 8.0 * rise_for(size));
    stack.add_label("handle", [[1.0; 4], WORDS], size, Some(Point::zeros()), "Drawing menu");
    Some((handle_place(sketch, size)?, stack.markers))
}

/// Over the middle of the drawing's top.
fn handle_place(sketch: &Sketch, size: f64) -> Option<Point> {
    sketch.corners().next()?;
    let (low, high) = bounds(sketch.corners());
    Some(Point::new((low.x + high.x) / 2.0, high.y + size))
}

fn edge_ends(shape: &Shape) -> Vec<Point> {
    let closing = shape.corners.first().filter(|_| shape.is_finished());
    let ring: Vec<_> = shape.corners.iter().chain(closing).copied().collect();
    segments(&ring)
        .filter(|edge| edge.from != edge.to)
        .flat_map(|edge| [edge.from, edge.to])
        .collect()
}
