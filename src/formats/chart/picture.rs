//! A chart's file: its pixels, and what it and the files beside it say of where they lie.

use crate::formats::crs::Claim;
use crate::formats::vector::sidecar;
use crate::formats::vector::xml::{Piece, walk};
use crate::formats::{FileError, extension, images, text};
use crate::geometry::Point;
use image::RgbaImage;
use image::metadata::Orientation;
use nalgebra::Matrix2;
use std::path::{Path, PathBuf};

pub struct Picture {
    /// As they are stored.
    pub pixels: RgbaImage,
    pub orientation: Orientation,
    pub steps: Option<Steps>,
    pub claim: Claim,
}

/// Where a stored pixel is, in the file's system: `top_left + matrix * [column, row]`.
#[derive(Clone, Copy)]
pub struct Steps {
    pub matrix: Matrix2<f64>,
    /// The outer corner of the first pixel.
    pub top_left: Point,
}

impl Picture {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let mut picture = decode(path).map_err(|problem| FileError::new(path, problem))?;
        if let (None, Some(file)) = (picture.steps, world_file(path)) {
            picture.steps = Some(read_world_file(&file)?);
        }
        if matches!(picture.claim, Claim::Unnamed(_)) {
            picture.claim = Claim::of(&definition_beside(path)?);
        }
        Ok(picture)
    }
}

fn decode(path: &Path) -> Result<Picture, String> {
    if extension(path).starts_with("tif") {
        #[cfg(feature = "gis")]
        return super::geotiff::read(path);
        #[cfg(not(feature = "gis"))]
        return Err(crate::formats::NEEDS_GIS.into());
    }
    let (image, orientation) = images::open(path)?;
    Ok(Picture { pixels: image.into_rgba8(), orientation, steps: None, claim: Claim::NOTHING })
}

/// `chart.pgw`, `chart.pngw` or `chart.wld`.
pub fn world_file(image: &Path) -> Option<PathBuf> {
    let own = extension(image);
    let short = format!("{}{}w", own.chars().next()?, own.chars().last()?);
    [short, own + "w", "wld".into()].iter().find_map(|ending| sidecar(image, ending))
}

/// The file gives the steps for a column and for a row down, then the top left pixel's centre.
pub fn read_world_file(path: &Path) -> Result<Steps, FileError> {
    let number =
        |word: &str| word.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
    let numbers: Option<Vec<f64>> = text::read(path)?.split_whitespace().map(number).collect();
    let Some(&[column_x, column_y, row_x, row_y, x, y]) = numbers.as_deref() else {
        return Err(FileError::new(path, "is not a world file; give six numbers, one to a line"));
    };
    let matrix = Matrix2::new(column_x, row_x, column_y, row_y);
    Ok(Steps { matrix, top_left: Point::new(x, y) - matrix * Point::repeat(0.5) })
}

/// From `chart.prj`, or from the `chart.png.aux.xml` that GDAL writes. Empty if there is none.
pub fn definition_beside(image: &Path) -> Result<String, FileError> {
    if let Some(file) = sidecar(image, "prj") {
        return text::read(&file);
    }
    let own = image.extension().unwrap_or_default().to_string_lossy();
    let (file, mut definition) = (image.with_extension(format!("{own}.aux.xml")), String::new());
    if file.is_file() {
        let found = walk(&text::read(&file)?, |piece| {
            if let Piece::Close { name: "srs", text, .. } = piece {
                definition = text.into();
            }
            Ok(())
        });
        found.map_err(|problem| FileError::new(&file, problem))?;
    }
    Ok(definition)
}
