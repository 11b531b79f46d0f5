//! Lets each vehicle leave out what the others' transits see anyway.

use crate::backends::draft::{Draft, Prices};
use crate::backends::{Task, tsp};
use crate::geometry::segments;
use crate::route::Track;
use crate::world::Site;

/// `sweeps`, made shorter if that keeps the coverage target and delays nobody.
pub fn trim_overlap(task: &Task, vehicles: &[Site], sweeps: Vec<Track>) -> Vec<Track> {
    let latest = |sweeps: &[Track]| {
        sweeps.iter().map(|sweep| sweep.duration(&task.site.motion)).fold(0.0, f64::max)
    };
    let mut tally = tsp::blank_tally(task);
    sweeps.iter().for_each(|sweep| tally.add(&sweep.points));
    let (mut best, mut trimmed, mut least_yield) = (sweeps.clone(), sweeps, 0.1);
    for _ in 0..3 {
        for (vehicle, sweep) in
            vehicles.iter().zip(&mut trimmed).filter(|(_, sweep)| sweep.points.len() > 1)
        {
            tally.remove(&sweep.points);
            let mut draft = Draft::new(
                vehicle,
                tally,
                &sweep.points,
                Prices::new(vehicle.radius, task.settings.turn_cost, least_yield),
            );
            draft.drop_corners(task.budget);
            draft.nudge(0.0, task.budget);
            (*sweep, tally) = draft.into_parts();
        }
        let missed = task.gauge.missed_by(trimmed.iter().flat_map(|sweep| segments(&sweep.points)));
        if missed <= task.allowed_miss() && latest(&trimmed) <= latest(&best) {
            best.clone_from(&trimmed);
        }
        least_yield *= (0.9 * task.allowed_miss() / (missed + 1e-6)).clamp(0.3, 1.5).powi(2);
    }
    best
}
