//! Cuts one route into pieces.

use super::assignment::{Assigned, assign};
use crate::geometry::{Point, Segment};
use crate::route::Track;
use crate::world::Site;

/// The share of its time by which a piece may be cut early or late, to do so at a corner.
const TOLERANCE: f64 = 0.05;

pub fn cut(sweep: &Track, shares: &[f64], vehicles: &[Site]) -> Vec<Assigned> {
    cut_at(sweep, &times_of(sweep, shares, &vehicles[0]), vehicles)
}

/// A cut in the middle of a lane sends two vehicles there. One at the end nearer home is less even,
/// but may save more.
pub fn cut_near_home(sweep: &Track, shares: &[f64], vehicles: &[Site]) -> Vec<Assigned> {
    let site = &vehicles[0];
    let steps = sweep.timed_steps(&site.motion);
    let corners: Vec<_> = steps.map(|step| (step.begins, step.segment.from)).collect();
    let mut times = times_of(sweep, shares, site);
    for cut in 1..shares.len() {
        let ideal = times[cut];
        let tolerance = TOLERANCE * (ideal - times[cut - 1]).min(times[cut + 1] - ideal);
        let loss = |&(time, place): &(f64, Point)| {
            (time - ideal).abs() + 2.0 * site.motion.typical_seconds(Segment::new(site.home, place))
        };
        let near = corners.iter().copied().filter(|(time, _)| (time - ideal).abs() <= tolerance);
        let early = sweep.between(0.0, ideal - tolerance, &site.motion).last();
        let late = sweep.between(0.0, ideal + tolerance, &site.motion).last();
        let places = near.chain([(ideal - tolerance, early), (ideal + tolerance, late)]);
        times[cut] =
            places.min_by(|a, b| loss(a).total_cmp(&loss(b))).map_or(ideal, |(time, _)| time);
    }
    cut_at(sweep, &times, vehicles)
}

/// When each share begins, and when the last ends.
fn times_of(sweep: &Track, shares: &[f64], site: &Site) -> Vec<f64> {
    let whole = sweep.duration(&site.motion);
    let ends = shares.iter().scan(0.0, |done, share| {
        *done += share;
        Some(whole * *done)
    });
    [0.0].into_iter().chain(ends).collect()
}

fn cut_at(sweep: &Track, times: &[f64], vehicles: &[Site]) -> Vec<Assigned> {
    let piece = |ends: &[f64]| sweep.between(ends[0], ends[1], &vehicles[0].motion);
    let pieces: Vec<_> = times.windows(2).map(piece).collect();
    let away = |piece: &Track, vehicle: &Site| {
        [piece.points[0], piece.last()].map(|end| (end - vehicle.home).norm())
    };
    let chosen = assign(vehicles, |part, vehicle| away(&pieces[part], vehicle).iter().sum());
    let drive = |(piece, number): (Track, usize)| {
        let [to_first, to_last] = away(&piece, &vehicles[number]);
        // Backwards, every run-in would be at the wrong end of its line.
        let may_reverse = vehicles[number].finish.is_none() && vehicles[0].sensor.run_in() == 0.0;
        let is_backwards = may_reverse && to_last < to_first;
        let work = if is_backwards { piece.reversed() } else { piece };
        Assigned::with_transits(number, vehicles, &work)
    };
    pieces.into_iter().zip(chosen).map(drive).collect()
}
