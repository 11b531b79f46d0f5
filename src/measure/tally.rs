//! Counts how often each part of the target is seen, so that an edit to a route can be priced by
//! touching only what it changes. Its areas are weighted: see `Emphasis`.

use super::emphasis::Emphasis;
use super::tiles::{Layout, ROWS, Tile};
use crate::geometry::{Point, Scan, extent, steps, vertices};
use crate::vehicle::Footprint;
use crate::world::Site;
use pulp::{Arch, Simd, WithSimd};
use std::sync::Arc;

/// Counts wrap at 2^5 passes. A wrap only makes a seen sample look unseen, and is undone exactly.
const COUNT_BITS: usize = 5;
/// Radians from the lanes to the rows of samples.
const SLANT: f64 = 0.7;
const SAMPLES_PER_RADIUS: f64 = 32.0;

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
pub struct Tally {
    layout: Layout,
    pub footprint: Footprint,
    counts: Vec<Counts>,
    /// The samples that are wanted and have a count of 0.
    unseen: Vec<Tile>,
    /// How many times each tile's samples count.
    weights: Arc<[u64]>,
    unseen_count: u64,
    undo: Vec<(usize, Tile)>,
    instructions: Arch,
}

impl Tally {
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
        let samples_per_metre = SAMPLES_PER_RADIUS / scale;
        let (layout, unseen) = Layout::new(scan, samples_per_metre, &emphasis.wanted(site, &scan));
        let weights = emphasis.weights(&layout, unseen.len());
        let counts = unseen.iter().map(|&wanted| Counts { wanted, planes: Default::default() });
        Self {
            layout,
            footprint: site.footprint.clone(),
            counts: counts.collect(),
            unseen_count: weighted_count(&unseen, &weights),
            weights: weights.into(),
            unseen,
            undo: Vec::new(),
            instructions: Arch::new(),
        }
    }

    /// The same tally, counting on the sensor to see `half_width` to either side.
    pub fn with_half_width(self, half_width: f64) -> Self {
        Self { footprint: self.footprint.with_half_width(half_width), ..self }
    }

    /// A blank tally that wants only the places that `is_wanted` accepts, to a quarter of a radius.
    pub fn restricted(mut self, is_wanted: impl Fn(Point) -> bool) -> Self {
        for (tile, place) in self.layout.stored() {
            for (row, bits) in self.unseen[tile].iter_mut().enumerate() {
                for first in (0..64).step_by(8) {
                    if *bits >> first & 0xff != 0 && !is_wanted(place(row, first + 4)) {
                        *bits &= !(0xff << first);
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

    /// Counts one more pass along each segment of `line`.
    pub fn add(&mut self, line: &[Point]) {
        self.instructions.dispatch(Count { tally: self, line, borrow: 0 });
    }

    pub fn remove(&mut self, line: &[Point]) {
        self.instructions.dispatch(Count { tally: self, line, borrow: !0 });
    }

    /// The unseen area that the segments of `line` would see.
    pub fn gain(&mut self, line: &[Point]) -> f64 {
        self.instructions.dispatch(Gain { tally: self, line }) as f64 * self.layout.sample_area()
    }

    /// Takes `line` off the counts, and gives the area that only it saw.
    pub fn withdraw(&mut self, line: &[Point]) -> f64 {
        let unseen = self.unseen_area();
        self.remove(line);
        self.unseen_area() - unseen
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

    /// The unseen patch of each tile that has more than `least_area`, largest first.
    pub fn gaps(&self, least_area: f64) -> Vec<Gap> {
        let mut gaps = Vec::new();
        for (tile, place) in self.layout.stored() {
            let area =
                (ones(&self.unseen[tile]) * self.weights[tile]) as f64 * self.layout.sample_area();
            let runs =
                self.unseen[tile].iter().enumerate().map(|(row, &bits)| (longest_run(bits), row));
            if area > least_area
                && let Some((Run { length, first }, row)) = runs.max()
            {
                gaps.push(Gap { centre: place(row, first + length / 2), area });
            }
        }
        gaps.sort_by(|a, b| b.area.total_cmp(&a.area));
        gaps
    }
}

/// Adds 1 to the counts under `line`, or subtracts 1 if all bits of `borrow` are set.
struct Count<'a> {
    tally: &'a mut Tally,
    line: &'a [Point],
    borrow: u64,
}

impl WithSimd for Count<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Tally { layout, footprint, counts, unseen, weights, unseen_count, .. } = self.tally;
        let mut changed = 0;
        for patch in footprint.patches(steps(self.line)) {
            layout.samples_in(
                patch,
                #[inline(always)]
                |tile, bits| {
                    let (counts, before) = (&mut counts[tile], unseen[tile]);
                    let (mut carry, mut now) = (*bits, counts.wanted);
                    for plane in &mut counts.planes {
                        for row in 0..ROWS {
                            let old = plane[row];
                            plane[row] = old ^ carry[row];
                            now[row] &= !plane[row];
                            carry[row] &= old ^ self.borrow;
                        }
                    }
                    unseen[tile] = now;
                    changed += (ones(&now) as i64 - ones(&before) as i64) * weights[tile] as i64;
                },
            );
        }
        *unseen_count = unseen_count.saturating_add_signed(changed);
    }
}

struct Gain<'a> {
    tally: &'a mut Tally,
    line: &'a [Point],
}

impl WithSimd for Gain<'_> {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> u64 {
        let Tally { layout, footprint, unseen, weights, undo, .. } = self.tally;
        // Samples are struck off as they are found, so that overlapping segments count them once.
        for patch in footprint.patches(steps(self.line)) {
            layout.samples_in(
                patch,
                #[inline(always)]
                |tile, bits| {
                    let (mut found, mut left, mut any) = ([0; ROWS], unseen[tile], 0);
                    for row in 0..ROWS {
                        found[row] = left[row] & bits[row];
                        left[row] ^= found[row];
                        any |= found[row];
                    }
                    if any != 0 {
                        unseen[tile] = left;
                        undo.push((tile, found));
                    }
                },
            );
        }
        let mut gain = 0;
        while let Some((tile, found)) = undo.pop() {
            gain += ones(&found) * weights[tile];
            for (bits, found) in unseen[tile].iter_mut().zip(found) {
                *bits |= found;
            }
        }
        gain
    }
}

#[inline(always)]
fn ones(tile: &Tile) -> u64 {
    let mut count = 0;
    for bits in tile {
        count += u64::from(bits.count_ones());
    }
    count
}

fn weighted_count(tiles: &[Tile], weights: &[u64]) -> u64 {
    tiles.iter().zip(weights).map(|(tile, weight)| ones(tile) * weight).sum()
}

/// Ones in a row.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    length: u32,
    first: u32,
}

fn longest_run(mut bits: u64) -> Run {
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
            let mut tally = Tally { instructions, ..Tally::new(&site, 0.0, 8.0) };
            let (whole, gain) = (tally.unseen_area(), tally.gain(&there_and_back));
            tally.add(&there_and_back);
            tally.remove(&there_and_back[1..]);
            assert!((whole - tally.unseen_area() - gain).abs() < 1e-9);
            assert!(
                !tally.is_unseen(Point::new(5.0, 2.4)) && tally.is_unseen(Point::new(5.0, 2.6))
            );
            tally.remove(&there_and_back[..2]);
            assert_eq!(tally.unseen_area(), whole);
            gain
        });
        assert_eq!(gains[0], gains[1]);
        assert!((gains[0] - stadium).abs() < 0.02, "{gains:?}");
    }
}
