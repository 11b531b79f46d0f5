//! GeoJSON. It is walked leniently, since real files have unclosed rings and missing members.

use crate::Polygon;
use serde_json::Value;

/// Every polygon in a geometry, a feature or a collection, in degrees.
pub fn parse(text: &str) -> Result<Vec<Polygon>, String> {
    let file: Value =
        serde_json::from_str(text).map_err(|error| format!("is not valid JSON: {error}"))?;
    let system = file["crs"]["properties"]["name"].as_str().unwrap_or("CRS84");
    if !["CRS84", "4326", "4979"].iter().any(|wgs84| system.to_uppercase().ends_with(wgs84)) {
        return Err(format!("is in the system {system}; export it as WGS84 (EPSG:4326)"));
    }
    let mut polygons = Vec::new();
    collect(&file, &mut polygons)?;
    Ok(polygons)
}

fn collect(object: &Value, polygons: &mut Vec<Polygon>) -> Result<(), String> {
    match object["type"].as_str().unwrap_or_default().to_lowercase().as_str() {
        "polygon" => polygons.extend(polygon(&object["coordinates"])?),
        "multipolygon" => {
            for part in list(&object["coordinates"])? {
                polygons.extend(polygon(part)?);
            }
        }
        "feature" => collect(&object["geometry"], polygons)?,
        "featurecollection" => {
            list(&object["features"])?.iter().try_for_each(|part| collect(part, polygons))?
        }
        "geometrycollection" => {
            list(&object["geometries"])?.iter().try_for_each(|part| collect(part, polygons))?
        }
        _ => {}
    }
    Ok(())
}

fn list(value: &Value) -> Result<&Vec<Value>, String> {
    value.as_array().ok_or_else(|| malformed(value, "a list"))
}

fn malformed(value: &Value, wanted: &str) -> String {
    format!("has {:.60} where GeoJSON needs {wanted}", value.to_string())
}

fn polygon(rings: &Value) -> Result<Option<Polygon>, String> {
    let position = |position: &Value| {
        let degrees = position[0].as_f64().zip(position[1].as_f64());
        degrees.map(<[f64; 2]>::from).ok_or_else(|| malformed(position, "[longitude, latitude]"))
    };
    let ring = |ring| list(ring)?.iter().map(position).collect();
    let mut rings = list(rings)?.iter().map(ring).collect::<Result<Vec<_>, String>>()?.into_iter();
    Ok(rings.next().map(|outline| Polygon { outline, holes: rings.collect() }))
}

pub fn encode_polygons(polygons: &[Polygon]) -> String {
    let rings = |polygon: &Polygon| {
        std::iter::once(&polygon.outline).chain(&polygon.holes).cloned().collect::<Vec<_>>()
    };
    let coordinates: Vec<_> = polygons.iter().map(rings).collect();
    format!("{}\n", serde_json::json!({"type": "MultiPolygon", "coordinates": coordinates}))
}
