//! The coordinate system that a variable's CF `grid_mapping` names.

use super::{Coordinate, numbers_of, scale_of, text_of, words_of};
use crate::formats::crs::Claim;
use crate::formats::depths::metres_in;
use netcdf_reader::{NcFile, NcVariable};

const DEFINITIONS: [&str; 6] =
    ["crs_wkt", "spatial_ref", "epsg_code", "proj4", "proj4_string", "proj4text"];
/// Metres. A false easting that would come to more was left in metres, beside axes in kilometres.
const LARGEST_OFFSET: f64 = 5e7;
/// CF's names, and PROJ's.
const PROJECTIONS: [(&str, &str); 7] = [
    ("polar_stereographic", "stere"),
    ("lambert_conformal_conic", "lcc"),
    ("transverse_mercator", "tmerc"),
    ("mercator", "merc"),
    ("lambert_azimuthal_equal_area", "laea"),
    ("albers_conical_equal_area", "aea"),
    ("azimuthal_equidistant", "aeqd"),
];
const PARAMETERS: [(&str, &str); 10] = [
    ("latitude_of_projection_origin", "lat_0"),
    ("longitude_of_projection_origin", "lon_0"),
    ("longitude_of_central_meridian", "lon_0"),
    ("straight_vertical_longitude_from_pole", "lon_0"),
    ("scale_factor_at_projection_origin", "k_0"),
    ("scale_factor_at_central_meridian", "k_0"),
    ("false_easting", "x_0"),
    ("false_northing", "y_0"),
    ("semi_major_axis", "a"),
    ("earth_radius", "a"),
];

/// The attribute is a name, or a list such as "utm: x y wgs84: lat lon", in which the one for the
/// variable's own dimensions counts.
pub fn mapping_of<'a>(file: &'a NcFile, variable: &NcVariable) -> Option<&'a NcVariable> {
    let text = text_of(variable, "grid_mapping")?.replace(':', ": ");
    let words: Vec<_> = text.split_whitespace().collect();
    let is_an_axis = |word: &&str| variable.dimensions.iter().any(|own| own.name == *word);
    let mut entries = words.chunk_by(|_, next| !next.ends_with(':'));
    let entry = entries.clone().find(|entry| entry.iter().any(is_an_axis)).or(entries.next())?;
    file.variable(entry[0].trim_end_matches(':')).ok()
}

/// The system as text, if the mapping spells it out.
pub fn definition_of(mapping: &NcVariable) -> Option<String> {
    DEFINITIONS.iter().find_map(|key| text_of(mapping, key))
}

/// For the axes of `variable`, once those in kilometres are in metres.
pub fn projection_of(file: &NcFile, variable: &NcVariable) -> Claim {
    let Some(mapping) = mapping_of(file, variable) else {
        return match text_of(variable, "grid_mapping") {
            Some(_) => Claim::Unreadable("its grid_mapping is not in the file".into()),
            None => Claim::NOTHING,
        };
    };
    let mut axes = variable.dimensions.iter().filter_map(|own| file.variable(&own.name).ok());
    let x = axes.find(|axis| Coordinate::of(axis) == Some(Coordinate::X));
    let by_parameters = || proj_string(mapping, x).map(|text| Claim::of(&text));
    match definition_of(mapping).map(|text| Claim::of(&text)) {
        Some(named @ Claim::Named(_)) => named,
        other => by_parameters().or(other).unwrap_or_else(|| {
            Claim::Unreadable(
                "its grid_mapping has no crs_wkt, and no projection that is read".into(),
            )
        }),
    }
}

/// CF gives a false easting in the unit of the `x` axis, and PROJ in metres.
fn proj_string(mapping: &NcVariable, x: Option<&NcVariable>) -> Option<String> {
    let name = words_of(mapping, "grid_mapping_name");
    let (_, projection) = PROJECTIONS.iter().find(|(own, _)| *own == name)?;
    let number = |name| numbers_of(mapping, name).first().copied();
    let mut terms: Vec<_> =
        PARAMETERS.iter().filter_map(|&(own, key)| Some((key, number(own)?))).collect();
    let unit = x.and_then(|x| metres_in(&words_of(x, "units")).ok()).unwrap_or(1.0);
    let offsets = terms.iter_mut().filter(|(key, _)| ["x_0", "y_0"].contains(key));
    let offsets: Vec<_> = offsets.map(|(_, offset)| offset).collect();
    if offsets.iter().all(|offset| offset.abs() * unit < LARGEST_OFFSET) {
        offsets.into_iter().for_each(|offset| *offset *= unit);
    }
    terms.extend(Some(("to_meter", unit / x.map_or(1.0, scale_of))).filter(|term| term.1 != 1.0));
    match numbers_of(mapping, "standard_parallel")[..] {
        [first, ..] if matches!(*projection, "stere" | "merc") => {
            terms.retain(|(key, _)| *key != "k_0");
            terms.push(("lat_ts", first));
            if *projection == "stere" && number("latitude_of_projection_origin").is_none() {
                terms.push(("lat_0", 90.0_f64.copysign(first)));
            }
        }
        [only] => terms.extend([("lat_1", only), ("lat_2", only)]),
        [first, second] => terms.extend([("lat_1", first), ("lat_2", second)]),
        _ => {}
    }
    let radius = number("semi_major_axis").or(number("earth_radius"));
    match number("inverse_flattening").filter(|&inverse| inverse > 0.0) {
        Some(inverse) => terms.push(("rf", inverse)),
        None => terms.extend(number("semi_minor_axis").or(radius).map(|minor| ("b", minor))),
    }
    let terms: String = terms.iter().map(|(key, value)| format!(" +{key}={value}")).collect();
    Some(format!(
        "+proj={projection}{terms}{}",
        if radius.is_none() { " +datum=WGS84" } else { "" }
    ))
}
