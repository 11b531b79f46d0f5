//! Cuts text into rows and cells, whatever separates them.

use super::numbers::{Mark, use_of};
use crate::formats::quoted;

/// So many rows decide the separator.
const ROWS_SAMPLED: usize = 2000;

/// Calls `visit` with the line and the cells of each row that is not blank.
pub fn for_each_row(
    text: &str,
    mut visit: impl FnMut(u64, &[&str]) -> Result<(), String>,
) -> Result<(), String> {
    let separator = separator(text);
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(separator).has_headers(false).flexible(true);
    let (mut reader, mut record) = (reader.from_reader(text.as_bytes()), csv::StringRecord::new());
    let mut marks = [Usage::new(','), Usage::new('.')];
    while reader.read_record(&mut record).map_err(|error| error.to_string())? {
        let marked;
        let mut cells: Vec<_> = record.iter().map(|cell| cell.trim().trim_matches('"')).collect();
        if separator == b' ' {
            // Neither a unit after a name, nor the mark before a header, is a column.
            cells.retain(|cell| !cell.is_empty() && !cell.starts_with(['(', '[']));
            if let ["#" | "%", second, ..] = cells[..] {
                marked = format!("# {second}");
                cells.splice(..2, [marked.as_str()]);
            }
        }
        if let Some(start) = record.position().filter(|_| cells.iter().any(|cell| !cell.is_empty()))
        {
            // The reader counts a row from the blank lines above it.
            let blank = text.bytes().skip(start.byte() as usize).take_while(|&mark| mark == b'\n');
            let line = start.line() + blank.count() as u64;
            marks.iter_mut().for_each(|usage| usage.add(line, &cells));
            visit(line, &cells)?;
        }
    }
    let [comma, point] = marks;
    comma.check(point.is_decimal || separator == b',')?;
    point.check(comma.is_decimal)
}

/// How a table uses a point, or a comma, within its numbers.
struct Usage {
    mark: char,
    is_decimal: bool,
    /// The first line and cell in which it may set off thousands.
    doubtful: Option<(u64, String)>,
}

impl Usage {
    fn new(mark: char) -> Self {
        Self { mark, is_decimal: false, doubtful: None }
    }

    fn add(&mut self, line: u64, cells: &[&str]) {
        for cell in cells {
            match use_of(self.mark, cell) {
                Some(Mark::Decimal) => self.is_decimal = true,
                Some(Mark::Doubtful) if self.doubtful.is_none() => {
                    self.doubtful = Some((line, cell.to_string()));
                }
                _ => {}
            }
        }
    }

    /// It `has_a_rival` if the table suggests that the other mark is the decimal one.
    fn check(&self, has_a_rival: bool) -> Result<(), String> {
        match &self.doubtful {
            Some((line, cell)) if has_a_rival && !self.is_decimal => Err(format!(
                "line {line} has {}, which may be in thousands or a decimal; save it with decimal \
                 points and no thousands separator",
                quoted(cell)
            )),
            _ => Ok(()),
        }
    }
}

/// The first of these that most rows hold outside quotes. Beside any other, a comma is a decimal mark.
fn separator(text: &str) -> u8 {
    let with_digits = text.lines().filter(|line| line.contains(|mark: char| mark.is_ascii_digit()));
    let unquoted = |row: &str| row.split('"').step_by(2).collect::<String>();
    let rows: Vec<_> =
        with_digits.filter(|row| !row.starts_with("# ")).take(ROWS_SAMPLED).map(unquoted).collect();
    let is_common = |holds: &dyn Fn(&str) -> bool| {
        2 * rows.iter().filter(|row| holds(row)).count() > rows.len()
    };
    let has_decimal_commas = |row: &str| {
        let is_decimal = |word: &str| {
            word.split(',').all(|part| part.parse::<i64>().is_ok()) && word.matches(',').count() < 2
        };
        row.split_whitespace().count() > 1 && row.split_whitespace().all(is_decimal)
    };
    match b";\t|,".iter().find(|&&mark| is_common(&|row| row.contains(char::from(mark)))) {
        Some(b',') if is_common(&has_decimal_commas) => b' ',
        found => found.copied().unwrap_or(b' '),
    }
}
