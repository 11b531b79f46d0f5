//! From a projected or rotated grid's x and y to longitude and latitude, by its CF `grid_mapping`.

use super::REGRID;
use crate::formats::crs::{Claim, Projector};
use crate::formats::netcdf::{mapping_of, numbers_of, projection_of};
use crate::formats::quoted;
use netcdf_reader::{NcFile, NcVariable};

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
        let mapping =
            mapping_of(file, velocity).ok_or_else(|| unplaced("it has no grid_mapping"))?;
        let number = |name| numbers_of(mapping, name).first().copied();
        if let Some(pole) =
            number("grid_north_pole_longitude").zip(number("grid_north_pole_latitude"))
        {
            return Ok(Self::Rotated(
                pole.into(),
                number("north_pole_grid_longitude").unwrap_or(0.0),
            ));
        }
        match projection_of(file, velocity) {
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
