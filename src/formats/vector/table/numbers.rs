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
    // Spreadsheets in the Nordic countries write a typographer's minus sign.
    cell.replace(',', ".").replace('\u{2212}', "-").parse().ok()
}

/// What a cell's point or comma shows of how its file writes numbers.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Decimal,
    /// As in 1,234, it may set off thousands.
    Doubtful,
}

/// `None` unless `cell` is digits with one `mark` among them.
pub fn use_of(mark: char, cell: &str) -> Option<Mark> {
    let (whole, fraction) = cell.trim_start_matches('-').split_once(mark)?;
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|own| own.is_ascii_digit());
    let may_be_grouped = whole.len() <= 3 && !whole.starts_with('0') && fraction.len() == 3;
    (is_digits(whole) && is_digits(fraction)).then_some(if may_be_grouped {
        Mark::Doubtful
    } else {
        Mark::Decimal
    })
}

/// Decimal degrees, or degrees, minutes and seconds, with a sign or with one of `hemispheres`, of
/// which the second is negative.
pub fn angle(cell: &str, hemispheres: [char; 2]) -> Option<f64> {
    // As in 11E30, the hemisphere may stand between the degrees and the minutes.
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|own| own.is_ascii_digit());
    let has_letter_inside = cell.split_once(hemispheres).is_some_and(|(degrees, rest)| {
        is_digits(degrees.trim()) && rest.trim().starts_with(|mark: char| mark.is_ascii_digit())
    });
    if !cell.contains(' ')
        && !has_letter_inside
        && let Some(degrees) = number(cell)
    {
        return Some(degrees);
    }
    let upper = cell.trim().to_uppercase().replace('\u{2212}', "-");
    let is_negative = upper.starts_with('-') || upper.contains(hemispheres[1]);
    let inner = if has_letter_inside { upper.replacen(hemispheres, " ", 1) } else { upper };
    let bare = inner.trim_matches(hemispheres).trim_start_matches(['-', '+']);
    // Excel's plain CSV is not UTF-8, so its degree sign arrives as the replacement character.
    let parts = bare
        .split([' ', '°', 'º', '\'', '"', '′', '″', '’', '”', ':', char::REPLACEMENT_CHARACTER])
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
        for cell in ["-1234567.5", "-1234567,5", " −1234567,5", "-1.2345675e6"] {
            assert_eq!(number(cell), Some(-1_234_567.5), "{cell}");
        }
        for cell in ["1,2,3", "#N/A", "12 5", "(12)", "1,234.5", "1.234,5"] {
            assert_eq!(number(cell), None, "{cell}");
        }
    }

    #[test]
    fn every_spelling_of_an_angle_agrees() {
        for cell in [
            "-0.5125",
            "0,5125 S",
            "S0.5125°",
            "0°30'45\"S",
            "-0 30.75",
            "0:30:45s",
            "0S30.75",
            "0S30'45''",
        ] {
            assert!((angle(cell, ['N', 'S']).unwrap() + 0.5125).abs() < 1e-12, "{cell}");
        }
        assert_eq!(["11E30", "1.15E+01"].map(|cell| angle(cell, ['E', 'W'])), [Some(11.5); 2]);
        assert_eq!([angle("4 75 0", ['N', 'S']), angle("4.5 E", ['N', 'S'])], [None; 2]);
    }
}
