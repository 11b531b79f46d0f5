//! Opens images, checking their size before allocating.

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageReader};
use std::path::Path;

pub const MOST_PIXELS: u64 = 400_000_000;

pub fn check_size(width: u64, height: u64) -> Result<(), String> {
    match width.saturating_mul(height) <= MOST_PIXELS {
        true => Ok(()),
        false => Err(format!(
            "is {width} x {height} pixels; give at most {MOST_PIXELS} in all, such as 20000 x 20000"
        )),
    }
}

/// The pixels as they are stored, and how a viewer would turn them.
pub fn open(path: &Path) -> Result<(DynamicImage, Orientation), String> {
    if !path.is_file() {
        return Err("does not exist; correct the path".into());
    }
    let damaged =
        |error| format!("cannot be read ({error}); give a whole PGM, PNG, BMP or JPEG image");
    let reader = ImageReader::open(path).and_then(ImageReader::with_guessed_format);
    let mut reader = reader.map_err(|error| damaged(error.into()))?;
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(MOST_PIXELS * 8);
    reader.limits(limits);
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    check_size(width.into(), height.into())?;
    let orientation = decoder.orientation().map_err(damaged)?;
    Ok((DynamicImage::from_decoder(decoder).map_err(damaged)?, orientation))
}
