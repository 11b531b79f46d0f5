//! Where on the Earth a forecast's nodes are: on a regular, a projected or a curved grid.

use super::REGRID;
use super::components::Components;
use super::field::Field;
use super::mapping::Mapping;
use super::window::Window;
use crate::formats::netcdf::values;
use crate::formats::netcdf::{Coordinate, damaged, scale_of, words_of};
use crate::formats::quoted;
use netcdf_reader::{NcFile, NcVariable};

/// Columns run along x or east, and rows along y or north.
pub struct Grid {
    /// Those of its rows and its columns.
    pub dimensions: [String; 2],
    pub width: usize,
    pub height: usize,
    /// For x and for y: 1 if it grows from each node to the next, and -1 if it falls.
    pub senses: [f64; 2],
    /// Whether each component is given between the nodes, as in ROMS.
    pub is_staggered: bool,
    layout: GridLayout,
}

enum GridLayout {
    Regular(Axes),
    Projected(Axes, Mapping),
    /// The longitude and the latitude of each node.
    Curved(Box<[Field; 2]>),
}

struct Axes {
    columns: Vec<f64>,
    rows: Vec<f64>,
}

fn dimensions_of(variable: &NcVariable) -> Vec<&String> {
    variable.dimensions.iter().map(|dimension| &dimension.name).collect()
}

/// The variable that gives `wanted` along so many of the dimensions of `velocity`.
fn coordinate<'a>(
    file: &'a NcFile,
    velocity: &NcVariable,
    wanted: Coordinate,
    dimensions: usize,
) -> Option<&'a NcVariable> {
    let (own, listed) = (dimensions_of(velocity), words_of(velocity, "coordinates"));
    let fits = |variable: &&NcVariable| {
        let along = dimensions_of(variable);
        along.len() == dimensions
            && along.iter().all(|name| own.contains(name))
            && Coordinate::of(variable) == Some(wanted)
    };
    let is_unlisted = |variable: &&NcVariable| {
        !listed.split_whitespace().any(|name| name.eq_ignore_ascii_case(&variable.name))
    };
    file.variables().ok()?.iter().filter(fits).min_by_key(is_unlisted)
}

impl Grid {
    pub fn of(file: &NcFile, Components([first, second]): &Components) -> Result<Self, String> {
        let grid = match dimensions_of(first) == dimensions_of(second) {
            true => Self::unstaggered(file, first)?,
            false => Self::staggered(file, [first, second])?,
        };
        if grid.width < 2 || grid.height < 2 {
            return Err(format!(
                "has {} x {} nodes; give a grid of at least 2 x 2, round the job",
                grid.width, grid.height
            ));
        }
        Ok(grid)
    }

    fn unstaggered(file: &NcFile, velocity: &NcVariable) -> Result<Self, String> {
        let pair = |[x, y]: [Coordinate; 2], dimensions| {
            Some([
                coordinate(file, velocity, x, dimensions)?,
                coordinate(file, velocity, y, dimensions)?,
            ])
        };
        let degrees = [Coordinate::Longitude, Coordinate::Latitude];
        let is_crossed = |[x, y]: &[&NcVariable; 2]| dimensions_of(x) != dimensions_of(y);
        let projected = pair([Coordinate::X, Coordinate::Y], 1).filter(is_crossed);
        match (pair(degrees, 1), pair(degrees, 2), projected) {
            (Some(axes), ..) if is_crossed(&axes) => {
                Self::on_axes(file, axes, |axes| Ok(GridLayout::Regular(axes)))
            }
            (_, Some(places), Some(axes)) => {
                let dimensions = [1, 0].map(|axis| &axes[axis].dimensions[0].name);
                Self::on_axes(file, axes, |_| GridLayout::curved(file, places, dimensions))
            }
            (_, Some(places), None) => Self::curved(file, places),
            (None, None, Some(axes)) => Self::on_axes(file, axes, |axes| {
                let middle = [&axes.columns, &axes.rows].map(|along| along[along.len() / 2]);
                Ok(GridLayout::Projected(axes, Mapping::of(file, velocity, middle)?))
            }),
            (Some(_), ..) => Err(format!(
                "has its current at unstructured nodes or stations, which are not read; {}",
                REGRID.replace("remapbil", "remapdis")
            )),
            (None, None, None) => Err(format!(
                "gives no longitude and latitude, and no projected x and y, for {}, as on an \
                 unstructured mesh; {REGRID}",
                quoted(&velocity.name)
            )),
        }
    }

    fn on_axes(
        file: &NcFile,
        [x, y]: [&NcVariable; 2],
        layout: impl FnOnce(Axes) -> Result<GridLayout, String>,
    ) -> Result<Self, String> {
        let (columns, rows) = (along(file, x)?, along(file, y)?);
        let sense = |along: &[f64]| (along[along.len() - 1] - along[0]).signum();
        Ok(Self {
            dimensions: [y, x].map(|axis| axis.dimensions[0].name.clone()),
            width: columns.len(),
            height: rows.len(),
            senses: [sense(&columns), sense(&rows)],
            is_staggered: false,
            layout: layout(Axes { columns, rows })?,
        })
    }

    fn curved(file: &NcFile, places: [&NcVariable; 2]) -> Result<Self, String> {
        let [rows, columns] = &places[0].dimensions[..] else {
            return Err(damaged("its longitudes are no grid"));
        };
        Ok(Self {
            dimensions: [rows.name.clone(), columns.name.clone()],
            width: columns.size as usize,
            height: rows.size as usize,
            senses: [1.0; 2],
            is_staggered: false,
            layout: GridLayout::curved(file, places, [&rows.name, &columns.name])?,
        })
    }

    /// ROMS has a velocity between each node and the next, and may give no true place for that.
    fn staggered(file: &NcFile, [first, second]: [&NcVariable; 2]) -> Result<Self, String> {
        let is_roms = dimensions_of(first).last().is_some_and(|name| *name == "xi_u")
            && dimensions_of(second).iter().rev().nth(1).is_some_and(|name| *name == "eta_v");
        match (file.variable("lon_rho"), file.variable("lat_rho")) {
            (Ok(longitudes), Ok(latitudes)) if is_roms => {
                Ok(Self { is_staggered: true, ..Self::curved(file, [longitudes, latitudes])? })
            }
            _ => Err(format!(
                "has {} and {} on different grids, which is read only for ROMS with lon_rho and \
                 lat_rho; {REGRID}",
                quoted(&first.name),
                quoted(&second.name)
            )),
        }
    }

    pub fn is_regular(&self) -> bool {
        matches!(self.layout, GridLayout::Regular(_))
    }

    /// If it goes right round the Earth: the columns that takes, and the one opposite `longitude`.
    pub fn round_the_earth(&self, longitude: f64) -> Option<(usize, usize)> {
        let GridLayout::Regular(Axes { columns, .. }) = &self.layout else { return None };
        let step = (columns[self.width - 1] - columns[0]) / (self.width - 1) as f64;
        let period = (360.0 / step.abs()).round() as usize;
        let opposite = ((longitude + 180.0 - columns[0]) / step).rem_euclid(period as f64) as usize;
        (2..=self.width).contains(&period).then_some((period, opposite))
    }

    /// The longitude and latitude of each node of `window`, row by row. NaN where there is none.
    pub fn degrees(&self, file: &NcFile, window: &Window) -> Result<Vec<[f64; 2]>, String> {
        Ok(match &self.layout {
            GridLayout::Regular(axes) => axes.nodes(window).collect(),
            GridLayout::Projected(axes, mapping) => {
                axes.nodes(window).map(|node| mapping.degrees(node)).collect()
            }
            GridLayout::Curved(fields) => {
                let (longitudes, latitudes) =
                    (fields[0].plane(file, window)?, fields[1].plane(file, window)?);
                longitudes.into_iter().zip(latitudes).map(Into::into).collect()
            }
        })
    }
}

impl GridLayout {
    fn curved(
        file: &NcFile,
        [longitudes, latitudes]: [&NcVariable; 2],
        dimensions: [&String; 2],
    ) -> Result<Self, String> {
        Ok(Self::Curved(Box::new([
            Field::new(file, longitudes, dimensions)?,
            Field::new(file, latitudes, dimensions)?,
        ])))
    }
}

impl Axes {
    fn nodes(&self, window: &Window) -> impl Iterator<Item = [f64; 2]> {
        let row = move |row: usize| {
            window
                .stored_columns()
                .into_iter()
                .flatten()
                .map(move |column| [self.columns[column], self.rows[row]])
        };
        window.rows().flat_map(row)
    }
}

/// An axis that only rises or only falls. Longitudes run on past 180 or 360 degrees.
fn along(file: &NcFile, axis: &NcVariable) -> Result<Vec<f64>, String> {
    let mut numbers: Vec<_> =
        values::whole(file, axis)?.into_iter().map(|number| number * scale_of(axis)).collect();
    if Coordinate::of(axis) == Some(Coordinate::Longitude) {
        for index in 1..numbers.len() {
            numbers[index] -= 360.0 * ((numbers[index] - numbers[index - 1]) / 360.0).round();
        }
    }
    let is_in_order = numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b);
    match is_in_order && !numbers.is_empty() {
        true => Ok(numbers),
        false => Err(format!("has {} out of order; {REGRID}", quoted(&axis.name))),
    }
}
