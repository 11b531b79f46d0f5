//! The one place where bytes become text.

use super::FileError;
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::path::Path;

/// Of a file, and of all that an archive unpacks to.
pub const MOST_BYTES: u64 = 1 << 30;

pub fn read(path: &Path) -> Result<String, FileError> {
    read_bytes(path).map(|bytes| decode(&bytes)).map_err(|problem| FileError::new(path, problem))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let unreadable = |error| format!("cannot be read: {error}");
    let about = std::fs::metadata(path).map_err(unreadable)?;
    if !about.is_file() || about.len() > MOST_BYTES {
        return Err("must be an ordinary file of at most 1 GiB".into());
    }
    std::fs::read(path).map_err(unreadable)
}

/// Reads UTF-8, UTF-16, Shift JIS or Windows-1252, and gives every line a plain line end.
pub fn decode(bytes: &[u8]) -> String {
    let unmarked: &Encoding = match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ if is_japanese(bytes) => SHIFT_JIS,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    let text = unmarked.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n");
    unfenced(text.trim_end_matches(['\x1a', '\0'])).replace('\u{a0}', " ")
}

/// Shift JIS cannot pass for Windows-1252, since its characters may end in a backslash. Two of its
/// common ones in a row would be nonsense there.
fn is_japanese(bytes: &[u8]) -> bool {
    bytes
        .windows(4)
        .any(|four| matches!(four, [0x81..=0x9f, 0x40..=0xfc, 0x81..=0x9f, 0x40..=0xfc]))
        && SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).is_some()
}

/// Text pasted from Markdown keeps the lines of backticks round it. Line numbers stay as they are.
fn unfenced(text: &str) -> &str {
    let inside = text.trim().strip_prefix("```").and_then(|rest| rest.strip_suffix("```"));
    inside.and_then(|inside| Some(&inside[inside.find('\n')?..])).unwrap_or(text)
}

/// `text` as the content of an XML element.
pub fn escape_xml(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// Without anything that a terminal would obey, or that XML forbids.
pub fn printable(text: &str) -> String {
    text.replace(|mark: char| mark.is_control() || matches!(mark, '\u{fffe}' | '\u{ffff}'), " ")
}

/// Counted from 1.
pub fn line_at(text: &str, byte: usize) -> usize {
    1 + text.bytes().take(byte).filter(|&mark| mark == b'\n').count()
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let wide =
            |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect();
        let files: [Vec<u8>; 5] = [
            "\u{feff}quai é\n".into(),
            b"quai \xe9\r\n".into(),
            wide(u16::to_le_bytes, "\u{feff}quai é\r\n"),
            wide(u16::to_le_bytes, "quai é\r"),
            wide(u16::to_be_bytes, "quai é\n"),
        ];
        for file in files {
            assert_eq!(decode(&file), "quai é\n");
        }
        assert_eq!(decode(b"\x95\x5c\x8e\xa6"), "表示");
        assert_eq!(decode(b"\xe9v\xe9nement"), "événement");
    }
}
