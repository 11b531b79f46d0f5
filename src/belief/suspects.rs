//! The places that are worth turning aside for. One straight pass cannot tell left from right, nor
//! near and weak from far and strong, and a lap round the place can.

use super::Belief;
use crate::geometry::Point;
use crate::world::{Site, Suspect};
use geo::Area;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::f64::consts::TAU;

/// In sensor radii: the radius of a lap, and how near its centre it settles whether a source is there.
const LAP: f64 = 0.35;
pub const SETTLED_WITHIN: f64 = 0.7;
const MOST_SUSPECTS: usize = 6;
/// Only so many of the likeliest cells are tried as centres.
const CENTRES: usize = 600;

/// A place, and the chance that the source is near it.
type Cluster = (Point, f64);

struct Chances(RTree<GeomWithData<[f64; 2], f64>>);

impl Chances {
    fn of(chances: &[(Point, f64)]) -> Self {
        let entries = chances.iter().map(|&(at, chance)| GeomWithData::new(at.into(), chance));
        Self(RTree::bulk_load(entries.collect()))
    }

    /// Those within `radius` of each likely cell, at their mean place.
    fn clusters(&self, radius: f64) -> Vec<Cluster> {
        let mut cells: Vec<_> = self.0.iter().filter(|cell| cell.data > 0.0).collect();
        cells.sort_by(|a, b| b.data.total_cmp(&a.data));
        let round = |cell: &GeomWithData<[f64; 2], f64>| {
            let near = self.0.locate_within_distance(*cell.geom(), radius * radius);
            let (sum, chance) = near.fold((Point::zeros(), 0.0), |(sum, chance), own| {
                (sum + Point::from(*own.geom()) * own.data, chance + own.data)
            });
            (sum / chance, chance)
        };
        cells.into_iter().take(CENTRES).map(round).collect()
    }
}

/// The middle of the likeliest disc of `radius`. The mean of all would lie between two suspects.
pub fn likeliest(chances: &[(Point, f64)], radius: f64) -> Point {
    let clusters = Chances::of(chances).clusters(radius).into_iter();
    clusters.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default().0
}

impl Belief {
    /// For each of `vehicles`, in the order that it should go round them: whichever offers the most
    /// chance for the way, for as long as that pays.
    pub fn suspects(&self, vehicles: &[Site], reach: f64) -> Vec<Vec<Suspect>> {
        let (mut left, within) = (Chances::of(&self.chances), SETTLED_WITHIN * reach);
        let mut ends: Vec<_> = vehicles.iter().map(|site| site.home).collect();
        let mut suspects = vec![Vec::new(); vehicles.len()];
        // To find the source now is worth about a whole sweep.
        let sweep = vehicles[0].target.unsigned_area() / (2.0 * reach);
        let worth = sweep * self.estimate.probability;
        // A source's signal changes fastest about one standoff from it.
        let radius = self.estimate.radius.max(self.standoff).min(LAP * reach);
        let lap = TAU * radius.max(vehicles[0].turn_radius);
        for _ in 0..MOST_SUSPECTS {
            let offer = |(place, chance): Cluster| {
                let ways = ends.iter().map(|end| (place - end).norm()).zip(0..);
                let (way, vehicle) = ways.min_by(|a, b| a.0.total_cmp(&b.0))?;
                Some((chance * worth / (way + lap), vehicle, place))
            };
            let offers = left.clusters(within).into_iter().filter_map(offer);
            let best = offers.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > 1.0);
            let Some((_, vehicle, place)) = best else { break };
            left.0.drain_within_distance(place.into(), within * within).for_each(drop);
            suspects[vehicle].push(Suspect { place, radius });
            ends[vehicle] = place;
        }
        suspects
    }
}
