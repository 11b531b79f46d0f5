//! Charts as TIFF pictures, with or without GeoTIFF's keys.

use super::picture::{Picture, Steps};
use crate::formats::crs::Claim;
use crate::formats::images;
use crate::geometry::Point;
use geotiff_reader::crs::CrsInfo;
use geotiff_reader::geokeys::{GeoKeyDirectory, PROJ_LINEAR_UNITS};
use geotiff_reader::transform::GeoTransform;
use geotiff_reader::{GeoTiffFile, GeoTiffOpenOptions};
use image::metadata::Orientation;
use image::{DynamicImage, ImageBuffer};
use nalgebra::Matrix2;
use std::path::Path;
use tiff_reader::TiffFile;

const ORIENTATION_TAG: u16 = 274;
const PROJECTED_MODEL: u16 = 1;
/// EPSG's codes for units of length, with the metres to each.
const UNITS: [(u16, f64); 3] = [(9001, 1.0), (9002, 0.3048), (9003, 1200.0 / 3937.0)];

pub fn read(path: &Path) -> Result<Picture, String> {
    if !path.is_file() {
        return Err("does not exist; correct the path".into());
    }
    let options = GeoTiffOpenOptions {
        decode_output_bytes: 4 * images::MOST_PIXELS as usize,
        ..Default::default()
    };
    match GeoTiffFile::open_with_options(path, options) {
        Ok(file) => {
            let mut picture = picture(file.tiff(), file.base_ifd_index())?;
            (picture.claim, picture.steps) = placement(&file);
            Ok(picture)
        }
        Err(geotiff_reader::Error::NotGeoTiff) => {
            picture(&TiffFile::open_with_options(path, options).map_err(damaged)?, 0)
        }
        Err(error) => Err(damaged(error)),
    }
}

pub fn placement(file: &GeoTiffFile) -> (Claim, Option<Steps>) {
    let claim = claim(file.crs(), file.geokeys());
    let steps = file.transform().map(|own| steps(own, unit_ratio(&claim, file.geokeys())));
    (claim, steps)
}

/// For one of EPSG's codes.
pub fn metres_in_unit(code: u16) -> Option<f64> {
    UNITS.iter().find(|(own, _)| *own == code).map(|&(_, metres)| metres)
}

pub fn damaged(error: impl std::fmt::Display) -> String {
    format!("cannot be read ({error}); give a whole TIFF")
}

fn picture(file: &TiffFile, index: usize) -> Result<Picture, String> {
    let page = file.ifd(index).map_err(damaged)?;
    let (width, height) = (page.width(), page.height());
    images::check_size(width.into(), height.into())?;
    let layout = page.decoded_raster_layout().map_err(damaged)?;
    if layout.bits_per_sample != 8 || !(1..=4).contains(&layout.samples_per_pixel) {
        return Err(
            "holds measurements, not colours; leave out --water if they are depths, or give a \
             picture of up to four bands of 8 bits"
                .into(),
        );
    }
    let bytes = file.read_decoded_image_bytes(index).map_err(damaged)?;
    let image = match layout.samples_per_pixel {
        1 => ImageBuffer::from_raw(width, height, bytes).map(DynamicImage::ImageLuma8),
        2 => ImageBuffer::from_raw(width, height, bytes).map(DynamicImage::ImageLumaA8),
        3 => ImageBuffer::from_raw(width, height, bytes).map(DynamicImage::ImageRgb8),
        _ => ImageBuffer::from_raw(width, height, bytes).map(DynamicImage::ImageRgba8),
    };
    let turn = page
        .tag(ORIENTATION_TAG)
        .and_then(|tag| Orientation::from_exif(tag.value.as_u16()?.try_into().ok()?));
    Ok(Picture {
        pixels: image.ok_or_else(|| damaged("it has too few pixels"))?.into_rgba8(),
        orientation: turn.unwrap_or(Orientation::NoTransforms),
        steps: None,
        claim: Claim::NOTHING,
    })
}

fn claim(system: &CrsInfo, keys: &GeoKeyDirectory) -> Claim {
    let is_projected = system.model_type == PROJECTED_MODEL || system.projected_epsg().is_some();
    // A projection of the user's own stands on a geographic system that does have a code.
    let code = if is_projected { system.projected_epsg() } else { system.geographic_epsg() };
    let citations =
        [system.projection_citation(), system.geodetic_citation()].into_iter().flatten();
    let written_out = citations.filter_map(|text| text.split_once("ESRI PE String = ")).next();
    match (code, written_out) {
        (Some(code), _) => Claim::of(&format!("EPSG:{code}")),
        (None, Some((_, definition))) => Claim::of(definition.trim_end_matches('|')),
        (None, None) if system.model_type == 0 && keys.get(PROJ_LINEAR_UNITS).is_none() => {
            Claim::NOTHING
        }
        (None, None) => Claim::Unreadable("it has no EPSG code".into()),
    }
}

/// A file may give a system's code, and yet count in another unit than the system does.
fn unit_ratio(claim: &Claim, keys: &GeoKeyDirectory) -> f64 {
    let own = keys.get_short(PROJ_LINEAR_UNITS).and_then(metres_in_unit);
    let systems = if let Claim::Named(crs) = claim { crs.metres_per_unit() } else { None };
    own.zip(systems).map_or(1.0, |(own, systems)| own / systems)
}

fn steps(transform: &GeoTransform, scale: f64) -> Steps {
    let GeoTransform { origin_x, pixel_width, skew_x, origin_y, skew_y, pixel_height } = *transform;
    let matrix = Matrix2::new(pixel_width, skew_x, skew_y, pixel_height) * scale;
    Steps { matrix, top_left: Point::new(origin_x, origin_y) * scale }
}
