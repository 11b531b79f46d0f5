//! Samples of the target as bits, in tiles that vector instructions handle whole.
//!
//! Rows of samples lie at a slant to the lanes and are far finer along their length than they are
//! apart, so a thin gap between two lanes cannot hide between the samples.

use crate::geometry::{Point, Region, Scan};
use crate::vehicle::Patch;

pub const ROWS: usize = 8;
/// A bit for each of 64 samples along each row.
pub type Tile = [u64; ROWS];
/// This tile wants nothing, and stands in for all that hold none of the target.
const EMPTY: u32 = 0;

/// Where each sample's bit is.
#[derive(Clone)]
pub struct Layout {
    pub scan: Scan,
    samples_per_metre: f64,
    columns: usize,
    tiles: Vec<u32>,
}

/// The bits of tile `column` from sample `start` up to `end`.
#[inline(always)]
fn mask(column: i64, start: i64, end: i64) -> u64 {
    let from = |sample: i64| {
        let bit = (sample - column * 64).max(0) as u64;
        if bit < 64 { !0 << bit } else { 0 }
    };
    from(start) & !from(end)
}

impl Layout {
    /// The layout for `region`, and its tiles.
    pub fn new(scan: Scan, samples_per_metre: f64, region: &Region) -> (Self, Vec<Tile>) {
        let ends = (0..scan.rows).filter_map(|row| region.row(row).last());
        let columns =
            (ends.fold(0.0, |most, span| span[1].max(most)) * samples_per_metre) as usize / 64 + 1;
        let tiles = vec![EMPTY; columns * scan.rows.div_ceil(ROWS)];
        let mut layout = Self { scan, samples_per_metre, columns, tiles };
        let mut bits = vec![[0; ROWS]];
        for row in 0..scan.rows {
            for span in region.row(row) {
                let [start, end] = span.map(|x| layout.sample(x));
                for column in start / 64..(end + 63) / 64 {
                    let tile = &mut layout.tiles[row / ROWS * columns + column as usize];
                    if *tile == EMPTY {
                        *tile = bits.len() as u32;
                        bits.push([0; ROWS]);
                    }
                    bits[*tile as usize][row % ROWS] |= mask(column, start, end);
                }
            }
        }
        (layout, bits)
    }

    /// The first sample beyond `x`.
    #[inline(always)]
    fn sample(&self, x: f64) -> i64 {
        // Adding 2^52 leaves the rounded number in the low bits; a cast would not be vectorised.
        const SHIFT: f64 = (1_u64 << 52) as f64;
        let (scaled, most) = (x * self.samples_per_metre, (self.columns as i64 * 64) as f64);
        let scaled = if scaled > 0.0 { scaled } else { 0.0 };
        let scaled = if scaled < most { scaled } else { most };
        ((scaled + SHIFT).to_bits() - SHIFT.to_bits()) as i64
    }

    /// Calls `visit(tile, bits)` with the samples in `patch`.
    #[inline(always)]
    pub fn samples_in(&self, patch: Patch, mut visit: impl FnMut(usize, &Tile)) {
        const STEPS: [f64; ROWS] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
        let stadium = patch.on(&self.scan);
        let (first_row, end_row) =
            (stadium.rows.start as i64 as f64, stadium.rows.end as i64 as f64);
        for band in stadium.rows.start / ROWS..stadium.rows.end.div_ceil(ROWS) {
            let (mut starts, mut ends) = ([0; ROWS], [0; ROWS]);
            for lane in 0..ROWS {
                let row = (band * ROWS) as i64 as f64 + STEPS[lane];
                let [left, right] = stadium.span_at(row * self.scan.pitch);
                let crossed = (row >= first_row) & (row < end_row);
                starts[lane] = self.sample(if crossed { left } else { f64::INFINITY });
                ends[lane] = self.sample(if crossed { right } else { 0.0 });
            }
            let first = starts.into_iter().fold(i64::MAX, i64::min) >> 6;
            let end = (ends.into_iter().fold(0, i64::max) + 63) >> 6;
            for column in first..end {
                let mut bits = [0; ROWS];
                for lane in 0..ROWS {
                    bits[lane] = mask(column, starts[lane], ends[lane]);
                }
                visit(self.tiles[band * self.columns + column as usize] as usize, &bits);
            }
        }
    }

    /// The tile, row and bit of the sample nearest to `point`.
    pub fn locate(&self, point: Point) -> Option<(usize, usize, usize)> {
        let at = self.scan.frame.localise(point);
        let (row, sample) = (at.y / self.scan.pitch + 0.5, at.x * self.samples_per_metre);
        let inside = (0.0..self.scan.rows as f64).contains(&row)
            && (0.0..self.columns as f64 * 64.0).contains(&sample);
        let (row, sample) = (row as usize, sample as usize);
        inside.then(|| {
            (self.tiles[row / ROWS * self.columns + sample / 64] as usize, row % ROWS, sample % 64)
        })
    }

    /// Each stored tile, with a function from a row and a bit of it to the sample's place.
    pub fn stored(&self) -> impl Iterator<Item = (usize, impl Fn(usize, u32) -> Point)> {
        let stored = self.tiles.iter().enumerate().filter(|(_, tile)| **tile != EMPTY);
        stored.map(move |(position, &tile)| {
            let place = move |row: usize, bit: u32| {
                let sample = (position % self.columns * 64) as f64 + f64::from(bit) + 0.5;
                let y = (position / self.columns * ROWS + row) as f64 * self.scan.pitch;
                self.scan.frame.globalise(Point::new(sample / self.samples_per_metre, y))
            };
            (tile as usize, place)
        })
    }

    /// The stored tiles that `region` touches, with repeats.
    pub fn tiles_of<'a>(&'a self, region: &'a Region) -> impl Iterator<Item = usize> + 'a {
        (0..self.scan.rows).flat_map(move |row| {
            let columns = region.row(row).iter().flat_map(|span| {
                let [start, end] = span.map(|x| self.sample(x) as usize);
                start / 64..end.div_ceil(64)
            });
            columns.map(move |column| self.tiles[row / ROWS * self.columns + column] as usize)
        })
    }

    pub fn sample_area(&self) -> f64 {
        self.scan.pitch / self.samples_per_metre
    }
}
