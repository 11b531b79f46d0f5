//! Times a bred route closely, and makes it meet the target by the gauge.

use super::bending::{Aim, Bender, Bending, Bent};
use super::tariff::{Rigour, Tariff};
use super::{AIM, Ride};
use crate::geometry::{Point, corners_only};
use fastrand::Rng;

const TALLY_ROWS_PER_RADIUS: f64 = 16.0;
const FIRST_BENDING: Bending = Bending { heat: 0.03, edits: 14_000.0 };
/// The tally's samples miss some gaps, and a turn radius cuts corners, so the aim is corrected.
const CORRECTION: Bending = Bending { heat: 0.003, edits: 2400.0 };
const MOST_CORRECTIONS: u32 = 5;
/// The least share of the allowed miss that is close enough to it.
const CLOSE: f64 = 0.95;

impl Ride<'_> {
    /// `patience` is a factor on the number of edits.
    pub(super) fn finished(&self, bred: Bent, patience: f64, random: &mut Rng) -> Vec<Point> {
        let (task, allowed) = (self.task, self.task.allowed_miss());
        let (tariff, tally) =
            (Tariff::new(task, self.sea, Rigour::FINISHING), self.tally(TALLY_ROWS_PER_RADIUS));
        let mut bend = |Bent { route, price, .. }, aim, bending: Bending| {
            Bender::new(task, &tariff, tally.clone(), aim, route, price)
                .bent(bending.times(patience), random)
        };
        let mut bent = bend(bred, self.aim(), FIRST_BENDING);
        let mut meeting = None;
        for correction in (0..=MOST_CORRECTIONS).filter(|_| task.site.time_limit.is_none()) {
            let missed = (self.missed)(&bent.route);
            if missed <= allowed {
                meeting = Some(bent.route.clone());
            }
            if (CLOSE * allowed..=allowed).contains(&missed) || correction == MOST_CORRECTIONS {
                break;
            }
            // Ever lower, so that it does not creep up on the target from above.
            let spare = task.spare_area() * (AIM.powi(1 << correction) - missed / allowed);
            let aim = Aim::Leaving((bent.unseen_area + spare).max(0.0));
            bent = bend(bent, aim, CORRECTION);
        }
        corners_only(&meeting.unwrap_or(bent.route), 1e-6 * task.site.slack)
    }
}
