//! Walks through a binary log whose records can be told by their first bytes, past any damage.

use super::CUT_SHORT;
use crate::formats::{Remarks, text};
use std::io::Read;

/// Bytes. No record is longer.
const LONGEST_RECORD: usize = 1024;
const BLOCK: u64 = 1 << 20;

/// What some bytes begin with.
pub enum Found {
    /// A record of so many bytes, which may be more than there are.
    Record(usize),
    Damage,
}

/// Calls `take` with the bytes from each record on. They hold all of it, unless the file ends.
pub fn walk(
    mut file: impl Read,
    remarks: &mut Remarks,
    mut take: impl FnMut(&[u8]) -> Result<Found, String>,
) -> Result<(), String> {
    let (mut buffer, mut damaged, mut since_a_record) = (Vec::new(), 0_u64, 0_u64);
    loop {
        let is_last =
            file.by_ref().take(BLOCK).read_to_end(&mut buffer).map_err(text::unreadable)? == 0;
        let end = if is_last { buffer.len() } else { buffer.len().saturating_sub(LONGEST_RECORD) };
        let mut next = 0;
        while next < end {
            match take(&buffer[next..])? {
                Found::Record(length) if next + length <= buffer.len() => {
                    next += length;
                    damaged += std::mem::take(&mut since_a_record);
                }
                _ => {
                    next += 1;
                    since_a_record += 1;
                }
            }
        }
        buffer.drain(..next);
        if is_last {
            break;
        }
    }
    if damaged > 0 {
        remarks.add(format!("has {damaged} damaged bytes, which are skipped"));
    }
    if since_a_record > 0 {
        remarks.add(CUT_SHORT);
    }
    Ok(())
}
