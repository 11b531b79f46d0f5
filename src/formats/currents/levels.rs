//! A forecast's levels, and the one current that a vehicle meets at a depth or over a dive.

use super::field::{Field, Role};
use super::grid::Grid;
use super::terrain::Terrain;
use super::window::Window;
use crate::Settings;
use crate::formats::depths::metres_in;
use crate::formats::netcdf::values;
use crate::formats::netcdf::words_of;
use crate::formats::{Remarks, quoted};
use netcdf_reader::{NcFile, NcVariable};
use std::ops::Range;

const NAMES: [&str; 12] = [
    "depth", "deptht", "depthu", "z", "zlev", "lev", "level", "layer", "s_rho", "sigma", "siglay",
    "altitude",
];
/// Metres. A top level no deeper than this stands for the water above it too.
const NEAR_THE_SURFACE: f64 = 10.0;
pub const TO_DEPTHS: &str = "put it on levels of depth first, with cdo intlevel or xgcm";

pub struct Levels {
    /// Those that are read.
    pub stored: Range<usize>,
    /// Whether the file says that its top level is at the surface.
    pub is_at_the_surface: bool,
    depths: Depths,
    /// Metres. They are the same for one depth.
    top: f64,
    bottom: f64,
}

enum Depths {
    /// One level is read, whatever its depth.
    Unneeded,
    Fixed(Vec<f64>),
    Following(Terrain),
}

pub fn is_vertical(file: &NcFile, dimension: &str) -> bool {
    let is_marked = |axis: &NcVariable| {
        let standard = words_of(axis, "standard_name");
        axis.attribute("positive").is_some()
            || words_of(axis, "axis") == "z"
            || standard == "depth"
            || standard.starts_with("ocean_s")
    };
    NAMES.contains(&dimension.to_lowercase().as_str())
        || file.variable(dimension).is_ok_and(is_marked)
}

impl Levels {
    pub fn read(
        file: &NcFile,
        field: &Field,
        grid: &Grid,
        window: &Window,
        settings: &Settings,
        remarks: &mut Remarks,
    ) -> Result<Self, String> {
        let top = settings.current_depth.unwrap_or(0.0);
        let bottom = settings.dive_depth.unwrap_or(top);
        let is_asked = settings.current_depth.or(settings.dive_depth).is_some();
        let levels = |stored, depths| Self { stored, is_at_the_surface: true, depths, top, bottom };
        let dimension = field.dimension(Role::Level);
        let count = dimension.map_or(1, |(_, count)| count);
        let axis = dimension.and_then(|(name, _)| file.variable(name).ok());
        let Some(axis) = axis.filter(|axis| axis.shape() == [count as u64] && count > 0) else {
            return match (count, bottom) {
                (1, 0.0) => Ok(Self { is_at_the_surface: false, ..levels(0..1, Depths::Unneeded) }),
                (1, _) => Err(
                    "has one level, of no stated depth; leave out current_depth and dive_depth, \
                     or give a forecast with depths"
                        .into(),
                ),
                _ => Err(format!("does not give the depths of its levels; {TO_DEPTHS}")),
            };
        };
        if count > 1 && !is_asked {
            remarks.add(format!(
                "has {count} levels, and the one nearest the surface is used; give \
                 current_depth, or dive_depth for a glider"
            ));
        }
        let numbers = values::whole(file, axis)?;
        if bottom == 0.0 && is_in_shares(axis, &numbers) {
            let from_the_surface = |&level: &usize| numbers[level].abs();
            let highest = (0..count)
                .min_by(|a, b| from_the_surface(a).total_cmp(&from_the_surface(b)))
                .unwrap_or(0);
            return Ok(levels(highest..highest + 1, Depths::Unneeded));
        }
        if let Some(terrain) = Terrain::read(file, axis, grid, window)? {
            return Ok(levels(0..count, Depths::Following(terrain)));
        }
        let depths = fixed_depths(axis, &numbers)?;
        let shallowest = depths.iter().copied().fold(f64::MAX, f64::min);
        if count == 1 && !is_asked && shallowest > NEAR_THE_SURFACE {
            remarks.add(format!(
                "has the current only at a depth of {shallowest} m, and that is used"
            ));
        }
        let stored = if is_asked {
            round(&depths, top, bottom)?
        } else {
            round(&depths, shallowest, shallowest)?
        };
        let depths = if stored.len() == 1 {
            Depths::Unneeded
        } else {
            Depths::Fixed(depths[stored.clone()].to_vec())
        };
        Ok(Self { is_at_the_surface: shallowest <= NEAR_THE_SURFACE, ..levels(stored, depths) })
    }

    /// The current at `node`, from its `values` on the levels that are read. NaN if the floor there
    /// is above the top.
    pub fn mean(&self, node: usize, mut values: impl Iterator<Item = f64>) -> f64 {
        let (mut profile, floor): (Vec<_>, _) = match &self.depths {
            Depths::Unneeded => return values.next().unwrap_or(f64::NAN),
            Depths::Fixed(depths) => (depths.iter().copied().zip(values).collect(), None),
            Depths::Following(terrain) => {
                (terrain.depths(node).zip(values).collect(), Some(terrain.floor[node]))
            }
        };
        profile.retain(|(depth, value)| !depth.is_nan() && !value.is_nan());
        profile.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        match floor.or(profile.last().map(|&(deepest, _)| deepest)) {
            Some(floor) if floor >= self.top && !profile.is_empty() => {
                mean_between(&profile, self.top, self.bottom.min(floor))
            }
            _ => f64::NAN,
        }
    }
}

/// Whether its levels are shares of the water's depth.
fn is_in_shares(axis: &NcVariable, numbers: &[f64]) -> bool {
    let units = words_of(axis, "units");
    let has_no_length = !units.contains(char::is_alphabetic) || metres_in(&units).is_err();
    let is_named = words_of(axis, "standard_name").starts_with("ocean_s");
    (is_named || has_no_length && numbers.len() > 1)
        && numbers.iter().all(|number| number.abs() <= 1.0)
}

fn fixed_depths(axis: &NcVariable, numbers: &[f64]) -> Result<Vec<f64>, String> {
    let (name, units) = (quoted(&axis.name), words_of(axis, "units"));
    let is_height =
        words_of(axis, "positive") == "up" && numbers.iter().all(|&number| number > 0.0);
    if is_height || units.ends_with("pa") || units.contains("millibar") {
        return Err(format!(
            "has its velocity in the air, along {name}, so that is wind; give an ocean forecast"
        ));
    }
    let is_numbered = units == "1" || units.is_empty() && axis.name.starts_with('l');
    let unit = metres_in(&units).ok().filter(|_| !is_numbered && !is_in_shares(axis, numbers));
    let unit = unit.or((numbers.len() == 1).then_some(0.0)).ok_or_else(|| {
        format!(
            "has levels along {name} that are not in metres, and no formula for them that is read; \
         {TO_DEPTHS}"
        )
    })?;
    let depths: Vec<_> = numbers.iter().map(|number| number.abs() * unit).collect();
    match depths.is_sorted() || depths.iter().rev().is_sorted() {
        true if depths.iter().all(|depth| depth.is_finite()) => Ok(depths),
        _ => Err(format!("has levels along {name} that are out of order; {TO_DEPTHS}")),
    }
}

/// The levels that span the depths from `top` to `bottom`.
fn round(depths: &[f64], top: f64, bottom: f64) -> Result<Range<usize>, String> {
    /// Metres. A depth is typed with fewer digits than a file has.
    const ROUNDING: f64 = 0.01;
    let (least, most) = depths
        .iter()
        .fold((f64::MAX, 0.0_f64), |(least, most), &own| (least.min(own), most.max(own)));
    if bottom > most + ROUNDING || (top < least - ROUNDING && least > NEAR_THE_SURFACE) {
        return Err(format!(
            "has depths only from {} to {} m; give a current_depth and a dive_depth within \
             those, or a forecast that has the rest",
            least as f32, most as f32
        ));
    }
    let above = depths.iter().copied().filter(|&own| own <= top + ROUNDING).fold(least, f64::max);
    let below = depths.iter().copied().filter(|&own| own >= bottom - ROUNDING).fold(most, f64::min);
    let is_needed = |depth: &f64| (above.min(below)..=below.max(above)).contains(depth);
    Ok(depths.iter().position(is_needed).unwrap_or(0)
        ..depths.iter().rposition(is_needed).unwrap_or(0) + 1)
}

/// Of values that are linear between the rising depths of `profile`, and steady beyond its ends.
fn mean_between(profile: &[(f64, f64)], top: f64, bottom: f64) -> f64 {
    let at = |depth: f64| {
        let below = profile.partition_point(|&(own, _)| own < depth).min(profile.len() - 1);
        let ((upper, first), (lower, second)) = (profile[below.saturating_sub(1)], profile[below]);
        if upper < depth && depth < lower {
            first + (second - first) * (depth - upper) / (lower - upper)
        } else {
            second
        }
    };
    if bottom <= top {
        return at(top);
    }
    let inner =
        profile.iter().map(|&(depth, _)| depth).filter(|&depth| top < depth && depth < bottom);
    let depths: Vec<_> = [top].into_iter().chain(inner).chain([bottom]).collect();
    let layers = depths.windows(2).map(|ends| (ends[1] - ends[0]) * at(ends[0].midpoint(ends[1])));
    layers.sum::<f64>() / (bottom - top)
}
