//! Routes judged by the chance of detection: with a prior, a probabilistic sensor or a time limit.

use super::candidate::{Candidate, Search};
use super::profile::Profile;
use super::trajectory::{Descent, Optimiser, Terms};
use crate::PlanError;
use crate::measure::FarField;
use crate::optimise::plain;
use crate::progress::Stage;
use crate::route::Track;
use crate::task::Task;
use rayon::prelude::*;

/// How many of the best guesses are improved, and for how long.
const GUESSES_IMPROVED: usize = 2;
const ROUNDS: usize = 5;
/// The widths of a disc's edge in radii. The first rounds use the softer, which pull from farther.
const SOFT_ROUNDS: usize = 2;
const SOFT_EDGES: [f64; 2] = [0.2, 0.08];
const SHARP_EDGES: [f64; 2] = [0.1, 0.05];
const DISC_EVALUATIONS: usize = 40;
const RATE_EVALUATIONS: usize = 25;

pub fn best(task: &Task) -> Result<Track, PlanError> {
    let search = Search::new(task)?;
    let mut guesses = search.guesses()?;
    guesses.sort_by(Candidate::compare);
    // With nothing to tell one place from another, descent would only bend the lanes.
    if let Some(seconds) = task.time_limit.filter(|_| !task.site.is_weighted()) {
        return plain::or_sooner(task, guesses.swap_remove(0).track, seconds);
    }
    let optimiser = Optimiser::new(task);
    let improved = guesses
        .into_par_iter()
        .take(GUESSES_IMPROVED)
        .map(|guess| search.improve(&optimiser, guess));
    let best = improved.collect::<Result<Vec<_>, _>>()?.into_iter().min_by(Candidate::compare);
    Ok(match best {
        Some(best) => search.without_surplus(search.sooner_way_round(best.track)),
        None => Track::direct(task.site),
    })
}

impl Search<'_> {
    fn improve(&self, optimiser: &Optimiser, mut best: Candidate) -> Result<Candidate, PlanError> {
        let budget = self.task.budget;
        let mut track = best.track.clone();
        let mut penalty = best.penalty;
        for round in 0..ROUNDS {
            budget.advance(Stage::Improving, round as f64 / ROUNDS as f64)?;
            if budget.is_spent() {
                break;
            }
            track = self.descend(optimiser, &track, penalty, round)?;
            let latest = self.settle(track.clone(), penalty);
            penalty *= latest.penalty_change;
            best = std::cmp::min_by(best, latest, Candidate::compare);
        }
        Ok(best)
    }

    fn descend(
        &self,
        optimiser: &Optimiser,
        track: &Track,
        penalty: f64,
        round: usize,
    ) -> Result<Track, PlanError> {
        let Task { site, time_limit, .. } = self.task;
        let duration = time_limit.map(|seconds| seconds * site.motion.speed / site.scale + 1e-6);
        // Descent knows no bound on a pace, so a vehicle that has one is slowed evenly instead.
        let free_paces = self.can_dwell() && site.motion.slowest_pace().is_infinite();
        let terms = Terms { penalty, free_paces, duration, straight_lanes: false };
        let Some(rate) = site.sensor.rate() else {
            let edges = if round < SOFT_ROUNDS { SOFT_EDGES } else { SHARP_EDGES };
            let stages = edges.map(|edge| Descent {
                profile: Profile::disc(edge),
                evaluations: DISC_EVALUATIONS,
            });
            return optimiser.optimise(&optimiser.field, track, &stages, terms);
        };
        // The tail changes slowly with the route, so it is held fixed within a round.
        let mut far = FarField::new(site, rate);
        far.add(track);
        let field = optimiser.field.clone().weighted(|place| (-far.at(place)).exp());
        let stage = Descent { profile: Profile::of(rate), evaluations: RATE_EVALUATIONS };
        optimiser.optimise(&field, track, &[stage], terms)
    }

    /// Heads for the finish as soon as the target is met.
    fn without_surplus(&self, track: Track) -> Track {
        const CURVE_STEPS: usize = 50;
        let (site, motion) = (self.task.site, &self.task.site.motion);
        if self.task.time_limit.is_some() {
            return track;
        }
        let curve = self.detector.curve(&[&track], CURVE_STEPS);
        let met = curve.into_iter().find(|point| point.probability >= self.target);
        let shorter = met.map(|met| track.between(0.0, met.time, motion).on_to_finish(site));
        shorter.filter(|shorter| shorter.duration(motion) < track.duration(motion)).unwrap_or(track)
    }

    /// A closed route can be driven either way. Takes the way that finds the target sooner.
    fn sooner_way_round(&self, track: Track) -> Track {
        const CURVE_STEPS: usize = 12;
        let site = self.task.site;
        if site.finish != Some(site.home) || site.prior.is_none() {
            return track;
        }
        let earliness = |track| -> f64 {
            self.detector.curve(&[track], CURVE_STEPS).iter().map(|point| point.probability).sum()
        };
        let reversed = track.clone().reversed();
        let is_no_slower =
            reversed.duration(&site.motion) <= track.duration(&site.motion) * (1.0 + 1e-12);
        if is_no_slower && earliness(&reversed) > earliness(&track) { reversed } else { track }
    }
}
