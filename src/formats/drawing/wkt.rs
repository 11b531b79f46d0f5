//! Well-known text, wherever it stands in a file: alone, after `SRID=`, or in a table's column.

use super::{Drawing, Feature, Geometry};
use crate::formats::system::Claim;
use std::ops::Range;
use std::str::FromStr;
use wkt::Wkt;
use wkt::types::{LineString, Point, Polygon};

/// The parser recurses, so deep nesting would overflow the stack.
const DEEPEST: usize = 32;
const TYPES: [&str; 8] = [
    "POINT",
    "MULTIPOINT",
    "LINESTRING",
    "LINEARRING",
    "MULTILINESTRING",
    "POLYGON",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
];
const EXAMPLE: &str = "write it as POLYGON ((0 0, 9 0, 9 9, 0 0))";

pub fn is_in(text: &str) -> bool {
    let is_geometry =
        |bracket| type_before(text, bracket).is_some() && opens_coordinates(&text[bracket..]);
    text.match_indices('(').any(|(bracket, _)| is_geometry(bracket))
}

pub fn parse(text: &str) -> Result<Drawing, String> {
    let mut reader = Reader { text, done: 0, line: 1, features: Vec::new(), srid: None };
    let mut searched = 0;
    while let Some(bracket) = text[searched..].find('(').map(|offset| searched + offset) {
        let has_coordinates = opens_coordinates(&text[bracket..]);
        let is_prose = text[bracket + 1..].trim_start().starts_with(char::is_alphabetic);
        searched = match type_before(text, bracket) {
            Some(first)
                if has_coordinates
                    || !is_prose
                    || text[first..bracket].len() > "MULTIPOLYGON".len() =>
            {
                reader.geometry(first, bracket)?
            }
            None if has_coordinates && !is_commented(text, bracket) => {
                reader.pass(bracket)?;
                let line = reader.line;
                return Err(format!(
                    "line {line} has coordinates that are in no point, line or polygon; {EXAMPLE}"
                ));
            }
            _ => bracket + text[bracket..].find(|mark| mark != '(').unwrap_or(1),
        };
    }
    reader.pass(text.len())?;
    let claim = reader.srid.filter(|&code| code > 0).map(|code| Claim::of(&format!("EPSG:{code}")));
    Ok(Drawing::new(claim.unwrap_or(Claim::NOTHING), reader.features))
}

/// Where the name of a type begins, if one ends just before `end`.
fn type_before(text: &str, end: usize) -> Option<usize> {
    let mut before = &text[..end];
    // The name, or a Z, M or ZM after it.
    for _ in 0..2 {
        let trimmed = before.trim_end();
        before = trimmed.trim_end_matches(|mark: char| mark.is_ascii_alphabetic());
        let word = trimmed[before.len()..].to_ascii_uppercase();
        match word.trim_end_matches(['Z', 'M']) {
            "" if !word.is_empty() => {}
            name => return TYPES.contains(&name).then_some(before.len()),
        }
    }
    None
}

/// How many numbers the first position after the brackets at the start of `text` has.
fn numbers_in_first_position(text: &str) -> usize {
    let inside = text.trim_start_matches(|mark: char| mark == '(' || mark.is_whitespace());
    let position = inside.split([',', '(', ')']).next().unwrap_or_default();
    let is_numbers = position.split_whitespace().all(|word| word.parse::<f64>().is_ok());
    if is_numbers { position.split_whitespace().count() } else { 0 }
}

fn opens_coordinates(text: &str) -> bool {
    let inner = text[1..].trim_start();
    let is_collection = TYPES
        .iter()
        .any(|name| inner.get(..name.len()).is_some_and(|word| word.eq_ignore_ascii_case(name)));
    numbers_in_first_position(text) > 1
        || is_collection && inner.bytes().take(40).any(|mark| mark == b'(')
}

fn is_commented(text: &str, byte: usize) -> bool {
    // Far enough back for any comment, so that a file of one long line is not searched over and over.
    const LONGEST_COMMENT: usize = 500;
    let before = &text[text.ceil_char_boundary(byte.saturating_sub(LONGEST_COMMENT))..byte];
    let line = before.rsplit('\n').next().unwrap_or_default().trim_start();
    ["# ", "#P", "#M", "#L", "#G", "//", "-- "].iter().any(|mark| line.starts_with(mark))
}

struct Reader<'a> {
    text: &'a str,
    /// The byte that has been read up to, and its line.
    done: usize,
    line: usize,
    features: Vec<Feature>,
    srid: Option<i64>,
}

impl Reader<'_> {
    /// Reads the geometry whose name begins at `first`, and gives the byte after it.
    fn geometry(&mut self, first: usize, bracket: usize) -> Result<usize, String> {
        self.pass(first)?;
        let (line, span) = (self.line, self.span(first, bracket)?);
        let (written, mut parts) = (&self.text[span.clone()], Vec::new());
        if is_commented(self.text, first) {
            parts.push(Geometry::Unusable("in a comment"));
        } else {
            let parsed = Wkt::from_str(&with_dimensions(written));
            collect(
                parsed.map_err(|error| {
                    format!("line {line} is not valid WKT ({error}); {EXAMPLE}")
                })?,
                &mut parts,
            );
        }
        self.features
            .extend(parts.into_iter().map(|part| Feature::new(format!("line {line}"), part)));
        (self.done, self.line) = (span.end, line + written.matches('\n').count());
        match self.text[span.end..].trim_start().starts_with(')') {
            true => Err(format!("line {} has a ')' too many; balance its brackets", self.line)),
            false => Ok(span.end),
        }
    }

    fn span(&self, first: usize, bracket: usize) -> Result<Range<usize>, String> {
        let (mut depth, line) = (0, self.line);
        for (offset, mark) in self.text[bracket..].match_indices(['(', ')']) {
            depth = if mark == "(" { depth + 1 } else { depth - 1 };
            match depth {
                0 => return Ok(first..bracket + offset + 1),
                DEEPEST => {
                    return Err(format!(
                        "line {line} nests brackets too deeply; use under {DEEPEST} levels"
                    ));
                }
                _ => {}
            }
        }
        Err(format!("line {line} has a '(' that is never closed; balance its brackets"))
    }

    /// Reads what lies between geometries, up to `end`: systems, empty geometries, and other cells.
    fn pass(&mut self, end: usize) -> Result<(), String> {
        let lines: Vec<_> = self.text[self.done..end].split('\n').collect();
        for (index, text) in lines.iter().enumerate() {
            let (upper, line) = (text.to_ascii_uppercase(), self.line + index);
            let digits = upper.split_once("SRID=").and_then(|(_, rest)| rest.split(';').next());
            if let Some(digits) = digits {
                let code = digits.trim().parse().map_err(|_| {
                    format!("line {line} has no number after SRID=; write SRID=4326;")
                })?;
                if self.srid.replace(code).is_some_and(|other| other != code) {
                    return Err(format!(
                        "line {line} has another SRID than the lines above; export it in one system"
                    ));
                }
            }
            let is_shared =
                index == 0 && self.done > 0 || index + 1 == lines.len() && end < self.text.len();
            let is_heading =
                self.features.is_empty() && !upper.contains(|mark: char| mark.is_ascii_digit());
            let has_content = digits.is_none()
                && upper.contains(char::is_alphanumeric)
                && !is_commented(text, text.len());
            if upper.match_indices("EMPTY").any(|(at, _)| type_before(&upper, at).is_some()) {
                self.features.push(Feature::new(format!("line {line}"), Geometry::EMPTY));
            } else if has_content && !is_shared && !is_heading {
                self.features
                    .push(Feature::new(format!("line {line}"), Geometry::Unusable("no geometry")));
            }
        }
        (self.done, self.line) = (end, self.line + lines.len() - 1);
        Ok(())
    }
}

/// The parser wants a Z or a ZM wherever positions have three or four numbers.
fn with_dimensions(written: &str) -> String {
    let (mut tagged, mut done) = (String::with_capacity(written.len()), 0);
    for (bracket, _) in written.match_indices('(') {
        let Some(first) = type_before(written, bracket) else { continue };
        let is_bare =
            TYPES.iter().any(|name| name.eq_ignore_ascii_case(written[first..bracket].trim()));
        tagged += &written[done..bracket];
        tagged += match numbers_in_first_position(&written[bracket..]) {
            3 if is_bare => " Z ",
            4 if is_bare => " ZM ",
            _ => "",
        };
        done = bracket;
    }
    tagged + &written[done..]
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
