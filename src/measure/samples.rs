//! Weighted points that stand for the area still to be seen, filed by where they are.

use super::{Emphasis, Evaluator, Sheet};
use crate::geometry::{Point, Region, Segment, bounds, vertices};
use crate::vehicle::Horizon;
use crate::world::Site;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;

/// Samples to a square of one half-swath: enough for so many in all, but between these bounds.
const USUAL_COUNT: f64 = 40_000.0;
const FEWEST_PER_SQUARE: f64 = 10.0;
const MOST_PER_SQUARE: f64 = 24.0;
/// Whatever the size of the job, the count stays near these. A horizon takes half a kilobyte, and
/// each pass eight counts.
const FEWEST: f64 = 2000.0;
const MOST: f64 = 1.5e6;
const MOST_WITH_HORIZONS: f64 = 2e5;
/// A cell's side in half-swaths, and the most cells.
const CELL_SIDE: f64 = 0.7;
const MOST_CELLS: f64 = 2e6;
/// The steps of the R2 sequence, which spreads points evenly and lines them up with nothing.
const EVEN_STEP: Point = Point::new(0.754_877_666_246_693, 0.569_840_290_998_053);
/// A gap gets a sample for each such share of a square of the rows' pitch, or of the whole area if
/// that is more, and up to so many in all.
const GAP_SAMPLE_SIZE: f64 = 0.5;
const GAP_SAMPLE_SHARE: f64 = 4e-5;
const MOST_GAP_SAMPLES: f64 = 12_000.0;
/// However large the area, a square of one half-swath may get this many.
const MOST_GAP_SAMPLES_PER_SQUARE: f64 = 300.0;

#[derive(Clone)]
pub struct Sample {
    pub place: Point,
    /// Square metres, times how much they matter.
    pub weight: f32,
    /// From how far away it can be seen.
    pub reach: f32,
    /// A bit for each sector in which an earlier track saw it.
    pub earlier: u64,
    pub horizon: Option<Arc<Horizon>>,
}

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
    /// In the order of their cells.
    pub all: Vec<Sample>,
    cells: Cells,
    /// Where each cell's begin.
    starts: Vec<u32>,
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
        let empty = Self { all: Vec::new(), cells, starts: Vec::new(), mean_prior };
        empty.holding(empty.made(site, sheet, spots))
    }

    /// `kept`, and new samples for what each sheet has `missed`. Those show the thinnest of gaps.
    pub fn renewed(&self, mut kept: Vec<Sample>, site: &Site, missed: &[(&Sheet, Region)]) -> Self {
        for (sheet, region) in missed {
            let most = MOST_GAP_SAMPLES / missed.len() as f64;
            let (gaps, whole) = (sheet.scan.area(region), sheet.whole_area());
            let by_area =
                (GAP_SAMPLE_SHARE * whole).min(site.scale.powi(2) / MOST_GAP_SAMPLES_PER_SQUARE);
            let finest = (GAP_SAMPLE_SIZE * sheet.scan.pitch.powi(2)).max(by_area);
            let area = finest.max(gaps / most).min(gaps);
            let spots = sheet.scan.spread(region, area).map(|place| (place, area)).collect();
            kept.extend(self.made(site, sheet, spots));
        }
        self.holding(kept)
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

    fn holding(&self, mut all: Vec<Sample>) -> Self {
        let cells = self.cells;
        all.sort_by_cached_key(|sample| cells.holding(sample.place) as u32);
        let mut starts = vec![0; cells.columns * cells.rows + 1];
        all.iter().for_each(|sample| starts[cells.holding(sample.place) + 1] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        Self { all, starts, ..*self }
    }

    /// Runs of samples that include all within `distance` of `step`.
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
            self.starts[left] as usize..self.starts[right + 1] as usize
        })
    }
}
