//! Gathers many overlapping shapes into one region.

use super::region::{Region, Span, merge};
use super::{Point, Scan, Stadium, bounds, group_by_key};

/// In rows. Shapes that share an edge overlap by this, so that rounding leaves no hairline.
const SEAM: f64 = 1e-6;

pub struct Painter<'a> {
    scan: &'a Scan,
    spans: Vec<(usize, Span)>,
    /// Neighbouring shapes mostly overlap, so merging with a row's latest span saves sorting.
    latest: Vec<usize>,
    /// For the ring in hand: its corners in the scan's frame, and where it crosses each of its rows.
    corners: Vec<Point>,
    crossings: Vec<Vec<f64>>,
}

impl<'a> Painter<'a> {
    pub fn new(scan: &'a Scan) -> Self {
        Self {
            scan,
            spans: Vec::with_capacity(8 * scan.rows),
            latest: vec![usize::MAX; scan.rows],
            corners: Vec::new(),
            crossings: Vec::new(),
        }
    }

    #[inline(always)]
    fn add_span(&mut self, row: usize, [left, right]: Span) {
        match self.spans.get_mut(self.latest[row]) {
            Some((_, span)) if left <= span[1] && right >= span[0] => {
                *span = [span[0].min(left), span[1].max(right)];
            }
            _ => {
                self.latest[row] = self.spans.len();
                self.spans.push((row, [left, right]));
            }
        }
    }

    #[inline(always)]
    pub fn add_stadium(&mut self, stadium: Stadium) {
        for row in stadium.rows.clone() {
            self.add_span(row, stadium.span_at(row as i64 as f64 * self.scan.pitch));
        }
    }

    /// The inside of a ring that does not cross itself.
    pub fn add_ring(&mut self, ring: impl IntoIterator<Item = Point>) {
        let scan = self.scan;
        self.corners.clear();
        self.corners.extend(ring.into_iter().map(|corner| scan.frame.localise(corner)));
        let (low, high) = bounds(self.corners.iter().copied());
        let rows = scan.rows_between(low.y, high.y);
        let Some(mut previous) = self.corners.last().copied() else { return };
        let mut crossings = std::mem::take(&mut self.crossings);
        crossings.resize(crossings.len().max(rows.len()), Vec::new());
        let mut previous_row = scan.first_row_from(previous.y);
        for &corner in &self.corners {
            let row = scan.first_row_from(corner.y);
            // Most edges of a finely drawn ring cross no row.
            if row != previous_row {
                let (low, high) =
                    if previous.y < corner.y { (previous, corner) } else { (corner, previous) };
                let slope = (high.x - low.x) / (high.y - low.y);
                for row in row.min(previous_row)..row.max(previous_row) {
                    let rise = row as i64 as f64 * scan.pitch - low.y;
                    crossings[row - rows.start].push(low.x + rise * slope);
                }
            }
            (previous, previous_row) = (corner, row);
        }
        let seam = SEAM * scan.pitch;
        for (row, crossings) in rows.zip(&mut crossings) {
            if crossings.len() > 2 {
                crossings.sort_unstable_by(f64::total_cmp);
            }
            for pair in crossings.chunks_exact(2) {
                self.add_span(row, [pair[0].min(pair[1]) - seam, pair[0].max(pair[1]) + seam]);
            }
            crossings.clear();
        }
        self.crossings = crossings;
    }

    pub fn finish(self) -> Region {
        let rows = self.scan.rows;
        let (starts, mut spans) = group_by_key(rows, self.spans);
        Region::build(rows, |row, out| merge(&mut spans[starts[row]..starts[row + 1]], out))
    }
}
