//! Finds the readings that no source could explain.

use super::count_rate::CountRate;
use crate::PlanError;
use crate::request::Reading;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// The log of how much likelier another explanation must be.
const BEYOND_DOUBT: f64 = 25.0;
/// A detector that counts this share of the background is faulty, or the background is wrong.
const TOO_FEW: f64 = 0.8;
/// A high count is checked against so many neighbours, which must show this share of the least that
/// its source would add there, to within so many standard deviations.
const NEIGHBOURS: usize = 4;
const BORNE_OUT: f64 = 0.5;
const DEVIATIONS: f64 = 5.0;

fn contradiction(rate: &CountRate, readings: &[Reading], why: &str) -> PlanError {
    let (counts, seconds) = totals(readings);
    let expected = format!(
        "the detector's rate with no source, or mend the readings: from line {} to line {} they \
         average {:.3} counts a second, {why}",
        readings[0].line,
        readings[readings.len() - 1].line,
        counts / seconds
    );
    PlanError::setting("background", rate.background, expected)
}

fn totals(readings: &[Reading]) -> (f64, f64) {
    readings.iter().fold((0.0, 0.0), |sums, own| (sums.0 + own.counts, sums.1 + own.seconds))
}

/// A detector that is switched off would clear all that it passes. This is Page's cumulative sum.
pub fn check_none_too_low(readings: &[Reading], rate: &CountRate) -> Result<(), PlanError> {
    let (mut first, mut sum) = (0, 0.0);
    for (index, own) in readings.iter().enumerate() {
        sum += own.counts * TOO_FEW.ln() + (1.0 - TOO_FEW) * rate.background * own.seconds;
        if sum > BEYOND_DOUBT {
            return Err(contradiction(rate, &readings[first..=index], "and a source only adds"));
        }
        if sum <= 0.0 {
            (first, sum) = (index + 1, 0.0);
        }
    }
    Ok(())
}

/// Fails if a higher background explains the readings far better than a source does, whose
/// `log_ratio` is against the given background.
pub fn check_not_level(
    readings: &[Reading],
    rate: &CountRate,
    log_ratio: f64,
) -> Result<(), PlanError> {
    let (counts, seconds) = totals(readings);
    match rate.surprise(counts, seconds) > log_ratio.max(0.0) + BEYOND_DOUBT {
        true => Err(contradiction(rate, readings, "more evenly than one source would make them")),
        false => Ok(()),
    }
}

/// The sound readings, and the lines of the high counts that their neighbours contradict.
pub fn without_wild_counts(readings: &[Reading], rate: &CountRate) -> (Vec<Reading>, Vec<u64>) {
    let entry =
        |(index, own): (usize, &Reading)| GeomWithData::new([own.place.x, own.place.y], index);
    let places = RTree::bulk_load(readings.iter().enumerate().map(entry).collect());
    let is_wild = |index: usize| {
        let Reading { place, counts, seconds, .. } = readings[index];
        let others = places.nearest_neighbor_iter(place.into()).filter(|own| own.data != index);
        let (mut counted, mut least) = (0.0, 0.0);
        for other in others.take(NEIGHBOURS).map(|own| readings[own.data]) {
            let share = BORNE_OUT * rate.least_share_after((other.place - place).norm());
            least +=
                (rate.background + share * (counts / seconds - rate.background)) * other.seconds;
            counted += other.counts;
        }
        counted < least - DEVIATIONS * f64::sqrt(least)
    };
    let (mut sound, mut wild) = (Vec::with_capacity(readings.len()), Vec::new());
    for (index, &own) in readings.iter().enumerate() {
        match rate.surprise(own.counts, own.seconds) > BEYOND_DOUBT && is_wild(index) {
            true => wild.push(own.line),
            false => sound.push(own),
        }
    }
    (sound, wild)
}
