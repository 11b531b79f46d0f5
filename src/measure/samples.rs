//! Weighted points that stand for the area still to be seen, filed by where they are.

use super::{Emphasis, Evaluator, Sheet};
use crate::geometry::{Point, Region, Segment, bounds, group_by_key, vertices};
use crate::sensor::viewer::{Block, LANES, Sample};
use crate::world::Site;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;

/// Samples to a square of one half-swath: enough for so many in all, but between these bounds.
const USUAL_COUNT: f64 = 40_000.0;
const FEWEST_PER_SQUARE: f64 = 5.0;
const MOST_PER_SQUARE: f64 = 24.0;
/// Whatever the size of the job, the count stays near these. A horizon takes half a kilobyte, and
/// each pass eight counts.
const FEWEST: f64 = 2000.0;
const MOST: f64 = 1e6;
const MOST_WITH_HORIZONS: f64 = 2e5;
/// A cell's side in half-swaths, and the most cells.
const CELL_SIDE: f64 = 1.0;
const MOST_CELLS: f64 = 2e6;
/// The steps of the R2 sequence, which spreads points evenly and lines them up with nothing.
const EVEN_STEP: Point = Point::new(0.754_877_666_246_693, 0.569_840_290_998_053);
/// A gap gets a sample for each such share of a square of the rows' pitch, or of the whole area if
/// that is more.
const GAP_SAMPLE_SIZE: f64 = 0.5;
const GAP_SAMPLE_SHARE: f64 = 4e-5;
/// In all they may number this share of the other samples, but between these bounds.
const MOST_GAP_SHARE: f64 = 0.125;
const FEWEST_GAP_SAMPLES: f64 = 1500.0;
const MOST_GAP_SAMPLES: f64 = 12_000.0;
/// However large the area, a square of one half-swath may get this many.
const MOST_GAP_SAMPLES_PER_SQUARE: f64 = 300.0;

#[derive(Clone, Copy)]
struct Cells {
    low: Point,
    side: f64,
    columns: usize,
    rows: usize,
}

impl Cells {
    fn over(site: &Site) -> Self {
        let (low, high) = bounds(vertices(&site.target.0));
        let span = high - low;
        let side =
            (CELL_SIDE * site.scale).min(span.max()).max((span.product() / MOST_CELLS).sqrt());
        let [columns, rows] = [span.x, span.y].map(|length| (length / side) as usize + 1);
        Self { low, side, columns, rows }
    }

    #[inline]
    fn column(&self, x: f64) -> usize {
        (((x - self.low.x) / self.side) as usize).min(self.columns - 1)
    }

    #[inline]
    fn row(&self, y: f64) -> usize {
        (((y - self.low.y) / self.side) as usize).min(self.rows - 1)
    }

    fn holding(&self, place: Point) -> usize {
        self.row(place.y) * self.columns + self.column(place.x)
    }
}

pub struct Samples {
    /// In the order of their cells. Samples of no weight fill each row of cells up to a whole block.
    pub all: Vec<Sample>,
    pub blocks: Vec<Block>,
    cells: Cells,
    /// Where each cell's samples begin.
    starts: Vec<u32>,
    /// For each cell, from how far away it can see any sample. Empty if that is the same everywhere.
    farthest: Vec<f32>,
    /// The most that it is anywhere.
    pub reach: f64,
    /// Weights are divided by it, so that a prior changes no penalty.
    mean_prior: f64,
}

impl Samples {
    /// Evenly over what is coverable, and closer where the swath is narrow.
    pub fn of(evaluator: &Evaluator) -> Self {
        let (site, sheet, cells) = (evaluator.site, &evaluator.whole, Cells::over(evaluator.site));
        let squares = sheet.scan.area(&sheet.coverable) / site.scale.powi(2);
        let most = if site.sensor.is_blocked_by_walls() { MOST_WITH_HORIZONS } else { MOST };
        let density = (USUAL_COUNT / squares).clamp(FEWEST_PER_SQUARE, MOST_PER_SQUARE);
        let density = density.min(most / f64::from(site.sensor.passes.0) / squares);
        let density = density
            .max(FEWEST * (site.scale / cells.side).powi(2) / (cells.columns * cells.rows) as f64);

        let in_cell = |cell: usize| {
            let corner = Point::new((cell % cells.columns) as f64, (cell / cells.columns) as f64);
            let corner = cells.low + corner * cells.side;
            let scale = site.scale_at(corner.add_scalar(cells.side / 2.0));
            let count = (density * (cells.side / scale).powi(2)).ceil();
            (0..count as usize).filter_map(move |n| {
                let share = (EVEN_STEP * (n + 7 * cell) as f64).map(f64::fract);
                let (row, along) = sheet.scan.locate(corner + share * cells.side)?;
                let is_wanted = sheet.coverable.contains(row, along);
                is_wanted.then(|| (sheet.scan.place(row, along), cells.side.powi(2) / count))
            })
        };
        let spots: Vec<_> =
            (0..cells.columns * cells.rows).into_par_iter().flat_map_iter(in_cell).collect();
        let area: f64 = spots.iter().map(|(_, area)| area).sum();
        let chance: f64 = spots.iter().map(|&(place, area)| area * site.prior_at(place)).sum();
        let mean_prior = if chance > 0.0 { chance / area } else { 1.0 };
        let (all, blocks, starts, farthest) = Default::default();
        let empty = Self { all, blocks, cells, starts, farthest, reach: 0.0, mean_prior };
        empty.holding(empty.made(site, sheet, spots))
    }

    /// Samples for what each sheet has `missed`. They show the thinnest of gaps.
    pub fn of_gaps(&self, site: &Site, missed: &[(&Sheet, Region)]) -> Vec<Sample> {
        let mut samples = Vec::new();
        for (sheet, region) in missed {
            let most = (MOST_GAP_SHARE * self.all.len() as f64)
                .clamp(FEWEST_GAP_SAMPLES, MOST_GAP_SAMPLES)
                / missed.len() as f64;
            let (gaps, whole) = (sheet.scan.area(region), sheet.whole_area());
            let by_area =
                (GAP_SAMPLE_SHARE * whole).min(site.scale.powi(2) / MOST_GAP_SAMPLES_PER_SQUARE);
            let finest = (GAP_SAMPLE_SIZE * sheet.scan.pitch.powi(2)).max(by_area);
            let area = finest.max(gaps / most).min(gaps);
            let spots = sheet.scan.spread(region, area).map(|place| (place, area)).collect();
            samples.extend(self.made(site, sheet, spots));
        }
        samples
    }

    /// Samples at places on the rows of `sheet`, each for an area.
    fn made(&self, site: &Site, sheet: &Sheet, spots: Vec<(Point, f64)>) -> Vec<Sample> {
        let emphasis = Emphasis::of(site);
        let sample = |(place, area): (Point, f64)| {
            let weight = area * emphasis.at(place, 0.0) * site.prior_at(place) / self.mean_prior;
            let earlier = sheet.earlier.as_ref().zip(sheet.scan.locate(place));
            (weight > 0.0).then(|| Sample {
                place,
                weight: weight as f32,
                reach: site.sensor.reach_at(place) as f32,
                earlier: earlier
                    .map_or(0, |(earlier, (row, along))| earlier.sectors_at(row, along)),
                horizon: site.sensor.horizon_of(place).map(Arc::new),
            })
        };
        spots.into_par_iter().filter_map(sample).collect()
    }

    /// The same cells, with `samples` in them.
    pub fn holding(&self, samples: Vec<Sample>) -> Self {
        let cells = self.cells;
        let keys = samples.iter().enumerate().map(|(index, own)| (cells.holding(own.place), index));
        let (firsts, order) = group_by_key(cells.columns * cells.rows, keys.collect());
        let mut all = Vec::with_capacity(samples.len() + LANES * cells.rows);
        let mut starts = Vec::with_capacity(firsts.len());
        for (cell, own) in firsts.windows(2).enumerate() {
            starts.push(all.len() as u32);
            all.extend(order[own[0]..own[1]].iter().map(|&index| samples[index].clone()));
            if (cell + 1) % cells.columns == 0 {
                all.resize(all.len().next_multiple_of(LANES), Sample::FILLER);
            }
        }
        starts.push(all.len() as u32);
        let blocks = all.chunks(LANES).map(|samples| Block::of(samples, cells.low)).collect();
        let reach = samples.iter().map(|sample| sample.reach.into()).fold(0.0, f64::max);
        Self { all, blocks, starts, farthest: farthest_reaches(cells, &samples), reach, ..*self }
    }

    /// What the places in `blocks` are measured from.
    pub fn origin(&self) -> Point {
        self.cells.low
    }

    /// From how far away any sample can be seen from `step`, or `None` if all have one reach.
    #[inline]
    pub fn farthest_from(&self, step: Segment) -> Option<f64> {
        self.farthest.first()?;
        let mut ends = step.parts(self.cells.side).map(|part| part.to).chain([step.from]);
        let own = |place| self.farthest.get(self.cells.holding(place)).copied();
        ends.try_fold(0.0, |most: f64, place| Some(most.max(own(place)?.into())))
    }

    /// Runs of blocks that include all samples within `distance` of `step`.
    #[inline]
    pub fn near(&self, step: Segment, distance: f64) -> impl Iterator<Item = Range<usize>> + '_ {
        let cells = &self.cells;
        let (low, high) =
            if step.from.y <= step.to.y { (step.from, step.to) } else { (step.to, step.from) };
        let x_at = move |y: f64, end: Point| match low.y < y && y < high.y {
            true => low.x + (high.x - low.x) * (y - low.y) / (high.y - low.y),
            false => end.x,
        };
        (cells.row(low.y - distance)..=cells.row(high.y + distance)).map(move |row| {
            let bottom = cells.low.y + row as f64 * cells.side;
            let [first, last] =
                [x_at(bottom - distance, low), x_at(bottom + cells.side + distance, high)];
            let left = row * cells.columns + cells.column(first.min(last) - distance);
            let right = row * cells.columns + cells.column(first.max(last) + distance);
            let (first, end) = (self.starts[left] as usize, self.starts[right + 1] as usize);
            if first < end { first / LANES..end.div_ceil(LANES) } else { 0..0 }
        })
    }
}

/// See `Samples::farthest`.
fn farthest_reaches(cells: Cells, samples: &[Sample]) -> Vec<f32> {
    if samples.iter().all(|sample| sample.reach == samples[0].reach) {
        return Vec::new();
    }
    let mut own = vec![0.0_f32; cells.columns * cells.rows];
    for sample in samples {
        let most = &mut own[cells.holding(sample.place)];
        *most = most.max(sample.reach);
    }
    let mut farthest = own.clone();
    for (cell, &reach) in own.iter().enumerate().filter(|(_, reach)| **reach > 0.0) {
        // A step is asked about only at places a cell apart.
        let spread = (f64::from(reach) / cells.side + 0.5).ceil() as usize;
        let around =
            |at: usize, count: usize| at.saturating_sub(spread)..count.min(at + spread + 1);
        for row in around(cell / cells.columns, cells.rows) {
            let row =
                &mut farthest[row * cells.columns..][around(cell % cells.columns, cells.columns)];
            row.iter_mut().for_each(|most| *most = most.max(reach));
        }
    }
    farthest
}
