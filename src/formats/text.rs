//! The one place where bytes become text.

use super::FileError;
use encoding_rs::UTF_8;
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

/// UTF-8, or what a byte-order mark says. Every line gets a plain line end.
pub fn decode(bytes: &[u8]) -> String {
    UTF_8.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}

/// `text` as the content of an XML element.
pub fn escape_xml(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// Without anything that a terminal would obey, or that XML forbids.
pub fn printable(text: &str) -> String {
    text.replace(|mark: char| mark.is_control() || matches!(mark, '\u{fffe}' | '\u{ffff}'), " ")
}

/// A file's name without its folder, for warnings, which end up in pages that are sent to others.
pub fn name_of(path: &Path) -> String {
    printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}

/// Counted from 1.
pub fn line_at(text: &str, byte: usize) -> usize {
    1 + text.bytes().take(byte).filter(|&mark| mark == b'\n').count()
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn a_byte_order_mark_is_obeyed() {
        let wide = |order: fn(u16) -> [u8; 2]| {
            "\u{feff}quai é\r\n".encode_utf16().flat_map(order).collect()
        };
        let files: [Vec<u8>; 4] = [
            "quai é\r".into(),
            "\u{feff}quai é\n".into(),
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
        ];
        for file in files {
            assert_eq!(decode(&file), "quai é\n");
        }
    }
}
