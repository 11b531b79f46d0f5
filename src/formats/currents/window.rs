//! Finds the nodes round a job by looking at ever fewer of them ever more closely, so that not even
//! the coordinates of a global grid are read whole.

use super::grid::Grid;
use crate::Georeference;
use crate::geometry::{Point, bounds};
use nalgebra::Vector3;
use netcdf_reader::NcFile;
use std::iter::StepBy;
use std::ops::Range;

const SAMPLES_PER_SIDE: usize = 48;
const EARTH_RADIUS: f64 = 6.4e6;
/// A node this many steps from the job may still be a corner of a cell under it.
const STEPS_AWAY: f64 = 1.5;

/// Some of a grid's nodes.
#[derive(Clone, PartialEq)]
pub struct Window {
    /// On a grid that goes round the Earth, these run on past its last column to its first.
    columns: Range<usize>,
    rows: Range<usize>,
    /// From one column that is taken to the next, and from one row.
    strides: [usize; 2],
    period: usize,
}

impl Window {
    pub fn width(&self) -> usize {
        self.columns.len().div_ceil(self.strides[0])
    }

    pub fn height(&self) -> usize {
        self.rows().len()
    }

    pub fn len(&self) -> usize {
        self.width() * self.height()
    }

    pub fn rows(&self) -> StepBy<Range<usize>> {
        self.rows.clone().step_by(self.strides[1])
    }

    /// As the file numbers them: in one run, or across its seam, in two.
    pub fn stored_columns(&self) -> Vec<StepBy<Range<usize>>> {
        let (Range { start, end }, stride, period) =
            (self.columns.clone(), self.strides[0], self.period);
        let before = (start..end.min(period)).step_by(stride);
        let after = start + before.len() * stride;
        let after = (after.saturating_sub(period)..end.saturating_sub(period)).step_by(stride);
        [before, after].into_iter().filter(|run| run.len() > 0).collect()
    }

    /// Without its last column, or else its last row.
    pub fn shortened(&self, is_by_column: bool) -> Self {
        let mut shorter = self.clone();
        if is_by_column {
            shorter.columns.end -= 1
        } else {
            shorter.rows.end -= 1
        }
        shorter
    }

    fn sampled(&self) -> Self {
        let strides =
            [&self.columns, &self.rows].map(|along| along.len().div_ceil(SAMPLES_PER_SIDE));
        Self { strides, ..self.clone() }
    }
}

/// A whole grid, from a distance.
pub struct Overview<'a> {
    file: &'a NcFile,
    grid: &'a Grid,
    earth: Georeference,
    whole: Window,
    /// Its longitudes and latitudes, in words.
    pub extent: String,
}

impl<'a> Overview<'a> {
    pub fn of(file: &'a NcFile, grid: &'a Grid, earth: Georeference) -> Result<Self, String> {
        let stored = Window {
            columns: 0..grid.width,
            rows: 0..grid.height,
            strides: [1; 2],
            period: grid.width,
        };
        let corners = Window { strides: [grid.width - 1, grid.height - 1], ..stored.clone() };
        let places =
            [grid.degrees(file, &stored.sampled())?, grid.degrees(file, &corners)?].concat();
        let (low, high) =
            bounds(places.into_iter().map(Point::from).filter(|place| place.sum().is_finite()));
        let extent = format!(
            "longitude {:.2} to {:.2} and latitude {:.2} to {:.2}",
            low.x, high.x, low.y, high.y
        );
        let whole = match grid.round_the_earth(earth.origin()[0]) {
            Some((period, opposite)) => {
                Window { columns: opposite..opposite + period, period, ..stored }
            }
            None => stored,
        };
        Ok(Self { file, grid, earth, whole, extent })
    }

    /// For a box in the map's frame. It has at least two nodes each way.
    pub fn window_over(&self, (low, high): (Point, Point)) -> Result<Window, String> {
        let middle = self.earth.to_degrees(low.lerp(&high, 0.5).into());
        let mut window = self.whole.clone();
        loop {
            let Some(nearer) = self.narrowed(&window, middle, (high - low).norm() / 2.0)? else {
                return Err(format!(
                    "covers {}, and the job at longitude {:.2} and latitude {:.2} is off its \
                     grid; give a forecast for there",
                    self.extent, middle[0], middle[1]
                ));
            };
            if nearer == window {
                return Ok(window);
            }
            window = nearer;
        }
    }

    /// The part of `window` that may be within `radius` metres of `middle`, if any is.
    fn narrowed(
        &self,
        window: &Window,
        middle: [f64; 2],
        radius: f64,
    ) -> Result<Option<Window>, String> {
        let sampled = window.sampled();
        let places: Vec<_> =
            self.grid.degrees(self.file, &sampled)?.into_iter().map(in_space).collect();
        let (width, middle) = (sampled.width(), in_space(middle));
        let is_near = |&index: &usize| {
            let column = index % width;
            let beside = [
                if column == 0 { index + 1 } else { index - 1 },
                index.checked_sub(width).unwrap_or(index + width),
            ];
            let steps = beside
                .map(|other| places.get(other).map_or(0.0, |other| (other - places[index]).norm()));
            (places[index] - middle).norm() <= radius + STEPS_AWAY * steps[0].max(steps[1])
        };
        let near: Vec<_> = (0..places.len()).filter(is_near).collect();
        let span = |along: &Range<usize>, stride: usize, samples: Vec<usize>| {
            let (first, last) = (samples.iter().min()?, samples.iter().max()?);
            Some(
                along.start + first.saturating_sub(1) * stride
                    ..along.end.min(along.start + (last + 1) * stride + 1),
            )
        };
        let columns = span(
            &window.columns,
            sampled.strides[0],
            near.iter().map(|index| index % width).collect(),
        );
        let rows = span(
            &window.rows,
            sampled.strides[1],
            near.iter().map(|index| index / width).collect(),
        );
        Ok(columns.zip(rows).map(|(columns, rows)| Window { columns, rows, ..window.clone() }))
    }
}

/// On a sphere, where neither the poles nor the date line are special.
fn in_space([longitude, latitude]: [f64; 2]) -> Vector3<f64> {
    let ((sin_east, cos_east), (sin_north, cos_north)) =
        (longitude.to_radians().sin_cos(), latitude.to_radians().sin_cos());
    EARTH_RADIUS * Vector3::new(cos_north * cos_east, cos_north * sin_east, sin_north)
}
