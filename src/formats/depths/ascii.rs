//! Esri ASCII grids: a few lines of header, then the numbers row by row from the north.

use super::notes::Notes;
use super::raster::{Cells, Raster, Window};
use crate::formats::chart::Steps;
use crate::formats::crs::Claim;
use crate::formats::packing::Packing;
use crate::formats::vector::number;
use crate::formats::{quoted, text};
use crate::geometry::Point;
use nalgebra::Matrix2;
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

/// Bytes. A larger file is not held in memory, and not read beyond the window.
const LARGEST_HELD: u64 = 16 << 20;
const LONGEST_LINE: u64 = 256 << 20;
const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

struct Ascii {
    path: PathBuf,
    /// All of it, unless it is large.
    text: Option<String>,
    header_lines: usize,
    width: usize,
    height: usize,
    packing: Packing,
}

pub fn open(path: &Path) -> Result<Raster, String> {
    let is_small = std::fs::metadata(path).is_ok_and(|about| about.len() <= LARGEST_HELD);
    let text =
        is_small.then(|| text::read_bytes(path)).transpose()?.map(|bytes| text::decode(&bytes));
    let mut file = Ascii {
        path: path.into(),
        text,
        header_lines: 0,
        width: 0,
        height: 0,
        packing: Packing::default(),
    };
    let (header, header_lines) = file.header()?;
    let value = |key: &str| header.get(key).copied().filter(|value| value.is_finite());
    let needed = |key: &str| {
        value(key).ok_or_else(|| format!("has no {key} in its header; give an Esri ASCII grid"))
    };
    let count = |key: &str| match needed(key)? {
        count if (1.0..=1e9).contains(&count) && count.fract() == 0.0 => Ok(count as usize),
        count => Err(format!("has {key} {count}; give a whole number above 0")),
    };
    (file.width, file.height) = (count("ncols")?, count("nrows")?);
    let cell = |key: &str| value(key).map_or_else(|| needed("cellsize"), Ok);
    let size = Point::new(cell("dx")?, cell("dy")?);
    if size.min() <= 0.0 {
        return Err(format!("has the cellsize {}; give one above 0", size.min()));
    }
    let edge = |axis: usize, centre: &str, corner: &str| {
        value(centre).map_or_else(|| needed(corner), |centre| Ok(centre - size[axis] / 2.0))
    };
    let (west, south) = (edge(0, "xllcenter", "xllcorner")?, edge(1, "yllcenter", "yllcorner")?);
    let top_left = Point::new(west, south + size.y * file.height as f64);
    let notes = Notes::read("", path)?;
    let blanks = value("nodata_value").into_iter().collect();
    let packing = notes.packing(0, Packing { blanks, is_single: true, ..Packing::default() })?;
    Ok(Raster {
        width: file.width,
        height: file.height,
        steps: Steps { matrix: Matrix2::new(size.x, 0.0, 0.0, -size.y), top_left },
        claim: Claim::NOTHING,
        statement: notes.statement(0),
        unit: notes.unit(0)?,
        cells: Box::new(Ascii { header_lines, packing, ..file }),
    })
}

impl Ascii {
    /// Calls `visit` with each line's number and bytes, for as long as it says to go on.
    fn for_each_line(
        &self,
        mut visit: impl FnMut(usize, &[u8]) -> Result<bool, String>,
    ) -> Result<(), String> {
        let unreadable = |error| format!("cannot be read: {error}");
        let mut reader: Box<dyn BufRead> = match &self.text {
            Some(text) => Box::new(Cursor::new(text)),
            None => Box::new(BufReader::with_capacity(
                1 << 20,
                std::fs::File::open(&self.path).map_err(unreadable)?,
            )),
        };
        let mut line = Vec::new();
        for count in 1.. {
            line.clear();
            let length = (&mut reader)
                .take(LONGEST_LINE)
                .read_until(b'\n', &mut line)
                .map_err(unreadable)?;
            if length as u64 == LONGEST_LINE {
                return Err(format!("line {count} has no end; give each row a line of its own"));
            }
            if length == 0 || !visit(count, &line)? {
                break;
            }
        }
        Ok(())
    }

    /// Its values by their keys, and its length in lines.
    fn header(&self) -> Result<(BTreeMap<&'static str, f64>, usize), String> {
        let (mut header, mut lines) = (BTreeMap::new(), 0);
        self.for_each_line(|count, line| {
            let line = String::from_utf8_lossy(&line[..line.len().min(200)]);
            let mut words = line.trim_start_matches('\u{feff}').split_whitespace();
            let first = words.next().unwrap_or("#");
            let name = first.to_lowercase().replace("centre", "center");
            match KEYS
                .into_iter()
                .find(|key| *key == name || name == "nodata" && *key == "nodata_value")
            {
                Some(key) => {
                    let value = words
                        .next()
                        .and_then(number)
                        .ok_or(format!("line {count} has no number for {key}; give one"))?;
                    if header.insert(key, value).is_some_and(|earlier| earlier != value) {
                        return Err(format!("line {count} gives {key} a second value; keep one"));
                    }
                }
                None if header.is_empty() && number(first).is_none()
                    || first.starts_with('#') && first.len() == 1 => {}
                None => return Ok(false),
            }
            lines = count;
            Ok(true)
        })?;
        Ok((header, lines))
    }
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

impl Cells for Ascii {
    fn read(&self, window: &Window) -> Result<Vec<f32>, String> {
        let (mut cells, mut passed, whole) = (Vec::new(), 0, self.width * self.height);
        let is_large = self.text.is_none();
        let mut has_a_row_a_line = false;
        self.for_each_line(|count, line| {
            if count <= self.header_lines || line.trim_ascii().is_empty() {
                return Ok(true);
            }
            let first = passed;
            if is_large && has_a_row_a_line && passed / self.width < window.rows.start {
                passed += self.width;
                return Ok(true);
            }
            for word in words(line) {
                if window.rows.contains(&(passed / self.width))
                    && window.columns.contains(&(passed % self.width))
                {
                    let word = String::from_utf8_lossy(word);
                    let value = number(&word).ok_or_else(|| {
                        format!("line {count} has {} for a depth; give a number", quoted(&word))
                    })?;
                    cells.push(self.packing.unpack(value) as f32);
                }
                passed += 1;
            }
            has_a_row_a_line |= first == 0 && passed == self.width;
            if has_a_row_a_line && passed - first != self.width {
                return Err(format!(
                    "line {count} has {} numbers, and ncols is {}; give a whole row",
                    passed - first,
                    self.width
                ));
            }
            Ok(!is_large || passed < window.rows.end * self.width)
        })?;
        match passed == whole || is_large && passed >= window.rows.end * self.width {
            true => Ok(cells),
            false => Err(format!(
                "has {passed} numbers, and its header promises {whole}; give the whole file"
            )),
        }
    }
}
