//! Counts how often each part of the target is seen, so that an edit to a route can be costed by
//! touching only what it changes. Its areas are weighted: see `Emphasis`.

use super::emphasis::Emphasis;
use super::tiles::{Bits, ROWS, Tile, TileLayout};
use crate::geometry::{Point, Scan, extent, steps, vertices};
use crate::sensor::SensorModel;
use crate::world::Site;
use pulp::{Arch, Simd, WithSimd};
use std::sync::Arc;

/// Counts wrap at 2^5 passes. A wrap only makes a seen sample look unseen, and is undone exactly.
const COUNT_BITS: usize = 5;
/// Radians from the lanes to the rows of samples.
const SLANT: f64 = 0.7;
/// Samples are so many times closer along a row than rows are apart, and at least so many to a radius.
const SAMPLES_PER_ROW: f64 = 3.0;
const FEWEST_SAMPLES: f64 = 16.0;
/// A tile's gaps are looked for in bands of so many rows, and `restricted` decides so many samples at once.
const ROWS_OF_A_GAP: usize = 8;
const SAMPLES_DECIDED: u32 = 4;

#[derive(Clone)]
#[repr(align(64))]
struct Counts {
    wanted: Tile,
    /// Each sample's count, one binary digit to a plane.
    planes: [Tile; COUNT_BITS],
}

/// A patch that is still unseen.
pub struct Gap {
    /// A point of it, in the middle of its longest row.
    pub centre: Point,
    pub area: f64,
}

#[derive(Clone)]
pub struct CoverageGrid {
    layout: TileLayout,
    pub sensor: SensorModel,
    counts: Vec<Counts>,
    /// The samples that are wanted and have a count of 0.
    unseen: Vec<Tile>,
    /// How many times each tile's samples count.
    weights: Arc<[u64]>,
    unseen_count: u64,
    undo: Vec<(usize, Tile)>,
    instructions: Arch,
}

impl CoverageGrid {
    /// Nothing seen yet. `lane_angle` is the direction that most of the route will take.
    pub fn new(site: &Site, lane_angle: f64, rows_per_radius: f64) -> Self {
        // A target smaller than the sensor still needs enough samples to be told from nothing.
        let scale = site.scale.min(extent(&site.target.0) / 2.0).max(site.slack);
        let pitch = scale / rows_per_radius;
        let around = [-pitch, pitch].map(|x| [-pitch, pitch].map(|y| Point::new(x, y)));
        let corners = vertices(&site.target.0)
            .flat_map(|at| around.as_flattened().iter().map(move |by| at + by));
        let scan = Scan::over(corners, lane_angle + SLANT, pitch);
        let emphasis = Emphasis::of(site);
        let samples_per_metre = (SAMPLES_PER_ROW * rows_per_radius).max(FEWEST_SAMPLES) / scale;
        let (layout, unseen) =
            TileLayout::new(scan, samples_per_metre, &emphasis.wanted(site, &scan));
        let weights = emphasis.weights(&layout, unseen.len());
        let counts = unseen.iter().map(|&wanted| Counts { wanted, planes: Default::default() });
        Self {
            layout,
            sensor: site.sensor.clone(),
            counts: counts.collect(),
            unseen_count: weighted_count(&unseen, &weights),
            weights: weights.into(),
            unseen,
            undo: Vec::new(),
            instructions: Arch::new(),
        }
    }

    /// The same coverage grid, counting on the sensor to see `half_width` to either side.
    pub fn with_half_width(self, half_width: f64) -> Self {
        Self { sensor: self.sensor.with_half_width(half_width), ..self }
    }

    /// A blank coverage grid that wants only the places that `is_wanted` accepts, to a quarter of a
    /// radius.
    pub fn restricted(mut self, is_wanted: impl Fn(Point) -> bool) -> Self {
        for (tile, place) in self.layout.stored() {
            for (row, bits) in self.unseen[tile].iter_mut().enumerate() {
                for first in (0..Bits::BITS).step_by(SAMPLES_DECIDED as usize) {
                    let group = !(Bits::MAX << SAMPLES_DECIDED) << first;
                    if *bits & group != 0 && !is_wanted(place(row, first + SAMPLES_DECIDED / 2)) {
                        *bits &= !group;
                    }
                }
            }
            self.counts[tile].wanted = self.unseen[tile];
        }
        self.unseen_count = weighted_count(&self.unseen, &self.weights);
        self
    }

    pub fn unseen_area(&self) -> f64 {
        self.unseen_count as f64 * self.layout.sample_area()
    }

    /// Makes `unseen_area` true again, which it is not while counts have wrapped.
    pub fn recount(&mut self) {
        self.unseen_count = weighted_count(&self.unseen, &self.weights);
    }

    /// Counts one more pass along each segment of `line`.
    pub fn add(&mut self, line: &[Point]) {
        let seen = self.instructions.dispatch(Count::<0> { grid: self, line });
        self.unseen_count = self.unseen_count.saturating_sub(seen);
    }

    /// The unseen area that the segments of `line` would see.
    pub fn gain(&mut self, line: &[Point]) -> f64 {
        self.instructions.dispatch(Gain { grid: self, line }) as f64 * self.layout.sample_area()
    }

    /// Takes `line` off the counts, and gives the area that only it saw.
    pub fn withdraw(&mut self, line: &[Point]) -> f64 {
        let freed = self.instructions.dispatch(Count::<{ Bits::MAX }> { grid: self, line });
        self.unseen_count += freed;
        freed as f64 * self.layout.sample_area()
    }

    /// Whether the sample nearest to `point` is wanted and unseen.
    pub fn is_unseen(&self, point: Point) -> bool {
        self.layout
            .locate(point)
            .is_some_and(|(tile, row, bit)| self.unseen[tile][row] >> bit & 1 == 1)
    }

    /// Whether `point` is in or beside the target, and no pass has seen it.
    pub fn is_neglected(&self, point: Point) -> bool {
        self.layout.locate(point).is_some_and(|(tile, row, bit)| {
            let Counts { wanted, planes } = &self.counts[tile];
            ones(wanted) > 0 && planes.iter().all(|plane| plane[row] >> bit & 1 == 0)
        })
    }

    /// The unseen patch of each part of a tile that has more than `least_area`, largest first.
    pub fn gaps(&self, least_area: f64) -> Vec<Gap> {
        let mut gaps = Vec::new();
        for (tile, place) in self.layout.stored() {
            for (part, rows) in self.unseen[tile].chunks(ROWS_OF_A_GAP).enumerate() {
                let area = (ones(rows) * self.weights[tile]) as f64 * self.layout.sample_area();
                let runs = rows
                    .iter()
                    .zip(part * ROWS_OF_A_GAP..)
                    .map(|(&bits, row)| (longest_run(bits), row));
                if area > least_area
                    && let Some((Run { length, first }, row)) = runs.max()
                {
                    gaps.push(Gap { centre: place(row, first + length / 2), area });
                }
            }
        }
        gaps.sort_by(|a, b| b.area.total_cmp(&a.area));
        gaps
    }
}

/// Adds 1 to the counts under `line`, or subtracts 1 if all bits of `BORROW` are set. Gives the
/// weight of the samples that this makes seen, or unseen.
struct Count<'a, const BORROW: Bits> {
    grid: &'a mut CoverageGrid,
    line: &'a [Point],
}

impl<const BORROW: Bits> WithSimd for Count<'_, BORROW> {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> u64 {
        let CoverageGrid { layout, sensor, counts, unseen, weights, .. } = self.grid;
        let mut changed = Sum::default();
        for patch in sensor.patches(steps(self.line)) {
            layout.samples_in(
                patch,
                #[inline(always)]
                |tile, bits| {
                    let (counts, mut flipped) = (&mut counts[tile], unseen[tile]);
                    let (mut carry, mut now) = (*bits, counts.wanted);
                    for plane in &mut counts.planes {
                        for row in 0..ROWS {
                            let old = plane[row];
                            plane[row] = old ^ carry[row];
                            now[row] &= !plane[row];
                            carry[row] &= old ^ BORROW;
                        }
                    }
                    for row in 0..ROWS {
                        flipped[row] ^= now[row];
                    }
                    unseen[tile] = now;
                    changed.add(&flipped, weights[tile]);
                },
            );
        }
        changed.total()
    }
}

/// Counts ones row by row, since adding across a vector is slow.
#[derive(Default)]
struct Sum {
    by_row: Tile,
    /// What the tiles that count more than once add.
    extra: u64,
}

impl Sum {
    #[inline(always)]
    fn add(&mut self, tile: &Tile, weight: u64) {
        for (count, bits) in self.by_row.iter_mut().zip(tile) {
            *count += bits.count_ones();
        }
        if weight > 1 {
            self.extra += weighted_count(&[*tile], &[weight - 1]);
        }
    }

    #[inline(always)]
    fn total(&self) -> u64 {
        self.by_row.iter().map(|&count| u64::from(count)).sum::<u64>() + self.extra
    }
}

struct Gain<'a> {
    grid: &'a mut CoverageGrid,
    line: &'a [Point],
}

impl WithSimd for Gain<'_> {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> u64 {
        let CoverageGrid { layout, sensor, unseen, weights, undo, .. } = self.grid;
        let mut gain = Sum::default();
        // Samples are struck off as they are found, so that overlapping segments count them once.
        for patch in sensor.patches(steps(self.line)) {
            layout.samples_in(
                patch,
                #[inline(always)]
                |tile, bits| {
                    let (mut found, mut left) = ([0; ROWS], unseen[tile]);
                    undo.push((tile, left));
                    for row in 0..ROWS {
                        found[row] = left[row] & bits[row];
                        left[row] ^= found[row];
                    }
                    unseen[tile] = left;
                    gain.add(&found, weights[tile]);
                },
            );
        }
        while let Some((tile, before)) = undo.pop() {
            unseen[tile] = before;
        }
        gain.total()
    }
}

fn ones(rows: &[Bits]) -> u64 {
    rows.iter().map(|bits| u64::from(bits.count_ones())).sum()
}

#[inline(never)]
fn weighted_count(tiles: &[Tile], weights: &[u64]) -> u64 {
    tiles.iter().zip(weights).map(|(tile, weight)| ones(tile) * weight).sum()
}

/// Ones in a row.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    length: u32,
    first: u32,
}

fn longest_run(mut bits: Bits) -> Run {
    let mut longest = Run { length: 0, first: 0 };
    while bits != 0 {
        longest = Run { length: longest.length + 1, first: bits.trailing_zeros() };
        bits &= bits >> 1;
    }
    longest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::testing::{rectangle, site};

    #[test]
    fn counts_follow_the_swath_on_every_instruction_set() {
        let site = site(rectangle(0.0, 0.0, 10.0, 10.0), [1.0, 1.0], 0.0);
        let there_and_back = [[2.0, 2.0], [8.0, 2.0], [2.0, 2.0]].map(Point::from);
        let stadium = 6.0 + std::f64::consts::PI / 4.0;
        let gains = [Arch::new(), Arch::Scalar].map(|instructions| {
            let mut grid = CoverageGrid { instructions, ..CoverageGrid::new(&site, 0.0, 8.0) };
            let (whole, gain) = (grid.unseen_area(), grid.gain(&there_and_back));
            grid.add(&there_and_back);
            grid.withdraw(&there_and_back[1..]);
            assert!((whole - grid.unseen_area() - gain).abs() < 1e-9);
            assert!(!grid.is_unseen(Point::new(5.0, 2.4)) && grid.is_unseen(Point::new(5.0, 2.6)));
            grid.withdraw(&there_and_back[..2]);
            assert_eq!(grid.unseen_area(), whole);
            gain
        });
        assert_eq!(gains[0], gains[1]);
        assert!((gains[0] - stadium).abs() < 0.02, "{gains:?}");
    }
}
