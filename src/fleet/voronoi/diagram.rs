//! A weighted Voronoi diagram by safe path. Each place goes to the centre whose distance, less its
//! weight, is least, so the way from a centre to any of its places stays in its region.

use crate::PlanError;
use crate::fleet::assignment::assign;
use crate::fleet::cost_of;
use crate::geometry::Point;
use crate::progress::Budget;
use crate::route::Track;
use crate::world::{Network, Site};
use geo::MultiPolygon;
use std::collections::VecDeque;

/// About so many times in all a centre is moved, in so many rounds at least and at most.
const CENTRES_MOVED: usize = 100;
const FEWEST_ROUNDS: usize = 2;
const MOST_ROUNDS: usize = 8;
const WEIGHING_ROUNDS: usize = 50;
/// A weight first moves by this many times the network's pitch. Its step grows while it goes one
/// way, and shrinks when it turns, which also copes with a whole room changing hands at once.
const FIRST_STEP: f32 = 1.0;
const GROWTH: f32 = 1.25;
const SHRINKAGE: f32 = 0.5;

/// Where weights cannot even the times out, centres are moved one at a time, at most so often, each
/// to the nearest of so many places drawn at random.
const MOST_JOLTS: usize = 100;
const JOLTS_TIMES_VEHICLES: usize = 600;
const PLACES_DRAWN: usize = 8;

pub struct Workload<'a> {
    network: &'a Network,
    vehicles: &'a [Site],
    whole: &'a Track,
    /// The tiles that have any.
    work: Vec<Work>,
    /// For each vehicle and tile: the seconds to get there, and on to the finish.
    transits: Vec<Vec<f32>>,
}

struct Work {
    tile: usize,
    place: Point,
    seconds: f64,
}

#[derive(Clone)]
pub struct Diagram<'a> {
    load: &'a Workload<'a>,
    /// One for each vehicle.
    centres: Vec<Centre>,
    /// What each vehicle is expected to take.
    times: Vec<f64>,
}

#[derive(Clone)]
struct Centre {
    tile: usize,
    /// To each tile.
    metres: Vec<f32>,
    weight: f32,
    /// How many seconds longer than expected its region has been found to take.
    correction: f64,
}

impl<'a> Workload<'a> {
    /// `whole` is one vehicle's sweep of everything.
    pub fn new(network: &'a Network, whole: &'a Track, vehicles: &'a [Site]) -> Self {
        let (tiling, motion) = (&network.tiling, &vehicles[0].motion);
        let mut seconds = vec![0.0; tiling.tiles.len()];
        for sample in whole.samples(network.pitch / 3.0, motion) {
            seconds[tiling.at(sample.place)] += sample.metres / motion.speed;
        }
        let work = |(tile, seconds): (usize, f64)| {
            Some(Work { tile, seconds, place: tiling.tiles[tile].stand.filter(|_| seconds > 0.0)? })
        };
        let mut transits: Vec<Vec<f32>> = Vec::new();
        for (number, site) in vehicles.iter().enumerate() {
            let is_alike = |other: &Site| (other.home, other.finish) == (site.home, site.finish);
            let known = vehicles[..number].iter().position(is_alike);
            transits.push(
                known.map_or_else(|| transit(network, site), |other| transits[other].clone()),
            );
        }
        let work = seconds.into_iter().enumerate().filter_map(work).collect();
        Self { network, vehicles, whole, work, transits }
    }
}

fn transit(network: &Network, site: &Site) -> Vec<f32> {
    let mut seconds = vec![0.0; network.tiling.tiles.len()];
    for end in [site.home].into_iter().chain(site.finish) {
        for (seconds, metres) in seconds.iter_mut().zip(network.metres_from(network.tiling.at(end)))
        {
            *seconds += metres / site.motion.speed as f32;
        }
    }
    seconds
}

impl<'a> Diagram<'a> {
    /// The best that is found as centres move to the middle of their work. They begin evenly spread
    /// along the whole sweep, shifted by `phase` of the time between two.
    pub fn settled(load: &'a Workload, phase: f64, budget: &Budget) -> Result<Self, PlanError> {
        let (count, motion) = (load.vehicles.len(), &load.vehicles[0].motion);
        let apart = load.whole.duration(motion) / count as f64;
        let place =
            |index: usize| load.whole.between(0.0, (index as f64 + phase) * apart, motion).last();
        let places: Vec<_> = (0..count).map(place).collect();
        let chosen = assign(load.vehicles, |part, site| (places[part] - site.home).norm());
        let mut tiles = vec![0; count];
        for (place, vehicle) in places.into_iter().zip(chosen) {
            tiles[vehicle] = load.network.tiling.at(place);
        }

        let mut best = Self::around(load, &tiles);
        let mut latest = best.clone();
        for _ in 0..(CENTRES_MOVED / count).clamp(FEWEST_ROUNDS, MOST_ROUNDS) {
            budget.check()?;
            latest = Self::around(load, &latest.middles());
            if latest.cost() < best.cost() {
                best = latest.clone();
            }
        }
        Ok(best)
    }

    fn around(load: &'a Workload, tiles: &[usize]) -> Self {
        let centre = |&tile: &usize| Centre {
            tile,
            metres: load.network.metres_from(tile),
            weight: 0.0,
            correction: 0.0,
        };
        let mut diagram =
            Self { load, centres: tiles.iter().map(centre).collect(), times: Vec::new() };
        diagram.weigh();
        diagram
    }

    pub fn cost(&self) -> f64 {
        cost_of(&self.times)
    }

    /// Takes what the regions really took, believes that `share` of it, and shares the work anew.
    pub fn learn(&mut self, times: &[f64], share: f64) {
        for ((centre, expected), taken) in self.centres.iter_mut().zip(&self.times).zip(times) {
            centre.correction += share * (taken - expected);
        }
        self.weigh();
    }

    /// All that lies behind one door changes hands at once, unless a centre moves through it. This
    /// moves them until no vehicle is expected to take over `most` times the mean.
    pub fn even_out(&mut self, most: f64, seed: u64, budget: &Budget) -> Result<(), PlanError> {
        let (mut random, work) = (fastrand::Rng::with_seed(seed), &self.load.work);
        let count = self.centres.len();
        for _ in 0..MOST_JOLTS.min(JOLTS_TIMES_VEHICLES / count) {
            budget.check()?;
            let mean = self.times.iter().sum::<f64>() / count as f64;
            if work.is_empty() || self.times.iter().all(|&time| time <= most * mean) {
                break;
            }
            let mut trial = self.clone();
            let centre = &mut trial.centres[random.usize(..count)];
            let drawn = (0..PLACES_DRAWN).map(|_| work[random.usize(..work.len())].tile);
            let nearest = drawn.min_by(|&a, &b| centre.metres[a].total_cmp(&centre.metres[b]));
            centre.tile = nearest.unwrap_or(centre.tile);
            centre.metres = self.load.network.metres_from(centre.tile);
            trial.weigh();
            if trial.cost() < self.cost() {
                *self = trial;
            }
        }
        Ok(())
    }

    fn owner(&self, tile: usize) -> usize {
        let distances = self.centres.iter().map(|centre| centre.metres[tile] - centre.weight);
        distances.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(owner, _)| owner)
    }

    fn expected_times(&self, owner_of: impl Fn(usize) -> usize) -> Vec<f64> {
        let mut times: Vec<_> = self.centres.iter().map(|centre| centre.correction).collect();
        let mut transits: Vec<Option<f32>> = vec![None; times.len()];
        for &Work { tile, seconds, .. } in &self.load.work {
            let owner = owner_of(tile);
            let transit = self.load.transits[owner][tile];
            times[owner] += seconds;
            transits[owner] = Some(transits[owner].map_or(transit, |least| least.min(transit)));
        }
        let with_transit = |(time, transit): (f64, Option<f32>)| {
            time + f64::from(transit.filter(|seconds| seconds.is_finite()).unwrap_or(0.0))
        };
        times.into_iter().zip(transits).map(with_transit).collect()
    }

    /// Sets the weights with which the vehicles come nearest to finishing together.
    fn weigh(&mut self) {
        let mut steps = vec![FIRST_STEP * self.load.network.pitch as f32; self.centres.len()];
        let mut best_weights = Vec::new();
        for round in 0..WEIGHING_ROUNDS {
            let times = self.expected_times(|tile| self.owner(tile));
            let mean = times.iter().sum::<f64>() / times.len() as f64;
            if round == 0 || cost_of(&times) < self.cost() {
                best_weights = self.centres.iter().map(|centre| centre.weight).collect();
                self.times.clone_from(&times);
            }
            for ((centre, step), time) in self.centres.iter_mut().zip(&mut steps).zip(times) {
                let goes_on = (time < mean) == (*step > 0.0);
                *step *= if goes_on { GROWTH } else { -SHRINKAGE };
                centre.weight += *step;
            }
        }
        for (centre, weight) in self.centres.iter_mut().zip(best_weights) {
            centre.weight = weight;
        }
        // Behind a door two centres tie everywhere, and a balance struck there is only rounding.
        let owners = self.connected_owners();
        self.times = self.expected_times(|tile| owners[tile].unwrap_or(0));
    }

    /// For each vehicle, its tile that is nearest to the middle of its work.
    fn middles(&self) -> Vec<usize> {
        let mut shares: Vec<Vec<&Work>> = vec![Vec::new(); self.centres.len()];
        self.load.work.iter().for_each(|work| shares[self.owner(work.tile)].push(work));
        let middle = |(share, centre): (Vec<&Work>, &Centre)| {
            let seconds: f64 = share.iter().map(|work| work.seconds).sum();
            let middle =
                share.iter().map(|work| work.place * work.seconds).sum::<Point>() / seconds;
            let away = |work: &Work| (work.place - middle).norm();
            let nearest = share.into_iter().min_by(|a, b| away(a).total_cmp(&away(b)));
            nearest.map_or(centre.tile, |work| work.tile)
        };
        shares.into_iter().zip(&self.centres).map(middle).collect()
    }

    /// One for each vehicle.
    pub fn regions(&self, site: &Site) -> Vec<MultiPolygon> {
        let (tiling, mut owners) = (&self.load.network.tiling, self.connected_owners());
        tiling.share_out_the_rim(site, &mut owners);
        tiling.shapes(&owners, self.centres.len())
    }

    /// Flooded from the centres, so that the network's small errors cannot leave a tile cut off
    /// from the rest of its region.
    fn connected_owners(&self) -> Vec<Option<usize>> {
        let beside = &self.load.network.beside;
        let mut owners = vec![None; beside.len()];
        for centre in &self.centres {
            owners[centre.tile] = Some(self.owner(centre.tile));
        }
        for takes_any in [false, true] {
            let mut queue: VecDeque<_> =
                (0..owners.len()).filter(|&tile| owners[tile].is_some()).collect();
            while let Some(tile) = queue.pop_front() {
                for &next in &beside[tile] {
                    if owners[next].is_none()
                        && (takes_any || owners[tile] == Some(self.owner(next)))
                    {
                        owners[next] = owners[tile];
                        queue.push_back(next);
                    }
                }
            }
        }
        owners
    }
}
