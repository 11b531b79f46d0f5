//! Which places are next to which.

use crate::PlanError;
use crate::geometry::Point;
use rustc_hash::FxHashMap;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

pub type Pair = [usize; 2];

struct Numbered {
    index: usize,
    place: Point,
}

impl HasPosition for Numbered {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(Point2::new(self.place.x, self.place.y))
    }
}

/// The edges of the Delaunay triangulation, which join every visit however the target is split.
/// Each pair is in ascending order.
pub fn neighbours(visits: &[Point]) -> Result<Vec<Pair>, PlanError> {
    // The triangulation would drop a visit that coincides with another.
    let (mut first_at, mut distinct, mut pairs) = (FxHashMap::default(), Vec::new(), Vec::new());
    for (index, &visit) in visits.iter().enumerate() {
        let numbered = Numbered { index, place: visit };
        let Point2 { x, y } = numbered.position();
        match *first_at.entry([x, y].map(|value| (value + 0.0).to_bits())).or_insert(index) {
            first if first == index => distinct.push(numbered),
            first => pairs.push([first, index]),
        }
    }
    let mesh = DelaunayTriangulation::<Numbered>::bulk_load(distinct)
        .map_err(|error| PlanError::Internal(format!("triangulation failed: {error}")))?;
    pairs.extend(mesh.undirected_edges().map(|edge| edge.vertices().map(|end| end.data().index)));
    pairs.iter_mut().for_each(|pair| pair.sort_unstable());
    Ok(pairs)
}
