//! Routes judged by the chance of detection: with a prior, a probabilistic sensor or a time limit.

use super::focus::Focus;
use super::profile::Profile;
use super::trajectory::{Optimiser, Terms};
use crate::backends::Task;
use crate::geometry::{extent, turning};
use crate::measure::{Detector, FarField, Rate};
use crate::progress::Stage;
use crate::route::{Track, fit};
use crate::{PlanError, Settings};
use rayon::prelude::*;
use std::f64::consts::{FRAC_PI_2, PI};

const ROUNDS: usize = 5;
/// No route is driven more than this many times more slowly to meet a target.
const SLOWEST: f64 = 1e6;

struct Search<'a> {
    task: Task<'a>,
    detector: Detector<'a>,
    rate: Option<Rate>,
    /// The chance of detection to reach, if there is no time limit.
    target: f64,
}

/// A track that keeps the time limit or, if it can be slowed, meets the target.
struct Candidate {
    track: Track,
    /// Lower is better: the chance of a miss beyond any that is allowed, then the time.
    rank: (f64, f64),
    /// The price of missed mass to optimise it at.
    price: f64,
}

pub fn best(task: &Task) -> Result<Track, PlanError> {
    let (detector, rate) = (Detector::new(task.site, task.settings)?, Rate::of(task.settings));
    let search = Search { task: *task, detector, rate, target: 1.0 - task.allowed_miss() / 100.0 };
    let mut guesses = match task.time_limit {
        Some(seconds) => search.guesses_within(seconds)?,
        None => {
            // A tail, or the overlap at lane ends, may allow wider lanes than the seams alone suggest.
            let shares = if rate.is_some() { &[0.3, 0.15, 0.05][..] } else { &[0.3] };
            shares
                .par_iter()
                .map(|&share| search.guess_for_target(share))
                .collect::<Result<_, _>>()?
        }
    };
    guesses.sort_by(Candidate::compare);
    let optimiser = Optimiser::new(task);
    let improved = guesses.into_par_iter().take(2).map(|guess| search.improve(&optimiser, guess));
    let best = improved.collect::<Result<Vec<_>, _>>()?.into_iter().min_by(Candidate::compare);
    Ok(best.map_or_else(
        || task.site.direct(),
        |best| search.without_surplus(search.sooner_way_round(best.track)),
    ))
}

impl Candidate {
    fn compare(&self, other: &Self) -> std::cmp::Ordering {
        self.rank.0.total_cmp(&other.rank.0).then(self.rank.1.total_cmp(&other.rank.1))
    }
}

impl Search<'_> {
    /// Half the lane spacing at which the seams get `exposure` from each side at full speed.
    fn half_width(&self, exposure: f64) -> f64 {
        self.task.site.radius
            * self.rate.map_or(1.0, |rate| rate.half_width(exposure).clamp(0.85, 1.6))
    }

    fn guesses_within(&self, seconds: f64) -> Result<Vec<Candidate>, PlanError> {
        let Task { site, settings, budget, .. } = self.task;
        let metres = seconds * settings.speed;
        // Far-off places may not repay the transit, so some guesses discount them steeply.
        let variants =
            [(20.0, 0.0, 1.5), (20.0, FRAC_PI_2, 0.7), (0.7, 0.0, 0.7), (0.15, FRAC_PI_2, 1.5)];
        let guess = |(horizon, turn, exposure): (f64, f64, f64)| {
            let half_width = self.half_width(exposure);
            let focus = Focus::new(
                &self.task,
                &self.detector,
                half_width,
                turn,
                horizon * metres + site.radius,
            );
            let (mut area, mut tried) = (1.7 * half_width * metres, Vec::new());
            while tried.len() < 4 && (tried.is_empty() || !budget.is_spent()) {
                let least_yield = (0.4 * (focus.whole_area() / area).powi(8)).clamp(0.005, 0.4);
                let track = focus.tour(area, least_yield)?;
                let spare = seconds / track.duration(&site.motion);
                let price = 0.5 / f64::from(focus.edge_of(area).1) / (2.5 * least_yield).max(0.1);
                tried.push(self.settle(track, price).0);
                area *= spare.clamp(0.5, 1.5);
                if (0.99..1.02).contains(&spare) {
                    break;
                }
            }
            Ok(tried.into_iter().min_by(Candidate::compare))
        };
        let guesses = variants.into_par_iter().map(guess).collect::<Result<Vec<_>, PlanError>>()?;
        let mut guesses: Vec<_> = guesses.into_iter().flatten().collect();
        if self.rate.is_none() && 2.0 * site.radius * metres > 1.1 * self.detector.area() {
            let settings = &Settings { coverage: 100.0, ..settings.clone() };
            let everything = super::coverage::quickest(&Task { settings, ..self.task })?;
            guesses.push(self.settle(everything.into(), 20.0).0);
        }
        Ok(guesses)
    }

    /// Takes in more of the area, more thoroughly, until the target is met. A lane gives its seams
    /// `share` of the exposure that they need.
    fn guess_for_target(&self, share: f64) -> Result<Candidate, PlanError> {
        let miss = (1.0 - self.target).max(1e-6);
        // Far enough to do no more than break ties between equal priors.
        let horizon = 100.0 * extent(&self.task.site.target.0);
        let focus = Focus::new(
            &self.task,
            &self.detector,
            self.half_width(-miss.ln() * share),
            0.0,
            horizon,
        );
        let (mut left_out, mut least_yield) = (0.6 * miss, (10.0 * miss).clamp(0.08, 0.4));
        loop {
            let area = focus.area_holding(1.0 - left_out);
            let price = 0.5 / f64::from(focus.edge_of(area / 2.0).1) / least_yield;
            let guess = self.settle(focus.tour(area, least_yield)?, price).0;
            if guess.rank.0 == 0.0 || least_yield < 1e-3 || self.task.budget.is_spent() {
                return Ok(guess);
            }
            (left_out, least_yield) = (left_out / 2.0, least_yield / 2.0);
        }
    }

    /// Makes `track` keep the time limit or meet the target. Also gives the factor by which the price
    /// should change for the next track to do so unaided.
    fn settle(&self, track: Track, price: f64) -> (Candidate, f64) {
        let Task { site, settings, time_limit, .. } = self.task;
        let duration = track.duration(&site.motion);
        let track = time_limit.into_iter().fold(track, |track, seconds| fit(site, track, seconds));
        let found = self.detector.probability(&track);
        let (slowing, allowed, change) = match time_limit {
            Some(seconds) => {
                let spare = (1.0 - 1e-9) * seconds / track.duration(&site.motion);
                (
                    spare.clamp(1.0, SLOWEST),
                    0.0,
                    1.0 / (1.0 + 50.0 * (duration / seconds - 1.0)).clamp(0.6, 1.6),
                )
            }
            None => {
                let excess = (1.0 - found(1.0) + 1e-6) / (0.95 * (1.0 - self.target) + 1e-6);
                (self.least_slowing(&found), 1.0 - self.target, excess.clamp(0.5, 2.0))
            }
        };
        let slowing = if self.rate.is_some() { slowing } else { 1.0 };
        let miss = (1.0 - found(slowing) - allowed).max(0.0);
        drop(found);
        let track = track.slowed(slowing);
        let turns = settings.turn_cost * site.radius * turning(&track.points) / PI;
        let rank = (miss, track.duration(&site.motion) * settings.speed + turns);
        (Candidate { track, rank, price }, change)
    }

    fn least_slowing(&self, found: impl Fn(f64) -> f64) -> f64 {
        let target = self.target.min(1.0 - 1e-6);
        if self.rate.is_none() || found(1.0) >= target {
            return 1.0;
        }
        let (mut fast, mut slow) = (1.0, 1.5);
        while found(slow) < target && slow < SLOWEST {
            (fast, slow) = (slow, slow * slow);
        }
        while slow > 1.003 * fast {
            let middle = (fast * slow).sqrt();
            if found(middle) < target { fast = middle } else { slow = middle }
        }
        slow
    }

    fn improve(&self, optimiser: &Optimiser, mut best: Candidate) -> Result<Candidate, PlanError> {
        let Task { site, settings, budget, time_limit, .. } = self.task;
        let (mut track, mut price) = (best.track.clone(), best.price);
        for round in 0..ROUNDS {
            budget.advance(Stage::Improving, round as f64 / ROUNDS as f64)?;
            if budget.is_spent() {
                break;
            }
            let duration = time_limit.map(|seconds| seconds * settings.speed / site.radius + 1e-6);
            let terms = Terms { price, free_paces: self.rate.is_some(), duration };
            track = match &self.rate {
                Some(rate) => {
                    // The tail changes slowly with the route, so it is held fixed within a round.
                    let mut far = FarField::new(site, rate);
                    far.add(&track);
                    let field = optimiser.field.clone().weighted(|place| (-far.at(place)).exp());
                    optimiser.optimise(&field, &track, &[(Profile::of(rate), 25)], terms)?
                }
                None => {
                    let edges = if round < 2 { [0.2, 0.08] } else { [0.1, 0.05] };
                    optimiser.optimise(
                        &optimiser.field,
                        &track,
                        &edges.map(|edge| (Profile::disc(edge), 40)),
                        terms,
                    )?
                }
            };
            let (latest, change) = self.settle(track.clone(), price);
            price *= change;
            if latest.compare(&best).is_lt() {
                best = latest;
            }
        }
        Ok(best)
    }

    /// Heads for the finish as soon as the target is met.
    fn without_surplus(&self, track: Track) -> Track {
        let (site, motion) = (self.task.site, &self.task.site.motion);
        if self.task.time_limit.is_some() {
            return track;
        }
        let met =
            self.detector.curve(&[&track], 50).into_iter().find(|point| point[1] >= self.target);
        let shorter = met.map(|[time, _]| site.completed(track.between(0.0, time, motion)));
        shorter.filter(|shorter| shorter.duration(motion) < track.duration(motion)).unwrap_or(track)
    }

    /// A closed route can be driven either way. Takes the way that finds the target sooner.
    fn sooner_way_round(&self, track: Track) -> Track {
        let site = self.task.site;
        if site.finish != Some(site.home) || site.prior.is_none() {
            return track;
        }
        let earliness =
            |track| self.detector.curve(&[track], 12).iter().map(|point| point[1]).sum::<f64>();
        let reversed = track.clone().reversed();
        let is_no_slower =
            reversed.duration(&site.motion) <= track.duration(&site.motion) * (1.0 + 1e-12);
        if is_no_slower && earliness(&reversed) > earliness(&track) { reversed } else { track }
    }
}
