//! A variable on the grid, read in one order of axes whatever order the file has.

use super::window::Window;
use super::{levels, times};
use crate::formats::netcdf::damaged;
use crate::formats::netcdf::values;
use crate::formats::quoted;
use netcdf_reader::{NcFile, NcSliceInfoElem, NcVariable};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Time,
    Level,
    Row,
    Column,
    /// It has a size of 1, and means nothing here.
    Single,
}

#[derive(Clone)]
pub struct Field {
    pub variable: NcVariable,
    /// One for each dimension.
    roles: Vec<Role>,
}

impl Field {
    /// `grid` names the dimensions of its rows and its columns.
    pub fn new(file: &NcFile, variable: &NcVariable, grid: [&String; 2]) -> Result<Self, String> {
        let mut roles = Vec::new();
        for dimension in &variable.dimensions {
            let role = match &dimension.name {
                name if name == grid[0] => Role::Row,
                name if name == grid[1] => Role::Column,
                name if times::along(file, name).is_some() => Role::Time,
                name if levels::is_vertical(file, name) => Role::Level,
                _ => Role::Single,
            };
            let role = if roles.contains(&role) { Role::Single } else { role };
            if role == Role::Single && dimension.size != 1 {
                return Err(format!(
                    "has {} along {}, which is no depth, and no time with units such as \"hours \
                     since 2026-01-01\"; give it those, or keep one of them with ncks -d",
                    quoted(&variable.name),
                    quoted(&dimension.name)
                ));
            }
            roles.push(role);
        }
        match roles.contains(&Role::Row) && roles.contains(&Role::Column) {
            true => Ok(Self { variable: variable.clone(), roles }),
            false => Err(format!(
                "has {} on another grid than the rest; {}",
                quoted(&variable.name),
                super::REGRID
            )),
        }
    }

    /// The name and the size of a dimension, if it has one in that role.
    pub fn dimension(&self, role: Role) -> Option<(&str, usize)> {
        let dimension =
            &self.variable.dimensions[self.roles.iter().position(|&own| own == role)?];
        Some((&dimension.name, dimension.size as usize))
    }

    /// For a variable that has neither times nor levels, or the first of each.
    pub fn plane(&self, file: &NcFile, window: &Window) -> Result<Vec<f64>, String> {
        self.read(file, 0, 0..1, window)
    }

    /// Level by level, and in each, row by row.
    pub fn read(
        &self,
        file: &NcFile,
        time: usize,
        levels: Range<usize>,
        window: &Window,
    ) -> Result<Vec<f64>, String> {
        let (width, height) = (window.width(), window.height());
        let mut numbers = vec![f64::NAN; levels.len() * width * height];
        let mut first_column = 0;
        for columns in window.stored_columns() {
            let part = |role: &Role| match role {
                Role::Time => (time..time + 1).step_by(1),
                Role::Level => levels.clone().step_by(1),
                Role::Row => window.rows(),
                Role::Column => columns.clone(),
                Role::Single => (0..1).step_by(1),
            };
            let parts: Vec<Vec<usize>> =
                self.roles.iter().map(|role| part(role).collect()).collect();
            let stored = values::part(
                file,
                &self.variable,
                &values::packing_of(&self.variable),
                parts.iter().map(|part| selection(part)).collect(),
            )?;
            if stored.len() != parts.iter().map(Vec::len).product::<usize>() {
                return Err(damaged("a variable has too few values"));
            }
            let stride = |role: Role| match self.roles.iter().position(|&own| own == role) {
                Some(index) => parts[index + 1..].iter().map(Vec::len).product(),
                None => 0,
            };
            let [per_level, per_row, per_column] =
                [Role::Level, Role::Row, Role::Column].map(stride);
            for (line, numbers) in numbers.chunks_mut(width).enumerate() {
                let first = line / height * per_level + line % height * per_row;
                for column in 0..columns.len() {
                    numbers[first_column + column] = stored[first + column * per_column];
                }
            }
            first_column += columns.len();
        }
        Ok(numbers)
    }
}

/// For evenly spaced indices, of which there is at least one.
fn selection(indices: &[usize]) -> NcSliceInfoElem {
    let (start, last) = (indices[0] as u64, indices[indices.len() - 1] as u64);
    let step = indices.get(1).map_or(1, |&second| second as u64 - start);
    NcSliceInfoElem::Slice { start, end: last + 1, step }
}
