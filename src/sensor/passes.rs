//! Tells looks apart by their heading, for a job that wants each place seen several times.
//!
//! A heading and its opposite are one direction. The half circle of directions is cut into sectors,
//! and two looks are different passes if their sectors are far enough apart.

use crate::geometry::{Point, Region, Scan, heading};
use std::f64::consts::PI;

const SECTORS_PER_PASS: u32 = 8;
/// With four whole sectors between them, two passes of N differ by at least 90 / N degrees.
const LEAST_APART: u32 = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Passes(pub u8);

impl Passes {
    pub const ONE: Self = Self(1);

    pub fn sectors(self) -> usize {
        if self == Self::ONE { 1 } else { (SECTORS_PER_PASS * u32::from(self.0)) as usize }
    }

    /// `None` if the direction matters and there is none.
    #[inline]
    pub fn sector_of(self, along: Point) -> Option<usize> {
        // Lanes often run along the axes, and must not flicker between two sectors.
        const OFF_THE_AXES: f64 = 0.37;
        if self == Self::ONE {
            return Some(0);
        }
        let sectors = self.sectors();
        let share = heading(along).rem_euclid(PI) / PI;
        (along != Point::zeros())
            .then_some((share * sectors as f64 + OFF_THE_AXES) as usize % sectors)
    }

    /// How many of the passes are done by looks in `sectors`, which has a bit for each.
    #[inline(always)]
    pub fn done_by(self, sectors: u64) -> u8 {
        match sectors.count_ones() {
            looks @ ..=1 => looks as u8,
            _ if self.0 == 2 => Self::done_of_two(sectors),
            _ => self.most_apart(sectors),
        }
    }

    /// `done_by` for two passes. It has no branches, since it is asked of whole blocks of samples.
    #[inline(always)]
    pub fn done_of_two(sectors: u64) -> u8 {
        let sectors = sectors as u16;
        let mut far = 0;
        for by in LEAST_APART..SECTORS_PER_PASS + 1 {
            far |= sectors.rotate_left(by);
        }
        u8::from(sectors != 0) + u8::from(far & sectors != 0)
    }

    fn most_apart(self, sectors: u64) -> u8 {
        let count = self.sectors() as u32;
        let twice_round = u128::from(sectors) << count | u128::from(sectors);
        let done_from = |first: u32| {
            let next = |&last: &u32| {
                let next =
                    last + LEAST_APART + (twice_round >> (last + LEAST_APART)).trailing_zeros();
                (next + LEAST_APART <= first + count).then_some(next)
            };
            std::iter::successors(Some(first), next).take(self.0.into()).count() as u8
        };
        // Some best choice begins at the first look, or at one too near it to be chosen with it.
        let firsts = (sectors.trailing_zeros()..count).take(LEAST_APART as usize);
        let mut most = 0;
        for first in firsts.filter(|first| sectors >> first & 1 == 1) {
            most = if most < self.0 { most.max(done_from(first)) } else { most };
        }
        most
    }
}

/// What has been seen on the headings of each sector.
#[derive(Clone, Debug)]
pub struct Sightings {
    pub(super) passes: Passes,
    pub(super) by_sector: Vec<Region>,
}

impl Sightings {
    pub fn none(scan: &Scan, passes: Passes) -> Self {
        Self { passes, by_sector: vec![scan.nothing(); passes.sectors()] }
    }

    /// All of `each` together.
    pub fn of_all(scan: &Scan, passes: Passes, each: impl Iterator<Item = Self>) -> Self {
        let mut all = Self::none(scan, passes);
        each.for_each(|more| all.add(&more));
        all
    }

    pub fn add(&mut self, more: &Self) {
        for (own, more) in self.by_sector.iter_mut().zip(&more.by_sector) {
            *own = own.union(more);
        }
    }

    /// Where all the passes are done.
    pub fn into_seen(mut self) -> Region {
        match self.passes {
            Passes::ONE => self.by_sector.swap_remove(0),
            passes => Region::chosen_from(&self.by_sector, |seen| passes.done_by(seen) == passes.0),
        }
    }

    /// A bit for each sector that has seen a place of the scan.
    pub fn sectors_at(&self, row: usize, along: f64) -> u64 {
        let bits = self.by_sector.iter().map(|region| u64::from(region.contains(row, along)));
        bits.rev().fold(0, |sectors, bit| sectors << 1 | bit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_of_passes_is_that_of_the_best_choice_of_looks() {
        let mut random = fastrand::Rng::with_seed(1);
        for passes in [2, 3, 8].map(Passes) {
            let count = passes.sectors();
            for _ in 0..2000 {
                let looks: Vec<_> =
                    (0..random.usize(..10)).map(|_| random.usize(..count)).collect();
                let are_apart = |chosen: &u32| {
                    let chosen: Vec<_> =
                        (0..looks.len()).filter(|n| chosen >> n & 1 == 1).collect();
                    let apart = |a: usize, b: usize| looks[a].abs_diff(looks[b]);
                    let is_far = |&a: &usize, &b: &usize| (5..=count - 5).contains(&apart(a, b));
                    chosen.iter().all(|a| chosen.iter().all(|b| a == b || is_far(a, b)))
                };
                let most = (0..1 << looks.len()).filter(are_apart).map(u32::count_ones).max();
                let sectors = looks.iter().fold(0, |all, sector| all | 1 << sector);
                assert_eq!(passes.done_by(sectors), passes.0.min(most.unwrap() as u8), "{looks:?}");
            }
        }
    }
}
