//! Picks the reader for a map, and brings other files into the map's frame.

use super::chart::{Chart, ChartOptions, is_chart};
use super::{Crs, FileError, Loaded, csv, extension, json, map_server, text, vector, xml};
use crate::geometry::Point;
use crate::request::validate_point;
use crate::{Georeference, PlanError, Polygon, World};
use std::path::Path;

/// What a map's file may leave unsaid.
#[derive(Clone, Debug, Default)]
pub struct MapOptions {
    /// What positions, WKT and CSV are in. By default, whatever the map is in.
    pub crs: Option<Crs>,
    pub origin: Option<Georeference>,
    pub chart: ChartOptions,
    pub start: Option<[f64; 2]>,
}

impl MapOptions {
    /// A position as the user typed it, in metres.
    pub fn position(
        &self,
        what: &str,
        typed: [f64; 2],
        map_in_degrees: bool,
        earth: Option<Georeference>,
    ) -> Result<[f64; 2], PlanError> {
        match self.crs.map_or(map_in_degrees, |crs| crs == Crs::Wgs84) {
            true => earth.ok_or(PlanError::NoGeoreference)?.locate(what, typed),
            false => Ok(typed),
        }
    }
}

pub struct Map {
    pub world: World,
    in_degrees: bool,
    options: MapOptions,
}

pub fn is_grid(path: &Path) -> bool {
    matches!(extension(path).as_str(), "yaml" | "yml")
}

/// Reads a map_server map (`.yaml`), polygons in metres (`.wkt`), or polygons in WGS84 (`.geojson`,
/// `.kml`), which get a [`Georeference`] in their middle.
pub fn read_map(path: impl AsRef<Path>) -> Result<Loaded<World>, FileError> {
    let Loaded { content, warnings } = Map::read(path.as_ref(), MapOptions::default())?;
    Ok(Loaded { content: content.world, warnings })
}

/// Reads the polygons of a `.wkt`, `.geojson` or `.kml` file, with the numbers as they stand.
/// [`Georeference::project`] turns those in degrees into metres.
pub fn read_polygons(path: impl AsRef<Path>) -> Result<Vec<Polygon>, FileError> {
    Ok(vector::read(path.as_ref(), Some(Crs::Local))?.polygons)
}

impl From<World> for Map {
    fn from(world: World) -> Self {
        Self { world, in_degrees: false, options: MapOptions::default() }
    }
}

impl Map {
    pub fn read(path: &Path, options: MapOptions) -> Result<Loaded<Self>, FileError> {
        let ChartOptions { water, resolution, corners } = options.chart;
        let (world, in_degrees, warnings) = if is_chart(path) {
            let Loaded { content: chart, warnings } = Chart::read(path, &options)?;
            let in_degrees = chart.is_in_degrees();
            (chart.into_world(), in_degrees, warnings)
        } else if water.is_some() || resolution.is_some() || corners.is_some() {
            return Err(FileError::new(
                path,
                "is not a PNG or JPEG chart; leave out --water, --resolution and --corners",
            ));
        } else if is_grid(path) {
            let Loaded { content: (grid, own), warnings } = map_server::read_placed(path)?;
            let world = World::from_grid(grid);
            (
                Ok(options.origin.or(own).into_iter().fold(world, World::with_georeference)),
                false,
                warnings,
            )
        } else {
            let shapes = vector::read(path, options.crs)?;
            let in_degrees = shapes.crs == Crs::Wgs84;
            (shapes.into_world(options.origin), in_degrees, Vec::new())
        };
        let world = world.map_err(|error| FileError::new(path, error))?;
        Ok(Loaded { content: Self { world, in_degrees, options }, warnings })
    }

    pub fn position(&self, what: &str, typed: [f64; 2]) -> Result<[f64; 2], PlanError> {
        self.options.position(what, typed, self.in_degrees, self.world.georeference())
    }

    /// An area's or a keep-out's polygons, in metres.
    pub fn polygons(&self, path: &Path) -> Result<Vec<Polygon>, FileError> {
        let earth = self.world.georeference();
        let shapes =
            vector::read(path, self.options.crs.or(earth.is_none().then_some(Crs::Local)))?;
        shapes.in_metres(earth).map_err(|error| FileError::new(path, error))
    }

    /// The lines of a `.json`, `.csv` or `.gpx` file, in metres. There is at least one point in each.
    pub fn routes(&self, path: &Path) -> Result<Vec<Vec<Point>>, FileError> {
        let parse = match extension(path).as_str() {
            "json" => json::parse_routes,
            "csv" | "tsv" | "txt" => csv::parse_routes,
            "gpx" => |text: &str| Ok((xml::parse_gpx(text)?, Crs::Wgs84)),
            _ => {
                return Err(FileError::new(
                    path,
                    "is not a route; give a .json, .csv or .gpx file",
                ));
            }
        };
        let (routes, crs) =
            parse(&text::read(path)?).map_err(|problem| FileError::new(path, problem))?;
        if routes.is_empty() || routes.iter().any(Vec::is_empty) {
            return Err(FileError::new(path, "holds no waypoints; give x and y in metres"));
        }
        let metres = |point: [f64; 2]| match crs {
            Crs::Local => validate_point("the route", point).map(|()| point),
            Crs::Wgs84 => self
                .world
                .georeference()
                .ok_or(PlanError::NoGeoreference)?
                .locate("the route", point),
        };
        let route = |route: Vec<[f64; 2]>| {
            route.into_iter().map(|point| metres(point).map(Point::from)).collect()
        };
        routes
            .into_iter()
            .map(route)
            .collect::<Result<_, _>>()
            .map_err(|error| FileError::new(path, error))
    }
}
