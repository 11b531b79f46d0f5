//! Depths as a variable of a CF NetCDF file, on evenly spaced axes, as GEBCO publishes them.

use super::blanks::ENDS_OF_SHORTS;
use super::raster::{Cells, Raster, Window};
use super::units::{stated, vertical_part};
use super::vertical::Statement;
use crate::formats::chart::Steps;
use crate::formats::crs::Claim;
use crate::formats::netcdf::{
    Coordinate, damaged, definition_of, mapping_of, projection_of, scale_of, text_of, values,
};
use crate::formats::packing::Packing;
use crate::formats::quoted;
use crate::geometry::Point;
use nalgebra::Matrix2;
use netcdf_reader::{NcFile, NcSliceInfoElem, NcType, NcVariable};
use std::path::Path;

/// In cells: how far from even an axis may be. Single precision does no better at GEBCO's spacing.
const MOST_UNEVEN: f64 = 0.05;
const MOST_ALONG_AN_AXIS: u64 = 10_000_000;
/// What depths are called, besides what says which way is up.
const NAMES: [&str; 8] = ["z", "h", "band1", "topo", "topography", "bathy", "bathymetry", "bed"];
const REGRID: &str = "put it on an even grid first, as gdalwarp does";

struct Variable {
    file: NcFile,
    variable: NcVariable,
    packing: Packing,
}

/// One of a variable's two dimensions.
struct Axis {
    count: usize,
    /// The outer edge of its first cell, and the way to the next.
    edge: f64,
    step: f64,
    is_northward: Option<bool>,
    is_in_degrees: bool,
}

fn statement_of(variable: &NcVariable) -> Option<Statement> {
    let names = [
        text_of(variable, "standard_name"),
        Some(variable.name.clone()),
        text_of(variable, "long_name"),
    ];
    let stated = text_of(variable, "positive").as_deref().and_then(Statement::positive);
    stated.or_else(|| names.iter().flatten().find_map(|name| Statement::name(name)))
}

pub fn open(path: &Path, wanted: Option<&str>) -> Result<Raster, String> {
    let file = NcFile::open(path).map_err(damaged)?;
    let variable = choose(file.variables().map_err(damaged)?, wanted)?;
    let axes = variable.dimensions.iter().filter(|dimension| dimension.size > 1);
    let axes: Vec<_> =
        axes.map(|dimension| Axis::read(&file, &dimension.name)).collect::<Result<_, _>>()?;
    let (rows, columns) = (&axes[0], &axes[1]);
    let steps = match rows.is_northward.or(columns.is_northward.map(|north| !north)).unwrap_or(true)
    {
        true => Steps {
            matrix: Matrix2::new(columns.step, 0.0, 0.0, rows.step),
            top_left: Point::new(columns.edge, rows.edge),
        },
        false => Steps {
            matrix: Matrix2::new(0.0, rows.step, columns.step, 0.0),
            top_left: Point::new(rows.edge, columns.edge),
        },
    };
    let definition = mapping_of(&file, variable).and_then(definition_of).unwrap_or_default();
    let claim = match (rows.is_in_degrees && columns.is_in_degrees, Claim::of(&definition)) {
        (true, Claim::Named(crs)) if crs.is_in_degrees() => Claim::Named(crs),
        (true, unreadable @ Claim::Unreadable(_)) => unreadable,
        (true, _) => Claim::Degrees,
        (false, _) => projection_of(&file, variable),
    };
    let (by_system, systems_unit) = vertical_part(&definition);
    let statement = statement_of(variable).or(by_system);
    let unit = stated(&text_of(variable, "units").unwrap_or_default())?.or(systems_unit);
    let (variable, mut packing) = (variable.clone(), values::packing_of(variable));
    if matches!(variable.dtype, NcType::Short | NcType::UShort) {
        packing.blanks.extend(ENDS_OF_SHORTS);
    }
    let cells = Box::new(Variable { file, variable, packing });
    Ok(Raster { width: columns.count, height: rows.count, steps, claim, statement, unit, cells })
}

fn choose<'a>(variables: &'a [NcVariable], wanted: Option<&str>) -> Result<&'a NcVariable, String> {
    let is_a_grid =
        |variable: &&NcVariable| variable.shape().iter().filter(|&&size| size > 1).count() == 2;
    let grids: Vec<_> = variables.iter().filter(is_a_grid).collect();
    let is_chosen = |variable: &&&NcVariable| match wanted {
        Some(wanted) => variable.name.eq_ignore_ascii_case(wanted),
        None => {
            statement_of(variable).is_some()
                || NAMES.contains(&variable.name.to_lowercase().as_str())
        }
    };
    let names: Vec<_> = grids.iter().map(|variable| quoted(&variable.name)).collect();
    match grids.iter().filter(is_chosen).collect::<Vec<_>>()[..] {
        [variable] => Ok(variable),
        _ if grids.is_empty() => Err(format!("has no variable with two dimensions; {REGRID}")),
        _ => Err(format!(
            "does not show which variable has the depths; give it as FILE:NAME, with one of {}",
            names.join(", ")
        )),
    }
}

impl Axis {
    fn read(file: &NcFile, name: &str) -> Result<Self, String> {
        let is_an_axis =
            |variable: &&NcVariable| matches!(variable.shape()[..], [2..=MOST_ALONG_AN_AXIS]);
        let variable = file.variable(name).ok().filter(is_an_axis);
        let variable = variable
            .ok_or_else(|| format!("has no coordinates along {}; {REGRID}", quoted(name)))?;
        let values = values::whole(file, variable)?;
        let (count, first) = (values.len(), values[0]);
        let step = (values[count - 1] - first) / (count - 1) as f64;
        let is_even = |(index, value): (usize, &f64)| {
            (value - first - index as f64 * step).abs() <= MOST_UNEVEN * step.abs()
        };
        if !values.iter().enumerate().all(is_even) {
            return Err(format!("is not evenly spaced along {}; {REGRID}", quoted(name)));
        }
        let (coordinate, scale) = (Coordinate::of(variable), scale_of(variable));
        Ok(Self {
            count,
            edge: scale * (first - step / 2.0),
            step: scale * step,
            is_northward: coordinate.map(Coordinate::is_northward),
            is_in_degrees: coordinate.is_some_and(Coordinate::is_in_degrees),
        })
    }
}

impl Cells for Variable {
    fn read(&self, window: &Window) -> Result<Vec<f32>, String> {
        let mut ranges = [&window.rows, &window.columns].into_iter();
        let selection = |&size: &u64| match (size > 1).then(|| ranges.next()).flatten() {
            Some(range) => {
                NcSliceInfoElem::Slice { start: range.start as u64, end: range.end as u64, step: 1 }
            }
            None => NcSliceInfoElem::Index(0),
        };
        let selections = self.variable.shape().iter().map(selection).collect();
        let values = values::part(&self.file, &self.variable, &self.packing, selections)?;
        let is_whole = values.len() == window.rows.len() * window.columns.len();
        is_whole
            .then(|| values.iter().map(|&value| value as f32).collect())
            .ok_or_else(|| damaged("it has too few cells"))
    }
}
