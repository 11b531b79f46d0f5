//! What depth files, current forecasts and trajectories share of CF NetCDF: attributes, axes, times,
//! values and projections.

mod calendar;
mod projection;
pub mod values;

pub use calendar::Calendar;
pub use projection::{definition_of, mapping_of, projection_of};

use netcdf_reader::{FileStorage, NcFile, NcVariable};
use std::path::Path;
use std::sync::Arc;

/// What a coordinate variable measures.
#[derive(Clone, Copy, PartialEq)]
pub enum Coordinate {
    Longitude,
    Latitude,
    X,
    Y,
}

/// The file is not mapped into memory, since it may be written over while it is open.
pub fn open(path: &Path) -> Result<NcFile, String> {
    if !path.is_file() {
        return Err("is no file; correct the path".into());
    }
    NcFile::from_storage(Arc::new(FileStorage::open(path).map_err(damaged)?)).map_err(damaged)
}

pub fn damaged(error: impl std::fmt::Display) -> String {
    format!("cannot be read ({error}); give a whole NetCDF file")
}

pub fn text_of(variable: &NcVariable, attribute: &str) -> Option<String> {
    variable.attribute(attribute)?.value.as_string()
}

/// In lower case, and empty if there is none.
pub fn words_of(variable: &NcVariable, attribute: &str) -> String {
    text_of(variable, attribute).unwrap_or_default().trim().to_lowercase()
}

pub fn numbers_of(variable: &NcVariable, attribute: &str) -> Vec<f64> {
    variable.attribute(attribute).and_then(|own| own.value.as_f64_vec()).unwrap_or_default()
}

impl Coordinate {
    /// Many files leave out the units, or the standard name, or both.
    pub fn of(variable: &NcVariable) -> Option<Self> {
        let names = [
            variable.name.to_lowercase(),
            words_of(variable, "standard_name"),
            words_of(variable, "axis"),
        ];
        let is_called = |words: &[&str]| names.iter().any(|name| words.contains(&name.as_str()));
        let units = words_of(variable, "units");
        let towards =
            units.strip_prefix("degree").map(|rest| rest.trim_start_matches(['s', '_', ' ']));
        Some(match towards {
            _ if is_called(&["grid_longitude", "rlon"]) => Self::X,
            _ if is_called(&["grid_latitude", "rlat"]) => Self::Y,
            Some("e" | "east") => Self::Longitude,
            Some("n" | "north") => Self::Latitude,
            _ if is_called(&["lon", "long", "longitude", "lon_rho", "nav_lon"]) => Self::Longitude,
            _ if is_called(&["lat", "latitude", "lat_rho", "nav_lat"]) => Self::Latitude,
            _ if is_called(&["x", "easting", "projection_x_coordinate"]) => Self::X,
            _ if is_called(&["y", "northing", "projection_y_coordinate"]) => Self::Y,
            _ => return None,
        })
    }

    pub fn is_northward(self) -> bool {
        matches!(self, Self::Latitude | Self::Y)
    }

    pub fn is_in_degrees(self) -> bool {
        matches!(self, Self::Longitude | Self::Latitude)
    }
}

/// 1000 for an axis in kilometres, and otherwise 1.
pub fn scale_of(axis: &NcVariable) -> f64 {
    let units = words_of(axis, "units");
    if units.starts_with("km") || units.starts_with("kilom") { 1e3 } else { 1.0 }
}
