//! What a depth file's numbers are in. Feet taken for metres would run a boat aground.

use super::vertical::Statement;
use crate::DepthUnit;
use crate::formats::crs::Crs;
use crate::formats::quoted;

const FOOT: f64 = 0.3048;
const FATHOM: f64 = 6.0 * FOOT;
pub const US_FOOT: f64 = 1200.0 / 3937.0;
/// With the metres to each.
const UNITS: [(&[&str], f64); 8] = [
    (&["m", "meter", "meters", "metre", "metres"], 1.0),
    (&["ft", "foot", "feet"], FOOT),
    (&["us", "ftus"], US_FOOT),
    (&["fm", "fath", "fathom", "fathoms"], FATHOM),
    (&["mm", "millimeter", "millimeters", "millimetre", "millimetres"], 1e-3),
    (&["cm", "centimeter", "centimeters", "centimetre", "centimetres"], 0.01),
    (&["dm", "decimeter", "decimeters", "decimetre", "decimetres"], 0.1),
    (&["km", "kilometer", "kilometers", "kilometre", "kilometres"], 1e3),
];

/// The same as `stated`, with metres for a file that names none.
#[cfg(feature = "gis")]
pub fn metres_in(unit: &str) -> Result<f64, String> {
    Ok(stated(unit)?.unwrap_or(1.0))
}

/// The metres to the unit that a file names, if any. Words after the first may name a datum.
pub fn stated(unit: &str) -> Result<Option<f64>, String> {
    let lower = unit.to_lowercase();
    let word = lower.split(|mark: char| !mark.is_alphabetic()).find(|word| !word.is_empty());
    let metres = |word| {
        let known = UNITS.iter().find(|(names, _)| names.contains(&word));
        let unknown =
            || format!("is in {}, which is no length; give depths in metres", quoted(unit));
        known.map(|&(_, metres)| metres).ok_or_else(unknown)
    };
    word.map(metres).transpose()
}

/// What the vertical part of a system in WKT says: which way is up, and the metres to its unit.
pub fn vertical_part(definition: &str) -> (Option<Statement>, Option<f64>) {
    let keywords = ["VERTCS[", "VERT_CS[", "VERTCRS["];
    let Some((_, part)) = keywords.iter().find_map(|word| definition.split_once(word)) else {
        return (None, None);
    };
    let unit = part.split_once("UNIT[").and_then(|(_, unit)| unit.split([',', ']']).nth(1));
    (
        part.split('"').nth(1).and_then(Statement::name),
        unit.and_then(|unit| unit.trim().parse().ok()),
    )
}

/// The metres to a unit of a file that has `stated` so much, and whose places are in `system`.
pub fn decide(stated: Option<f64>, asked: DepthUnit, system: &Crs) -> Result<f64, String> {
    let asked_metres = match asked {
        DepthUnit::Auto => None,
        DepthUnit::Metres => Some(1.0),
        DepthUnit::Feet => Some(FOOT),
        DepthUnit::Fathoms => Some(FATHOM),
    };
    match (stated, asked_metres) {
        (Some(own), Some(metres)) if (own / metres - 1.0).abs() > 1e-3 => Err(format!(
            "says that its unit is {} m; leave out --depth-unit {}",
            own as f32,
            asked.name()
        )),
        (Some(metres), _) | (None, Some(metres)) => Ok(metres),
        (None, None) if system.metres_per_unit().is_some_and(|metres| metres != 1.0) => {
            Err("has its places in feet, and does not name the unit of its depths; give \
                 --depth-unit feet or metres"
                .into())
        }
        (None, None) => Ok(1.0),
    }
}
