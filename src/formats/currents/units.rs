//! The unit of a velocity, however a file spells it.

use crate::formats::netcdf::words_of;
use crate::formats::{Remarks, quoted};
use netcdf_reader::NcVariable;

/// With the m/s to each, spelt without spaces or marks.
const UNITS: [(&[&str], f64); 5] = [
    (&["ms", "msec"], 1.0),
    (&["cms", "cmsec"], 0.01),
    (&["mms", "mmsec"], 0.001),
    (&["knot", "knots", "kt", "kts", "kn"], 1852.0 / 3600.0),
    (&["kmh"], 1.0 / 3.6),
];

/// In m/s.
pub fn unit_of(variable: &NcVariable, remarks: &mut Remarks) -> Result<f64, String> {
    let stated = words_of(variable, "units");
    if !stated.is_empty() {
        let unknown = || {
            let (name, unit) = (quoted(&variable.name), quoted(&stated));
            format!(
                "has {name} in {unit}, which is no speed; give a velocity in m/s, cm/s or knots"
            )
        };
        return speed_in(&stated).ok_or_else(unknown);
    }
    let in_brackets =
        words_of(variable, "long_name").split(['(', ')', '[', ']']).skip(1).find_map(speed_in);
    if in_brackets.is_none() {
        remarks.about(&quoted(&variable.name), "no units are given, so m/s is assumed");
    }
    Ok(in_brackets.unwrap_or(1.0))
}

/// The m/s to a unit that is spelt in any of the ways of UDUNITS.
fn speed_in(unit: &str) -> Option<f64> {
    const SHORT_FORMS: [(&str, &str); 7] = [
        ("centi", "c"),
        ("milli", "m"),
        ("kilo", "k"),
        ("meter", "m"),
        ("metre", "m"),
        ("second", "s"),
        ("hour", "h"),
    ];
    let short_word = |word: &str| {
        let singular = if word.len() > 5 { word.trim_end_matches('s') } else { word };
        SHORT_FORMS
            .iter()
            .fold(singular.to_owned(), |text, (long, short)| text.replace(long, short))
    };
    let words = unit.split(|mark: char| !mark.is_alphabetic() && !('2'..='9').contains(&mark));
    let short: String = words.filter(|word| *word != "per").map(short_word).collect();
    UNITS.iter().find(|(names, _)| names.contains(&short.as_str())).map(|&(_, speed)| speed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speeds_are_read_however_they_are_spelt() {
        for unit in ["m/s", "m s-1", "m.s^-1", "meter second-1", "metres per second", "m s**-1"] {
            assert_eq!(speed_in(unit), Some(1.0), "{unit}");
        }
        assert_eq!(["cm/s", "centimeters second-1"].map(speed_in), [Some(0.01); 2]);
        assert_eq!(["m", "m2 s-1", "m s-2", "degrees", "1"].map(speed_in), [None; 5]);
    }
}
