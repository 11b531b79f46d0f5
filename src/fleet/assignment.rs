//! Which vehicle takes which part of the work.

use crate::route::Track;
use crate::world::Site;

/// A part of the work, as the sweep of the vehicle with this number.
pub struct Assigned {
    pub vehicle: usize,
    pub sweep: Track,
}

impl Assigned {
    /// `work`, with the way there from the vehicle's home and on to its finish.
    pub fn with_transits(vehicle: usize, vehicles: &[Site], work: &Track) -> Self {
        let site = &vehicles[vehicle];
        let mut sweep = Track::from(vec![site.home]).leaving_home(site);
        if work.points.len() > 1 {
            sweep.go_to(work.points[0], site);
            sweep.append(work);
        }
        Self { vehicle, sweep: sweep.on_to_finish(site) }
    }
}

/// For each part, a vehicle of its own. The part that is farthest from any vehicle chooses first.
pub fn assign(vehicles: &[Site], distance: impl Fn(usize, &Site) -> f64) -> Vec<usize> {
    let numbers = || (0..vehicles.len()).collect::<Vec<_>>();
    let to_each_vehicle = |part| vehicles.iter().map(|vehicle| distance(part, vehicle)).collect();
    let distances: Vec<Vec<f64>> = numbers().into_iter().map(to_each_vehicle).collect();
    let nearest = |part: usize| distances[part].iter().copied().fold(f64::MAX, f64::min);
    let mut parts = numbers();
    parts.sort_by(|&a, &b| nearest(b).total_cmp(&nearest(a)));

    let mut chosen = vec![0; vehicles.len()];
    let mut free = numbers();
    for part in parts {
        free.sort_by(|&a, &b| distances[part][b].total_cmp(&distances[part][a]).then(b.cmp(&a)));
        chosen[part] = free.pop().unwrap_or(0);
    }
    chosen
}

pub fn by_vehicle(mut parts: Vec<Assigned>) -> Vec<Track> {
    parts.sort_by_key(|part| part.vehicle);
    parts.into_iter().map(|part| part.sweep).collect()
}
