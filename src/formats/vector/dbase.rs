//! The dBASE table beside a Shapefile. The crate for it passes over deleted records, so it cannot
//! say which shape a record belongs to.

use crate::formats::text;
use std::ops::Range;

/// Bytes, of the header's fixed part and of each field's description.
const BLOCK: usize = 32;
const END_OF_FIELDS: u8 = 0x0d;

#[derive(Default)]
pub struct Table<'a> {
    /// Each with its name, and its place in a record.
    pub fields: Vec<(String, Range<usize>)>,
    pub records: Vec<&'a [u8]>,
}

impl<'a> Table<'a> {
    pub fn of(bytes: &'a [u8]) -> Option<Self> {
        let number =
            |at: usize| Some(usize::from(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?)));
        let (header, records) = bytes.split_at_checked(number(8)?)?;
        let count = u32::from_le_bytes(*bytes.get(4..)?.first_chunk()?) as usize;
        // A record's first byte says whether it is deleted.
        let mut end = 1;
        let field = |about: &[u8; BLOCK]| {
            let (name, start) = (text::decode(&about[..11]), end);
            end += usize::from(about[16]);
            (name.split('\0').next().unwrap_or_default().to_owned(), start..end)
        };
        let blocks = header.as_chunks().0.iter().skip(1);
        Some(Self {
            fields: blocks.take_while(|about| about[0] != END_OF_FIELDS).map(field).collect(),
            records: records.chunks_exact(number(10)?.max(1)).take(count).collect(),
        })
    }

    pub fn is_deleted(&self, record: usize) -> bool {
        self.records.get(record).is_some_and(|bytes| bytes[0] == b'*')
    }

    /// `None` if it is blank.
    pub fn cell(&self, record: usize, field: &Range<usize>) -> Option<String> {
        let cell = text::decode(self.records.get(record)?.get(field.clone())?);
        Some(cell.trim_matches([' ', '\0']).to_owned()).filter(|cell| !cell.is_empty())
    }
}
