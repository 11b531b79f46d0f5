//! Tables of positions: the corners of outlines, or a track's fixes.

mod cells;
mod columns;
mod geometries;
mod numbers;
mod poly;
mod rings;
mod soundings;

pub use geometries::{has_wkt, parse_wkt};
pub use numbers::number;
pub use poly::parse_poly;
pub use soundings::{Soundings, parse_soundings};

use super::clock::{self, Clock};
use super::{Drawing, Feature, Geometry, Line, Purpose, Rows, Wanted};
use crate::formats::csv::VERSION;
use crate::formats::system::Claim;
use crate::formats::{Remarks, quoted};
use columns::{Columns, Time};

/// Autopilots log degrees as whole numbers of this many to one.
const PARTS_OF_A_DEGREE: f64 = 1e7;

const SUMMARIES: [&str; 4] = ["total", "sum", "mean", "average"];

/// The rows of one vehicle, or of one ring.
struct Group {
    name: String,
    line: Line,
    times: Vec<Option<f64>>,
}

struct Reader {
    wanted: Wanted,
    columns: Option<Columns>,
    /// The last line above the first position, if it could be a header.
    unknown_header: Option<u64>,
    groups: Vec<Group>,
    first_receiver: Option<String>,
    clock: Clock,
    remarks: Remarks,
}

/// Reads the columns that are named as positions or, with no header, the first two. Lines above the
/// header or the first numbers are titles.
pub fn parse(text: &str, wanted: Wanted) -> Result<Drawing, String> {
    let mut reader = Reader {
        wanted,
        columns: None,
        unknown_header: None,
        groups: Vec::new(),
        first_receiver: None,
        clock: Clock::default(),
        remarks: Remarks::default(),
    };
    cells::for_each_row(text, |line, cells| reader.row(line, cells))?;
    reader.finish()
}

fn names_no_position(line: u64) -> String {
    format!("line {line} names no columns of positions; call them x and y, or lon and lat")
}

impl Reader {
    fn row(&mut self, line: u64, cells: &[&str]) -> Result<(), String> {
        let columns = self.columns.as_ref().unwrap_or(&Columns::UNNAMED);
        let Some(place) = columns.place(cells) else { return self.row_of_words(line, cells) };
        let has_no_fix = place.iter().any(|value| value.is_nan());
        match (&self.columns, self.unknown_header) {
            (None, _) if has_no_fix && self.groups.is_empty() => {
                return self.row_of_words(line, cells);
            }
            (None, Some(header)) => return Err(names_no_position(header)),
            _ => {}
        }
        let cell = |column: Option<usize>| column.and_then(|column| cells.get(column).copied());
        if cell(columns.version)
            .and_then(number)
            .is_some_and(|version| version > f64::from(VERSION))
        {
            return Err(format!(
                "line {line} is not version {VERSION}; use a newer coverage-planner"
            ));
        }
        if SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(cells[0].trim_end_matches(':'))) {
            self.remarks.about(&format!("line {line}"), "skipped, being a spreadsheet's summary");
            return Ok(());
        }
        if self.wanted.rows == Rows::Corners && has_no_fix {
            // A spreadsheet's note, and not a corner with a number missing.
            if place.iter().all(|value| value.is_nan()) {
                self.remarks.about(&format!("line {line}"), "skipped, for having no position");
                return Ok(());
            }
            return Err(format!("line {line} has only half a position; give both numbers"));
        }
        if self.wanted.rows == Rows::Fixes && (has_no_fix || columns.says_no_fix(cells, place)) {
            self.remarks.about(&format!("line {line}"), "skipped, for having no fix");
            return Ok(());
        }
        if let Some(receiver) = cell(columns.receiver)
            && self.first_receiver.get_or_insert_with(|| receiver.into()) != receiver
        {
            self.remarks.about(&format!("line {line}"), "skipped, being from a second receiver");
            return Ok(());
        }
        let time = columns.time.and_then(|time| time.seconds(cells, &mut self.clock));
        let name =
            cell(if self.wanted.rows == Rows::Fixes { columns.vehicle } else { columns.ring });
        let name = name.unwrap_or_default();
        match cell(columns.trip).filter(|&trip| trip != "1") {
            Some(trip) => self.add(&format!("{name}, trip {trip}"), place, time),
            None => self.add(name, place, time),
        }
        Ok(())
    }

    /// A header, a title, a comment or a fault.
    fn row_of_words(&mut self, line: u64, cells: &[&str]) -> Result<(), String> {
        if let Some(named) = Columns::named_in(cells, self.wanted.prefers_degrees) {
            if self
                .columns
                .as_ref()
                .is_some_and(|earlier| !self.groups.is_empty() && earlier.kind != named.kind)
            {
                return Err(format!(
                    "line {line} names other kinds of position than the header above; split the file"
                ));
            }
            self.columns = Some(named);
            return Ok(());
        }
        let columns = self.columns.as_ref().unwrap_or(&Columns::UNNAMED);
        let [x, y] =
            [columns.x, columns.y].map(|column| cells.get(column).copied().unwrap_or_default());
        // A spreadsheet's #N/A is a fault, not a comment.
        let is_comment = cells[0] == "#" || cells[0].starts_with("# ");
        let has_no_digits = !format!("{x}{y}").contains(|mark: char| mark.is_ascii_digit());
        match (&self.columns, self.groups.is_empty()) {
            (None, true) => {
                self.unknown_header =
                    cells.get(1).filter(|cell| !is_comment && !cell.is_empty()).map(|_| line)
            }
            _ if is_comment => {}
            (Some(_), true) if has_no_digits => {
                self.remarks.about(&format!("line {line}"), "skipped, for having no position")
            }
            _ => {
                return Err(format!(
                    "line {line} has {} and {} for a position; give two numbers",
                    quoted(x),
                    quoted(y)
                ));
            }
        }
        Ok(())
    }

    /// Vehicles' rows may be mixed, but a ring's follow each other.
    fn add(&mut self, name: &str, place: [f64; 2], time: Option<f64>) {
        let searched = if self.wanted.rows == Rows::Fixes { usize::from(u8::MAX) } else { 1 };
        match self.groups.iter_mut().rev().take(searched).find(|group| group.name == name) {
            Some(group) => {
                group.line.push(place);
                group.times.push(time);
            }
            None => {
                self.groups.push(Group { name: name.into(), line: vec![place], times: vec![time] })
            }
        }
    }

    fn finish(mut self) -> Result<Drawing, String> {
        if let (None, Some(header)) = (&self.columns, self.unknown_header) {
            return Err(names_no_position(header));
        }
        let columns = self.columns.take().unwrap_or(Columns::UNNAMED);
        self.remarks.extend(columns.doubt.clone());
        let claim = columns.claim();
        if matches!(claim, Claim::Degrees) {
            self.scale_whole_degrees();
        }
        let features = match self.wanted.rows {
            Rows::Corners => {
                rings::of(self.groups.into_iter().map(|group| (group.name, group.line)).collect())
            }
            Rows::Fixes => self.tracks(columns.time, matches!(claim, Claim::MapFrame))?,
        };
        Ok(Drawing { claim, features, remarks: self.remarks })
    }

    fn scale_whole_degrees(&mut self) {
        let values = || self.groups.iter().flat_map(|group| group.line.as_flattened());
        if values().all(|value| value.fract() == 0.0)
            && values().any(|value| value.abs() > PARTS_OF_A_DEGREE)
        {
            let values = self.groups.iter_mut().flat_map(|group| group.line.as_flattened_mut());
            values.for_each(|value| *value /= PARTS_OF_A_DEGREE);
        }
    }

    fn tracks(&mut self, time: Option<Time>, is_our_plan: bool) -> Result<Vec<Feature>, String> {
        let mut times = self.groups.iter().flat_map(|group| &group.times);
        if time.is_some() && !self.groups.is_empty() && times.all(Option::is_none) {
            return Err("has times that cannot be read, so gaps in it would go unnoticed; give \
                        seconds or ISO 8601"
                .into());
        }
        let track = |Group { name, line, times }| {
            let name = if String::is_empty(&name) {
                "the track".into()
            } else {
                format!("vehicle {}", quoted(&name))
            };
            match Feature::new(name, Geometry::Line(line)) {
                plan if is_our_plan => Feature { times, ..plan.meant_for(Purpose::Mission) },
                track => Feature { times: clock::in_seconds(times), ..track },
            }
        };
        Ok(self.groups.drain(..).map(track).collect())
    }
}
