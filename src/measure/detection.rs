//! The chance that a route finds a target, by plain sums that share nothing with the optimiser.

use super::far_field::FarField;
use super::sensor::{NEAR_FIELD, Rate};
use super::{SCAN_ANGLE, Scan, coverable};
use crate::geometry::{Point, Segment, edges, extent, segments, vertices};
use crate::route::Track;
use crate::world::Site;
use crate::{PlanError, Settings};
use geo::Area;
use std::ops::Range;

const MOST_SAMPLES: f64 = 1.5e6;
const TABLE_STEPS: usize = 8192;

/// Samples of the coverable area on a square lattice, each with its share of the prior.
pub struct Detector<'a> {
    site: &'a Site,
    rate: Option<Rate>,
    /// The near rate by squared distance.
    table: Vec<f32>,
    scan: Scan,
    /// Each row's runs, as their columns and the index of the first sample.
    runs: Vec<Vec<(Range<usize>, usize)>>,
    priors: Vec<f32>,
}

struct State {
    exposure: Vec<f32>,
    far: Option<FarField>,
}

impl<'a> Detector<'a> {
    pub fn new(site: &'a Site, settings: &Settings) -> Result<Self, PlanError> {
        let rate = Rate::of(settings);
        let pitch = (site.radius / if rate.is_some() { 4.0 } else { 6.0 })
            .min(extent(&site.target.0) / 50.0);
        let pitch = pitch.max((site.target.unsigned_area() / MOST_SAMPLES).sqrt());
        let scan = Scan::over(vertices(&site.target.0), SCAN_ANGLE, pitch);
        let region = coverable(site, &scan, &scan.inside(edges(&site.target.0)));
        let squared = |step: usize| NEAR_FIELD.powi(2) * (step as f64 + 0.5) / TABLE_STEPS as f64;
        let table = rate
            .iter()
            .flat_map(|rate| (0..TABLE_STEPS).map(|step| rate.near(squared(step)) as f32))
            .collect();
        let mut detector =
            Self { site, rate, table, scan, runs: vec![Vec::new(); scan.rows], priors: Vec::new() };
        for row in 0..scan.rows {
            for &span in region.row(row) {
                let columns = detector.columns(span);
                detector.runs[row].push((columns.clone(), detector.priors.len()));
                let priors = columns.map(|column| site.prior_at(place(&scan, row, column)) as f32);
                detector.priors.extend(priors);
            }
        }
        if site.prior.is_some()
            && site.history.swept.is_empty()
            && detector.priors.iter().all(|&prior| prior == 0.0)
        {
            let advice =
                "a prior with cells from 1 to 100 where the vehicle can see, in the map's frame";
            return Err(PlanError::setting("the prior", "0 over the whole coverable area", advice));
        }
        Ok(detector)
    }

    fn columns(&self, span: [f64; 2]) -> Range<usize> {
        let [first, end] = span.map(|x| (x / self.scan.pitch + 0.5).max(0.0) as usize);
        first..end
    }

    /// Each sample's place and prior.
    pub fn samples(&self) -> impl Iterator<Item = (Point, f32)> {
        let rows = self.runs.iter().enumerate();
        let cells = rows.flat_map(|(row, runs)| {
            runs.iter().flat_map(|(run, _)| run.clone()).map(move |column| (row, column))
        });
        cells.map(|(row, column)| place(&self.scan, row, column)).zip(self.priors.iter().copied())
    }

    pub fn sample_area(&self) -> f64 {
        self.scan.pitch.powi(2)
    }

    pub fn area(&self) -> f64 {
        self.sample_area() * self.priors.len() as f64
    }

    fn blank(&self) -> State {
        State {
            exposure: vec![0.0; self.priors.len()],
            far: self.rate.map(|rate| FarField::new(self.site, &rate)),
        }
    }

    /// Calls `visit(row, columns, exposures)` for the samples within `reach` of `segment`.
    fn within(
        &self,
        segment: Segment,
        reach: f64,
        exposure: &mut [f32],
        mut visit: impl FnMut(usize, Range<usize>, &mut [f32]),
    ) {
        let stadium = self.scan.stadium(segment, reach);
        for row in stadium.rows.clone() {
            let wanted = self.columns(stadium.span_at(row as f64 * self.scan.pitch));
            for (run, first) in &self.runs[row] {
                let both = wanted.start.max(run.start)..wanted.end.min(run.end);
                if !both.is_empty() {
                    visit(
                        row,
                        both.clone(),
                        &mut exposure[first + both.start - run.start..][..both.len()],
                    );
                }
            }
        }
    }

    fn drive(&self, state: &mut State, track: &Track) {
        let radius = self.site.radius;
        let Some(far) = &mut state.far else {
            for segment in segments(&track.points) {
                self.within(segment, radius, &mut state.exposure, |_, _, seen| {
                    seen.fill(f32::INFINITY)
                });
            }
            return;
        };
        far.add(track);
        let (pitch, scale) = (self.scan.pitch, TABLE_STEPS as f64 / (NEAR_FIELD * radius).powi(2));
        for (point, metres) in track.samples(radius / 4.0, self.site.motion) {
            let (at, dwell) = (self.scan.frame.localise(point), (metres / radius) as f32);
            self.within(
                Segment::new(point, point),
                NEAR_FIELD * radius,
                &mut state.exposure,
                |row, columns, sums| {
                    let rise = (row as f64 * pitch - at.y).powi(2);
                    for (column, sum) in columns.zip(sums) {
                        let squared = ((column as i64 as f64 + 0.5) * pitch - at.x).powi(2) + rise;
                        *sum += dwell
                            * self.table.get((squared * scale) as i32 as usize).unwrap_or(&0.0);
                    }
                },
            );
        }
    }

    /// The chance of detection if every exposure were `times` as great.
    fn found(&self, state: &State, times: f64) -> f64 {
        let (mut missed, mut whole) = (0.0, 0.0);
        match &state.far {
            Some(far) => {
                for ((place, prior), &near) in self.samples().zip(&state.exposure) {
                    missed += f64::from(prior) * (-times * (f64::from(near) + far.at(place))).exp();
                    whole += f64::from(prior);
                }
            }
            None => {
                for (&prior, &exposure) in self.priors.iter().zip(&state.exposure) {
                    missed += f64::from(if exposure == 0.0 { prior } else { 0.0 });
                    whole += f64::from(prior);
                }
            }
        }
        if whole > 0.0 { 1.0 - missed / whole } else { 1.0 }
    }

    /// The chance of detection, as a function of how many times more slowly the track is driven.
    pub fn probability(&self, track: &Track) -> impl Fn(f64) -> f64 {
        let mut state = self.blank();
        self.drive(&mut state, track);
        move |times| self.found(&state, times)
    }

    /// The time and the chance of detection at `steps` even steps after the start.
    pub fn curve(&self, tracks: &[&Track], steps: usize) -> Vec<[f64; 2]> {
        let motion = &self.site.motion;
        let duration = tracks.iter().map(|track| track.duration(motion)).fold(0.0, f64::max);
        let mut state = self.blank();
        let step = |step: usize| {
            let [from, to] =
                [step.saturating_sub(1), step].map(|step| duration * step as f64 / steps as f64);
            tracks
                .iter()
                .for_each(|track| self.drive(&mut state, &track.between(from, to, motion)));
            [to, self.found(&state, 1.0)]
        };
        (0..=steps).map(step).collect()
    }
}

fn place(scan: &Scan, row: usize, column: usize) -> Point {
    scan.frame.globalise(Point::new(column as f64 + 0.5, row as f64) * scan.pitch)
}
