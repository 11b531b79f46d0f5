//! Tells water from land by colour.

use image::RgbaImage;
use std::str::FromStr;

/// Levels either side, in each channel. A pixel that is a quarter land is outside it on most charts.
const TOLERANCE: u8 = 18;
/// A mark is nowhere more than this many pixels from open water.
const THICKEST_MARK: u8 = 3;
/// Metres. Charts draw a shoal in a deeper blue too, so nothing that may be this wide is a mark.
const NARROWEST_SHOAL: f64 = 50.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Water {
    /// The colour under the start, with a tolerance.
    UnderStart(u8),
    /// The least and greatest red, green and blue.
    Between([[u8; 2]; 3]),
}

impl Water {
    pub fn around(colour: [u8; 3], tolerance: u8) -> [[u8; 2]; 3] {
        colour.map(|level| [level.saturating_sub(tolerance), level.saturating_add(tolerance)])
    }
}

impl FromStr for Water {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (colour, tolerance) = match text.split_once('~') {
                Some((colour, tolerance)) => (colour.trim(), tolerance.trim().parse().ok()?),
                None => (text.trim(), TOLERANCE),
            };
            if colour.eq_ignore_ascii_case("auto") {
                return Some(Self::UnderStart(tolerance));
            }
            if let Ok(channels) = <[&str; 3]>::try_from(colour.split(',').collect::<Vec<_>>()) {
                let range = |channel: &str| match channel.split_once('-') {
                    Some((low, high)) => {
                        Some([low.trim().parse().ok()?, high.trim().parse().ok()?])
                    }
                    None => Some(Self::around([channel.trim().parse().ok()?; 3], tolerance)[0]),
                };
                return Some(Self::Between([
                    range(channels[0])?,
                    range(channels[1])?,
                    range(channels[2])?,
                ]));
            }
            let digits = Some(colour.trim_start_matches('#')).filter(|digits| digits.len() == 6)?;
            let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
            Some(Self::Between(Self::around([red, green, blue], tolerance)))
        };
        parse().ok_or("give auto, 9cc0f9 or 156,192,249, each with an optional tolerance such as ~20, or ranges such as 140-170,180-210,235-255")
    }
}

/// Which pixels are water, and how many of them were marks drawn on it.
pub fn classify(image: &RgbaImage, ranges: [[u8; 2]; 3], pixel_size: f64) -> (Vec<bool>, usize) {
    let matches = |pixel: &image::Rgba<u8>| {
        pixel[3] == 255
            && ranges
                .iter()
                .zip(pixel.0)
                .all(|([low, high], level)| (*low..=*high).contains(&level))
    };
    let mut water: Vec<_> = image.pixels().map(matches).collect();
    // Ferry lines and names are drawn in a deeper shade of the water. Land, even blended with water
    // along a pier too thin to fill a pixel, is paler or of another hue.
    let own = tint(ranges.map(|[low, high]| low.midpoint(high)));
    let is_ink = |(pixel, is_water): (&image::Rgba<u8>, &bool)| {
        let tint = tint([pixel[0], pixel[1], pixel[2]]);
        !is_water
            && pixel[3] == 255
            && own.norm() > 10.0
            && tint.norm() > own.norm()
            && tint.angle(&own) < 0.3
    };
    let ink: Vec<_> = image.pixels().zip(&water).map(is_ink).collect();
    let thickest = ((NARROWEST_SHOAL / 2.0 / pixel_size * (1.0 - 1e-3)) as u8).min(THICKEST_MARK);
    let marks = thin_parts(ink, &water, image.width() as usize, thickest);
    marks.iter().for_each(|&pixel| water[pixel] = true);
    (water, marks.len())
}

/// A colour less its grey.
fn tint(colour: [u8; 3]) -> nalgebra::Vector3<f32> {
    let colour = nalgebra::Vector3::from(colour.map(f32::from));
    colour.add_scalar(-colour.mean())
}

/// The pixels of each connected patch of `ink` that is thin all over.
fn thin_parts(mut ink: Vec<bool>, water: &[bool], width: usize, thickest: u8) -> Vec<usize> {
    let beside = |pixel: usize| {
        let (left, right) = (!pixel.is_multiple_of(width), pixel % width + 1 < width);
        let sides = [
            left.then(|| pixel - 1),
            right.then_some(pixel + 1),
            pixel.checked_sub(width),
            Some(pixel + width),
        ];
        sides.into_iter().flatten().filter(|&side| side < water.len())
    };
    fn is_near<I: Iterator<Item = usize>>(
        pixel: usize,
        steps: u8,
        water: &[bool],
        beside: &impl Fn(usize) -> I,
    ) -> bool {
        water[pixel]
            || steps > 0 && beside(pixel).any(|side| is_near(side, steps - 1, water, beside))
    }
    let mut thin = Vec::new();
    for first in 0..ink.len() {
        if !std::mem::take(&mut ink[first]) {
            continue;
        }
        let (mut patch, mut done) = (vec![first], 0);
        while let Some(&pixel) = patch.get(done) {
            patch.extend(beside(pixel).filter(|&side| std::mem::take(&mut ink[side])));
            done += 1;
        }
        if patch.iter().all(|&pixel| is_near(pixel, thickest, water, &beside)) {
            thin.extend(patch);
        }
    }
    thin
}
