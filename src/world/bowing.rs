//! Follows lines that are straight where they were drawn, and so curve in the map's frame.

use crate::geometry::Segment;

/// Metres. An outline is followed to within this.
pub const EDGE_TOLERANCE: f64 = 2e-4;
/// The bow of an edge this short is within that tolerance anywhere outside the polar circles.
const LONGEST_UNBOWED: f64 = 40.0;
const MOST_HALVINGS: u8 = 14;

/// One place, in the numbers that it was drawn in and in the map's frame.
#[derive(Clone, Copy)]
pub struct Vertex {
    pub drawn: [f64; 2],
    pub metres: [f64; 2],
}

/// `line` in metres, with more points where it bows. `between` finds the middle of a drawn edge.
pub fn followed(
    line: &[Vertex],
    tolerance: f64,
    between: impl Fn([[f64; 2]; 2]) -> Option<Vertex>,
) -> Vec<[f64; 2]> {
    let (mut points, mut pending) = (Vec::with_capacity(line.len()), Vec::new());
    for edge in line.windows(2) {
        pending.push((edge[0], edge[1], MOST_HALVINGS));
        while let Some((from, to, halvings)) = pending.pop() {
            let chord = Segment::new(from.metres.into(), to.metres.into());
            // A middle farther off than this lies the long way round the Earth.
            let bows = |middle: &Vertex| {
                let bow = chord.squared_distance_to(middle.metres.into()).sqrt();
                bow > tolerance && bow < chord.length()
            };
            let may_bow = chord.length() > LONGEST_UNBOWED && halvings > 0;
            match may_bow.then(|| between([from.drawn, to.drawn])).flatten().filter(bows) {
                Some(middle) => {
                    pending.extend([(middle, to, halvings - 1), (from, middle, halvings - 1)]);
                }
                None => points.push(from.metres),
            }
        }
    }
    points.extend(line.last().map(|last| last.metres));
    points
}
