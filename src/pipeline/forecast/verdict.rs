//! Ranks a fleet's routes in a forecast: those that can be flown, then those that see enough, then
//! the quickest.

use crate::fleet;
use crate::geometry::{segments, turning};
use crate::measure::Detector;
use crate::optimise::forecast;
use crate::pipeline::sweeps::Sweeps;
use crate::route::{Track, Voyage};
use crate::task::Task;
use crate::world::Site;
use std::cmp::Ordering;

/// A route that is not made of straight lanes must be this much quicker than one that is, or under
/// a time limit, see this much more.
const WORTH_BENDING: f64 = 0.01;
const WORTH_SCATTERING: f64 = 0.04;

/// Percent. Between plans that fall short, no more than this is worth any time.
const SAME_MISS: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Verdict {
    /// See `Voyage`.
    pub strain: f64,
    /// Percent missed beyond what is allowed.
    shortfall: f64,
    /// Seconds, with the penalty on the turns.
    pub cost: f64,
}

impl Verdict {
    /// Whatever they see. `tracks` include their ways across the margin, and are driven by the
    /// clock of `site`, which is in a forecast.
    pub fn on_time_alone(task: &Task, tracks: &[Track], site: &Site) -> Self {
        let radian = forecast::penalties(task).radian / site.motion.speed;
        let flown = |track: &Track| {
            let voyage = Voyage::of(track, site.motion.sea()?);
            Some((voyage.strain, voyage.seconds + radian * turning(&track.points)))
        };
        let (strains, seconds): (Vec<_>, Vec<_>) = tracks.iter().filter_map(flown).unzip();
        Self { strain: strains.iter().sum(), shortfall: 0.0, cost: fleet::cost_of(&seconds) }
    }

    /// The better comes first.
    pub fn compare(&self, other: &Self) -> Ordering {
        let first = self.strain.total_cmp(&other.strain);
        first
            .then(self.shortfall.total_cmp(&other.shortfall))
            .then(self.cost.total_cmp(&other.cost))
    }
}

pub struct Judge<'a> {
    task: Task<'a>,
    detector: Option<Detector<'a>>,
    /// Percent.
    allowed_miss: f64,
}

impl<'a> Judge<'a> {
    pub fn new(task: &Task<'a>) -> Self {
        let detector = task.site.is_weighted().then(|| Detector::new(task.site).ok()).flatten();
        Self { task: *task, detector, allowed_miss: task.allowed_miss() }
    }

    /// The same, but content to miss what the first of `variants` does if their backend does not
    /// aim at the target, and about what the best does if none can meet it.
    pub fn among(self, variants: &[Sweeps], vehicles: &[Site]) -> Self {
        let mut misses =
            variants.iter().map(|sweeps| self.missed(&whole(&sweeps.tracks, vehicles)));
        let allowed_miss = match variants[0].made_by.meets_target {
            _ if self.task.site.time_limit.is_some() => None,
            false => misses.next(),
            true => misses
                .try_fold(f64::MAX, |least, miss| {
                    (miss > self.allowed_miss).then(|| least.min(miss))
                })
                .map(|least| least + SAME_MISS),
        };
        Self { allowed_miss: allowed_miss.unwrap_or(0.0).max(self.allowed_miss), ..self }
    }

    /// `sweeps` run from the homes of `vehicles` to their finishes.
    pub fn verdict(&self, sweeps: &[Track], vehicles: &[Site]) -> Verdict {
        let tracks = whole(sweeps, vehicles);
        Verdict {
            shortfall: self.shortfall(&tracks),
            ..Verdict::on_time_alone(&self.task, &tracks, self.task.site)
        }
    }

    /// Percent missed beyond what is allowed. `tracks` include their ways across the margin.
    pub fn shortfall(&self, tracks: &[Track]) -> f64 {
        (self.missed(tracks) - self.allowed_miss).max(0.0)
    }

    /// What a route that rides the tide has to beat, where the best in straight lanes gets `plain`.
    pub fn to_beat(&self, plain: Verdict) -> Verdict {
        let more =
            self.task.site.time_limit.map_or(0.0, |_| WORTH_SCATTERING * (100.0 - plain.shortfall));
        // Near the target, halving what is missed is a clear gain.
        let shortfall = plain.shortfall - more.min(plain.shortfall / 2.0);
        Verdict { cost: (1.0 - WORTH_BENDING) * plain.cost, shortfall, ..plain }
    }

    /// Percent.
    fn missed(&self, tracks: &[Track]) -> f64 {
        match &self.detector {
            Some(detector) => {
                let curve = detector.curve(&tracks.iter().collect::<Vec<_>>(), 1);
                100.0 * (1.0 - curve.last().map_or(0.0, |last| last.probability))
            }
            None => self
                .task
                .evaluator
                .missed_by(tracks.iter().flat_map(|track| segments(&track.points))),
        }
    }
}

pub fn whole(sweeps: &[Track], vehicles: &[Site]) -> Vec<Track> {
    sweeps.iter().zip(vehicles).map(|(sweep, site)| sweep.with_margins(site)).collect()
}
