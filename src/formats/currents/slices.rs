//! Reads one time of a forecast: the current at each node of the window, along the map's axes.

use super::field::Field;
use super::grid::Grid;
use super::levels::Levels;
use super::window::Window;
use crate::formats::netcdf::{damaged, words_of};
use crate::geometry::Point;
use crate::request::forecast::Slice;
use nalgebra::Matrix2;
use netcdf_reader::{NcFile, NcVariable};

/// m/s. No sea runs faster, so more is a fill value that the file does not name.
const FASTEST: f64 = 15.0;

pub struct Slicer {
    pub file: NcFile,
    pub fields: [Field; 2],
    /// The m/s to a unit of each.
    pub units: [f64; 2],
    pub window: Window,
    pub levels: Levels,
    pub is_water: Vec<bool>,
    pub is_staggered: bool,
    /// At each node, from the components to the map's axes.
    pub axes: Vec<Matrix2<f64>>,
}

/// The value that a land mask has on water, if `variable` is one.
fn on_water(variable: &NcVariable) -> Option<bool> {
    let (name, standard) = (variable.name.to_lowercase(), words_of(variable, "standard_name"));
    let is_ones_on_land =
        standard == "land_binary_mask" || words_of(variable, "flag_meanings").ends_with("land");
    let is_a_mask = standard.ends_with("_binary_mask") && !standard.contains("ice")
        || ["mask", "mask_rho"].contains(&name.as_str());
    is_a_mask.then_some(!is_ones_on_land)
}

/// For each node, whether the file's land mask, if it has one, leaves it as water.
pub fn water(file: &NcFile, grid: &Grid, window: &Window) -> Result<Vec<bool>, String> {
    let mask = |variable| {
        Some((on_water(variable)?, Field::new(file, variable, grid.dimensions.each_ref()).ok()?))
    };
    let mut masks = file.variables().map_err(damaged)?.iter().filter_map(mask);
    let Some((on_water, field)) = masks.next() else { return Ok(vec![true; window.len()]) };
    Ok(field
        .plane(file, window)?
        .into_iter()
        .map(|mark| !mark.is_nan() && (mark > 0.5) == on_water)
        .collect())
}

impl Slicer {
    pub fn read(&self, time: usize) -> Result<Slice, String> {
        let (first, second) = (self.component(0, time)?, self.component(1, time)?);
        let nodes = self.window.len();
        let current = |node: usize| {
            let mean = |values: &[f64]| {
                self.levels.mean(node, values[node..].iter().step_by(nodes).copied())
            };
            let current = self.axes[node] * Point::new(mean(&first), mean(&second));
            match self.is_water[node] && current.sum().is_finite() {
                true => [current.x as f32, current.y as f32],
                false => [f32::NAN; 2],
            }
        };
        Ok((0..nodes).map(current).collect())
    }

    /// In m/s at the nodes, level by level.
    fn component(&self, axis: usize, time: usize) -> Result<Vec<f64>, String> {
        let stored =
            if self.is_staggered { self.window.shortened(axis == 0) } else { self.window.clone() };
        let mut values =
            self.fields[axis].read(&self.file, time, self.levels.stored.clone(), &stored)?;
        for value in &mut values {
            *value = Some(*value * self.units[axis])
                .filter(|speed| speed.abs() <= FASTEST)
                .unwrap_or(f64::NAN);
        }
        if !self.is_staggered {
            return Ok(values);
        }
        let at_nodes =
            |faces| (0..self.window.len()).map(move |node| self.between_faces(faces, axis, node));
        Ok(values.chunks(stored.len()).flat_map(at_nodes).collect())
    }

    /// The mean of the faces before and after `node`. No water flows through one that is on land,
    /// whatever number the file has for it.
    fn between_faces(&self, faces: &[f64], axis: usize, node: usize) -> f64 {
        let width = self.window.width();
        let (index, count, stride, after) = match axis {
            0 => (node % width, width, 1, node - node / width),
            _ => (node / width, self.window.height(), width, node),
        };
        let face = |face: usize, neighbour: usize| {
            if self.is_water[neighbour] { faces[face] } else { 0.0 }
        };
        let before = (index > 0).then(|| face(after - stride, node - stride));
        let after = (index + 1 < count).then(|| face(after, node + stride));
        match (before, after) {
            (Some(before), Some(after)) => before.midpoint(after),
            (before, after) => before.or(after).unwrap_or(f64::NAN),
        }
    }
}
