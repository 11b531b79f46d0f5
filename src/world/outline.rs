//! Traces the exact outline of a set of grid cells. Cells that touch only at a corner are apart.

use crate::Grid;
use geo::{LineString, MultiPolygon, Polygon};
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;
use std::ops::Range;

/// The cells that `is_chosen` accepts, as polygons in the map's frame.
pub fn in_map_frame(grid: &Grid, is_chosen: impl Fn(i8) -> bool) -> Vec<crate::Polygon> {
    let frame = grid.frame();
    let pieces = trace(grid, is_chosen);
    pieces.iter().map(|piece| crate::Polygon::placed(piece, |at| frame.globalise(at))).collect()
}

/// The cells that `is_chosen` accepts, in the grid's own frame.
pub fn trace(grid: &Grid, is_chosen: impl Fn(i8) -> bool) -> MultiPolygon {
    trace_by_table(grid, &std::array::from_fn(|byte| is_chosen(byte as i8)))
}

/// `chosen` is indexed by a cell's byte.
fn trace_by_table(grid: &Grid, chosen: &[bool; 256]) -> MultiPolygon {
    let runs = Runs::find(grid, chosen);
    let pieces = runs.connect();
    let mut tracer = Tracer { grid, chosen, traced: vec![false; runs.columns.len()], runs: &runs };
    let mut rings: BTreeMap<usize, Vec<LineString>> = BTreeMap::new();
    for row in 0..grid.height() {
        for run in runs.of_row(row) {
            if !tracer.traced[run] {
                rings.entry(pieces[run]).or_default().push(tracer.ring_from(row, run));
            }
        }
    }
    // The left side of a piece's lowest, leftmost run is on its outer ring, so that comes first.
    rings.into_values().map(|mut rings| Polygon::new(rings.remove(0), rings)).collect()
}

/// The stretches of chosen cells in each row.
struct Runs {
    columns: Vec<Range<usize>>,
    row_starts: Vec<usize>,
}

impl Runs {
    fn find(grid: &Grid, chosen: &[bool; 256]) -> Self {
        let mut runs = Self { columns: Vec::new(), row_starts: vec![0] };
        for row in grid.cells().chunks(grid.width()) {
            let next = |from: usize, wanted: bool| {
                let found = row[from..].iter().position(|&c| chosen[c as u8 as usize] == wanted);
                found.map_or(row.len(), |offset| from + offset)
            };
            let mut first = next(0, true);
            while first < row.len() {
                let end = next(first, false);
                runs.columns.push(first..end);
                first = next(end, true);
            }
            runs.row_starts.push(runs.columns.len());
        }
        runs
    }

    fn of_row(&self, row: usize) -> Range<usize> {
        self.row_starts[row]..self.row_starts[row + 1]
    }

    /// A label for each run, shared by the runs of one piece.
    fn connect(&self) -> Vec<usize> {
        let mut pieces = UnionFind::new(self.columns.len());
        for row in 1..self.row_starts.len() - 1 {
            let (mut below, mut above) = (self.of_row(row - 1), self.of_row(row));
            while !below.is_empty() && !above.is_empty() {
                let (lower, upper) = (&self.columns[below.start], &self.columns[above.start]);
                if lower.start < upper.end && upper.start < lower.end {
                    pieces.union(below.start, above.start);
                }
                if lower.end < upper.end { below.start += 1 } else { above.start += 1 }
            }
        }
        pieces.into_labeling()
    }
}

struct Tracer<'a> {
    grid: &'a Grid,
    chosen: &'a [bool; 256],
    runs: &'a Runs,
    /// Whether each run's left side is on a ring already.
    traced: Vec<bool>,
}

/// A corner of the cells, or the way from one to the next.
type Step = nalgebra::Vector2<isize>;
const DOWN: Step = Step::new(0, -1);

impl Tracer<'_> {
    /// Walks from corner to corner with the chosen cells on the left.
    fn ring_from(&mut self, row: usize, run: usize) -> LineString {
        let start = Step::new(self.runs.columns[run].start as isize, row as isize + 1);
        let (mut corner, mut step) = (start, DOWN);
        let mut ring = Vec::new();
        loop {
            corner += step;
            if step == DOWN {
                self.mark_run_at(corner.x as usize, corner.y as usize);
            }
            let left = Step::new(-step.y, step.x);
            let right = -left;
            let next =
                match (self.is_chosen(corner, step, left), self.is_chosen(corner, step, right)) {
                    (false, _) => left,
                    (true, true) => right,
                    (true, false) => step,
                };
            if next != step {
                let size = self.grid.resolution();
                ring.push((corner.x as f64 * size, corner.y as f64 * size));
            }
            step = next;
            if (corner, step) == (start, DOWN) {
                return ring.into();
            }
        }
    }

    /// Whether the cell that touches `corner`, ahead and to one side, is chosen.
    fn is_chosen(&self, corner: Step, ahead: Step, aside: Step) -> bool {
        let column = (corner.x + (ahead.x + aside.x).min(0)) as usize;
        let row = (corner.y + (ahead.y + aside.y).min(0)) as usize;
        let width = self.grid.width();
        column < width
            && row < self.runs.row_starts.len() - 1
            && self.chosen[self.grid.cells()[row * width + column] as u8 as usize]
    }

    fn mark_run_at(&mut self, column: usize, row: usize) {
        let runs = self.runs.of_row(row);
        let offset = self.runs.columns[runs.clone()].partition_point(|run| run.start < column);
        self.traced[runs.start + offset] = true;
    }
}

#[cfg(test)]
mod tests {
    use crate::{Grid, Pose};
    use geo::{Area, Contains};

    #[test]
    fn the_outline_holds_exactly_the_chosen_cells() {
        for seed in 0..50 {
            let mut random = fastrand::Rng::with_seed(seed);
            let cells: Vec<i8> = (0..12 * 9).map(|_| i8::from(random.f64() < 0.35)).collect();
            let grid = Grid::new(12, 9, 1.0, Pose::default(), cells.clone()).unwrap();
            let outline = super::trace(&grid, |cell| cell == 0);
            let free = cells.iter().filter(|&&cell| cell == 0).count();
            assert_eq!(outline.unsigned_area(), free as f64);
            for (index, &cell) in cells.iter().enumerate() {
                let centre = geo::Point::new((index % 12) as f64 + 0.5, (index / 12) as f64 + 0.5);
                assert_eq!(outline.contains(&centre), cell == 0);
            }
        }
    }

    #[test]
    fn cells_that_touch_at_a_corner_are_separate_pieces() {
        let grid = Grid::new(2, 2, 1.0, Pose::default(), vec![0, 1, 1, 0]).unwrap();
        assert_eq!(super::trace(&grid, |cell| cell == 0).0.len(), 2);
    }
}
