//! Cuts one route into pieces.

use super::assignment::{Assigned, assign};
use crate::route::Track;
use crate::world::Site;

pub fn cut(sweep: &Track, shares: &[f64], vehicles: &[Site]) -> Vec<Assigned> {
    let motion = &vehicles[0].motion;
    let (whole, mut done) = (sweep.duration(motion), 0.0);
    let piece = |share: &f64| {
        done += share;
        sweep.between(whole * (done - share), whole * done, motion)
    };
    let pieces: Vec<_> = shares.iter().map(piece).collect();
    let away = |piece: &Track, vehicle: &Site| {
        [piece.points[0], piece.last()].map(|end| (end - vehicle.home).norm())
    };
    let chosen = assign(vehicles, |part, vehicle| away(&pieces[part], vehicle).iter().sum());
    let drive = |(piece, number): (Track, usize)| {
        let [to_first, to_last] = away(&piece, &vehicles[number]);
        let is_backwards = vehicles[number].finish.is_none() && to_last < to_first;
        let work = if is_backwards { piece.reversed() } else { piece };
        Assigned::with_transits(number, vehicles, &work)
    };
    pieces.into_iter().zip(chosen).map(drive).collect()
}
