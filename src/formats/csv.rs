//! Waypoints as a table.

use super::{Crs, Lines};
use crate::Plan;

/// In a column rather than a comment line, so that any CSV reader opens the file as it is.
const VERSION: u32 = 1;

pub fn encode(plan: &Plan) -> Result<Vec<u8>, String> {
    let write = || -> csv::Result<Vec<u8>> {
        let mut table = csv::Writer::from_writer(Vec::new());
        table.write_record([
            "x", "y", "yaw", "heading", "time", "speed", "vehicle", "version", "stretch",
        ])?;
        for (vehicle, route) in plan.routes.iter().enumerate() {
            for at in &route.waypoints {
                let stretch = plan.has_stretches().then(|| at.stretch.name());
                table.serialize((
                    at.x, at.y, at.yaw, at.heading, at.time, at.speed, vehicle, VERSION, stretch,
                ))?;
            }
        }
        table.into_inner().map_err(|error| error.into_error().into())
    };
    write().map_err(|error| error.to_string())
}

/// Reads the columns named x and y or lon and lat, or with no header, the first two. Lines above the header or
/// the first numbers are titles.
pub fn parse_routes(text: &str) -> Result<Lines, String> {
    let delimiter = delimiter(text);
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let (mut columns, mut titles) = (None, None);
    let mut routes: Vec<(String, Vec<[f64; 2]>)> = Vec::new();
    for record in reader.from_reader(text.as_bytes()).records() {
        let record = record.map_err(|error| error.to_string())?;
        let cells: Vec<_> =
            record.iter().filter(|cell| delimiter != b' ' || !cell.is_empty()).collect();
        let line = record.position().map_or(0, csv::Position::line);
        if cells.iter().all(|cell| cell.is_empty()) {
            continue;
        }
        if let Some(named) = Columns::named_in(&cells) {
            columns = Some(named);
            continue;
        }
        let Columns { x, y, vehicle, version, .. } = columns.unwrap_or(Columns::UNNAMED);
        let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
        let number = |column| cell(column).replace(',', ".").replace('\u{2212}', "-").parse().ok();
        let (Some(east), Some(north)) = (number(x), number(y)) else {
            // A spreadsheet's #N/A is a fault, not a comment.
            if cell(0).starts_with("# ") || (columns.is_none() && routes.is_empty()) {
                titles = (cells.len() > 1 && !cell(1).is_empty()).then_some(line);
                continue;
            }
            return Err(format!(
                "line {line} has x {:?} and y {:?}; give two numbers in metres",
                cell(x),
                cell(y)
            ));
        };
        if let (None, Some(header)) = (columns, titles) {
            return Err(format!("line {header} names no x and y columns; name them so, in metres"));
        }
        if version.and_then(number).is_some_and(|version: f64| version != f64::from(VERSION)) {
            return Err(format!(
                "line {line} is not version {VERSION}; use a newer coverage-planner"
            ));
        }
        let name = vehicle.map_or("", cell);
        match routes.iter_mut().find(|(known, _)| known == name) {
            Some((_, route)) => route.push([east, north]),
            None => routes.push((name.to_owned(), vec![[east, north]])),
        }
    }
    Ok((
        routes.into_iter().map(|(_, route)| route).collect(),
        columns.unwrap_or(Columns::UNNAMED).crs,
    ))
}

/// The first of these that most rows hold. Beside any other, a comma is a decimal mark.
fn delimiter(text: &str) -> u8 {
    let rows = || text.lines().filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    let is_common = |&mark: &u8| {
        2 * rows().filter(|row| row.contains(char::from(mark))).count() > rows().count()
    };
    b";\t|,".iter().copied().find(is_common).unwrap_or(b' ')
}

#[derive(Clone, Copy)]
struct Columns {
    x: usize,
    y: usize,
    vehicle: Option<usize>,
    version: Option<usize>,
    crs: Crs,
}

impl Columns {
    const UNNAMED: Self = Self { x: 0, y: 1, vehicle: None, version: None, crs: Crs::Local };

    /// A name may have a unit after it, as in `x (m)` or `x_m`.
    fn named_in(cells: &[&str]) -> Option<Self> {
        let find = |names: &[&str]| {
            cells.iter().position(|cell| {
                let word = cell.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty());
                names.iter().any(|name| word.is_some_and(|word| word.eq_ignore_ascii_case(name)))
            })
        };
        let metres = find(&["x", "east", "easting"]).zip(find(&["y", "north", "northing"]));
        let degrees = find(&["lon", "lng", "long", "longitude"]).zip(find(&["lat", "latitude"]));
        let ((x, y), crs) =
            metres.map(|pair| (pair, Crs::Local)).or(degrees.map(|pair| (pair, Crs::Wgs84)))?;
        Some(Self { x, y, crs, vehicle: find(&["vehicle"]), version: find(&["version"]) })
    }
}
