//! Cuts a tree into a forest of equal trees, each with a closed route round it.
//!
//! Cutting an edge of the tree pinches its contour where the two sides pass each other. So the cuts
//! are found on the route itself, which also serves the backends that have no tree.

use super::assignment::{Assigned, assign};
use crate::geometry::{Point, Segment};
use crate::route::Track;
use crate::world::Site;

/// About this many marks are tried as the start of a loop, and at most so many as its end.
const STARTS_TRIED: usize = 400;
const ENDS_TRIED: usize = 4000;
/// A loop may take this share more or less than its time.
const TOLERANCE: f64 = 0.2;
/// How much the way from home to a loop counts against it.
const TRANSIT_WEIGHT: f64 = 0.5;

/// Where a track is at some time.
#[derive(Clone, Copy)]
struct Mark {
    time: f64,
    place: Point,
}

/// Two times at which a track passes near itself.
struct Pinch {
    from: f64,
    to: f64,
}

pub fn cut(sweep: &Track, shares: &[f64], vehicles: &[Site]) -> Vec<Assigned> {
    let site = &vehicles[0];
    let loops = loops(site, sweep, shares);
    let entry = |part: usize, vehicle: &Site| {
        let away = |mark: &Mark| (mark.place - vehicle.home).norm();
        let nearest = marks(site, &loops[part]).min_by(|a, b| away(a).total_cmp(&away(b)));
        nearest.unwrap_or(Mark { time: 0.0, place: vehicle.home })
    };
    let chosen =
        assign(vehicles, |part, vehicle| (entry(part, vehicle).place - vehicle.home).norm());
    let drive = |(part, &vehicle): (usize, &usize)| {
        let entered = entry(part, &vehicles[vehicle]).time;
        let mut work = loops[part].between(entered, f64::INFINITY, &site.motion);
        work.append(&loops[part].between(0.0, entered, &site.motion));
        Assigned::with_transits(vehicle, vehicles, &work)
    };
    chosen.iter().enumerate().map(drive).collect()
}

/// Pinches a loop for each share off `sweep`. What remains is the last.
fn loops(site: &Site, sweep: &Track, shares: &[f64]) -> Vec<Track> {
    let motion = &site.motion;
    let mut rest = closed(site, sweep.clone());
    let mut loops = Vec::new();
    for part in 0..shares.len() - 1 {
        let whole = rest.duration(motion);
        let shares_left = shares[part..].iter().sum::<f64>() + 1e-12;
        let Pinch { from, to } = pinch(site, &rest, whole * shares[part] / shares_left);
        loops.push(closed(site, rest.between(from, to, motion)));
        let after = rest.between(to, whole, motion);
        rest = rest.between(0.0, from, motion);
        rest.go_to(after.points[0], site);
        rest.append(&after);
    }
    loops.push(rest);
    loops
}

fn closed(site: &Site, mut track: Track) -> Track {
    track.go_to(track.points[0], site);
    track
}

/// At most a sensor radius apart.
fn marks(site: &Site, track: &Track) -> impl Iterator<Item = Mark> {
    track.timed_steps(&site.motion).flat_map(move |step| {
        let count = (step.segment.length() / site.scale).ceil();
        (0..count as usize).map(move |n| Mark {
            time: step.begins + step.seconds * n as f64 / count,
            place: step.segment.at(n as f64 / count),
        })
    })
}

/// Where `track` passes nearest to itself, about `seconds` apart.
fn pinch(site: &Site, track: &Track, seconds: f64) -> Pinch {
    let marks: Vec<_> = marks(site, track).collect();
    let time_between = |from, to| site.motion.typical_seconds(Segment::new(from, to));
    let most_tolerance =
        TOLERANCE * seconds + time_between(Point::zeros(), Point::x() * site.scale);
    let mut best = Pinch { from: 0.0, to: seconds };
    let mut least_loss = f64::INFINITY;
    for start in marks.iter().step_by(1 + marks.len() / STARTS_TRIED) {
        let transit = TRANSIT_WEIGHT * time_between(site.home, start.place);
        // An end farther than this from the ideal time cannot beat the best.
        let tolerance = (least_loss - transit).clamp(0.0, most_tolerance);
        let ideal = start.time + seconds;
        let [first, last] = [ideal - tolerance, ideal + tolerance]
            .map(|time| marks.partition_point(|mark| mark.time < time));
        for end in marks[first..last].iter().step_by(1 + marks.len() / ENDS_TRIED) {
            let crossings = 2.0 * time_between(start.place, end.place);
            let loss = (end.time - start.time - seconds).abs() + crossings + transit;
            if end.time > start.time && loss < least_loss && site.is_clear(start.place, end.place) {
                least_loss = loss;
                best = Pinch { from: start.time, to: end.time };
            }
        }
    }
    best
}
