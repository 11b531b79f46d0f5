//! Depths as one band of a TIFF, with what GDAL notes of it.

use super::raster::{Cells, Raster, Window, metres_in};
use super::vertical::Statement;
use crate::formats::chart::{geotiff, read_world_file, world_file};
use crate::formats::drawing::xml::{Piece, attribute, walk};
use crate::formats::system::Claim;
use crate::formats::{Remarks, quoted};
use geotiff_reader::GeoTiffFile;
use geotiff_reader::crs::CrsInfo;
use std::collections::BTreeMap;
use std::path::Path;
use tiff_reader::TiffFile;

const GDAL_METADATA_TAG: u16 = 42112;
const GDAL_NODATA_TAG: u16 = 42113;
const SIGNED: u16 = 2;
const FLOAT: u16 = 3;
/// EPSG's usual vertical systems that count down, and that count up.
const DEPTH_SYSTEMS: [u16; 11] = [5706, 5715, 5831, 5861, 5862, 5863, 5864, 5865, 5866, 6357, 6358];
const HEIGHT_SYSTEMS: [u16; 7] = [3855, 5701, 5703, 5709, 5714, 5773, 7837];

struct Band {
    file: TiffFile,
    page: usize,
    band: usize,
    blank: Option<f64>,
    scale: f64,
    offset: f64,
}

/// GDAL's notes, by their band and their name in lower case. Those of the whole file have no band.
struct Notes(BTreeMap<(Option<usize>, String), String>);

impl Notes {
    fn parse(xml: &str) -> Result<Self, String> {
        let (mut notes, mut key) = (BTreeMap::new(), (None, String::new()));
        let noted = walk(xml, |piece| {
            match piece {
                Piece::Open { element, .. } => {
                    let band = attribute(element, "sample").and_then(|band| band.parse().ok());
                    key = (band, attribute(element, "name").unwrap_or_default().to_lowercase());
                }
                Piece::Close { name: "item", text, .. } => {
                    drop(notes.insert(key.clone(), text.to_owned()))
                }
                Piece::Close { .. } => {}
            }
            Ok(())
        });
        noted.map(|()| Self(notes)).map_err(|problem| {
            format!("has damaged metadata ({problem}); write it again with GDAL")
        })
    }

    fn of(&self, band: usize, name: &str) -> Option<&str> {
        [Some(band), None]
            .into_iter()
            .find_map(|band| self.0.get(&(band, name.into())))
            .map(String::as_str)
    }

    /// The band that is `wanted` by name or number, or else the first whose name says that it has depths.
    fn choose(&self, count: usize, wanted: Option<&str>) -> Result<usize, String> {
        let name = |band: usize| {
            self.0.get(&(Some(band), "description".into())).map_or("", String::as_str)
        };
        let Some(wanted) = wanted else {
            let is_depths = |&band: &usize| {
                Statement::name(name(band)).is_some()
                    && !name(band).to_lowercase().contains("uncert")
            };
            return Ok((0..count).find(is_depths).unwrap_or(0));
        };
        let is_wanted = |&band: &usize| {
            name(band).eq_ignore_ascii_case(wanted) || wanted.parse() == Ok(band + 1)
        };
        (0..count).find(is_wanted).ok_or_else(|| {
            let names: Vec<_> =
                (0..count).map(|band| format!("{} {}", band + 1, quoted(name(band)))).collect();
            format!("has no band {}; choose one of {}", quoted(wanted), names.join(", "))
        })
    }
}

/// Whether it has more than the eight bits of a picture.
pub fn holds_measurements(path: &Path) -> bool {
    let bits = |file: TiffFile| Some(file.ifd(0).ok()?.raster_layout().ok()?.bits_per_sample);
    TiffFile::open(path).ok().and_then(bits).is_some_and(|bits| bits > 8)
}

pub fn open(path: &Path, wanted: Option<&str>, remarks: &mut Remarks) -> Result<Raster, String> {
    let placed = match GeoTiffFile::open(path) {
        Ok(placed) => Some(placed),
        Err(geotiff_reader::Error::NotGeoTiff) => None,
        Err(error) => return Err(geotiff::damaged(error)),
    };
    let (claim, steps) = placed.as_ref().map_or((Claim::NOTHING, None), geotiff::placement);
    let steps = match (steps, world_file(path)) {
        (Some(steps), _) => steps,
        (None, Some(file)) => read_world_file(&file).map_err(|error| error.to_string())?,
        (None, None) => {
            return Err(
                "does not say where it lies; give a GeoTIFF, or a world file beside it".into()
            );
        }
    };
    let file = TiffFile::open(path).map_err(geotiff::damaged)?;
    let page = placed.as_ref().map_or(0, GeoTiffFile::base_ifd_index);
    let image = file.ifd(page).map_err(geotiff::damaged)?;
    let layout = image.raster_layout().map_err(geotiff::damaged)?;
    if layout.bits_per_sample <= 8 && layout.samples_per_pixel > 1 {
        return Err(
            "is a picture, and holds no depths; give the raster that it was drawn from".into()
        );
    }
    let text_of = |tag: u16| {
        image.tag(tag).and_then(|tag| tag.value.as_str()).map(|text| text.trim_matches('\0').trim())
    };
    let notes = Notes::parse(text_of(GDAL_METADATA_TAG).unwrap_or_default())?;
    let band = notes.choose(layout.samples_per_pixel, wanted)?;
    let note = |name: &str| notes.of(band, name);
    let system = placed.as_ref().map(GeoTiffFile::crs);
    let statement = (note("positive").and_then(Statement::positive))
        .or_else(|| {
            ["description", "standard_name", "long_name"]
                .into_iter()
                .filter_map(note)
                .find_map(Statement::name)
        })
        .or_else(|| system.and_then(statement_of));
    if wanted.is_none()
        && layout.samples_per_pixel > 1
        && note("description").and_then(Statement::name).is_none()
    {
        remarks.add("has several bands, and the first is read; choose another as FILE:2");
    }
    let unit = match note("unittype").or(note("units")) {
        Some(unit) => metres_in(unit)?,
        None => system
            .and_then(CrsInfo::vertical_units)
            .and_then(geotiff::metres_in_unit)
            .unwrap_or(1.0),
    };
    let number = |name: &str, usual: f64| {
        note(name).map_or(Ok(usual), |text| {
            text.parse().map_err(|_| format!("has the {name} {}; give a number", quoted(text)))
        })
    };
    let blank = text_of(GDAL_NODATA_TAG).and_then(|text| text.parse().ok());
    let (scale, offset) = (number("scale", 1.0)?, number("offset", 0.0)?);
    let cells = Box::new(Band { file, page, band, blank, scale, offset });
    Ok(Raster { width: layout.width, height: layout.height, steps, claim, statement, unit, cells })
}

fn statement_of(system: &CrsInfo) -> Option<Statement> {
    match system.vertical_epsg() {
        Some(code) if DEPTH_SYSTEMS.contains(&code) => {
            Statement::name(&format!("depth, EPSG:{code}"))
        }
        Some(code) if HEIGHT_SYSTEMS.contains(&code) => {
            Statement::name(&format!("height, EPSG:{code}"))
        }
        _ => system.vertical_citation().and_then(Statement::name),
    }
}

impl Cells for Band {
    fn read(&self, Window { columns, rows }: &Window) -> Result<Vec<f32>, String> {
        let image = self.file.ifd(self.page).map_err(geotiff::damaged)?;
        let layout = image.raster_layout().map_err(geotiff::damaged)?;
        let bytes = self.file.read_band_window_bytes(
            self.page,
            self.band,
            rows.start,
            columns.start,
            rows.len(),
            columns.len(),
        );
        let bytes = bytes.map_err(geotiff::damaged)?;
        let cells = match (layout.sample_format, layout.bytes_per_sample) {
            (FLOAT, 4) => self.unpacked(&bytes, |bytes| f32::from_ne_bytes(bytes).into()),
            (FLOAT, 8) => self.unpacked(&bytes, f64::from_ne_bytes),
            (SIGNED, 1) => self.unpacked(&bytes, |bytes| i8::from_ne_bytes(bytes).into()),
            (SIGNED, 2) => self.unpacked(&bytes, |bytes| i16::from_ne_bytes(bytes).into()),
            (SIGNED, 4) => self.unpacked(&bytes, |bytes| i32::from_ne_bytes(bytes).into()),
            (..SIGNED, 1) => self.unpacked(&bytes, |[byte]| byte.into()),
            (..SIGNED, 2) => self.unpacked(&bytes, |bytes| u16::from_ne_bytes(bytes).into()),
            (..SIGNED, 4) => self.unpacked(&bytes, |bytes| u32::from_ne_bytes(bytes).into()),
            _ => {
                return Err(
                    "holds a kind of number that cannot be read; convert it to Float32".into()
                );
            }
        };
        let is_whole = cells.len() == rows.len() * columns.len();
        is_whole.then_some(cells).ok_or_else(|| geotiff::damaged("it has too few cells"))
    }
}

impl Band {
    fn unpacked<const BYTES: usize>(
        &self,
        bytes: &[u8],
        value_of: impl Fn([u8; BYTES]) -> f64,
    ) -> Vec<f32> {
        let cell = |&bytes: &[u8; BYTES]| match value_of(bytes) {
            // The tag is text, with more digits than a cell may have.
            value if self.blank.is_some_and(|blank| blank as f32 == value as f32) => f32::NAN,
            value => (value * self.scale + self.offset) as f32,
        };
        bytes.as_chunks().0.iter().map(cell).collect()
    }
}
