//! What GDAL notes of a raster's bands: in a TIFF's own tag, and in the `.aux.xml` beside any file.

use super::units;
use super::vertical::Statement;
use crate::formats::packing::Packing;
use crate::formats::vector::xml::{Piece, attribute, walk};
use crate::formats::{quoted, text};
use std::collections::BTreeMap;
use std::path::Path;

/// By their band, counted from 0, and their name in lower case. Those of the whole file have no
/// band.
#[derive(Default)]
pub struct Notes(BTreeMap<(Option<usize>, String), String>);

impl Notes {
    /// `own` is the TIFF's tag. As in GDAL, the file beside it has the last word.
    pub fn read(own: &str, path: &Path) -> Result<Self, String> {
        let damaged =
            |problem| format!("has damaged metadata ({problem}); write it again with GDAL");
        let mut notes = Self::default();
        notes.add(own).map_err(damaged)?;
        let beside = path.with_added_extension("aux.xml");
        if beside.is_file() {
            notes.add(&text::read(&beside).map_err(|error| error.to_string())?).map_err(damaged)?;
        }
        Ok(notes)
    }

    fn add(&mut self, xml: &str) -> Result<(), String> {
        let (mut band, mut key) = (None, String::new());
        walk(xml, |piece| {
            match piece {
                Piece::Open { name, element } => {
                    let number = |name| attribute(element, name)?.parse::<usize>().ok();
                    match name {
                        "item" => band = number("sample"),
                        "pamrasterband" => band = number("band").and_then(|at| at.checked_sub(1)),
                        _ => {}
                    }
                    let named = attribute(element, "name").or(attribute(element, "key"));
                    key = named.as_deref().unwrap_or(name).to_lowercase();
                }
                Piece::Close { name: "pamrasterband", .. } => band = None,
                Piece::Close { text, .. } => {
                    self.0.insert((band, std::mem::take(&mut key)), text.to_owned());
                }
            }
            Ok(())
        })
    }

    fn of(&self, band: usize, name: &str) -> Option<&str> {
        let note = |band| self.0.get(&(band, name.into())).filter(|text| !text.is_empty());
        note(Some(band)).or_else(|| note(None)).map(String::as_str)
    }

    #[cfg(feature = "gis")]
    pub fn description(&self, band: usize) -> &str {
        self.0.get(&(Some(band), "description".into())).map_or("", String::as_str)
    }

    pub fn statement(&self, band: usize) -> Option<Statement> {
        let names = ["description", "standard_name", "long_name"];
        let named =
            names.into_iter().filter_map(|name| self.of(band, name)).find_map(Statement::name);
        self.of(band, "positive").and_then(Statement::positive).or(named)
    }

    /// The metres to it.
    pub fn unit(&self, band: usize) -> Result<Option<f64>, String> {
        units::stated(self.of(band, "unittype").or(self.of(band, "units")).unwrap_or_default())
    }

    /// `packing` with any scale, offset and no-data value that are noted.
    pub fn packing(&self, band: usize, mut packing: Packing) -> Result<Packing, String> {
        let number = |name: &str| {
            let unreadable = |text| format!("has the {name} {}; give a number", quoted(text));
            self.of(band, name).map(|text| text.parse().map_err(|_| unreadable(text))).transpose()
        };
        packing.blanks.extend(number("nodatavalue")?);
        Ok(match (number("scale")?, number("offset")?) {
            (None, None) => packing,
            (scale, offset) => {
                Packing { scale: scale.unwrap_or(1.0), offset: offset.unwrap_or(0.0), ..packing }
            }
        })
    }
}
