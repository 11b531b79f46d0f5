//! Soundings in CSV, XYZ or a layer of points. Those that stand in rows and columns are a raster already.

use super::gridding::Surface;
use super::raster::{Cells, Raster, Window, looks_like_degrees};
use super::vertical::Statement;
use super::{LAYERED, blanks, units};
use crate::formats::chart::Steps;
use crate::formats::crs::{Claim, Crs};
use crate::formats::vector::{self, Rows, Selection, Soundings, Wanted, parse_soundings};
use crate::formats::{Remarks, extension, text};
use crate::geometry::{Point, bounds};
use nalgebra::Matrix2;
use std::path::Path;

/// Soundings are a raster if each is within this share of a cell from its centre, and they fill so
/// much of it.
const OFF_CENTRE: f64 = 0.05;
const LEAST_FILLED: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct Sounding {
    pub place: Point,
    pub value: f32,
}

struct Gridded {
    /// In cells.
    soundings: Vec<Sounding>,
    /// What lies between them, if they are scattered.
    surface: Option<Surface>,
}

pub fn are_a_layer(path: &Path) -> bool {
    read(path, &mut Remarks::default()).is_ok()
}

fn read(path: &Path, remarks: &mut Remarks) -> Result<Soundings, String> {
    let selection = Selection::of(path);
    if !LAYERED.contains(&extension(&selection.file).as_str()) {
        return parse_soundings(&text::decode(&text::read_bytes(path)?), remarks);
    }
    let layer = vector::read(&selection, Wanted { rows: Rows::Corners, prefers_degrees: true })?;
    let advice = "is no layer of soundings; give only points, with heights or a field called depth or elevation";
    Soundings::of(layer, remarks).ok_or_else(|| advice.into())
}

pub fn open(path: &Path, flag: Option<&Crs>, remarks: &mut Remarks) -> Result<Raster, String> {
    let Soundings { claim, name, places, values } = read(path, remarks)?;
    let mut values: Vec<_> = values.into_iter().map(|value| value as f32).collect();
    blanks::clear(&mut values, remarks);
    let sounding = |(place, value): ([f64; 2], f32)| Sounding { place: place.into(), value };
    let mut soundings: Vec<_> = places.into_iter().zip(values).map(sounding).collect();
    if soundings.iter().filter(|sounding| !sounding.value.is_nan()).count() < 3 {
        return Err("has fewer than three rows with a depth; give rows of x, y and a depth".into());
    }
    let extent = bounds(soundings.iter().map(|sounding| sounding.place));
    if extent.0.amax().max(extent.1.amax()) > 1e9 {
        return Err("has a position over 1e9 from 0; give metres or degrees".into());
    }
    let (cell, corner, size, surface) = match lattice(&soundings, extent) {
        Some((cell, size)) => (cell, extent.0 - cell / 2.0, size, None),
        None => {
            let is_in_degrees = matches!(claim, Claim::Degrees)
                || matches!(&claim, Claim::Named(crs) if crs.is_in_degrees())
                || flag.is_some_and(Crs::is_in_degrees)
                || looks_like_degrees(extent, 1.0, flag);
            let surface = Surface::through(&mut soundings, is_in_degrees, remarks)?;
            (surface.cell, surface.corner, surface.size, Some(surface))
        }
    };
    soundings
        .iter_mut()
        .for_each(|sounding| sounding.place = (sounding.place - corner).component_div(&cell));
    let mut words = name.split(|mark: char| !mark.is_alphabetic()).filter(|word| !word.is_empty());
    Ok(Raster {
        width: size[0],
        height: size[1],
        steps: Steps { matrix: Matrix2::from_diagonal(&cell), top_left: corner },
        claim,
        statement: Statement::name(&name),
        unit: words.find_map(|word| units::stated(word).ok()?),
        cells: Box::new(Gridded { soundings, surface }),
    })
}

/// The size of a cell, and the columns and rows, if the soundings stand in those.
fn lattice(soundings: &[Sounding], (low, high): (Point, Point)) -> Option<(Point, [usize; 2])> {
    let along = |axis: usize| {
        let mut values: Vec<_> =
            soundings.iter().map(|sounding| sounding.place[axis] - low[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        values.dedup();
        let least = values.windows(2).map(|pair| pair[1] - pair[0]).min_by(f64::total_cmp)?;
        // Rounding makes the least gap too small, so the steps are counted gap by gap.
        let steps: f64 = values.windows(2).map(|pair| ((pair[1] - pair[0]) / least).round()).sum();
        let step = (high[axis] - low[axis]) / steps;
        let is_centred = |value: &f64| (value / step - (value / step).round()).abs() <= OFF_CENTRE;
        values.iter().all(is_centred).then_some((step, steps + 1.0))
    };
    let ((width, columns), (height, rows)) = (along(0)?, along(1)?);
    let is_filled = soundings.len() as f64 >= LEAST_FILLED * columns * rows;
    is_filled.then(|| (Point::new(width, height), [columns as usize, rows as usize]))
}

impl Cells for Gridded {
    fn read(&self, window: &Window) -> Result<Vec<f32>, String> {
        Ok(self.gridded(window, 1.0))
    }

    fn shallowest(&self, window: &Window, sign: f32) -> Option<Vec<f32>> {
        Some(self.gridded(window, sign))
    }
}

impl Gridded {
    fn gridded(&self, window: &Window, sign: f32) -> Vec<f32> {
        let Window { columns, rows } = window;
        let mut cells = vec![f32::NAN; columns.len() * rows.len()];
        if let Some(surface) = &self.surface {
            surface.paint(&self.soundings, window, &mut cells);
        }
        for Sounding { place, value } in &self.soundings {
            let (column, row) = (place.x as usize, place.y as usize);
            if place.min() >= 0.0 && columns.contains(&column) && rows.contains(&row) {
                let cell = &mut cells[(row - rows.start) * columns.len() + column - columns.start];
                // A lone sounding says nothing of the cell round it.
                if !cell.is_nan() || self.surface.is_none() {
                    *cell = sign * (sign * *cell).min(sign * value);
                }
            }
        }
        cells
    }
}
