//! Current forecasts in CF NetCDF. Whatever its layout, a file comes down to nodes that have a
//! place on the Earth, and for each time, a velocity at each node.

mod components;
mod field;
mod grid;
mod levels;
mod mapping;
mod placing;
mod slices;
mod terrain;
mod times;
mod units;
mod window;

use super::netcdf;
use super::text::{name_of, printable};
use super::{Remarks, extension};
use crate::geometry::{Point, bounds};
use crate::request::Forecast;
use crate::{PlanError, Request, World};
use components::Components;
use grid::Grid;
use netcdf_reader::NcFile;
use placing::Placed;
use slices::Slicer;
use std::path::Path;
use window::Overview;

/// A map with no more nodes than this is read whole, since a route may go far round an obstacle.
const FEW_NODES: usize = 10_000;
const MOST_NODES: usize = 250_000;
const REGRID: &str = "put it on a grid of longitude and latitude first, with cdo remapbil or xESMF";

/// The forecast round the job of `request` and `places`.
pub fn open(
    path: &Path,
    world: &World,
    request: &Request,
    places: &[Point],
    remarks: &mut Remarks,
) -> Result<Forecast, String> {
    let settings = &request.settings;
    let file = open_file(path)?;
    let components = Components::choose(&file, &settings.current_variables, remarks)?;
    let grid = Grid::of(&file, &components)?;
    let unplaced = || format!("is on the Earth, but {}", PlanError::NoGeoreference);
    let earth = world.georeference().ok_or_else(unplaced)?;

    let overview = Overview::of(&file, &grid, earth)?;
    let mut corners = bounds(world.corners().into_iter().chain(places.iter().copied()));
    let mut window = overview.window_over(corners)?;
    if let Some(job) = world.job_box(request, places).filter(|_| window.len() > FEW_NODES) {
        (corners, window) = (job, overview.window_over(job)?);
    }
    if window.len() > MOST_NODES {
        return Err(format!(
            "has {} nodes round the job, and at most {MOST_NODES} are read; give a smaller \
             --area, or a coarser forecast",
            window.len()
        ));
    }
    let name = name_of(path);
    let whereabouts = format!("{name} covers {}", overview.extent);
    let placed = Placed::new(&grid.degrees(&file, &window)?, &window, earth)?;
    let axes = placed.axes(components.follow_grid(&grid, remarks).then_some(grid.senses));

    let fields = components.fields(&file, &grid)?;
    let (times, first) = times::read(&file, &fields[0], settings.departure, remarks)?;
    let levels = levels::Levels::read(&file, &fields[0], &grid, &window, settings, remarks)?;
    let is_surface_only = settings.current_depth.or(settings.dive_depth).is_none()
        && (levels.is_at_the_surface || components.are_of_the_surface());
    let units = components.units(remarks)?;
    let is_water = slices::water(&file, &grid, &window)?;
    let is_staggered = grid.is_staggered;
    let slicer = Slicer { file, fields, units, window, levels, is_water, is_staggered, axes };
    let read = move |time: usize| {
        slicer.read(first + time).map_err(|problem| format!("{name}: {}", printable(&problem)))
    };
    Ok(Forecast::new(placed.nodes(corners), times, Box::new(read), whereabouts, is_surface_only))
}

fn open_file(path: &Path) -> Result<NcFile, String> {
    if extension(path).starts_with("gr") && extension(path) != "grd" {
        return Err("is GRIB, which is not read; convert it with cdo -f nc copy".into());
    }
    netcdf::open(path)
}
