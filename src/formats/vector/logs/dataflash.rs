//! ArduPilot's own log, `.BIN`. Its `FMT` records say how all the others are laid out.
//!
//! The crate for it decodes every field of every record, panics on a damaged `FMT`, and does not
//! say when a log is cut short.

use super::bytes::{Found, walk};
use super::gnss::Positions;
use super::{ON_EARTH, drawing};
use crate::formats::Remarks;
use crate::formats::vector::{Drawing, Feature};
use std::io::Read;

/// A record begins with these, and then its type.
const MAGIC: [u8; 2] = [0xa3, 0x95];
const HEADER: usize = 3;
const FMT: u8 = 128;
const FMT_LENGTH: usize = 89;
/// Seconds since 1970 at which GPS weeks begin, less the 18 leap seconds since then.
const GPS_EPOCH: f64 = 315_964_800.0 - 18.0;
const WEEK: f64 = 604_800.0;

#[derive(Clone, Default)]
struct MessageFormat {
    /// Bytes, or 0 for a type that has no `FMT`.
    length: usize,
    name: String,
    /// Each with its label, the letter of its type, and its offset.
    fields: Vec<(String, u8, usize)>,
}

struct Reader {
    layouts: Vec<MessageFormat>,
    positions: Positions,
    /// Seconds since 1970 at which the autopilot started.
    boot: Option<f64>,
}

pub fn read(file: impl Read) -> Result<Drawing, String> {
    let layouts = vec![MessageFormat::default(); usize::from(u8::MAX) + 1];
    let (mut reader, mut remarks) =
        (Reader { layouts, positions: Positions::new(), boot: None }, Remarks::default());
    walk(file, &mut remarks, |bytes| reader.take(bytes))?;
    let dated = |(_, mut track): (u32, Feature)| {
        track.log.convert_times(1.0, reader.boot.unwrap_or(0.0));
        (String::new(), track)
    };
    let tracks = reader.positions.finish(|_| true)?.into_iter().map(dated).collect();
    drawing(ON_EARTH, tracks, remarks, "give an ArduPilot log that has POS or GPS records")
}

impl Reader {
    fn take(&mut self, bytes: &[u8]) -> Result<Found, String> {
        let Some(&[kind, ..]) = bytes.strip_prefix(&MAGIC) else { return Ok(Found::Damage) };
        let length = if kind == FMT { FMT_LENGTH } else { self.layouts[usize::from(kind)].length };
        let Some((record, rest)) = bytes.split_at_checked(length) else { return Ok(Found::Damage) };
        // There is no checksum, so a record counts only if the next begins where it ends.
        if length < HEADER || !MAGIC.starts_with(&rest[..rest.len().min(MAGIC.len())]) {
            return Ok(Found::Damage);
        }
        match kind {
            FMT => self.layouts[usize::from(record[HEADER])] = MessageFormat::of(record),
            _ => self.add(usize::from(kind), record)?,
        }
        Ok(Found::Record(length))
    }

    fn add(&mut self, kind: usize, record: &[u8]) -> Result<(), String> {
        let layout = &self.layouts[kind];
        if layout.name != "POS" && layout.name != "GPS" {
            return Ok(());
        }
        let field = |label| layout.field(record, label);
        let (Some(micros), Some(east), Some(north)) = (field("TimeUS"), field("Lng"), field("Lat"))
        else {
            return Ok(());
        };
        let time = micros / 1e6;
        let Some(status) = field("Status") else {
            return self.positions.add_estimate(0, [east, north], time);
        };
        if let (Some(week @ 1.0..), Some(millis)) = (field("GWk"), field("GMS")) {
            self.boot.get_or_insert(GPS_EPOCH + WEEK * week + millis / 1e3 - time);
        }
        let receiver = field("I").unwrap_or(0.0) as u8;
        self.positions.add_fix((0, receiver), status as u8, [east, north], time)
    }
}

impl MessageFormat {
    fn of(record: &[u8]) -> Self {
        let text = |bytes: &[u8]| {
            String::from_utf8_lossy(bytes).split('\0').next().unwrap_or_default().to_owned()
        };
        let (name, letters, labels) =
            (text(&record[5..9]), text(&record[9..25]), text(&record[25..]));
        let mut end = HEADER;
        let field = |(label, letter): (&str, u8)| {
            let offset = end;
            end += size_of(letter)?;
            Some((label.to_owned(), letter, offset))
        };
        let fields = labels.split(',').zip(letters.bytes()).map_while(field).collect();
        Self { length: record[4].into(), name, fields }
    }

    /// Only whole numbers are needed.
    fn field(&self, record: &[u8], label: &str) -> Option<f64> {
        let &(_, letter, offset) = self.fields.iter().find(|(own, ..)| own == label)?;
        let bytes = record.get(offset..)?;
        Some(match letter {
            b'B' => f64::from(*bytes.first()?),
            b'H' => u16::from_le_bytes(*bytes.first_chunk()?).into(),
            b'I' => u32::from_le_bytes(*bytes.first_chunk()?).into(),
            b'L' => i32::from_le_bytes(*bytes.first_chunk()?).into(),
            b'Q' => u64::from_le_bytes(*bytes.first_chunk()?) as f64,
            _ => return None,
        })
    }
}

fn size_of(letter: u8) -> Option<usize> {
    Some(match letter {
        b'b' | b'B' | b'M' => 1,
        b'h' | b'H' | b'c' | b'C' | b'g' => 2,
        b'i' | b'I' | b'e' | b'E' | b'f' | b'L' | b'n' => 4,
        b'q' | b'Q' | b'd' => 8,
        b'N' => 16,
        b'a' | b'Z' => 64,
        _ => return None,
    })
}
