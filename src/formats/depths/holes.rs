//! The cells of a TIFF that hold no data, whatever number they read as: those in blocks that were
//! left out, and those that a mask hides.

use super::raster::Window;
use crate::formats::chart::geotiff::damaged;
use std::path::Path;
use tiff_reader::{Ifd, TiffFile};

const SUBFILE_TYPE_TAG: u16 = 254;
/// The subfile type of a mask at full size.
const MASK: u32 = 4;
const EXTRA_SAMPLES_TAG: u16 = 338;
const ALPHAS: [u16; 2] = [1, 2];
const BAND_BY_BAND: u16 = 2;

/// Puts NaN in them. `cells` are `window` of `band`, on `page` of the file at `path`.
pub fn clear(
    cells: &mut [f32],
    (file, path): (&TiffFile, &Path),
    [page, band]: [usize; 2],
    window: &Window,
) -> Result<(), String> {
    let image = file.ifd(page).map_err(damaged)?;
    clear_sparse_blocks(cells, image, band, window);
    let is_a_mask =
        |own: &Ifd| own.tag(SUBFILE_TYPE_TAG).and_then(|tag| tag.value.as_u32()) == Some(MASK);
    if let Some(mask) = file.ifds().iter().position(is_a_mask) {
        clear_masked(cells, file, [mask, 0], window)?;
    }
    let extras = image.tag(EXTRA_SAMPLES_TAG).and_then(|tag| tag.value.as_u16_slice());
    let alpha = extras.unwrap_or_default().iter().rev().position(|kind| ALPHAS.contains(kind));
    if let Some(from_the_end) = alpha {
        let alpha = usize::from(image.samples_per_pixel()).saturating_sub(1 + from_the_end);
        clear_masked(cells, file, [page, alpha], window)?;
    }
    let beside = path.with_added_extension("msk");
    if beside.is_file() {
        let masks = TiffFile::open(beside).map_err(damaged)?;
        let last =
            usize::from(masks.ifd(0).map_err(damaged)?.samples_per_pixel()).saturating_sub(1);
        clear_masked(cells, &masks, [0, band.min(last)], window)?;
    }
    Ok(())
}

fn clear_sparse_blocks(cells: &mut [f32], image: &Ifd, band: usize, window: &Window) {
    let sizes = image.tile_byte_counts().or(image.strip_byte_counts()).unwrap_or_default();
    if !sizes.contains(&0) {
        return;
    }
    let width = image.tile_width().unwrap_or(image.width()).max(1) as usize;
    let height = image.tile_height().unwrap_or(image.rows_per_strip()).max(1) as usize;
    let across = (image.width() as usize).div_ceil(width);
    let to_a_band = across * (image.height() as usize).div_ceil(height);
    let first = if image.planar_configuration() == BAND_BY_BAND { band * to_a_band } else { 0 };
    for (row, cells) in window.rows.clone().zip(cells.chunks_mut(window.columns.len())) {
        for (column, cell) in window.columns.clone().zip(cells) {
            if sizes.get(first + row / height * across + column / width) == Some(&0) {
                *cell = f32::NAN;
            }
        }
    }
}

/// Where that band is 0.
fn clear_masked(
    cells: &mut [f32],
    file: &TiffFile,
    [page, band]: [usize; 2],
    Window { columns, rows }: &Window,
) -> Result<(), String> {
    let mask = file.read_band_window_bytes(
        page,
        band,
        rows.start,
        columns.start,
        rows.len(),
        columns.len(),
    );
    let mask = mask.map_err(damaged)?;
    let bytes = (mask.len() / cells.len()).max(1);
    for (cell, mark) in cells.iter_mut().zip(mask.chunks(bytes)) {
        if mark.iter().all(|&byte| byte == 0) {
            *cell = f32::NAN;
        }
    }
    Ok(())
}
