//! Counts how often each part of the target is seen, so that an edit to a route can be priced by
//! touching only what it changes.
//!
//! Samples are bits. Rows of them lie at a slant to the lanes and are far finer along their length
//! than they are apart, so a thin gap between two lanes cannot hide between the samples.

use super::scan::Scan;
use crate::geometry::{Point, Segment, vertices};
use crate::world::Site;
use std::ops::Range;

const TILE_ROWS: usize = 8;
const NO_TILE: u32 = 0;
/// Counts wrap at 2^5 passes. A wrap only makes a seen sample look unseen, and is undone exactly.
const COUNT_BITS: usize = 5;

/// 64 samples along a row, spanning one sensor diameter.
#[derive(Clone, Copy, Default)]
struct Word {
    wanted: u64,
    /// Each sample's count, one binary digit to a plane.
    counts: [u64; COUNT_BITS],
}

/// A patch that is still unseen.
pub struct Gap {
    /// A point of it, in the middle of its longest row.
    pub centre: Point,
    pub area: f64,
}

#[derive(Clone)]
pub struct Tally {
    layout: Layout,
    words: Vec<Word>,
    /// The samples of each word that are wanted and have a count of 0.
    unseen: Vec<u64>,
    unseen_count: i64,
    undo: Vec<(usize, u64)>,
}

/// Where each sample's bit is. Only tiles that hold some of the target have storage.
#[derive(Clone)]
struct Layout {
    scan: Scan,
    radius: f64,
    samples_per_metre: f64,
    columns: usize,
    tiles: Vec<u32>,
}

impl Layout {
    #[inline]
    fn samples(&self, left: f64, right: f64) -> Range<usize> {
        let index = |x: f64| {
            ((x * self.samples_per_metre + 0.5) as i64).clamp(0, self.columns as i64 * 64) as usize
        };
        index(left)..index(right)
    }

    /// Calls `visit(word, mask)` for the stored words that hold a stretch of a row.
    #[inline]
    fn stretch(&self, row: usize, left: f64, right: f64, visit: &mut impl FnMut(usize, u64)) {
        let Range { start, end } = self.samples(left, right);
        if start >= end {
            return;
        }
        let (first, last) = (start / 64, (end - 1) / 64);
        let tiles = &self.tiles[row / TILE_ROWS * self.columns..][first..=last];
        let mut mask = !0 << (start % 64);
        for (offset, &tile) in tiles.iter().enumerate() {
            if offset == last - first {
                mask &= !0 >> (63 - (end - 1) % 64);
            }
            visit(tile as usize * TILE_ROWS + row % TILE_ROWS, mask);
            mask = !0;
        }
    }

    #[inline]
    fn swath(&self, segment: Segment, mut visit: impl FnMut(usize, u64)) {
        self.scan.swath(segment, self.radius, |row, left, right| {
            self.stretch(row, left, right, &mut visit);
        });
    }

    fn sample_area(&self) -> f64 {
        self.scan.pitch / self.samples_per_metre
    }
}

impl Tally {
    /// Nothing seen yet. `lane_angle` is the direction that most of the route will take.
    pub fn new(site: &Site, lane_angle: f64, rows_per_radius: f64) -> Self {
        // A target smaller than the sensor still needs enough samples to be told from nothing.
        let scale = site.radius.min(crate::geometry::extent(&site.target.0) / 2.0).max(site.slack);
        let scan = Scan::over(vertices(&site.target.0), lane_angle + 0.7, scale / rows_per_radius);
        let coverable = super::coverable(site, &scan);
        let samples_per_metre = 32.0 / scale;
        let widest = (0..scan.rows).filter_map(|row| coverable.row(row).last());
        let widest = widest.fold(0.0, |widest, span| span[1].max(widest));
        let columns = (widest * samples_per_metre) as usize / 64 + 1;
        let tiles = vec![NO_TILE; columns * scan.rows.div_ceil(TILE_ROWS)];
        let mut layout = Layout { scan, radius: site.radius, samples_per_metre, columns, tiles };

        // Tile 0 wants nothing, and stands in for all that have no storage.
        let mut stored = 1;
        for row in 0..scan.rows {
            for span in coverable.row(row) {
                let samples = layout.samples(span[0], span[1]);
                let tiles = &mut layout.tiles[row / TILE_ROWS * columns..];
                for tile in &mut tiles[samples.start / 64..samples.end.div_ceil(64)] {
                    if *tile == NO_TILE {
                        *tile = stored;
                        stored += 1;
                    }
                }
            }
        }
        let mut unseen = vec![0; stored as usize * TILE_ROWS];
        for row in 0..scan.rows {
            for span in coverable.row(row) {
                layout.stretch(row, span[0], span[1], &mut |word, mask| unseen[word] |= mask);
            }
        }
        let words = unseen.iter().map(|&wanted| Word { wanted, ..Word::default() }).collect();
        let unseen_count = unseen.iter().map(|bits| i64::from(bits.count_ones())).sum();
        Self { layout, words, unseen, unseen_count, undo: Vec::new() }
    }

    pub fn unseen_area(&self) -> f64 {
        self.unseen_count as f64 * self.layout.sample_area()
    }

    pub fn add(&mut self, segment: Segment) {
        self.count::<0>(segment);
    }

    pub fn remove(&mut self, segment: Segment) {
        self.count::<{ !0 }>(segment);
    }

    /// Adds 1 to the counts under `segment`, or subtracts 1 if all bits of `BORROW` are set.
    fn count<const BORROW: u64>(&mut self, segment: Segment) {
        let Self { layout, words, unseen, unseen_count, .. } = self;
        layout.swath(segment, |index, mask| {
            let word = &mut words[index];
            let (mut carry, mut seen) = (mask, 0);
            for plane in &mut word.counts {
                (*plane, carry) = (*plane ^ carry, (*plane ^ BORROW) & carry);
                seen |= *plane;
            }
            let now = word.wanted & !seen;
            *unseen_count += i64::from(now.count_ones()) - i64::from(unseen[index].count_ones());
            unseen[index] = now;
        });
    }

    /// The unseen area that `segments` would see.
    pub fn gain(&mut self, segments: impl Iterator<Item = Segment>) -> f64 {
        let Self { layout, unseen, undo, .. } = self;
        for segment in segments {
            layout.swath(segment, |index, mask| {
                let found = unseen[index] & mask;
                if found != 0 {
                    unseen[index] ^= found;
                    undo.push((index, found));
                }
            });
        }
        let restore = |(index, found): (usize, u64)| {
            unseen[index] |= found;
            u64::from(found.count_ones())
        };
        undo.drain(..).map(restore).sum::<u64>() as f64 * layout.sample_area()
    }

    /// Whether the sample nearest to `point` is wanted and unseen.
    pub fn is_unseen(&self, point: Point) -> bool {
        let Layout { scan, samples_per_metre, .. } = &self.layout;
        let at = scan.frame.localise(point);
        let (row, half) = ((at.y / scan.pitch).round(), 0.5 / samples_per_metre);
        let mut found = false;
        if (0.0..scan.rows as f64).contains(&row) {
            let mut look = |word: usize, mask| found |= self.unseen[word] & mask != 0;
            self.layout.stretch(row as usize, at.x - half, at.x + half, &mut look);
        }
        found
    }

    /// The unseen patch of each tile that has at least `least_area`, largest first.
    pub fn gaps(&self, least_area: f64) -> Vec<Gap> {
        let Layout { scan, samples_per_metre, columns, tiles, .. } = &self.layout;
        let gap_in = |(position, &tile): (usize, &u32)| {
            let rows = &self.unseen[tile as usize * TILE_ROWS..][..TILE_ROWS];
            let count: u32 = rows.iter().map(|bits| bits.count_ones()).sum();
            let area = f64::from(count) * self.layout.sample_area();
            if count == 0 || area < least_area {
                return None;
            }
            let runs = rows.iter().enumerate().map(|(row, &bits)| (longest_run(bits), row));
            let ((length, first), row) = runs.max()?;
            let sample = (position % columns * 64) as f64 + f64::from(first + length / 2) + 0.5;
            let y = (position / columns * TILE_ROWS + row) as f64 * scan.pitch;
            Some(Gap {
                centre: scan.frame.globalise(Point::new(sample / samples_per_metre, y)),
                area,
            })
        };
        let stored = tiles.iter().enumerate().filter(|(_, tile)| **tile != NO_TILE);
        let mut gaps: Vec<_> = stored.filter_map(gap_in).collect();
        gaps.sort_by(|a, b| b.area.total_cmp(&a.area));
        gaps
    }
}

/// The length and first bit of the longest run of ones.
fn longest_run(mut bits: u64) -> (u32, u32) {
    let mut longest = (0, 0);
    while bits != 0 {
        longest = (longest.0 + 1, bits.trailing_zeros());
        bits &= bits >> 1;
    }
    longest
}
