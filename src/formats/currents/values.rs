//! A variable's numbers as they are meant: unpacked, with NaN for those that stand for no data.

use crate::formats::netcdf::{damaged, numbers_of, words_of};
use netcdf_reader::{NcAttrValue, NcFile, NcSliceInfo, NcSliceInfoElem, NcType, NcVariable};

const MOST_ALONG_AN_AXIS: u64 = 10_000_000;

/// What the library writes where nothing else was, if the variable names no fill value.
fn default_fill(kind: &NcType) -> Option<f64> {
    Some(match kind {
        NcType::Short => -32_767.0,
        NcType::UShort => 65_535.0,
        NcType::Int => -2_147_483_647.0,
        NcType::Float | NcType::Double => 9.969_209_968_386_869e36,
        _ => return None,
    })
}

/// All of a coordinate, or of a scalar. Its valid range is passed over: files get that wrong.
pub fn whole(file: &NcFile, variable: &NcVariable) -> Result<Vec<f64>, String> {
    if variable.shape().iter().fold(1, |count: u64, &size| count.saturating_mul(size))
        > MOST_ALONG_AN_AXIS
    {
        return Err(damaged("an axis is too long"));
    }
    Ok(file.read_variable_unpacked(&variable.name).map_err(damaged)?.into_iter().collect())
}

/// A part of a measured variable, in the order of its dimensions.
pub fn part(
    file: &NcFile,
    variable: &NcVariable,
    selections: Vec<NcSliceInfoElem>,
) -> Result<Vec<f64>, String> {
    let stored = file
        .read_variable_slice_as_f64(&variable.name, &NcSliceInfo { selections })
        .map_err(damaged)?;
    let packing = Packing::of(variable);
    Ok(stored.into_iter().map(|number| packing.unpack(number)).collect())
}

struct Packing {
    scale: f64,
    offset: f64,
    /// What a negative number stands for more than itself, in a type that is marked `_Unsigned`.
    wrap: f64,
    blanks: Vec<f64>,
    valid: [f64; 2],
    /// CF gives the range as stored. Whole numbers with a range that is not whole mean it unpacked.
    is_range_unpacked: bool,
}

impl Packing {
    fn of(variable: &NcVariable) -> Self {
        let first = |name| numbers_of(variable, name).first().copied();
        let (scale, offset) =
            (first("scale_factor").unwrap_or(1.0), first("add_offset").unwrap_or(0.0));
        let is_whole = !matches!(variable.dtype, NcType::Float | NcType::Double);
        // Packing that fills the type has a use for every number.
        let fill = first("_FillValue")
            .or(default_fill(&variable.dtype).filter(|_| !is_whole || offset == 0.0));
        let as_stored = |blank: f64| {
            if variable.dtype == NcType::Float { f64::from(blank as f32) } else { blank }
        };
        let is_fractional = |name| {
            variable.attribute(name).is_some_and(|own| {
                matches!(own.value, NcAttrValue::Floats(_) | NcAttrValue::Doubles(_))
            })
        };
        let is_unsigned = words_of(variable, "_Unsigned") == "true";
        Self {
            scale,
            offset,
            wrap: match variable.dtype {
                NcType::Byte if is_unsigned => 256.0,
                NcType::Short if is_unsigned => 65_536.0,
                _ => 0.0,
            },
            blanks: fill
                .into_iter()
                .chain(numbers_of(variable, "missing_value"))
                .map(as_stored)
                .collect(),
            valid: match numbers_of(variable, "valid_range")[..] {
                _ if is_unsigned => [f64::MIN, f64::MAX],
                [least, most] => [least, most],
                _ => {
                    [first("valid_min").unwrap_or(f64::MIN), first("valid_max").unwrap_or(f64::MAX)]
                }
            },
            is_range_unpacked: is_whole
                && ["valid_range", "valid_min", "valid_max"].into_iter().any(is_fractional),
        }
    }

    fn unpack(&self, stored: f64) -> f64 {
        let meant =
            (stored + if stored < 0.0 { self.wrap } else { 0.0 }) * self.scale + self.offset;
        let ranged = if self.is_range_unpacked { meant } else { stored };
        let is_valid = (self.valid[0]..=self.valid[1]).contains(&ranged);
        if is_valid && !self.blanks.contains(&stored) { meant } else { f64::NAN }
    }
}
