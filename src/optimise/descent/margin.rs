//! The signed distance to the edge of the reach, positive inside, on a sparse grid.
//! Lengths are in sensor radii, in the field's frame.

use super::field::Field;
use crate::geometry::{Point, Segment, edges, left_of};
use crate::world::Site;
use rustc_hash::FxHashMap;

const NODES_PER_RADIUS: f64 = 8.0;
/// Distances are known this many nodes either side of the edge.
const BAND: f64 = 3.0;
/// A patch repeats its neighbours' first nodes, so that any square's corners are in one patch.
const SQUARES: i64 = 16;
const NODES: usize = SQUARES as usize + 1;

pub struct Margin {
    /// In nodes; NaN where the edge is not near.
    patches: FxHashMap<[i64; 2], Box<[[f32; NODES]; NODES]>>,
}

impl Margin {
    pub fn new(site: &Site, field: &Field) -> Self {
        let mut margin = Self { patches: FxHashMap::default() };
        for edge in edges(std::slice::from_ref(&site.reachable.outline)) {
            let [from, to] = [edge.from, edge.to].map(|end| field.to_knot(end) * NODES_PER_RADIUS);
            let (whole, parts) = (Segment::new(from, to), ((to - from).norm() / 6.0).ceil());
            for part in (0..parts as usize).map(|part| part as f64) {
                margin.stamp(Segment::new(whole.at(part / parts), whole.at((part + 1.0) / parts)));
            }
        }
        margin
    }

    fn stamp(&mut self, edge: Segment) {
        let low = edge.from.inf(&edge.to).map(|at| (at - BAND).ceil() as i64);
        let high = edge.from.sup(&edge.to).map(|at| (at + BAND).floor() as i64);
        let (along, length) = (edge.vector().normalize(), edge.length());
        let patches =
            |axis: usize| (low[axis] - 1).div_euclid(SQUARES)..=high[axis].div_euclid(SQUARES);
        for key in patches(1).flat_map(|row| patches(0).map(move |column| [column, row])) {
            let patch =
                self.patches.entry(key).or_insert_with(|| Box::new([[f32::NAN; NODES]; NODES]));
            let nodes = |axis: usize| {
                (low[axis] - key[axis] * SQUARES).max(0)
                    ..=(high[axis] - key[axis] * SQUARES).min(SQUARES)
            };
            for row in nodes(1) {
                for column in nodes(0) {
                    let offset = Point::new(
                        (key[0] * SQUARES + column) as f64,
                        (key[1] * SQUARES + row) as f64,
                    ) - edge.from;
                    let (ahead, aside) = (offset.dot(&along), offset.dot(&left_of(along)));
                    let beyond = (-ahead).max(ahead - length).max(0.0);
                    // Of two edges that share the nearest corner, the one faced more squarely has the right sign.
                    let distance = (1.001 * beyond * beyond + aside * aside).sqrt();
                    let known = &mut patch[row as usize][column as usize];
                    if distance <= BAND && (known.is_nan() || (distance as f32) < known.abs()) {
                        *known = distance.copysign(aside) as f32;
                    }
                }
            }
        }
    }

    /// The distance and its gradient, or `None` away from the edge.
    #[inline]
    pub fn at(&self, knot: Point) -> Option<(f64, Point)> {
        // The shift makes truncation round down, without the function call that `floor` is.
        const SHIFT: i64 = 1 << 24;
        let at = knot * NODES_PER_RADIUS;
        let [column, row] = [at.x, at.y].map(|at| (at + SHIFT as f64) as i64 - SHIFT);
        let patch = self.patches.get(&[column.div_euclid(SQUARES), row.div_euclid(SQUARES)])?;
        let (x, y) = (at.x - column as f64, at.y - row as f64);
        let [column, row] = [column, row].map(|node| node.rem_euclid(SQUARES) as usize);
        let [[a, b], [c, d]] = [row, row + 1]
            .map(|row| [f64::from(patch[row][column]), f64::from(patch[row][column + 1])]);
        let (below, above) = (a + (b - a) * x, c + (d - c) * x);
        let distance = (below + (above - below) * y) / NODES_PER_RADIUS;
        (!distance.is_nan())
            .then(|| (distance, Point::new((b - a) + (d - c - b + a) * y, above - below)))
    }
}
