//! Files of several layers, and the user's choice among them: `survey.gpkg:rocks`.

use super::{Drawing, Geometry};
use crate::formats::system::Claim;
use crate::formats::{Remarks, quoted};
use std::path::{Path, PathBuf};

const MOST_LISTED: usize = 50;

pub struct Layer {
    pub name: String,
    /// A fault in a layer matters only if it is chosen.
    pub drawing: Result<Drawing, String>,
    /// KML's folders make one drawing, unless one is chosen.
    pub is_folder: bool,
}

impl Layer {
    pub fn new(name: impl Into<String>, drawing: Result<Drawing, String>) -> Self {
        Self { name: name.into(), drawing, is_folder: false }
    }

    fn is_called(&self, name: &str) -> bool {
        let stem = Path::new(&self.name).file_stem().unwrap_or_default().to_string_lossy();
        [&self.name, &*stem].iter().any(|own| own.to_lowercase() == name.to_lowercase())
    }

    fn is_empty(&self) -> bool {
        self.drawing.as_ref().is_ok_and(|drawing| drawing.features.is_empty())
    }

    fn summary(&self) -> String {
        let Ok(drawing) = &self.drawing else {
            return format!("{} (unreadable)", quoted(&self.name));
        };
        let kind = match drawing.features.first().map(|feature| &feature.geometry) {
            Some(Geometry::Polygon(_)) => "polygon",
            Some(Geometry::Line(_)) => "line",
            Some(Geometry::Point(_)) => "point",
            _ => "feature",
        };
        format!("{} ({} {kind}(s))", quoted(&self.name), drawing.features.len())
    }
}

/// A file, and perhaps one of its layers.
pub struct Selection {
    pub file: PathBuf,
    pub layer: Option<String>,
    /// The layers of this file that are put to another use.
    used_elsewhere: Vec<String>,
}

impl Selection {
    /// `path` names a file, or a file, a colon and a layer.
    pub fn of(path: &Path) -> Self {
        let text = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
        let mut cuts =
            text.match_indices(':').map(|(colon, _)| (&text[..colon], &text[colon + 1..]));
        let (file, layer) = match cuts.find(|(file, _)| Path::new(file).is_file()) {
            Some((file, layer)) => (file.into(), Some(layer.into())),
            None => (path.into(), None),
        };
        Self { file, layer, used_elsewhere: Vec::new() }
    }

    /// `inputs` are all that one command reads.
    pub fn among(self, inputs: &[PathBuf]) -> Self {
        let others = inputs.iter().map(|input| Self::of(input));
        let others = others.filter(|other| other.file == self.file);
        Self { used_elsewhere: others.filter_map(|other| other.layer).collect(), ..self }
    }

    pub(super) fn choose(&self, mut layers: Vec<Layer>) -> Result<Drawing, String> {
        let Some(name) = &self.layer else {
            let mut filled = layers.iter().filter(|layer| !layer.is_empty());
            if filled.clone().count() > 1 && !filled.all(|layer| layer.is_folder) {
                return Err(self.ask("has several layers", &layers));
            }
            return merged(layers);
        };
        let is_exact = layers.iter().any(|layer| &layer.name == name);
        let is_chosen =
            |layer: &Layer| if is_exact { &layer.name == name } else { layer.is_called(name) };
        match layers.iter().filter(|layer| is_chosen(layer)).count() {
            1 => {}
            _ if layers.iter().all(|layer| layer.name.is_empty()) => {
                return Err(format!("has no layers; leave out {}", quoted(&format!(":{name}"))));
            }
            0 => return Err(self.ask(&format!("has no layer {}", quoted(name)), &layers)),
            _ => {
                return Err(
                    self.ask(&format!("has several layers called {}", quoted(name)), &layers)
                );
            }
        }
        let mut drawing = merged(layers.extract_if(.., |layer| is_chosen(layer)).collect())?;
        for layer in layers.iter().filter(|layer| !layer.is_empty()) {
            if !self.used_elsewhere.iter().any(|name| layer.is_called(name)) {
                drawing.remarks.about(&layer.summary(), "not used, being in another layer");
            }
        }
        Ok(drawing)
    }

    fn ask(&self, problem: &str, layers: &[Layer]) -> String {
        let mut list: Vec<_> = layers.iter().take(MOST_LISTED).map(Layer::summary).collect();
        list.extend(
            (layers.len() > MOST_LISTED).then(|| format!("{} more", layers.len() - MOST_LISTED)),
        );
        format!("{problem}; choose one as {}:LAYER, from {}", self.file.display(), list.join(", "))
    }
}

/// All of `layers` that hold anything are in one system.
fn merged(layers: Vec<Layer>) -> Result<Drawing, String> {
    let mut whole =
        Drawing { claim: Claim::NOTHING, features: Vec::new(), remarks: Remarks::default() };
    for Layer { name, drawing, .. } in layers {
        let place = |problem| {
            if name.is_empty() { problem } else { format!("{} {problem}", quoted(&name)) }
        };
        let Drawing { claim, features, remarks } = drawing.map_err(place)?;
        if !features.is_empty() {
            whole.claim = claim;
        }
        whole.features.extend(features);
        whole.remarks.append(remarks);
    }
    Ok(whole)
}
