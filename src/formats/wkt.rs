//! Well-known text.

use crate::Polygon;
use std::str::FromStr;
use wkt::{ToWkt, Wkt};

/// The parser recurses, so deep nesting would overflow the stack.
const DEEPEST: usize = 32;

/// The polygons of each geometry in `text`. Points and lines beside them are passed over.
pub fn parse(text: &str) -> Result<Vec<Polygon>, String> {
    let mut polygons = Vec::new();
    for geometry in split(text)? {
        let parsed = Wkt::<f64>::from_str(geometry).map_err(|error| {
            format!("is not valid WKT ({error}); write it as POLYGON ((0 0, 9 0, 9 9, 0 0))")
        })?;
        collect(parsed, &mut polygons);
    }
    Ok(polygons)
}

/// The parser stops after one geometry, and would silently lose any that follow.
fn split(text: &str) -> Result<Vec<&str>, String> {
    let (mut geometries, mut first, mut depth) = (Vec::new(), 0, 0_usize);
    for (index, bracket) in text.match_indices(['(', ')']) {
        depth = match bracket {
            "(" => depth + 1,
            _ => depth.checked_sub(1).ok_or("has a ')' too many; balance its brackets")?,
        };
        if depth > DEEPEST {
            return Err(format!("nests brackets too deeply; use at most {DEEPEST} levels"));
        }
        if depth == 0 {
            geometries.push(&text[first..=index]);
            first = index + 1;
        }
    }
    geometries.push(&text[first..]);
    let bare = geometries
        .into_iter()
        .map(|part| part.trim_matches(|c: char| c.is_whitespace() || ";,\"".contains(c)));
    Ok(bare.filter(|part| !part.is_empty()).collect())
}

fn collect(geometry: Wkt<f64>, polygons: &mut Vec<Polygon>) {
    match geometry {
        Wkt::Polygon(polygon) => polygons.extend(convert(&polygon)),
        Wkt::MultiPolygon(parts) => polygons.extend(parts.polygons().iter().filter_map(convert)),
        Wkt::GeometryCollection(parts) => {
            parts.into_inner().0.into_iter().for_each(|part| collect(part, polygons));
        }
        _ => {}
    }
}

fn convert(polygon: &wkt::types::Polygon<f64>) -> Option<Polygon> {
    let mut rings =
        polygon.rings().iter().map(|ring| ring.coords().iter().map(|c| [c.x, c.y]).collect());
    Some(Polygon { outline: rings.next()?, holes: rings.collect() })
}

pub fn encode(polygons: &[Polygon]) -> String {
    let ring = |ring: &Vec<[f64; 2]>| geo::LineString::from(ring.clone());
    let shape = |polygon: &Polygon| {
        geo::Polygon::new(ring(&polygon.outline), polygon.holes.iter().map(ring).collect())
    };
    polygons.iter().map(shape).collect::<geo::MultiPolygon>().wkt_string() + "\n"
}
