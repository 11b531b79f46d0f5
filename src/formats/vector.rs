//! Files of polygons, in metres or in degrees.

use super::{FileError, extension, geojson, text, wkt, xml};
use crate::geometry::bounds;
use crate::{Georeference, PlanError, Polygon, World};
use std::path::Path;

/// What the numbers in a WKT or CSV file are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Crs {
    Local,
    Wgs84,
}

pub struct Shapes {
    pub polygons: Vec<Polygon>,
    pub crs: Crs,
}

/// WKT does not say what its numbers are, so `crs` does. If `None`, they must not look like degrees.
pub fn read(path: &Path, crs: Option<Crs>) -> Result<Shapes, FileError> {
    let fault = |problem: String| FileError::new(path, problem);
    let advice = "cannot be read here; give polygons as .wkt, .geojson or .kml (a .kmz must be \
                  unzipped first), or for a map or a mask, a map_server .yaml file";
    let (parse, own): (fn(&str) -> _, _) = match extension(path).as_str() {
        "wkt" => (wkt::parse, crs),
        "geojson" | "json" => (geojson::parse, Some(Crs::Wgs84)),
        "kml" => (xml::parse_kml, Some(Crs::Wgs84)),
        _ => return Err(fault(advice.into())),
    };
    let polygons = parse(&text::read(path)?).map_err(fault)?;
    if polygons.is_empty() {
        return Err(fault("holds no polygon; draw the area as a polygon, not as a line".into()));
    }
    if own.is_none() && looks_like_degrees(&polygons) {
        let advice =
            "looks like degrees; pass --crs wgs84 if it is, or --crs local if it is in metres";
        return Err(fault(advice.into()));
    }
    Ok(Shapes { polygons, crs: own.unwrap_or(Crs::Local) })
}

/// Small, far from 0 for its size, and given to finer than a millimetre if it were metres.
fn looks_like_degrees(polygons: &[Polygon]) -> bool {
    let corners = polygons.iter().flat_map(|polygon| &polygon.outline);
    let (low, high) = bounds(corners.clone().map(|&corner| corner.into()));
    let (size, farthest) = ((high - low).max(), low.abs().sup(&high.abs()).max());
    let is_fine = corners.flatten().any(|value| (value * 1e3 - (value * 1e3).round()).abs() > 1e-6);
    farthest <= 180.0 && farthest > 4.0 * size && (size < 0.25 || size < 5.0 && is_fine)
}

impl Shapes {
    /// The polygons in the frame of a map that `earth` places.
    pub fn in_metres(self, earth: Option<Georeference>) -> Result<Vec<Polygon>, PlanError> {
        match (self.crs, earth) {
            (Crs::Local, _) => Ok(self.polygons),
            (Crs::Wgs84, Some(earth)) => {
                self.polygons.iter().map(|polygon| earth.project(polygon)).collect()
            }
            (Crs::Wgs84, None) => Err(PlanError::NoGeoreference),
        }
    }

    /// Polygons in degrees get a frame in their middle, unless `earth` gives one.
    pub fn into_world(self, earth: Option<Georeference>) -> Result<World, PlanError> {
        let corners = self.polygons.iter().flat_map(|polygon| polygon.outline.iter().copied());
        let earth = match (earth, self.crs) {
            (None, Crs::Wgs84) => Some(Georeference::among(corners)?),
            _ => earth,
        };
        World::from_placed_polygons(&self.in_metres(earth)?, earth)
    }
}
