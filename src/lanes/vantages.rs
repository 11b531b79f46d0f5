//! Finds what is still unseen, and the straight line or the viewpoint that sees the most of it.

use crate::geometry::{Point, Segment, direction, heading, left_of};
use crate::lanes::greedy::{Run, best_run};
use crate::measure::{CoverageSamples, Gap};
use crate::world::Site;
use rustc_hash::FxHashMap;
use std::f64::consts::{PI, TAU};

/// In half-swaths: how far a line is followed to either side of a gap, and in what steps.
const FARTHEST: f64 = 6.0;
const BIN: f64 = 0.25;
const BINS: usize = (2.0 * FARTHEST / BIN) as usize;
/// Of the samples round a gap, for a line and for a viewpoint.
const MOST_WEIGHED: usize = 150;
const MOST_SIGHTED: usize = 40;
const MOST_ON_THE_RIM: usize = 300;
/// In half-swaths, between the clearance and a line that hugs it.
const BERTH: f64 = 0.03;
const DIRECTIONS: u8 = 10;
/// Where in the band that the sensor sees a gap is put, from its inner edge to its outer.
const ACROSS: [f64; 2] = [0.35, 0.85];
/// A viewpoint is looked for along so many rays, at these shares of how far each is open.
const RAYS: u8 = 16;
const DISTANCES: [f64; 3] = [0.95, 0.6, 0.25];

/// Metres: about a half-swath.
pub fn side_of_a_gap(site: &Site) -> f64 {
    site.scale.min(crate::geometry::extent(&site.target.0) / 4.0)
}

/// A sample in each square that lacks over `least_area`, the most first.
pub fn gaps(site: &Site, coverage: &CoverageSamples, least_area: f64) -> Vec<Gap> {
    struct Square {
        lack: f64,
        sum: Point,
        members: Vec<usize>,
    }
    let mut squares: FxHashMap<[i64; 2], Square> = FxHashMap::default();
    let side = side_of_a_gap(site);
    for index in coverage.all_short() {
        let sample = coverage.sample(index);
        let key = [sample.place.x, sample.place.y].map(|at| (at / side).floor() as i64);
        let square = squares.entry(key).or_insert(Square {
            lack: 0.0,
            sum: Point::zeros(),
            members: Vec::new(),
        });
        square.lack += f64::from(sample.weight);
        square.sum += sample.place;
        square.members.push(index);
    }
    let middle = |square: Square| {
        let centre = square.sum / square.members.len() as f64;
        let away = |index: &usize| (coverage.sample(*index).place - centre).norm_squared();
        let nearest = square.members.into_iter().min_by(|a, b| away(a).total_cmp(&away(b)))?;
        (square.lack > least_area).then_some((square.lack, nearest))
    };
    let mut gaps: Vec<_> = squares.into_values().filter_map(middle).collect();
    gaps.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    gaps.into_iter()
        .map(|(area, index)| Gap { centre: coverage.sample(index).place, area })
        .collect()
}

/// A line or a viewpoint, and the weighted area that it sees less what its length is worth.
#[derive(Clone, Copy)]
pub struct Find {
    pub piece: Segment,
    pub profit: f64,
}

/// The samples round a gap.
pub struct Neighbourhood<'a> {
    site: &'a Site,
    coverage: &'a CoverageSamples,
    gap: usize,
    centre: Point,
    /// The nearest place of the reach, and a little way in from its edge.
    haven: Point,
    scale: f64,
    /// The metres of line whose profit is summed as one.
    bin: f64,
    samples: Vec<usize>,
    /// How many samples each stands for.
    stride: f64,
}

impl<'a> Neighbourhood<'a> {
    pub fn for_lines(site: &'a Site, coverage: &'a CoverageSamples, gap: usize) -> Self {
        Self::within(FARTHEST, MOST_WEIGHED, site, coverage, gap)
    }

    pub fn for_viewpoints(site: &'a Site, coverage: &'a CoverageSamples, gap: usize) -> Self {
        Self::within(1.5, MOST_SIGHTED, site, coverage, gap)
    }

    fn within(
        half_swaths: f64,
        most: usize,
        site: &'a Site,
        coverage: &'a CoverageSamples,
        gap: usize,
    ) -> Self {
        let centre = coverage.sample(gap).place;
        let scale = site.scale_at(centre);
        let near: Vec<_> = coverage.short_near(centre, half_swaths * scale).collect();
        let stride = near.len().div_ceil(most).max(1);
        let samples = near.into_iter().step_by(stride).collect();
        let bin = BIN * scale.min(site.reachable.diagonal / FARTHEST);
        let nearest = site.reachable.nearest_to(centre);
        let inshore =
            nearest + (nearest - centre).try_normalize(0.0).unwrap_or_default() * BERTH * scale;
        let haven = if site.is_clear(nearest, inshore) { inshore } else { nearest };
        Self { site, coverage, gap, centre, haven, scale, bin, samples, stride: stride as f64 }
    }

    /// The weighted area that is short here. Nothing can see more.
    pub fn lack(&self) -> f64 {
        let weights = self.samples.iter().map(|&index| self.coverage.sample(index).weight);
        f64::from(weights.sum::<f32>()) * self.stride
    }

    /// The directions worth trying: all round, along the gap, and along the nearest shore.
    pub fn directions(&self) -> Vec<Point> {
        let offsets =
            self.samples.iter().map(|&index| self.coverage.sample(index).place - self.centre);
        // Angles are doubled, so that opposite sides of a streak agree.
        let doubled: Point = offsets
            .filter(|offset| offset.norm() < 3.0 * self.scale)
            .map(|offset| {
                Point::new(offset.x * offset.x - offset.y * offset.y, 2.0 * offset.x * offset.y)
            })
            .sum();
        let streak = heading(doubled) / 2.0;
        let shore = left_of(self.site.reachable.nearest_on_boundary(self.centre) - self.centre);
        let all_round =
            (0..DIRECTIONS).map(|n| direction(streak + PI * f64::from(n) / f64::from(DIRECTIONS)));
        all_round.chain(shore.try_normalize(0.0)).collect()
    }

    /// The best line in each of `directions`, best first. A metre must see `metre` square metres.
    pub fn lines(&self, directions: &[Point], metre: f64) -> Vec<Find> {
        let (gap, reach) =
            (self.site.sensor.nadir_gap(), f64::from(self.coverage.sample(self.gap).reach));
        let offsets = ACROSS.map(|share| gap + share * (reach - gap));
        let offsets = offsets.into_iter().flat_map(|offset| [offset, -offset]);
        let offsets: Vec<_> = offsets.chain((gap == 0.0).then_some(0.0)).collect();
        let inshore = (self.haven != self.centre).then_some(self.haven);
        let best_along = |&along: &Point| {
            let origins = offsets.iter().map(|offset| self.centre + left_of(along) * *offset);
            let mut best: Option<Find> = None;
            let origins = origins.filter(|&origin| self.site.is_clear(self.haven, origin));
            for origin in origins.chain(inshore) {
                let least = best.map_or(0.0, |best| best.profit);
                best = self.line_through(origin, along, metre, least).or(best);
            }
            best
        };
        let mut finds: Vec<_> = directions.iter().filter_map(best_along).collect();
        finds.sort_by(|a, b| b.profit.total_cmp(&a.profit));
        finds
    }

    /// The best safe stretch of the line through the safe place `origin`, if its profit is over `least`.
    fn line_through(&self, origin: Point, along: Point, metre: f64, least: f64) -> Option<Find> {
        let (site, bin) = (self.site, self.bin);
        let (gap, sector) = (site.sensor.nadir_gap(), site.sensor.passes.sector_of(along)?);
        let mut profits = [-metre * bin; BINS];
        for &index in &self.samples {
            let sample = self.coverage.sample(index);
            let offset = sample.place - origin;
            let aside = along.perp(&offset);
            let slot = along.dot(&offset) / bin + BINS as f64 / 2.0;
            if (gap..=f64::from(sample.reach)).contains(&aside.abs())
                && (0.0..BINS as f64).contains(&slot)
                && sample
                    .horizon
                    .as_ref()
                    .is_none_or(|horizon| horizon.holds(-left_of(along) * aside))
                && self.coverage.would_gain(index, sector)
            {
                profits[slot as usize] += f64::from(sample.weight) * self.stride;
            }
        }
        let at = |slot: usize| origin + along * (slot as f64 - BINS as f64 / 2.0) * bin;
        let best = |profits: &[f64]| {
            let Run { first, end, value } = best_run(profits.iter().copied());
            (value > least).then(|| Find { piece: Segment::new(at(first), at(end)), profit: value })
        };
        let free = best(&profits)?;
        if [free.piece.from, free.piece.to].iter().all(|&end| site.is_clear(origin, end)) {
            return Some(free);
        }
        let slots: [usize; BINS + 1] = std::array::from_fn(|slot| slot);
        let first = slots[..BINS / 2].partition_point(|&slot| !site.is_clear(origin, at(slot)));
        let end = BINS / 2
            + slots[BINS / 2 + 1..].partition_point(|&slot| site.is_clear(origin, at(slot)));
        profits[..first].fill(f64::MIN);
        profits[end..].fill(f64::MIN);
        best(&profits).filter(|find| site.is_clear(find.piece.from, find.piece.to))
    }

    /// Places that the gap is seen from, and how much each sees.
    pub fn viewpoints(&self) -> Vec<Find> {
        let gap = self.coverage.sample(self.gap);
        let is_seen = |index: usize, eye: Point| {
            let sample = self.coverage.sample(index);
            let offset = eye - sample.place;
            offset.norm() <= f64::from(sample.reach)
                && sample.horizon.as_ref().is_none_or(|horizon| horizon.holds(offset))
        };
        let along_ray = |ray: u8| {
            let way = direction(TAU * f64::from(ray) / f64::from(RAYS));
            let open = gap.horizon.as_ref().map_or(self.scale, |horizon| horizon.length_along(way));
            DISTANCES.map(|share| self.centre + way * open * share)
        };
        let inside = (0..RAYS).flat_map(along_ray).filter(|&eye| self.site.reachable.contains(eye));
        // A crack may be seen only from along one edge of the reach.
        let on_rim = self.site.reachable.boundary_points_from(self.centre);
        let on_rim = on_rim.take_while(|eye| (eye - self.centre).norm() < self.scale);
        let on_rim =
            on_rim.take(MOST_ON_THE_RIM).filter(|&eye| is_seen(self.gap, eye)).step_by(4).take(6);
        let find = |eye: Point| {
            let seen = self.samples.iter().filter(|&&index| is_seen(index, eye));
            let weight: f64 =
                seen.map(|&index| f64::from(self.coverage.sample(index).weight)).sum();
            Find { piece: Segment::stay(eye), profit: weight * self.stride }
        };
        inside.chain(on_rim).map(find).collect()
    }
}
