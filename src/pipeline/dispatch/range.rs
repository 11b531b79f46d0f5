//! The part of the area that a vehicle can get to and back from within its endurance.

use crate::geometry::{Point, Segment, direction};
use crate::route::Track;
use crate::world::{Network, Site};
use crate::{PlanError, Settings};
use geo::MultiPolygon;
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// The network's distances are off by less than this share, and so many times its pitch.
const NETWORK_ERROR: f64 = 0.15;
const PITCHES_OFF: f64 = 3.0;
const DIRECTIONS: u8 = 12;

/// `vehicles` with only what any can get to as their target, and the rest, if there is any.
pub fn in_range(
    vehicles: &[Site],
    settings: &Settings,
) -> Result<(Vec<Site>, Option<MultiPolygon>), PlanError> {
    let Some(endurance) = settings.endurance else { return Ok((vehicles.to_vec(), None)) };
    let (site, network) = (&vehicles[0], Network::new(&vehicles[0])?);
    let mut is_near = vec![false; network.tiling.tiles.len()];
    for (number, vehicle) in vehicles.iter().enumerate() {
        if vehicles[..number].iter().all(|other| other.finish != vehicle.finish) {
            mark(&network, vehicle, endurance, &mut is_near);
        }
    }
    let tiles = network.tiling.tiles.iter().zip(is_near);
    let mut owners: Vec<_> =
        tiles.map(|(tile, is_near)| tile.stand.map(|_| usize::from(!is_near))).collect();
    if !owners.contains(&Some(1)) {
        return Ok((vehicles.to_vec(), None));
    }
    network.tiling.share_out_the_rim(site, &mut owners);
    let shapes = network.tiling.shapes(&owners, 2);
    let (near, far) = (Arc::new(site.target_in(&shapes[0])), site.target_in(&shapes[1]));
    if far.0.is_empty() {
        return Ok((vehicles.to_vec(), None));
    }
    if near.0.is_empty() {
        return Err(PlanError::NothingReachable(format!(
            "no trip of {endurance} s gets to the area and back; raise the endurance or the speed, \
             or start nearer"
        )));
    }
    Ok((vehicles.iter().map(|vehicle| vehicle.with_target(near.clone())).collect(), Some(far)))
}

/// Adds the tiles that are in range of where `site` ends. Only those near the limit get a true path.
fn mark(network: &Network, site: &Site, endurance: f64, is_near: &mut [bool]) {
    let (base, motion) = (site.finish.unwrap_or(site.home), &site.motion);
    let there_and_back =
        |step: Segment| motion.typical_seconds(step) + motion.typical_seconds(step.reversed());
    let metre = |index| {
        Segment::new(Point::zeros(), direction(PI * f64::from(index) / f64::from(DIRECTIONS)))
    };
    let slowest = (0..DIRECTIONS).map(metre).map(there_and_back).fold(0.0, f64::max);
    let margin: f64 =
        Track::from(site.entry.clone()).steps().map(|(step, _)| there_and_back(step)).sum();
    let seconds = endurance - margin - TAU * site.turn_radius / motion.speed;

    let distances = network.metres_from(network.tiling.at(base));
    let tiles = is_near.par_iter_mut().zip(&network.tiling.tiles).zip(distances);
    tiles.for_each(|((is_near, tile), metres)| {
        let Some(place) = tile.stand.filter(|_| !*is_near) else { return };
        let metres = f64::from(metres);
        let error = NETWORK_ERROR * metres + PITCHES_OFF * network.pitch;
        let by_true_path = || {
            let path = site.path_within(base, place, seconds * motion.speed / 2.0);
            path.is_some_and(|path| {
                crate::geometry::steps(&path).map(there_and_back).sum::<f64>() <= seconds
            })
        };
        *is_near = (metres + error) * slowest <= seconds
            || 2.0 * (metres - error) / motion.speed <= seconds && by_true_path();
    });
}
