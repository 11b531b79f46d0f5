//! A triangulation of a polygon with holes, for locating points and finding paths.

use crate::PlanError;
use crate::geometry::{Point, bounds, ring_points, rings};
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, PositionInTriangulation, Triangulation};

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// Edges are directed and have their triangle on the left.
#[derive(Clone, Copy)]
pub struct Edge {
    pub origin: u32,
    /// The next edge anticlockwise round the triangle.
    pub next: u32,
    /// Whether the triangle is inside the polygon.
    pub inside: bool,
}

pub struct Mesh {
    pub points: Vec<Point>,
    /// Edge `e ^ 1` is edge `e` reversed.
    pub edges: Vec<Edge>,
    /// For a vertex that a path can bend round, its two neighbours along the boundary.
    pub bends: Vec<Option<[u32; 2]>>,
    cdt: Cdt,
    hints: Hints,
}

/// Where in the mesh a point is.
#[derive(Clone, Copy)]
pub enum Place {
    Vertex(u32),
    /// In or on the triangle left of this edge.
    Triangle(u32),
}

impl Mesh {
    pub fn new(polygon: &geo::Polygon) -> Result<Self, PlanError> {
        Self::through(polygon, &[])
    }

    /// With more vertices at `inner`, which are inside.
    pub fn through(polygon: &geo::Polygon, inner: &[Point]) -> Result<Self, PlanError> {
        let cdt = triangulate(polygon, inner)?;
        let points: Vec<_> = cdt.vertices().map(|v| Point::new(v.data().x, v.data().y)).collect();
        let inside = inside_faces(&cdt);
        let edges = cdt.directed_edges().map(|edge| Edge {
            origin: edge.from().index() as u32,
            next: edge.next().index() as u32,
            inside: inside[edge.face().index()],
        });
        let (edges, hints) = (edges.collect(), Hints::new(&points));
        let mut mesh = Self { bends: Vec::new(), points, edges, cdt, hints };
        mesh.bends = mesh.find_bends();
        Ok(mesh)
    }

    pub fn edge(&self, edge: u32) -> Edge {
        self.edges[edge as usize]
    }

    /// The edges out of `vertex` whose triangle is inside.
    pub fn fan(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let out = self.cdt.vertex(FixedVertexHandle::from_index(vertex as usize)).out_edges();
        out.map(|edge| edge.index() as u32).filter(|&edge| self.edge(edge).inside)
    }

    /// `None` outside the polygon.
    pub fn locate(&self, point: Point) -> Option<Place> {
        let hint = FixedVertexHandle::from_index(self.hints.near(point)?);
        let query = spade::mitigate_underflow(Point2::new(point.x, point.y));
        let edge = match self.cdt.locate_with_hint(query, hint) {
            PositionInTriangulation::OnVertex(vertex) => {
                return Some(Place::Vertex(vertex.index() as u32));
            }
            PositionInTriangulation::OnEdge(edge) => {
                edge.index() ^ usize::from(!self.edges[edge.index()].inside)
            }
            PositionInTriangulation::OnFace(face) => self.cdt.face(face).adjacent_edge().index(),
            _ => return None,
        };
        self.edges[edge].inside.then_some(Place::Triangle(edge as u32))
    }

    fn find_bends(&self) -> Vec<Option<[u32; 2]>> {
        let mut neighbours = vec![[0; 2]; self.points.len()];
        let mut passes = vec![0; self.points.len()];
        for (index, edge) in self.edges.iter().enumerate() {
            let twin = self.edges[index ^ 1];
            if edge.inside && !twin.inside {
                neighbours[edge.origin as usize][1] = twin.origin;
                neighbours[twin.origin as usize][0] = edge.origin;
                passes[edge.origin as usize] += 1;
            }
        }
        let bend = |(vertex, [before, after]): (usize, [u32; 2])| {
            let [a, b] = [before, after].map(|end| self.points[end as usize]);
            match passes[vertex] {
                1 => (crate::geometry::side(a, self.points[vertex], b) <= 0.0)
                    .then_some([before, after]),
                // Where the boundary touches itself, a path may turn any way.
                _ => Some([vertex as u32; 2]),
            }
        };
        neighbours.into_iter().enumerate().map(bend).collect()
    }
}

fn triangulate(polygon: &geo::Polygon, inner: &[Point]) -> Result<Cdt, PlanError> {
    let vertex = |at: &Point| spade::mitigate_underflow(Point2::new(at.x, at.y));
    let (mut points, mut constraints) = (Vec::new(), Vec::new());
    for ring in rings(std::slice::from_ref(polygon)).map(ring_points) {
        let (first, count) = (points.len(), ring.len().saturating_sub(1));
        points.extend(ring[..count].iter().map(vertex));
        constraints.extend((0..count).map(|index| [first + index, first + (index + 1) % count]));
    }
    points.extend(inner.iter().map(vertex));
    let mut crossed = false;
    match Cdt::try_bulk_load_cdt(points, constraints, |_| crossed = true) {
        Ok(_) if crossed => Err(PlanError::Internal("the reachable outline crosses itself".into())),
        Ok(cdt) => Ok(cdt),
        Err(error) => Err(PlanError::Internal(format!("triangulation failed: {error}"))),
    }
}

/// Floods in from the outer face, switching between outside and inside at each boundary edge.
fn inside_faces(cdt: &Cdt) -> Vec<bool> {
    let mut inside = vec![None; cdt.num_all_faces()];
    inside[cdt.outer_face().index()] = Some(false);
    let mut crossings: Vec<_> = cdt.convex_hull().map(|edge| (edge.rev(), false)).collect();
    while let Some((edge, was_inside)) = crossings.pop() {
        let face = &mut inside[edge.face().index()];
        if face.is_none() {
            let is_inside = was_inside != edge.is_constraint_edge();
            *face = Some(is_inside);
            crossings.extend([edge.next(), edge.prev()].map(|side| (side.rev(), is_inside)));
        }
    }
    inside.into_iter().map(|face| face == Some(true)).collect()
}

/// A vertex near each square of a coarse grid, to begin a search from. Spade's own hint is the
/// last query, which would make results depend on the order in which threads ask.
struct Hints {
    low: Point,
    high: Point,
    side: usize,
    vertices: Vec<usize>,
}

impl Hints {
    fn new(points: &[Point]) -> Self {
        let (low, high) = bounds(points.iter().copied());
        let side = points.len().isqrt().max(1);
        let mut hints = Self { low, high, side, vertices: vec![usize::MAX; side * side] };
        for (vertex, &point) in points.iter().enumerate() {
            let square = hints.square(point);
            hints.vertices[square] = vertex;
        }
        let mut last = 0;
        for vertex in &mut hints.vertices {
            if *vertex == usize::MAX { *vertex = last } else { last = *vertex }
        }
        hints
    }

    fn square(&self, point: Point) -> usize {
        let scaled = (point - self.low).component_div(&(self.high - self.low)) * self.side as f64;
        (scaled.y as usize).min(self.side - 1) * self.side + (scaled.x as usize).min(self.side - 1)
    }

    /// `None` outside the bounding box.
    fn near(&self, point: Point) -> Option<usize> {
        (point >= self.low && point <= self.high).then(|| self.vertices[self.square(point)])
    }
}
