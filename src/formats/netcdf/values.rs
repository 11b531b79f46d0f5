//! A variable's numbers as they are meant: unpacked, with NaN for those that stand for no data.

use super::{damaged, numbers_of, words_of};
use crate::formats::packing::Packing;
use netcdf_reader::{NcAttrValue, NcFile, NcSliceInfo, NcSliceInfoElem, NcType, NcVariable};

const MOST_ALONG_AN_AXIS: u64 = 10_000_000;

/// What the library writes where nothing else was, if the variable names no fill value.
fn default_fill(kind: &NcType) -> Option<f64> {
    Some(match kind {
        NcType::Short => -32_767.0,
        NcType::UShort => 65_535.0,
        NcType::Int => -2_147_483_647.0,
        NcType::UInt => 4_294_967_295.0,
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
    packing: &Packing,
    selections: Vec<NcSliceInfoElem>,
) -> Result<Vec<f64>, String> {
    let stored = file
        .read_variable_slice_as_f64(&variable.name, &NcSliceInfo { selections })
        .map_err(damaged)?;
    Ok(stored.into_iter().map(|number| packing.unpack(number)).collect())
}

pub fn packing_of(variable: &NcVariable) -> Packing {
    let first = |name| numbers_of(variable, name).first().copied();
    let fill = first("_FillValue").or(default_fill(&variable.dtype));
    let is_unsigned = words_of(variable, "_Unsigned") == "true";
    let packing = Packing {
        scale: first("scale_factor").unwrap_or(1.0),
        offset: first("add_offset").unwrap_or(0.0),
        blanks: fill.into_iter().chain(numbers_of(variable, "missing_value")).collect(),
        wrap: match variable.dtype {
            NcType::Byte if is_unsigned => 2_f64.powi(8),
            NcType::Short if is_unsigned => 2_f64.powi(16),
            NcType::Int if is_unsigned => 2_f64.powi(32),
            _ => 0.0,
        },
        is_single: variable.dtype == NcType::Float,
        ..Packing::default()
    };
    Packing { valid: valid_range(variable, &packing), ..packing }
}

/// As stored, which is how CF gives it. Whole numbers with a range that is not whole mean it
/// unpacked.
fn valid_range(variable: &NcVariable, packing: &Packing) -> [f64; 2] {
    let first = |name| numbers_of(variable, name).first().copied();
    let ends = match numbers_of(variable, "valid_range")[..] {
        [least, most] => [Some(least), Some(most)],
        _ => [first("valid_min"), first("valid_max")],
    };
    let is_fractional = |name| {
        let kind = variable.attribute(name).map(|own| &own.value);
        matches!(kind, Some(NcAttrValue::Floats(_) | NcAttrValue::Doubles(_)))
    };
    let is_unpacked = !matches!(variable.dtype, NcType::Float | NcType::Double)
        && ["valid_range", "valid_min", "valid_max"].into_iter().any(is_fractional);
    let stored = |end: f64| match is_unpacked {
        true => (end - packing.offset) / packing.scale,
        false => packing.unsigned(end),
    };
    let [mut least, mut most] = ends.map(|end| end.map(stored));
    if is_unpacked && packing.scale < 0.0 {
        (least, most) = (most, least);
    }
    [least.unwrap_or(f64::MIN), most.unwrap_or(f64::MAX)]
}
