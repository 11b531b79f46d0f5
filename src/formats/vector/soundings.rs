//! Points that have depths, from a table or from a layer.

use super::{Drawing, Feature, Geometry};
use crate::formats::Remarks;
use crate::formats::crs::Claim;

/// Words that name the depths, best first, and words that show a column to be about them instead.
const DEPTHS: [&str; 9] =
    ["depth", "elevation", "elev", "height", "z", "bathymetry", "bathy", "sounding", "altitude"];
const NOT_THE_DEPTH: [&str; 9] =
    ["uncertainty", "error", "err", "std", "sd", "sigma", "quality", "tvu", "accuracy"];

pub struct Soundings {
    pub claim: Claim,
    /// The heading of the depths, if they have one.
    pub name: String,
    pub places: Vec<[f64; 2]>,
    /// NaN where a row has none.
    pub values: Vec<f64>,
}

impl Soundings {
    /// `None` unless `drawing` is a layer of points, some of which have a depth.
    pub fn of(drawing: Drawing, remarks: &mut Remarks) -> Option<Self> {
        let features =
            drawing.features.iter().filter(|own| !matches!(own.geometry, Geometry::Unusable(_)));
        // A GIS gives a height of 0 to points that have none.
        let mut soundings = features.clone().filter_map(|feature| feature.sounding.as_ref());
        let name = soundings.find(|(_, value)| *value != 0.0)?.0.clone();
        let sounding = |feature: &Feature| {
            let own = feature.sounding.as_ref().filter(|(own, _)| *own == name);
            let Geometry::Point(place) = feature.geometry else { return None };
            Some((place, own.map_or(f64::NAN, |&(_, value)| value)))
        };
        let (places, values) = features.map(sounding).collect::<Option<_>>()?;
        remarks.append(drawing.remarks);
        Some(Self { claim: drawing.claim, name, places, values })
    }
}

/// The one of `fields` whose name is most surely that of a depth or a height.
pub fn depth_among<'a, T>(
    fields: impl Iterator<Item = (&'a str, T)> + Clone,
) -> Option<(&'a str, T)> {
    let has = |name: &str, word: &str| {
        name.split(|mark: char| !mark.is_alphabetic()).any(|own| own.eq_ignore_ascii_case(word))
    };
    let named = |word: &str| {
        fields
            .clone()
            .find(|(name, _)| has(name, word) && !NOT_THE_DEPTH.iter().any(|word| has(name, word)))
    };
    DEPTHS.into_iter().find_map(named)
}

/// Gives the points among the `parts` of one feature its `field` of depths, or else their `heights`.
pub fn add_depths(parts: &mut [Feature], field: Option<(&str, Option<f64>)>, heights: &[f64]) {
    let heights = if heights.len() == parts.len() { heights } else { &[] };
    for (index, part) in parts.iter_mut().enumerate() {
        let (name, value) = field.unwrap_or(("z", heights.get(index).copied()));
        let value = value.filter(|_| matches!(part.geometry, Geometry::Point(_)));
        part.sounding = value.map(|value| (name.to_owned(), value));
    }
}
