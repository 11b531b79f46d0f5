//! From a projected or rotated grid's x and y to longitude and latitude, by its CF `grid_mapping`.

use super::REGRID;
use crate::formats::netcdf::{numbers_of, projection_of, text_of, words_of};
use crate::formats::quoted;
use crate::formats::system::{Claim, Projector};
use netcdf_reader::{NcFile, NcVariable};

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

pub enum Mapping {
    Projected(Projector),
    /// The longitude and latitude of its north pole, and its own longitude of the true one.
    Rotated([f64; 2], f64),
}

impl Mapping {
    /// For the grid of `velocity`, which has a node at `middle`.
    pub fn of(file: &NcFile, velocity: &NcVariable, middle: [f64; 2]) -> Result<Self, String> {
        let unplaced = |why: &str| {
            format!(
                "is on a projected grid that cannot be placed ({why}); add each node's longitude \
                 and latitude, or {REGRID}"
            )
        };
        let mapping = text_of(velocity, "grid_mapping").and_then(|name| file.variable(&name).ok());
        let mapping = mapping.ok_or_else(|| unplaced("it has no grid_mapping"))?;
        let number = |name| numbers_of(mapping, name).first().copied();
        if let Some(pole) =
            number("grid_north_pole_longitude").zip(number("grid_north_pole_latitude"))
        {
            return Ok(Self::Rotated(
                pole.into(),
                number("north_pole_grid_longitude").unwrap_or(0.0),
            ));
        }
        let claim = match projection_of(file, velocity) {
            named @ Claim::Named(_) => named,
            other => proj_string(mapping).map_or(other, |text| Claim::of(&text)),
        };
        match claim {
            Claim::Named(crs) => Projector::centred_on(&[middle], crs)
                .map(Self::Projected)
                .map_err(|why| unplaced(&why)),
            Claim::Unreadable(why) => Err(unplaced(&why)),
            _ => Err(unplaced(&format!("{} names no system", quoted(&mapping.name)))),
        }
    }

    /// NaN beyond where it holds.
    pub fn degrees(&self, node: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Projected(projector) => projector.degrees(node).unwrap_or([f64::NAN; 2]),
            Self::Rotated([pole_east, pole_north], own_east) => {
                let (sin_east, cos_east) = (node[0] - own_east).to_radians().sin_cos();
                let (sin_north, cos_north) = node[1].to_radians().sin_cos();
                let (sin_pole, cos_pole) = pole_north.to_radians().sin_cos();
                let up = sin_pole * sin_north + cos_pole * cos_north * cos_east;
                let away = sin_pole * cos_north * cos_east - cos_pole * sin_north;
                [
                    pole_east + 180.0 + (cos_north * sin_east).atan2(away).to_degrees(),
                    up.asin().to_degrees(),
                ]
            }
        }
    }
}

fn proj_string(mapping: &NcVariable) -> Option<String> {
    let name = words_of(mapping, "grid_mapping_name");
    let (_, projection) = PROJECTIONS.iter().find(|(own, _)| *own == name)?;
    let number = |name| numbers_of(mapping, name).first().copied();
    let mut terms: Vec<_> =
        PARAMETERS.iter().filter_map(|&(own, key)| Some((key, number(own)?))).collect();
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
