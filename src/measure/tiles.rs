//! Samples of the target as bits, in tiles that vector instructions handle whole.
//!
//! Rows of samples lie at a slant to the lanes and are far finer along their length than they are
//! apart, so a thin gap between two lanes cannot hide between the samples.

use super::stamp::Stamp;
use crate::geometry::{Point, Region, Scan};
use crate::sensor::Patch;

pub const ROWS: usize = 16;
pub const COLUMNS: usize = Bits::BITS as usize;
/// A bit for each sample along a tile's row.
pub type Bits = u32;
pub type Tile = [Bits; ROWS];
/// This tile wants nothing, and stands in for all that hold none of the target.
const EMPTY: u32 = 0;

/// Where each sample's bit is.
#[derive(Clone)]
pub struct TileLayout {
    pub scan: Scan,
    samples_per_metre: f64,
    rows_per_metre: f64,
    /// Of tiles.
    columns: usize,
    tiles: Vec<u32>,
}

/// The bits of a row from sample `start` up to `end`, either of which may lie beyond it.
#[inline(always)]
fn mask(start: i32, end: i32) -> Bits {
    let from = |sample: i32| {
        let bit = sample.max(0) as u32;
        if bit < Bits::BITS { !0 << bit } else { 0 }
    };
    from(start) & !from(end)
}

impl TileLayout {
    /// The layout for `region`, and its tiles.
    pub fn new(scan: Scan, samples_per_metre: f64, region: &Region) -> (Self, Vec<Tile>) {
        let ends = (0..scan.rows).filter_map(|row| region.row(row).last());
        let farthest = ends.fold(0.0, |most, span| span[1].max(most));
        let columns = (farthest * samples_per_metre) as usize / COLUMNS + 1;
        let tiles = vec![EMPTY; columns * scan.rows.div_ceil(ROWS)];
        let rows_per_metre = 1.0 / scan.pitch;
        let mut layout = Self { scan, samples_per_metre, rows_per_metre, columns, tiles };
        let mut bits = vec![[0; ROWS]];
        for row in 0..scan.rows {
            for span in region.row(row) {
                let [start, end] = span.map(|x| layout.sample(x));
                for column in start / COLUMNS..end.div_ceil(COLUMNS) {
                    let tile = &mut layout.tiles[row / ROWS * columns + column];
                    if *tile == EMPTY {
                        *tile = bits.len() as u32;
                        bits.push([0; ROWS]);
                    }
                    let [start, end] = [start, end].map(|at| at as i32 - (column * COLUMNS) as i32);
                    bits[*tile as usize][row % ROWS] |= mask(start, end);
                }
            }
        }
        (layout, bits)
    }

    /// The first sample beyond `x`.
    fn sample(&self, x: f64) -> usize {
        ((x * self.samples_per_metre + 0.5) as usize).min(self.columns * COLUMNS)
    }

    /// Calls `visit(tile, bits)` with the samples in `patch`.
    #[inline(always)]
    pub fn samples_in(&self, patch: Patch, mut visit: impl FnMut(usize, &Tile)) {
        let [from, to] = [patch.axis.from, patch.axis.to].map(|end| self.scan.frame.localise(end));
        let (low, high) = if (from.y, from.x) <= (to.y, to.x) { (from, to) } else { (to, from) };
        let band_of = |y: f64| (y * self.rows_per_metre) as i64 >> ROWS.ilog2();
        let first_band = band_of(low.y - patch.radius).max(0);
        let last_band =
            band_of(high.y + patch.radius).min((self.scan.rows as i64 - 1) >> ROWS.ilog2());

        // Measured from a tile nearby, the patch needs only single precision.
        let scale = self.samples_per_metre;
        let last_column = self.columns as i64 - 1;
        let home_column = ((low.x * scale) as i64 >> COLUMNS.ilog2()).clamp(0, last_column);
        let (row_height, band_height) =
            (self.scan.pitch * scale, self.scan.pitch * scale * ROWS as f64);
        let origin =
            Point::new((home_column * COLUMNS as i64) as f64, first_band as f64 * band_height);
        let stamp = Stamp::new(low * scale - origin, high * scale - origin, patch.radius * scale);

        for band in first_band..=last_band {
            let (starts, ends) =
                stamp.spans((band - first_band) as f32 * band_height as f32, row_height as f32);
            let column_of = |sample: i32| home_column + i64::from(sample >> COLUMNS.ilog2());
            let first = column_of(starts.into_iter().fold(i32::MAX, i32::min)).max(0);
            let last = column_of(ends.into_iter().fold(i32::MIN, i32::max) - 1).min(last_column);
            for column in first..last + 1 {
                let shift = (column - home_column) as i32 * COLUMNS as i32;
                let mut bits = [0; ROWS];
                for row in 0..ROWS {
                    bits[row] = mask(starts[row] - shift, ends[row] - shift);
                }
                visit(self.tiles[band as usize * self.columns + column as usize] as usize, &bits);
            }
        }
    }

    /// The tile, row and bit of the sample nearest to `point`.
    #[inline]
    pub fn locate(&self, point: Point) -> Option<(usize, usize, usize)> {
        let at = self.scan.frame.localise(point);
        let (row, sample) = (at.y * self.rows_per_metre + 0.5, at.x * self.samples_per_metre);
        let inside = (0.0..self.scan.rows as f64).contains(&row)
            && (0.0..(self.columns * COLUMNS) as f64).contains(&sample);
        let (row, sample) = (row as u32 as usize, sample as u32 as usize);
        let tile = || self.tiles[row / ROWS * self.columns + sample / COLUMNS] as usize;
        inside.then(|| (tile(), row % ROWS, sample % COLUMNS))
    }

    /// Each stored tile, with a function from a row and a bit of it to the sample's place.
    pub fn stored(&self) -> impl Iterator<Item = (usize, impl Fn(usize, u32) -> Point)> {
        let stored = self.tiles.iter().enumerate().filter(|(_, tile)| **tile != EMPTY);
        stored.map(move |(position, &tile)| {
            let place = move |row: usize, bit: u32| {
                let sample = (position % self.columns * COLUMNS) as f64 + f64::from(bit) + 0.5;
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
                let [start, end] = span.map(|x| self.sample(x));
                start / COLUMNS..end.div_ceil(COLUMNS)
            });
            columns.map(move |column| self.tiles[row / ROWS * self.columns + column] as usize)
        })
    }

    pub fn sample_area(&self) -> f64 {
        self.scan.pitch / self.samples_per_metre
    }
}
