//! Counts the looks that each sample has had, so that an edit to a route can be costed by touching
//! only what it changes. It is to any other sensor what the coverage grid is to a plain one.
//!
//! A sample lacks its weight once for each pass that it has still to get.

use super::samples::Samples;
use super::{Evaluator, Sheet};
use crate::geometry::{Point, Region, Segment};
use crate::sensor::viewer::{LANES, Mask, Sample, Viewer, Weights, lanes_in, mask_of};
use crate::sensor::{Look, Passes, SensorModel};
use crate::world::Site;
use pulp::{Arch, Simd, WithSimd};
use std::sync::Arc;

/// Counts wrap at 2^8 looks. A wrap only makes a seen sample look unseen, and is undone exactly.
const COUNT_BITS: usize = 8;

#[derive(Clone)]
pub struct CoverageSamples {
    samples: Arc<Samples>,
    pub sensor: SensorModel,
    /// The passes that are wanted for now.
    goal: u8,
    /// For each block and sector, its samples' counts of looks, one binary digit to a mask.
    counts: Vec<[Mask; COUNT_BITS]>,
    /// For each sample, a bit for each sector that has any look. Empty if one pass is enough.
    sectors: Vec<[u64; LANES]>,
    /// For each block, the samples that are short of the goal.
    short: Vec<Mask>,
    lack: f64,
    undo: Vec<Struck>,
    instructions: Arch,
}

/// Samples that were short, and have had their first look in a sector from a trial.
#[derive(Clone, Copy)]
struct Struck {
    block: usize,
    sector: usize,
    samples: Mask,
}

impl CoverageSamples {
    /// Nothing seen yet.
    pub fn new(evaluator: &Evaluator) -> Self {
        Self::on(Samples::of(evaluator), evaluator.site.sensor.clone())
    }

    fn on(samples: Samples, sensor: SensorModel) -> Self {
        let count = sensor.passes.sectors();
        let with_passes = samples.all.chunks(LANES).take_while(|_| count > 1);
        let sectors: Vec<[u64; LANES]> =
            with_passes.map(|block| std::array::from_fn(|lane| block[lane].earlier)).collect();
        let mut counts = vec![[0; COUNT_BITS]; samples.blocks.len() * count];
        // Earlier tracks count as one look that is never taken back.
        for (counts, earlier) in counts.chunks_mut(count).zip(&sectors) {
            for (sector, digits) in counts.iter_mut().enumerate() {
                digits[0] = mask_of(|lane| earlier[lane] >> sector & 1 == 1);
            }
        }
        let mut coverage = Self {
            counts,
            sectors,
            short: Vec::new(),
            lack: 0.0,
            goal: 0,
            undo: Vec::new(),
            instructions: Arch::new(),
            samples: Arc::new(samples),
            sensor,
        };
        coverage.aim_at(coverage.sensor.passes.0);
        coverage
    }

    /// A blank copy with only the samples that `is_kept` accepts, by their number, and some `more`.
    fn keeping(&self, is_kept: impl Fn(usize) -> bool, mut more: Vec<Sample>) -> Self {
        let kept = self.samples.all.iter().enumerate();
        let kept = kept.filter(|&(index, sample)| sample.weight > 0.0 && is_kept(index));
        more.extend(kept.map(|(_, sample)| sample.clone()));
        Self::on(self.samples.holding(more), self.sensor.clone())
    }

    /// A blank copy that wants only the places that `is_wanted` accepts.
    pub fn restricted(&self, is_wanted: impl Fn(Point) -> bool) -> Self {
        self.keeping(|index| is_wanted(self.sample(index).place), Vec::new())
    }

    /// A blank copy, in which samples of what was really `missed` stand in for those that are
    /// short; and the share of all the weight that they have.
    pub fn renewed(&self, site: &Site, missed: &[(&Sheet, Region)]) -> (Self, f64) {
        let weight = |samples: &[Sample]| samples.iter().map(|own| f64::from(own.weight)).sum();
        let gaps = self.samples.of_gaps(site, missed);
        let (unseen, renewed) = (weight(&gaps), self.keeping(|index| !self.is_short(index), gaps));
        let share = super::ratio(unseen, weight(&renewed.samples.all));
        (renewed, share)
    }

    /// For a layout that does one pass after another.
    pub fn aim_at(&mut self, passes: u8) {
        self.goal = passes;
        self.short = vec![0; self.samples.blocks.len()];
        self.lack = 0.0;
        for (index, sample) in self.samples.all.iter().enumerate() {
            let (block, lane) = (index / LANES, index % LANES);
            let lacking = match self.sectors.get(block) {
                Some(sectors) => self.passes_lacking(sectors[lane]),
                None => u8::from(any_of(&self.counts[block]) >> lane & 1 == 0),
            };
            self.short[block] |= Mask::from(lacking > 0 && sample.weight > 0.0) << lane;
            self.lack += f64::from(lacking) * f64::from(sample.weight);
        }
    }

    /// How far the sensor sees on average, before a wall is in the way.
    pub fn typical_sight(&self) -> f64 {
        const MOST_ASKED: usize = 2000;
        let (all, radius) = (&self.samples.all, self.sensor.half_width());
        let asked = all.iter().step_by(all.len().div_ceil(MOST_ASKED).max(1));
        let sights =
            asked.map(|sample| sample.horizon.as_ref().map_or(radius, |own| own.mean_length()));
        let (sum, count) =
            sights.fold((radius, 1.0), |(sum, count), sight| (sum + sight, count + 1.0));
        sum / count
    }

    /// Weighted square metres, once for each pass still to be made over them.
    pub fn lack(&self) -> f64 {
        self.lack.max(0.0)
    }

    #[inline(always)]
    fn passes_lacking(&self, sectors: u64) -> u8 {
        self.goal.saturating_sub(self.sensor.passes.done_by(sectors))
    }

    pub fn is_short(&self, index: usize) -> bool {
        self.short[index / LANES] >> (index % LANES) & 1 == 1
    }

    pub fn sample(&self, index: usize) -> &Sample {
        &self.samples.all[index]
    }

    /// Whether one more look in `sector` would be a pass that a sample that is short lacks.
    #[inline]
    pub fn would_gain(&self, index: usize, sector: usize) -> bool {
        self.sectors.get(index / LANES).map(|block| block[index % LANES]).is_none_or(|sectors| {
            self.passes_lacking(sectors | 1 << sector) < self.passes_lacking(sectors)
        })
    }

    /// The numbers of the samples that are short.
    pub fn all_short(&self) -> impl Iterator<Item = usize> + '_ {
        self.short_in(0..self.short.len())
    }

    /// The same within about `distance` of `place`.
    pub fn short_near(&self, place: Point, distance: f64) -> impl Iterator<Item = usize> + '_ {
        self.samples.near(Segment::stay(place), distance).flat_map(|run| self.short_in(run))
    }

    fn short_in(&self, blocks: std::ops::Range<usize>) -> impl Iterator<Item = usize> + '_ {
        blocks.flat_map(|block| lanes_in(self.short[block]).map(move |lane| block * LANES + lane))
    }

    /// The number of the sample at `place`, if it is short.
    pub fn short_at(&self, place: Point) -> Option<usize> {
        self.short_near(place, 0.0).find(|&index| self.sample(index).place == place)
    }

    /// Gives by how much `looks` lower the lack.
    pub fn add(&mut self, looks: &[Look]) -> f64 {
        self.run::<ADD>(looks)
    }

    /// Takes back looks that were added, and gives by how much that raises the lack.
    pub fn withdraw(&mut self, looks: &[Look]) -> f64 {
        self.run::<WITHDRAW>(looks)
    }

    /// What `add` would give.
    pub fn gain(&mut self, looks: &[Look]) -> f64 {
        let gain = self.run::<TRY>(looks);
        self.take_back_trial();
        gain
    }

    /// For each of `looks`, what it would add to those before it.
    pub fn gains(&mut self, looks: &[Look]) -> Vec<f64> {
        let gains = looks.chunks(1).map(|look| self.run::<TRY>(look)).collect();
        self.take_back_trial();
        gains
    }

    fn take_back_trial(&mut self) {
        while let Some(Struck { block, sector, samples }) = self.undo.pop() {
            self.short[block] |= samples;
            if let Some(sectors) = self.sectors.get_mut(block) {
                flip(sectors, sector, samples);
            }
        }
    }

    fn run<const TASK: u8>(&mut self, looks: &[Look]) -> f64 {
        let change = self.instructions.dispatch(Count::<TASK> { coverage: self, looks });
        match TASK {
            ADD => self.lack -= change,
            WITHDRAW => self.lack += change,
            _ => {}
        }
        change
    }
}

#[inline(always)]
fn any_of(digits: &[Mask; COUNT_BITS]) -> Mask {
    digits.iter().fold(0, |any, digit| any | digit)
}

/// What `Count` does with the samples that its looks see. A trial only strikes them off.
const ADD: u8 = 0;
const WITHDRAW: u8 = 1;
const TRY: u8 = 2;

/// Gives by how much the lack changes.
struct Count<'a, const TASK: u8> {
    coverage: &'a mut CoverageSamples,
    looks: &'a [Look],
}

impl<const TASK: u8> WithSimd for Count<'_, TASK> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> f64 {
        let CoverageSamples { samples, sensor, goal, counts, sectors, short, undo, .. } =
            self.coverage;
        let (passes, mut weights) = (sensor.passes, Weights::default());
        for look in self.looks {
            let Some(sector) = passes.sector_of(look.along) else { continue };
            let viewer = Viewer::new(sensor, look, samples.origin());
            let farthest = samples.farthest_from(look.step).unwrap_or(samples.reach);
            for run in samples.near(look.step, farthest) {
                for block in run {
                    let among = if TASK == TRY { short[block] } else { Mask::MAX };
                    if among == 0 {
                        continue;
                    }
                    let (own, first) = (&samples.blocks[block], block * LANES);
                    let seen = viewer.sees(own, &samples.all[first..], among);
                    let mut flipped = match TASK {
                        TRY => seen,
                        _ => counted(&mut counts[block * passes.sectors() + sector], seen, TASK),
                    };
                    let (mut changed, mut finished) = (flipped, flipped);
                    if let Some(sectors) = sectors.get_mut(block).filter(|_| flipped != 0) {
                        if TASK == TRY {
                            flipped &= mask_of(|lane| sectors[lane] >> sector & 1 == 0);
                        }
                        let was = done(passes, sectors, flipped, *goal);
                        flip(sectors, sector, flipped);
                        let is = done(passes, sectors, flipped, *goal);
                        changed = mask_of(|lane| was[lane] != is[lane]);
                        finished = changed & mask_of(|lane| was[lane].max(is[lane]) == *goal);
                    }
                    short[block] ^= finished;
                    weights.add(own, changed);
                    if TASK == TRY && flipped != 0 {
                        undo.push(Struck { block, sector, samples: flipped });
                    }
                }
            }
        }
        weights.total()
    }
}

/// Counts one look more or less at `samples`, and gives those that had none or now have none.
#[inline(always)]
fn counted(digits: &mut [Mask; COUNT_BITS], samples: Mask, task: u8) -> Mask {
    let (before, mut carry) = (any_of(digits), samples);
    for digit in digits.iter_mut() {
        *digit ^= carry;
        carry &= if task == ADD { !*digit } else { *digit };
    }
    before ^ any_of(digits)
}

#[inline(always)]
fn flip(sectors: &mut [u64; LANES], sector: usize, samples: Mask) {
    for (lane, own) in sectors.iter_mut().enumerate() {
        *own ^= u64::from(samples >> lane & 1) << sector;
    }
}

/// How many passes towards `goal` each of `samples` has had. Others may be told as none.
#[inline(always)]
fn done(passes: Passes, sectors: &[u64; LANES], samples: Mask, goal: u8) -> [u8; LANES] {
    let mut done = [0; LANES];
    if passes.0 == 2 {
        for lane in 0..LANES {
            done[lane] = Passes::done_of_two(sectors[lane]).min(goal);
        }
    } else {
        lanes_in(samples).for_each(|lane| done[lane] = passes.done_by(sectors[lane]).min(goal));
    }
    done
}
