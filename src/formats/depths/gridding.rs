//! The floor between scattered soundings: flat over each triangle of their Delaunay triangulation.
//! A triangle that is much larger than the rest spans land, or water that nobody has sounded.

use super::raster::Window;
use super::soundings::Sounding;
use crate::formats::Remarks;
use crate::geometry::{Point, bounds, side};
use petgraph::unionfind::UnionFind;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

/// In spacings, which are the median of the triangles' longest sides: the longest side that is
/// trusted, and a cell's side.
const WIDEST_GAP: f64 = 3.0;
const CELL_SIDE: f64 = 0.25;
const MOST_CELLS: f64 = 1.6e7;
/// A group apart from the rest, with under this share of the soundings and so many, is strays.
const STRAY_SHARE: f64 = 0.02;
const MOST_STRAYS: usize = 50;
const METRES_PER_DEGREE: f64 = 111e3;

type Triangle = [u32; 3];

pub struct Surface {
    triangles: Vec<Triangle>,
    /// A cell's sides and the outer corner of the first, in the file's system; and the columns and rows.
    pub cell: Point,
    pub corner: Point,
    pub size: [usize; 2],
}

struct Numbered(u32, Point);

impl HasPosition for Numbered {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(Point2::new(self.1.x, self.1.y))
    }
}

impl Surface {
    /// Soundings with no value are taken out.
    pub fn through(
        soundings: &mut Vec<Sounding>,
        is_in_degrees: bool,
        remarks: &mut Remarks,
    ) -> Result<Self, String> {
        let given = soundings.len();
        soundings.retain(|sounding| !sounding.value.is_nan());
        if soundings.len() < given {
            remarks
                .add(format!("{} row(s) have no depth, and are not used", given - soundings.len()));
        }
        let middle =
            soundings.get(soundings.len() / 2).map_or(Point::zeros(), |sounding| sounding.place);
        let to_lengths = match is_in_degrees {
            true => Point::new(middle.y.to_radians().cos().max(0.01), 1.0) * METRES_PER_DEGREE,
            false => Point::repeat(1.0),
        };
        let places: Vec<_> = soundings
            .iter()
            .map(|sounding| (sounding.place - middle).component_mul(&to_lengths))
            .collect();
        let mut triangles = triangulated(&places)?;
        let longest_side = |triangle: &Triangle| {
            let side = |from: usize| {
                places[triangle[from] as usize] - places[triangle[(from + 1) % 3] as usize]
            };
            (0..3).map(|from| side(from).norm()).fold(0.0, f64::max)
        };
        let mut sides: Vec<_> = triangles.iter().map(longest_side).collect();
        let spacing = *sides.select_nth_unstable_by(triangles.len() / 2, f64::total_cmp).1;
        triangles.retain(|triangle| longest_side(triangle) <= WIDEST_GAP * spacing);
        let strays = drop_strays(&mut triangles, &places);
        remarks.add(format!(
            "its soundings are about {spacing:.1} m apart, and a shoal between them is not known; gaps over {:.1} m are blocked",
            WIDEST_GAP * spacing
        ));
        if strays > 0 {
            remarks.add(format!("{strays} sounding(s) lie far from the rest, and are not used"));
        }

        let (low, high) =
            bounds(triangles.as_flattened().iter().map(|&index| places[index as usize]));
        let side = (CELL_SIDE * spacing)
            .max(((high - low).product() / MOST_CELLS).sqrt())
            .min(WIDEST_GAP * spacing);
        let size = [0, 1].map(|axis| ((high - low)[axis] / side) as usize + 1);
        let (cell, corner) = (
            Point::repeat(side).component_div(&to_lengths),
            middle + low.component_div(&to_lengths),
        );
        Ok(Self { triangles, cell, corner, size })
    }

    /// Sets each of `cells` whose centre is in a triangle. The `soundings` are placed in cells.
    pub fn paint(
        &self,
        soundings: &[Sounding],
        Window { columns, rows }: &Window,
        cells: &mut [f32],
    ) {
        for triangle in &self.triangles {
            let [first, second, third] = triangle.map(|index| soundings[index as usize]);
            let (low, high) = bounds([first.place, second.place, third.place]);
            let whole = side(first.place, second.place, third.place);
            for row in rows.start.max(low.y as usize)..rows.end.min(high.y as usize + 1) {
                for column in
                    columns.start.max(low.x as usize)..columns.end.min(high.x as usize + 1)
                {
                    let centre = Point::new(column as f64, row as f64).add_scalar(0.5);
                    let shares = [[second, third], [third, first], [first, second]]
                        .map(|[from, to]| side(from.place, to.place, centre) / whole);
                    if shares.iter().all(|&share| share >= -1e-9) {
                        let parts = shares
                            .iter()
                            .zip([first, second, third])
                            .map(|(share, corner)| *share as f32 * corner.value);
                        cells[(row - rows.start) * columns.len() + column - columns.start] =
                            parts.sum();
                    }
                }
            }
        }
    }
}

/// At least one triangle.
fn triangulated(places: &[Point]) -> Result<Vec<Triangle>, String> {
    let numbered = places.iter().zip(0..).map(|(&place, index)| Numbered(index, place)).collect();
    let mesh = DelaunayTriangulation::<Numbered>::bulk_load(numbered)
        .map_err(|error| format!("has a position that cannot be used ({error}); correct it"))?;
    let triangles: Vec<_> =
        mesh.inner_faces().map(|face| face.vertices().map(|corner| corner.data().0)).collect();
    match triangles.is_empty() {
        true => Err("has its soundings all in one line; give soundings that cover an area".into()),
        false => Ok(triangles),
    }
}

/// Takes out the triangles of small groups apart from the rest. Gives how many places are now in none.
fn drop_strays(triangles: &mut Vec<Triangle>, places: &[Point]) -> usize {
    let mut groups = UnionFind::new(places.len());
    for &[first, second, third] in triangles.iter() {
        groups.union(first, second);
        groups.union(first, third);
    }
    let (labels, mut sizes) = (groups.into_labeling(), vec![0; places.len()]);
    labels.iter().for_each(|&label| sizes[label as usize] += 1);
    let fewest = MOST_STRAYS.min((STRAY_SHARE * places.len() as f64) as usize);
    let fewest = fewest.min(sizes.iter().copied().max().unwrap_or(0));
    triangles.retain(|triangle| sizes[labels[triangle[0] as usize] as usize] >= fewest);
    // A sounding that repeats another's place is in no triangle, but is no stray.
    let bits = |index: usize| [places[index].x, places[index].y].map(f64::to_bits);
    let used: rustc_hash::FxHashSet<_> =
        triangles.as_flattened().iter().map(|&index| bits(index as usize)).collect();
    (0..places.len()).filter(|&index| !used.contains(&bits(index))).count()
}
