//! A forecast sampled evenly in place and time, which is several times quicker to look up.

use crate::geometry::Point;

/// So many samples to each of the forecast's cells, and at most so many along a side, and in time.
const SAMPLES_PER_CELL: f64 = 4.0;
const MOST_PLACES: usize = 32;
const MOST_TIMES: usize = 400;

#[derive(Debug)]
pub struct CurrentTable {
    /// The first sample's x, y and time, and the samples to a unit of each.
    first: [f64; 3],
    density: [f64; 3],
    counts: [usize; 3],
    /// By time, then by row. NaN where there is no data.
    currents: Vec<[f32; 2]>,
}

impl CurrentTable {
    /// Of `current` in a box, and from the first of `times` to the second. `cell` and `interval`
    /// are the metres and the seconds between the forecast's own samples.
    pub fn new(
        (low, high): (Point, Point),
        times: [f64; 2],
        [cell, interval]: [f64; 2],
        current: impl Fn(Point, f64) -> Option<Point>,
    ) -> Self {
        let size = high - low;
        let places = size.map(|side| {
            ((SAMPLES_PER_CELL * side / cell).ceil() as usize + 1).clamp(2, MOST_PLACES)
        });
        let seconds = times[1] - times[0];
        let tick = interval.max(seconds / MOST_TIMES as f64).min(seconds);
        let counts = [places.x, places.y, (seconds / tick).ceil() as usize + 1];
        let density =
            [(places.x - 1) as f64 / size.x, (places.y - 1) as f64 / size.y, tick.recip()];
        let sample = |index: usize| {
            let (column, row, time) =
                (index % counts[0], index / counts[0] % counts[1], index / counts[0] / counts[1]);
            let place = low + Point::new(column as f64 / density[0], row as f64 / density[1]);
            current(place, times[0] + tick * time as f64)
                .map_or([f32::NAN; 2], |own| own.cast::<f32>().into())
        };
        let currents = (0..counts.iter().product()).map(sample).collect();
        Self { first: [low.x, low.y, times[0]], density, counts, currents }
    }

    /// `None` beyond it, and beside a gap.
    #[inline(always)]
    pub fn at(&self, place: Point, time: f64) -> Option<Point> {
        let along = |axis: usize, value: f64| {
            let at = (value - self.first[axis]) * self.density[axis];
            let index = at as i32;
            (at >= 0.0 && (index as usize) + 1 < self.counts[axis])
                .then_some((index as usize, (at - f64::from(index)) as f32))
        };
        let ((column, right), (row, up), (tick, later)) =
            (along(0, place.x)?, along(1, place.y)?, along(2, time)?);
        let between = |[a, b]: [f32; 2], [c, d]: [f32; 2], share: f32| {
            [a + (c - a) * share, b + (d - b) * share]
        };
        let in_row = |first: usize| between(self.currents[first], self.currents[first + 1], right);
        let at_tick = |tick: usize| {
            let first = (tick * self.counts[1] + row) * self.counts[0] + column;
            between(in_row(first), in_row(first + self.counts[0]), up)
        };
        let [x, y] = between(at_tick(tick), at_tick(tick + 1), later);
        (!x.is_nan()).then(|| Point::new(x.into(), y.into()))
    }
}
