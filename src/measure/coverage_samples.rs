//! Counts the looks that each sample has had, so that an edit to a route can be costed by touching
//! only what it changes. It is to any other sensor what the coverage grid is to a plain one.
//!
//! A sample lacks its weight once for each pass that it has still to get.

use super::samples::{Sample, Samples};
use super::{Evaluator, Sheet};
use crate::geometry::{Point, Region, Segment, left_of};
use crate::vehicle::{Beam, Look, SensorModel, VIEWPOINT_SPACING};
use crate::world::Site;
use std::ops::Range;
use std::sync::Arc;

/// Between the places where a swath's width is measured it may be this many times wider.
const BULGE: f64 = 1.25;
/// In typical half-swaths.
const WIDTH_MEASURED_EVERY: f64 = 1.6;

#[derive(Clone)]
pub struct CoverageSamples {
    samples: Arc<Samples>,
    pub sensor: SensorModel,
    /// The passes that are wanted for now.
    goal: u8,
    /// For each sample, its looks in each sector, and a bit for each sector that has any.
    counts: Vec<u16>,
    sectors: Vec<u64>,
    /// A bit for each sample that is short of the goal.
    short: Vec<u64>,
    lack: f64,
}

impl CoverageSamples {
    /// Nothing seen yet.
    pub fn new(evaluator: &Evaluator) -> Self {
        Self::on(Samples::of(evaluator), evaluator.site.sensor.clone())
    }

    fn on(samples: Samples, sensor: SensorModel) -> Self {
        let mut coverage = Self {
            counts: vec![0; samples.all.len() * sensor.passes.sectors()],
            sectors: samples.all.iter().map(|sample| sample.earlier).collect(),
            short: Vec::new(),
            lack: 0.0,
            goal: 0,
            samples: Arc::new(samples),
            sensor,
        };
        coverage.aim_at(coverage.sensor.passes.0);
        coverage
    }

    /// A blank copy, in which samples of what was really `missed` stand in for those that are
    /// short.
    pub fn renewed(&self, site: &Site, missed: &[(&Sheet, Region)]) -> Self {
        let seen = (0..self.sectors.len()).filter(|&index| !self.is_short(index));
        let kept = seen.map(|index| self.samples.all[index].clone()).collect();
        Self::on(self.samples.renewed(kept, site, missed), self.sensor.clone())
    }

    pub fn aim_at(&mut self, passes: u8) {
        self.goal = passes;
        self.short = vec![0; self.sectors.len().div_ceil(64)];
        self.lack = 0.0;
        for index in 0..self.sectors.len() {
            let lacking = self.passes_lacking(self.sectors[index]);
            self.short[index / 64] |= u64::from(lacking > 0) << (index % 64);
            self.lack += f64::from(lacking) * f64::from(self.samples.all[index].weight);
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

    /// Weighted square metres that still lack any pass.
    pub fn unfinished(&self) -> f64 {
        self.all_short().into_iter().map(|index| f64::from(self.sample(index).weight)).sum()
    }

    #[inline(always)]
    fn passes_lacking(&self, sectors: u64) -> u8 {
        self.goal.saturating_sub(self.sensor.passes.done_by(sectors))
    }

    pub fn is_short(&self, index: usize) -> bool {
        self.short[index / 64] >> (index % 64) & 1 == 1
    }

    pub fn sample(&self, index: usize) -> &Sample {
        &self.samples.all[index]
    }

    /// Whether one more look along `heading` would be a pass that the sample lacks.
    #[inline]
    pub fn would_gain(&self, index: usize, sector: usize) -> bool {
        let sectors = self.sectors[index];
        self.passes_lacking(sectors | 1 << sector) < self.passes_lacking(sectors)
    }

    /// The numbers of the samples that are short.
    pub fn all_short(&self) -> Vec<usize> {
        let mut short = Vec::new();
        self.list_short(0..self.sectors.len(), &mut short);
        short
    }

    /// The same within about `distance` of `place`.
    pub fn short_near(&self, place: Point, distance: f64) -> Vec<usize> {
        let mut short = Vec::new();
        for run in self.samples.near(Segment::stay(place), distance) {
            self.list_short(run, &mut short);
        }
        short
    }

    #[inline]
    fn list_short(&self, run: Range<usize>, short: &mut Vec<usize>) {
        let mut index = run.start;
        while index < run.end {
            let ahead = self.short[index / 64] >> (index % 64);
            if ahead & 1 == 1 {
                short.push(index);
                index += 1;
            } else {
                index += (ahead.trailing_zeros() as usize).min(64 - index % 64);
            }
        }
    }

    /// Gives by how much `looks` lower the lack.
    pub fn add(&mut self, looks: &[Look]) -> f64 {
        self.count(looks, 1)
    }

    /// Takes back looks that were added, and gives by how much that raises the lack.
    pub fn withdraw(&mut self, looks: &[Look]) -> f64 {
        -self.count(looks, -1)
    }

    fn count(&mut self, looks: &[Look], change: i16) -> f64 {
        let (samples, passes, before) = (self.samples.clone(), self.sensor.passes, self.lack);
        for look in looks {
            let Some(sector) = passes.sector_of(look.along) else { continue };
            let viewer = Viewer::new(&self.sensor, look);
            for index in samples.near(look.step, viewer.farthest).flatten() {
                if viewer.sees(&samples.all[index]) {
                    let count = &mut self.counts[index * passes.sectors() + sector];
                    let had_any = *count > 0;
                    *count = count.wrapping_add_signed(change);
                    if had_any != (*count > 0) {
                        let flipped = self.sectors[index] ^ 1 << sector;
                        self.set_sectors(index, flipped | samples.all[index].earlier);
                    }
                }
            }
        }
        before - self.lack
    }

    #[inline]
    fn set_sectors(&mut self, index: usize, sectors: u64) {
        let before = self.passes_lacking(self.sectors[index]);
        let after = self.passes_lacking(sectors);
        self.sectors[index] = sectors;
        self.short[index / 64] ^= u64::from((before > 0) != (after > 0)) << (index % 64);
        self.lack +=
            (f64::from(after) - f64::from(before)) * f64::from(self.samples.all[index].weight);
    }

    /// What `add` would give.
    pub fn gain(&mut self, looks: &[Look]) -> f64 {
        let mut gain = 0.0;
        self.try_out(looks, |more| gain += more);
        gain
    }

    /// Calls `gained` for each look with what it would add to those before it.
    pub fn try_out(&mut self, looks: &[Look], mut gained: impl FnMut(f64)) {
        let (lack, mut undo, mut short) = (self.lack, Vec::new(), Vec::new());
        for look in looks {
            let before = self.lack;
            if let Some(sector) = self.sensor.passes.sector_of(look.along) {
                let viewer = Viewer::new(&self.sensor, look);
                short.clear();
                for run in self.samples.near(look.step, viewer.farthest) {
                    self.list_short(run, &mut short);
                }
                for &index in &short {
                    if viewer.sees(&self.samples.all[index]) {
                        undo.push((index, self.sectors[index]));
                        self.set_sectors(index, self.sectors[index] | 1 << sector);
                    }
                }
            }
            gained(before - self.lack);
        }
        for (index, sectors) in undo.into_iter().rev() {
            self.sectors[index] = sectors;
            self.short[index / 64] |= 1 << (index % 64);
        }
        self.lack = lack;
    }
}

/// One look, ready to be held against many samples.
struct Viewer<'a> {
    look: &'a Look,
    /// `None` for a sensor that looks all round.
    beam: Option<Beam>,
    farthest: f64,
    /// Between the places that the evaluator judges sight from.
    strides: f64,
}

impl<'a> Viewer<'a> {
    fn new(sensor: &SensorModel, look: &'a Look) -> Self {
        let (radius, aside) = (sensor.half_width(), left_of(look.along));
        let width_at = |place| sensor.edge(place, aside).max(sensor.edge(place, -aside));
        let farthest = match sensor.follows_depth() {
            true => {
                let parts = look.step.parts(WIDTH_MEASURED_EVERY * radius);
                BULGE * parts.map(|part| width_at(part.at(0.5))).fold(0.0, f64::max)
            }
            false => radius,
        };
        let strides = (look.step.length() / (VIEWPOINT_SPACING * radius)).ceil().max(1.0);
        Self { look, beam: sensor.abeam().map(|abeam| abeam.beam(look)), farthest, strides }
    }

    #[inline(always)]
    fn sees(&self, sample: &Sample) -> bool {
        match &self.beam {
            Some(beam) => beam.sees(sample.place, sample.reach.into()),
            None => self.has_in_sight(sample),
        }
    }

    fn has_in_sight(&self, sample: &Sample) -> bool {
        let (step, reach) = (self.look.step, f64::from(sample.reach));
        if step.squared_distance_to(sample.place) > reach * reach {
            return false;
        }
        let Some(horizon) = &sample.horizon else { return true };
        let (offset, stride) = (step.from - sample.place, step.vector() / self.strides);
        let is_seen_from = |eye: usize| horizon.holds(offset + stride * eye as f64);
        // With no length to the step, these come to its one place.
        let abreast = -offset.dot(&stride) / stride.norm_squared();
        let within = reach / stride.norm();
        let eye_at = |strides: f64| (strides as usize).min(self.strides as usize);
        is_seen_from(eye_at(abreast + 0.5))
            || (eye_at(abreast - within)..=eye_at(abreast + within + 1.0)).any(is_seen_from)
    }
}
