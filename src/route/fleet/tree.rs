//! Cuts a tree into a forest of equal trees, each with a closed route round it.
//!
//! Cutting an edge of the tree pinches its contour where the two sides pass each other. So the cuts
//! are found on the route itself, which also serves the backends that have no tree.

use super::{assign, with_transits};
use crate::geometry::Point;
use crate::route::Track;
use crate::world::Site;

pub fn cut(sweep: &Track, shares: &[f64], vehicles: &[Site]) -> Vec<(usize, Track)> {
    let site = &vehicles[0];
    let (mut rest, mut loops) = (closed(site, sweep.clone()), Vec::new());
    for part in 0..shares.len() - 1 {
        let whole = rest.duration(&site.motion);
        let (from, to) =
            pinch(site, &rest, whole * shares[part] / (shares[part..].iter().sum::<f64>() + 1e-12));
        loops.push(closed(site, rest.between(from, to, &site.motion)));
        let after = rest.between(to, whole, &site.motion);
        rest = rest.between(0.0, from, &site.motion);
        rest.extend(
            site.path_within(rest.last(), after.points[0], f64::INFINITY).into_iter().flatten(),
        );
        rest.append(&after);
    }
    loops.push(rest);

    let nearest = |part: usize, vehicle: &Site| {
        let gaps =
            marks(site, &loops[part]).map(|(time, place)| ((place - vehicle.home).norm(), time));
        gaps.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    };
    let chosen = assign(vehicles, |part, vehicle| nearest(part, vehicle).0);
    let drive = |(part, &vehicle): (usize, &usize)| {
        let (entry, circuit) = (nearest(part, &vehicles[vehicle]).1, &loops[part]);
        let mut work = circuit.between(entry, f64::INFINITY, &site.motion);
        work.append(&circuit.between(0.0, entry, &site.motion));
        (vehicle, with_transits(&vehicles[vehicle], &work))
    };
    chosen.iter().enumerate().map(drive).collect()
}

fn closed(site: &Site, mut track: Track) -> Track {
    track.extend(
        site.path_within(track.last(), track.points[0], f64::INFINITY).into_iter().flatten(),
    );
    track
}

/// Times and places at most a sensor radius apart along `track`.
fn marks(site: &Site, track: &Track) -> impl Iterator<Item = (f64, Point)> {
    let mut clock = 0.0;
    track.steps().flat_map(move |(segment, pace)| {
        let (began, seconds) = (clock, pace * site.motion.time(segment.vector()));
        let count = (segment.length() / site.radius).ceil();
        clock += seconds;
        (0..count as usize)
            .map(move |n| (began + seconds * n as f64 / count, segment.at(n as f64 / count)))
    })
}

/// The two times, about `seconds` apart, at which `track` passes nearest to itself.
fn pinch(site: &Site, track: &Track, seconds: f64) -> (f64, f64) {
    let marks: Vec<_> = marks(site, track).collect();
    let (mut best, stride) = ((f64::INFINITY, (0.0, seconds)), 1 + marks.len() / 4000);
    for &(from, place) in marks.iter().step_by(1 + marks.len() / 400) {
        // A loop that begins near home needs little transit.
        let transit = 0.5 * site.motion.time(place - site.home);
        let [first, end] = [-1.0, 1.0].map(|sign| {
            let time = from
                + seconds
                + sign
                    * (best.0 - transit)
                        .clamp(0.0, 0.2 * seconds + site.motion.time(Point::x() * site.radius));
            marks.partition_point(|mark| mark.0 < time)
        });
        for &(to, other) in marks[first..end].iter().step_by(stride) {
            let loss =
                (to - from - seconds).abs() + 2.0 * site.motion.time(other - place) + transit;
            if to > from && loss < best.0 && site.is_clear(place, other) {
                best = (loss, (from, to));
            }
        }
    }
    best.1
}
