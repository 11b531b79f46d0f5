//! The one place where bytes become text.

use super::FileError;
use encoding_rs::UTF_8;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, Read};
use std::path::Path;

/// Of a file, and of all that an archive unpacks to.
pub const MOST_BYTES: u64 = 1 << 30;

pub fn read(path: &Path) -> Result<String, FileError> {
    read_bytes(path).map(|bytes| decode(&bytes)).map_err(|problem| FileError::new(path, problem))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let about = std::fs::metadata(path).map_err(unreadable)?;
    if !about.is_file() || about.len() > MOST_BYTES {
        return Err("must be an ordinary file of at most 1 GiB".into());
    }
    std::fs::read(path).map_err(unreadable)
}

pub fn unreadable(error: io::Error) -> String {
    format!("cannot be read: {error}")
}

/// A file of any size, to be read as a stream.
pub fn open(path: &Path) -> Result<std::fs::File, String> {
    match std::fs::metadata(path).map_err(unreadable)?.is_file() {
        true => std::fs::File::open(path).map_err(unreadable),
        false => Err("must be an ordinary file".into()),
    }
}

/// `decode` for a log of any size. It drops the zeros that a logger leaves when it loses power.
pub fn stream(bytes: impl Read) -> impl Read {
    let text =
        DecodeReaderBytesBuilder::new().encoding(Some(UTF_8)).bom_override(true).build(bytes);
    PlainLines { text, last: 0 }
}

struct PlainLines<R> {
    text: R,
    last: u8,
}

impl<R: Read> Read for PlainLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, mut kept) = (self.text.read(buffer)?, 0);
            for index in 0..count {
                let byte = buffer[index];
                buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += usize::from(byte != 0 && (self.last, byte) != (b'\r', b'\n'));
                self.last = byte;
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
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
