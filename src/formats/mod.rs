//! Reads maps and writes plans. A file's extension picks its format.

mod config;
mod csv;
mod json;
mod map_server;
mod picture;
mod text;
mod wkt;

pub(crate) use config::read_config;
pub use map_server::read_grid;
pub(crate) use picture::Bars;

use crate::geometry::Point;
use crate::request::validate_point;
use crate::{Plan, Polygon, World};
use std::io::Write;
use std::path::{Path, PathBuf};

/// A file could not be read or written. The message names the file and says what to change.
#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub struct FileError {
    path: PathBuf,
    problem: String,
}

impl FileError {
    pub(crate) fn new(path: &Path, problem: impl ToString) -> Self {
        Self { path: path.to_owned(), problem: problem.to_string() }
    }
}

/// What a file held, and what its reader thinks the user should know.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The file's content.
    pub content: T,
    /// Signs that the file may not mean what its author intended.
    pub warnings: Vec<String>,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(crate) fn is_grid(path: &Path) -> bool {
    matches!(extension(path).as_str(), "yaml" | "yml")
}

/// Reads a map_server map (`.yaml`) or polygons in metres (`.wkt`).
pub fn read_map(path: impl AsRef<Path>) -> Result<Loaded<World>, FileError> {
    let path = path.as_ref();
    if is_grid(path) {
        let Loaded { content, warnings } = read_grid(path)?;
        return Ok(Loaded { content: World::from_grid(content), warnings });
    }
    let world = World::from_polygons(&read_polygons(path)?);
    Ok(Loaded {
        content: world.map_err(|error| FileError::new(path, error))?,
        warnings: Vec::new(),
    })
}

/// Reads polygons in metres (`.wkt`).
pub fn read_polygons(path: impl AsRef<Path>) -> Result<Vec<Polygon>, FileError> {
    let path = path.as_ref();
    let advice = "cannot be read here; give a .wkt file of polygons in metres, \
                  or for a map or a mask, the map_server .yaml file that names the image";
    match extension(path).as_str() {
        "wkt" => wkt::parse(&text::read(path)?).map_err(|problem| FileError::new(path, problem)),
        _ => Err(FileError::new(path, advice)),
    }
}

type Encoder = fn(&Plan) -> Result<Vec<u8>, String>;

fn encoder(path: &Path) -> Result<Encoder, FileError> {
    match extension(path).as_str() {
        "json" => Ok(json::encode),
        "csv" => Ok(csv::encode),
        "svg" => Ok(picture::encode_svg),
        "png" => Ok(picture::encode_png),
        _ => Err(FileError::new(path, "has no known format; end it in .json, .csv, .svg or .png")),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Finds the mistakes in an output path that need not wait for the plan.
pub(crate) fn check_output(path: &Path) -> Result<(), FileError> {
    encoder(path)?;
    match folder_of(path).is_dir() {
        true => Ok(()),
        false => Err(FileError::new(path, "its folder does not exist; create the folder first")),
    }
}

/// Writes `plan` as `.json`, `.csv`, `.svg` or `.png`. The file appears whole or not at all.
pub fn write_plan(plan: &Plan, path: impl AsRef<Path>) -> Result<(), FileError> {
    let path = path.as_ref();
    let bytes = encoder(path)?(plan).map_err(|problem| FileError::new(path, problem))?;
    write_whole(path, &bytes)
}

pub(crate) fn check_picture(path: &Path) -> Result<(), FileError> {
    match extension(path).as_str() {
        "svg" | "png" => check_output(path),
        _ => Err(FileError::new(path, "is not a picture; end it in .svg or .png")),
    }
}

pub(crate) fn write_comparison(
    plans: &[Plan],
    charts: &[Bars],
    path: &Path,
) -> Result<(), FileError> {
    let bytes = picture::encode_comparison(plans, charts, extension(path) == "svg");
    write_whole(path, &bytes.map_err(|problem| FileError::new(path, problem))?)
}

pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let write = || -> std::io::Result<()> {
        // `make_in` leaves the permissions to the umask; a plain temporary file would be private.
        let mut file = tempfile::Builder::new()
            .make_in(folder_of(path), |name| std::fs::File::create_new(name))?;
        file.write_all(bytes)?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(|error| FileError::new(path, format!("cannot be written: {error}")))
}

/// Reads each vehicle's waypoints from `.json` or `.csv`. There is at least one of each.
pub(crate) fn read_routes(path: &Path) -> Result<Vec<Vec<Point>>, FileError> {
    let parse = match extension(path).as_str() {
        "json" => json::parse_routes,
        "csv" | "tsv" | "txt" => csv::parse_routes,
        _ => return Err(FileError::new(path, "is not a route; give a .json or .csv file")),
    };
    let routes = parse(&text::read(path)?).map_err(|problem| FileError::new(path, problem))?;
    if routes.is_empty() || routes.iter().any(Vec::is_empty) {
        return Err(FileError::new(path, "holds no waypoints; give x and y in metres"));
    }
    let mut points = routes.iter().flatten();
    let checked = points.try_for_each(|&point| validate_point("the route", point.into()));
    checked.map(|()| routes).map_err(|error| FileError::new(path, error))
}
