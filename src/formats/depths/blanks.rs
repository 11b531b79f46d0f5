//! Numbers that files write for no data, whether or not they say so. As depths they would read as
//! safe.

use crate::formats::Remarks;

const ALWAYS: [f32; 4] = [9999.0, 32767.0, 32768.0, 99999.0];
/// These are depths too, in a sea whose floor comes near them.
const IF_FAR_FROM_THE_REST: [f32; 5] = [999.99, 999.9, 999.0, 99.99, 99.9];
/// The ends of 16 bits, which are no data before any scale is applied.
#[cfg(feature = "gis")]
pub const ENDS_OF_SHORTS: [f64; 4] = [-32768.0, -32767.0, 32767.0, 65535.0];

/// Puts NaN in their place.
pub fn clear(numbers: &mut [f32], remarks: &mut Remarks) {
    let blank_out = |numbers: &mut [f32], is_blank: &dyn Fn(f32) -> bool| {
        numbers
            .iter_mut()
            .filter(|number| is_blank(**number))
            .for_each(|number| *number = f32::NAN);
    };
    blank_out(numbers, &|number| number.is_infinite() || ALWAYS.contains(&number.abs()));
    for blank in IF_FAR_FROM_THE_REST.into_iter().flat_map(|blank| [blank, -blank]) {
        if !numbers.contains(&blank) {
            continue;
        }
        let mut others = numbers.iter().filter(|&&number| number != blank && !number.is_nan());
        if others.clone().next().is_some() && others.all(|number| number / blank < 0.5) {
            blank_out(numbers, &|number| number == blank);
            remarks.add(format!(
                "{blank} is far from all its other numbers, and is taken for no data"
            ));
        }
    }
}
