//! Zip and KMZ archives. They are unpacked in memory, never on disk.

use super::layers::Layer;
use super::{Wanted, source};
use crate::formats::text::MOST_BYTES;
use crate::formats::{Remarks, extension, quoted};
use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::path::Path;
use zip::ZipArchive;

const READ: &[&str] =
    &["shp", "gpkg", "kml", "geojson", "wkt", "gpx", "poly", "plan", "waypoints", "csv"];
/// These hold no shapes of their own.
const COMPANIONS: &[&str] = &[
    "shx", "dbf", "prj", "cpg", "qpj", "qmd", "qml", "qix", "sbn", "sbx", "csvt", "xml", "lyr",
    "sld", "md", "pdf", "html", "png", "jpg", "jpeg", "gif", "ds_store",
];

struct Archive {
    zip: ZipArchive<Cursor<Vec<u8>>>,
    /// By name in lower case.
    indices: HashMap<String, usize>,
}

pub fn parse(bytes: Vec<u8>, wanted: Wanted) -> Result<Vec<Layer>, String> {
    let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = members(&zip)?;
    let indices = names.iter().map(|(index, name)| (name.to_lowercase(), *index)).collect();
    let mut archive = Archive { zip, indices };
    let mut passed_over = Remarks::default();
    let mut layers = Vec::new();
    for (index, name) in &names {
        let ending = extension(Path::new(name));
        let parsed =
            READ.contains(&ending.as_str()).then(|| archive.parse(*index, name, &ending, wanted));
        match parsed {
            Some(Ok(found)) => {
                layers.extend(found.into_iter().map(|layer| named_after(name, layer)))
            }
            Some(Err(problem)) if ending != "csv" => layers.push(Layer::new(name, Err(problem))),
            None if COMPANIONS.contains(&ending.as_str()) => {}
            _ => passed_over.about(&quoted(name), "not read; unzip it first if it holds shapes"),
        }
    }
    if layers.is_empty() {
        return Err(format!(
            "holds no file that can be read; zip one that ends in .{}",
            READ.join(", .")
        ));
    }
    // Whichever layer is chosen must say so.
    for drawing in layers.iter_mut().filter_map(|layer| layer.drawing.as_mut().ok()) {
        drawing.remarks.append(passed_over.clone());
    }
    Ok(layers)
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!(
        "cannot be unzipped ({error}); give a whole archive with no password, or unzip it first"
    )
}

/// The index and name of each file, once they are known to be small enough together.
fn members(zip: &ZipArchive<Cursor<Vec<u8>>>) -> Result<Vec<(usize, String)>, String> {
    let (mut names, mut unpacked) = (Vec::new(), 0_u64);
    for index in 0..zip.len() {
        let entry = zip.by_index_data(index).map_err(damaged)?;
        unpacked = unpacked.saturating_add(entry.size());
        let name = entry.name().map_err(damaged)?.replace('\\', "/");
        // macOS adds a hidden twin of each file.
        if !name.ends_with('/')
            && !name.split('/').any(|part| part == "__MACOSX" || part.starts_with("._"))
        {
            names.push((index, name));
        }
    }
    if unpacked > MOST_BYTES {
        return Err(format!(
            "would unpack to {unpacked} bytes, and at most 1 GiB is read; zip only what is needed"
        ));
    }
    Ok(names)
}

fn named_after(member: &str, layer: Layer) -> Layer {
    if layer.name.is_empty() { Layer { name: member.into(), ..layer } } else { layer }
}

impl Archive {
    fn parse(
        &mut self,
        index: usize,
        name: &str,
        ending: &str,
        wanted: Wanted,
    ) -> Result<Vec<Layer>, String> {
        let bytes = self.unpack(index)?;
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem).to_lowercase();
        let mut beside = |ending: &str| {
            let index = self.indices.get(&format!("{stem}.{ending}")).copied();
            index.map(|index| self.unpack(index)).transpose()
        };
        source::parse(ending, bytes, &mut beside, wanted)
    }

    fn unpack(&mut self, index: usize) -> Result<Vec<u8>, String> {
        let file = self.zip.by_index(index).map_err(damaged)?;
        let (size, mut bytes) = (file.size(), Vec::new());
        file.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        match bytes.len() as u64 == size {
            true => Ok(bytes),
            false => Err(damaged("it is not the size that it states")),
        }
    }
}
