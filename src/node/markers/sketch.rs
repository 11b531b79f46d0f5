//! What has been drawn, and the handle of its menu.

use super::flat::{ROUND, dot, ribbons};
use super::{Colour, LETTER, PLATE, Stack, rise_for};
use crate::geometry::{Point, Segment, bounds, steps};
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
    // Their corners differ in more than colour.
    for (kind, colour, sides) in [(Kind::Area, AREA, ROUND), (Kind::KeepOut, KEEP_OUT, 4)] {
        let shapes = || sketch.shapes().iter().filter(move |shape| shape.kind == kind);
        let corners = shapes().flat_map(|shape| &shape.corners);
        let dots: Vec<_> = corners.flat_map(|&corner| dot(corner, size / 2.5, sides)).collect();
        let name = kind.name();
        stack.add_flat(
            &format!("{name} edges"),
            colour,
            &ribbons(shapes().flat_map(edges), size / 5.0),
        );
        stack.add_flat(&format!("{name} corners"), colour, &dots);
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

fn edges(shape: &Shape) -> Vec<Segment> {
    let closing = shape.corners.first().filter(|_| shape.is_finished());
    let ring: Vec<_> = shape.corners.iter().chain(closing).copied().collect();
    steps(&ring).collect()
}
