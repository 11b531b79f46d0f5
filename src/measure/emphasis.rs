//! Weights that keep a small area from being traded away for a sliver of a large one, or for the
//! trip to it. Each separate area must meet the coverage target by itself.

use super::sheet::View;
use super::tiles::TileLayout;
use crate::geometry::{Point, Region, Scan, bounds, edges, vertices};
use crate::world::Site;
use geo::{Area, Euclidean, Length, MultiPolygon};

const MOST_WEIGHT: f64 = 1e6;
/// An area that is on average fewer rows wide than this is grown by a row, so that it has samples.
const FEWEST_ROWS_ACROSS: f64 = 2.0;

pub struct Emphasis {
    /// Empty if no area needs more weight than it has.
    areas: Vec<Weighted>,
}

struct Weighted {
    area: MultiPolygon,
    weight: f64,
    low: Point,
    high: Point,
}

impl Emphasis {
    pub fn of(site: &Site) -> Self {
        // A search goes where the most is to be found, whichever area that is in.
        if site.drawn_areas.0.is_empty() || site.is_weighted() || site.time_limit.is_some() {
            return Self { areas: Vec::new() };
        }
        let areas = site.separate_areas();
        let largest = areas.iter().map(Area::unsigned_area).fold(0.0, f64::max);
        let (low, high) = bounds(vertices(&site.target.0).chain([site.home]));
        let worth_a_trip = (high - low).max() * site.scale;
        let weighted = |area: MultiPolygon| {
            let size = area.unsigned_area();
            // Gaps lie along the rim, so their share grows only as the root of how small an area is.
            let weight = (largest / size).sqrt().max(worth_a_trip / size).clamp(1.0, MOST_WEIGHT);
            let (low, high) = bounds(vertices(&area.0));
            Weighted { area, weight, low, high }
        };
        Self { areas: areas.into_iter().map(weighted).filter(|area| area.weight >= 1.5).collect() }
    }

    /// How many times `place` counts, near enough for a field of cells `margin` wide.
    pub fn at(&self, place: Point, margin: f64) -> f64 {
        let holds = |area: &&Weighted| {
            place.add_scalar(margin) >= area.low && place.add_scalar(-margin) <= area.high
        };
        self.areas.iter().filter(holds).map(|area| area.weight).fold(1.0, f64::max)
    }

    pub fn is_even(&self) -> bool {
        self.areas.is_empty()
    }

    /// What is coverable, with samples in every area.
    pub fn wanted(&self, site: &Site, scan: &Scan) -> Region {
        let thin = self.areas.iter().filter(|area| area.is_thin(scan));
        let grown = scan.near(thin.flat_map(|area| edges(&area.area.0)), scan.pitch);
        View::assured(site).coverable(site, scan, scan.inside(edges(&site.target.0)).union(&grown))
    }

    /// For each of the layout's `tiles`.
    pub fn weights(&self, layout: &TileLayout, tiles: usize) -> Vec<u64> {
        let (mut weights, scan) = (vec![1; tiles], &layout.scan);
        for Weighted { area, weight, .. } in &self.areas {
            let region = scan.inside(edges(&area.0)).union(&scan.near(edges(&area.0), scan.pitch));
            for tile in layout.tiles_of(&region) {
                weights[tile] = weights[tile].max(weight.round() as u64);
            }
        }
        weights
    }
}

impl Weighted {
    fn is_thin(&self, scan: &Scan) -> bool {
        let rim: f64 = self.area.iter().map(|part| Euclidean.length(part.exterior())).sum();
        2.0 * self.area.unsigned_area() / rim < FEWEST_ROWS_ACROSS * scan.pitch
    }
}
