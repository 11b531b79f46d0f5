//! Well-known text: a file of geometries, or one in a table's cell. Each may follow `SRID=N;`.

use super::{Drawing, Feature, Geometry};
use crate::formats::crs::Claim;
use crate::formats::quoted;
use std::str::FromStr;
use wkt::Wkt;
use wkt::types::{LineString, Point, Polygon};

/// The parser recurses, so deep nesting would overflow the stack.
const DEEPEST: usize = 32;
const TYPES: [&str; 5] = ["POINT", "LINESTRING", "LINEARRING", "POLYGON", "GEOMETRYCOLLECTION"];
const EXAMPLE: &str = "write it as POLYGON ((0 0, 9 0, 9 9, 0 0))";

#[derive(Default)]
pub struct Reader {
    pub features: Vec<Feature>,
    srid: Option<u32>,
}

/// Whether `text` begins with a geometry.
pub fn begins(text: &str) -> bool {
    let start = format!("{:.40}", text.trim_start()).to_ascii_uppercase();
    let after_type =
        TYPES.iter().find_map(|name| start.trim_start_matches("MULTI").strip_prefix(name));
    let rest = after_type.map(|rest| rest.trim_start_matches([' ', '\n', 'Z', 'M']));
    start.starts_with("SRID=")
        || rest.is_some_and(|rest| rest.starts_with('(') || rest.starts_with("EMPTY"))
}

pub fn parse(text: &str) -> Result<Drawing, String> {
    let mut reader = Reader::default();
    reader.read(text, 1)?;
    Ok(reader.finish())
}

impl Reader {
    /// `text` begins on `line`.
    pub fn read(&mut self, mut text: &str, mut line: usize) -> Result<(), String> {
        loop {
            let rest = text.trim_start_matches(|mark: char| mark.is_whitespace() || mark == ';');
            line += text[..text.len() - rest.len()].matches('\n').count();
            if rest.is_empty() {
                return Ok(());
            }
            let length =
                self.next(rest, line).map_err(|problem| format!("line {line} {problem}"))?;
            line += rest[..length].matches('\n').count();
            text = &rest[length..];
        }
    }

    pub fn finish(self) -> Drawing {
        let code = self.srid.filter(|&code| code > 0);
        Drawing::new(
            code.map_or(Claim::NOTHING, |code| Claim::of(&format!("EPSG:{code}"))),
            self.features,
        )
    }

    /// Reads the system or the geometry that `text` begins with, and returns its length.
    fn next(&mut self, text: &str, line: usize) -> Result<usize, String> {
        if !begins(text) {
            let words = text.lines().next().unwrap_or_default();
            return Err(format!("has {}, which is no WKT; remove it, or {EXAMPLE}", quoted(words)));
        }
        if text[..5].eq_ignore_ascii_case("SRID=") {
            let digits = text[5..].split(';').next().unwrap_or_default();
            let code =
                digits.trim().parse().or(Err("has no number after SRID=; write SRID=4326;"))?;
            return match self.srid.replace(code).is_some_and(|other| other != code) {
                true => {
                    Err("has another SRID than the lines above; export it in one system".into())
                }
                false => Ok(5 + digits.len()),
            };
        }
        let (written, mut parts) = (&text[..length_of_geometry(text)?], Vec::new());
        let parsed = Wkt::from_str(&with_dimensions(written));
        collect(
            parsed.map_err(|error| format!("is not valid WKT ({error}); {EXAMPLE}"))?,
            &mut parts,
        );
        parts.extend(parts.is_empty().then_some(Geometry::EMPTY));
        self.features
            .extend(parts.into_iter().map(|part| Feature::new(format!("line {line}"), part)));
        Ok(written.len())
    }
}

/// The parser would pass over whatever follows the first geometry.
fn length_of_geometry(text: &str) -> Result<usize, String> {
    let name = format!("{:.40}", text.split('(').next().unwrap_or_default());
    if let Some(at) = name.to_ascii_uppercase().find("EMPTY") {
        return Ok(at + "EMPTY".len());
    }
    let mut depth = 0;
    for (at, mark) in text.match_indices(['(', ')']) {
        depth = if mark == "(" { depth + 1 } else { depth - 1 };
        match depth {
            0 => return Ok(at + 1),
            DEEPEST => {
                return Err(format!("nests brackets too deeply; use under {DEEPEST} levels"));
            }
            _ => {}
        }
    }
    Err("has a '(' that is never closed; balance its brackets".into())
}

/// PostGIS leaves out the Z that the parser wants wherever positions have three numbers.
fn with_dimensions(written: &str) -> String {
    let Some((name, rest)) = written.split_once('(') else { return written.into() };
    let first =
        rest.trim_start_matches(['(', ' ', '\n']).split([',', ')']).next().unwrap_or_default();
    let is_bare = !name.trim_end().ends_with(['Z', 'z', 'M', 'm']) && !first.contains('(');
    match first.split_whitespace().count() {
        3 if is_bare => format!("{name} Z ({rest}"),
        4 if is_bare => format!("{name} ZM ({rest}"),
        _ => written.into(),
    }
}

fn collect(geometry: Wkt<f64>, parts: &mut Vec<Geometry>) {
    let flat = |line: &LineString<f64>| line.coords().iter().map(|at| [at.x, at.y]).collect();
    let point = |point: &Point<f64>| {
        point.coord().map_or(Geometry::EMPTY, |at| Geometry::Point([at.x, at.y]))
    };
    let line = |line: &LineString<f64>| Geometry::Line(flat(line));
    let polygon = |polygon: &Polygon<f64>| Geometry::of_rings(polygon.rings().iter().map(flat));
    match geometry {
        Wkt::Point(one) => parts.push(point(&one)),
        Wkt::MultiPoint(all) => parts.extend(all.points().iter().map(point)),
        Wkt::LineString(one) => parts.push(line(&one)),
        Wkt::MultiLineString(all) => parts.extend(all.line_strings().iter().map(line)),
        Wkt::Polygon(one) => parts.push(polygon(&one)),
        Wkt::MultiPolygon(all) => parts.extend(all.polygons().iter().map(polygon)),
        Wkt::GeometryCollection(all) => {
            all.into_inner().0.into_iter().for_each(|part| collect(part, parts))
        }
    }
}
