//! Numbers and angles as people, spreadsheets and loggers write them.

/// What loggers write where they have no value.
const NO_VALUE: [&str; 8] = ["", "-", "--", "na", "n/a", "null", "none", "nan"];

/// NaN for a cell with no value, and `None` for one that is not a number.
pub fn number(cell: &str) -> Option<f64> {
    let cell = cell.trim();
    if let Ok(number) = cell.parse() {
        return Some(number);
    }
    if NO_VALUE.iter().any(|word| word.eq_ignore_ascii_case(cell)) {
        return Some(f64::NAN);
    }
    let cell: String = cell.trim_start_matches('\'').chars().map(as_ascii).collect();
    // Accountants' formats put a negative number in brackets, or its sign last.
    let negated =
        cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).or(cell.strip_suffix('-'));
    let cell = negated.map_or(cell.clone(), |size| format!("-{size}"));
    // The last comma or point is the decimal mark, unless it comes twice.
    let decimal = cell.rfind([',', '.']).filter(|&at| !cell[..at].contains(&cell[at..=at]));
    let (whole, fraction) = decimal.map_or((&cell[..], ""), |at| (&cell[..at], &cell[at + 1..]));
    let groups: Vec<_> =
        whole.split([',', '.', ' ', '\'', '\u{2019}', '\u{202f}', '\u{2009}']).collect();
    let is_grouped = groups[1..].iter().all(|group| group.len() == 3);
    format!("{}.{fraction}", groups.concat()).parse().ok().filter(|_| is_grouped)
}

/// For typographers' minus signs, and the full-width forms of East Asian keyboards.
fn as_ascii(mark: char) -> char {
    const FULL_WIDTH_OFFSET: u32 = 0xfee0;
    match mark {
        '\u{2212}' | '\u{2013}' => '-',
        '\u{ff01}'..='\u{ff5e}' => {
            char::from_u32(u32::from(mark) - FULL_WIDTH_OFFSET).unwrap_or(mark)
        }
        _ => mark,
    }
}

/// Decimal degrees, or degrees, minutes and seconds, with a sign or with one of `hemispheres`, of
/// which the second is negative.
pub fn angle(cell: &str, hemispheres: [char; 2]) -> Option<f64> {
    if !cell.contains(' ')
        && let Some(degrees) = number(cell)
    {
        return Some(degrees);
    }
    let upper = cell.trim().to_uppercase().replace('\u{2212}', "-");
    let is_negative = upper.starts_with(['-', hemispheres[1]]) || upper.ends_with(hemispheres[1]);
    let bare = upper.trim_matches(hemispheres).trim_start_matches(['-', '+']);
    let parts = bare
        .split([' ', '°', 'º', '\'', '"', '′', '″', '’', '”', ':'])
        .filter(|part| !part.is_empty());
    let parts: Vec<f64> =
        parts.map(|part| part.replace(',', ".").parse().ok()).collect::<Option<_>>()?;
    let (degrees, minutes, seconds) = match parts[..] {
        [degrees] => (degrees, 0.0, 0.0),
        [degrees, minutes] => (degrees, minutes, 0.0),
        [degrees, minutes, seconds] => (degrees, minutes, seconds),
        _ => return None,
    };
    let size = degrees + minutes / 60.0 + seconds / 3600.0;
    let is_valid = [minutes, seconds].iter().all(|part| (0.0..=60.0).contains(part));
    is_valid.then_some(if is_negative { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_number_agrees() {
        for cell in [
            "-1234567.5",
            "-1234567,5",
            "(1234567.5)",
            "1234567.5-",
            "－１２３４５６７．５",
            "-1,234,567.5",
            "−1.234.567,5",
            "-1 234 567,5",
            "-1'234'567.5",
        ] {
            assert_eq!(number(cell), Some(-1_234_567.5), "{cell}");
        }
        assert_eq!([number("1,2,3"), number("#N/A"), number("12 5")], [None; 3]);
    }

    #[test]
    fn every_spelling_of_an_angle_agrees() {
        for cell in ["-0.5125", "0,5125 S", "S0.5125°", "0°30'45\"S", "-0 30.75", "0:30:45s"] {
            assert!((angle(cell, ['N', 'S']).unwrap() + 0.5125).abs() < 1e-12, "{cell}");
        }
        assert_eq!([angle("4 75 0", ['N', 'S']), angle("4.5 E", ['N', 'S'])], [None; 2]);
    }
}
