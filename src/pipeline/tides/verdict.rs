//! Ranks a fleet's routes in a forecast: those that can be flown, then those that see enough, then
//! the quickest.

use crate::fleet;
use crate::geometry::{segments, turning};
use crate::measure::Detector;
use crate::route::{Track, Voyage};
use crate::solvers::{Task, riding};
use crate::world::Site;
use std::cmp::Ordering;

/// Percent. With a time limit, routes that see this nearly the same are told apart by their turns.
const SAME_SIGHT: f64 = 0.01;

#[derive(Clone, Copy)]
pub struct Verdict {
    /// See `Voyage`.
    pub strain: f64,
    /// Percent missed beyond what is allowed.
    pub shortfall: f64,
    /// Seconds, with the price of the turns.
    pub cost: f64,
}

impl Verdict {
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

    /// The same, but content with what `sweeps` miss, for a backend that does not aim at the target.
    pub fn content_with(self, sweeps: &[Track], vehicles: &[Site]) -> Self {
        Self { allowed_miss: self.allowed_miss.max(self.missed(&whole(sweeps, vehicles))), ..self }
    }

    /// `sweeps` run from the homes of `vehicles` to their finishes.
    pub fn verdict(&self, sweeps: &[Track], vehicles: &[Site]) -> Verdict {
        self.verdict_on_whole(&whole(sweeps, vehicles), &vehicles[0])
    }

    /// `tracks` include their ways across the margin, and are driven by the clock of `site`.
    pub fn verdict_on_whole(&self, tracks: &[Track], site: &Site) -> Verdict {
        let missed = self.missed(tracks);
        let shortfall = match self.task.settings.time_limit {
            Some(_) => (missed.max(self.allowed_miss) / SAME_SIGHT).round(),
            None => (missed - self.allowed_miss).max(0.0),
        };
        Verdict { shortfall, ..self.on_time_alone(tracks, site) }
    }

    pub fn on_time_alone(&self, tracks: &[Track], site: &Site) -> Verdict {
        let radian = riding::prices(&self.task).radian / site.motion.speed;
        let seconds =
            |track: &Track| track.duration(&site.motion) + radian * turning(&track.points);
        let strain = |track| site.motion.sea().map_or(0.0, |sea| Voyage::of(track, sea).strain);
        Verdict {
            strain: tracks.iter().map(strain).sum(),
            shortfall: 0.0,
            cost: fleet::cost_of(&tracks.iter().map(seconds).collect::<Vec<_>>()),
        }
    }

    /// Percent.
    fn missed(&self, tracks: &[Track]) -> f64 {
        match &self.detector {
            Some(detector) => {
                let curve = detector.curve(&tracks.iter().collect::<Vec<_>>(), 1);
                100.0 * (1.0 - curve.last().map_or(0.0, |last| last.probability))
            }
            None => {
                self.task.gauge.missed_by(tracks.iter().flat_map(|track| segments(&track.points)))
            }
        }
    }
}

pub fn whole(sweeps: &[Track], vehicles: &[Site]) -> Vec<Track> {
    sweeps.iter().zip(vehicles).map(|(sweep, site)| sweep.with_margins(site)).collect()
}
