//! Cuts text into rows and cells, whatever separates them.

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
            visit(start.line() + blank.count() as u64, &cells)?;
        }
    }
    Ok(())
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
