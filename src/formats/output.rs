//! Picks the writer for a file, and writes it whole or not at all.

use super::{
    Bars, Chart, FileError, Files, csv, extension, folder_of, geojson, json, map_server, mission,
    picture, wkt,
};
use crate::{Plan, PlanError, Polygon};
use std::io::Write;
use std::path::{Path, PathBuf};

/// Takes the plan and a name for it.
type Encoder = fn(&Plan, &str) -> Result<Files, String>;

fn encoder(path: &Path) -> Result<Encoder, FileError> {
    let advice = "has no known format; end it in .json, .csv, .svg, .png, .geojson, .kml, .gpx, .plan or .waypoints";
    Ok(match extension(path).as_str() {
        "json" => |plan, _| Ok(Files::one(json::encode(plan))),
        "csv" => |plan, _| csv::encode(plan).map(Files::one),
        "svg" => |plan, _| picture::encode_plan(plan, true).map(Files::one),
        "png" => |plan, _| picture::encode_plan(plan, false).map(Files::one),
        "geojson" => mission::encode_geojson,
        "kml" => mission::encode_kml,
        "gpx" => mission::encode_gpx,
        "plan" => mission::encode_plan,
        "waypoints" => mission::encode_waypoints,
        _ => return Err(FileError::new(path, advice)),
    })
}

pub fn is_geographic(path: &Path) -> bool {
    matches!(extension(path).as_str(), "geojson" | "kml" | "gpx" | "plan" | "waypoints")
}

/// Finds the mistakes in an output path that need not wait for the plan.
pub fn check_output(path: &Path) -> Result<(), FileError> {
    encoder(path).and(check_folder(path))
}

pub fn check_picture(path: &Path) -> Result<(), FileError> {
    match extension(path).as_str() {
        "svg" | "png" => check_folder(path),
        _ => Err(FileError::new(path, "is not a picture; end it in .svg or .png")),
    }
}

pub fn check_water_output(path: &Path) -> Result<(), FileError> {
    match extension(path).as_str() {
        "yaml" | "yml" | "wkt" | "geojson" => check_folder(path),
        _ => Err(FileError::new(path, "cannot hold the water; end it in .yaml, .wkt or .geojson")),
    }
}

fn check_folder(path: &Path) -> Result<(), FileError> {
    match folder_of(path).is_dir() {
        true => Ok(()),
        false => Err(FileError::new(path, "its folder does not exist; create the folder first")),
    }
}

/// Writes `plan` as `.json`, `.csv`, `.svg` or `.png` or, if its map has a georeference, as
/// `.geojson`, `.kml`, `.gpx`, `.plan` or `.waypoints`. The last two hold one vehicle each, so a
/// fleet's `a.plan` becomes `a_0.plan`, `a_1.plan` and so on. A file appears whole or not at all.
pub fn write_plan(plan: &Plan, path: impl AsRef<Path>) -> Result<(), FileError> {
    save_plan(plan, path).map(drop)
}

/// What [`save_plan`] wrote.
#[derive(Debug)]
#[non_exhaustive]
pub struct Saved {
    /// One file, or one for each vehicle and each part of its mission.
    pub files: Vec<PathBuf>,
    /// Reasons why an autopilot may not take a mission, or may drive it badly.
    pub warnings: Vec<String>,
}

/// [`write_plan`], saying what was written. With the `max_items` setting, a long mission `a.plan`
/// becomes `a_part1.plan`, `a_part2.plan` and so on.
pub fn save_plan(plan: &Plan, path: impl AsRef<Path>) -> Result<Saved, FileError> {
    let path = path.as_ref();
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let encoded = encoder(path)?(plan, &name).map_err(|problem| FileError::new(path, problem))?;
    let mut files = Vec::new();
    for file in encoded.files {
        let own_path = match file.suffix.as_str() {
            "" => path.to_owned(),
            suffix => path.with_file_name(format!("{name}{suffix}.{}", extension(path))),
        };
        write_whole(&own_path, &file.bytes)?;
        files.push(own_path);
    }
    let warnings = encoded.warnings.iter().map(|warning| format!("{}: {warning}", path.display()));
    Ok(Saved { files, warnings: warnings.collect() })
}

pub fn write_comparison(plans: &[Plan], charts: &[Bars], path: &Path) -> Result<(), FileError> {
    let bytes = picture::encode_comparison(plans, charts, extension(path) == "svg");
    write_whole(path, &bytes.map_err(|problem| FileError::new(path, problem))?)
}

/// Writes a chart's water as a map_server map, as WKT in metres, or as GeoJSON.
pub fn write_water(chart: &Chart, path: &Path) -> Result<(), FileError> {
    let fault = |error: PlanError| FileError::new(path, error);
    match extension(path).as_str() {
        "wkt" => write_whole(path, wkt::encode(&chart.polygons()).as_bytes()),
        "geojson" => {
            let earth = chart.earth.ok_or_else(|| fault(PlanError::NoGeoreference))?;
            let ring = |ring: Vec<[f64; 2]>| {
                ring.into_iter().map(|point| earth.to_degrees(point)).collect()
            };
            let degrees = |Polygon { outline, holes }| Polygon {
                outline: ring(outline),
                holes: holes.into_iter().map(ring).collect(),
            };
            let polygons: Vec<_> = chart.polygons().into_iter().map(degrees).collect();
            write_whole(path, geojson::encode_polygons(&polygons).as_bytes())
        }
        _ => {
            let image = path.with_extension("pgm");
            let name = image.file_name().unwrap_or_default().to_string_lossy();
            let (description, pixels) =
                map_server::encode(&chart.grid().map_err(fault)?, &name, chart.earth);
            write_whole(&image, &pixels).and_then(|()| write_whole(path, description.as_bytes()))
        }
    }
}

pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let write = || -> std::io::Result<()> {
        // `make_in` leaves the permissions to the umask; a plain temporary file would be private.
        let mut file = tempfile::Builder::new()
            .make_in(folder_of(path), |name| std::fs::File::create_new(name))?;
        file.write_all(bytes)?;
        file.as_file().sync_data()?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(|error| FileError::new(path, format!("cannot be written: {error}")))
}
