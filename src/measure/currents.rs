//! The currents that routes meet.

use crate::geometry::Point;
use crate::route::{Track, Voyage};
use crate::world::Site;

/// About so many are kept for pictures.
const MOST_ARROWS: f64 = 3000.0;

#[derive(Debug, Default)]
pub struct CurrentsMet {
    /// Places along the routes, each with the current there as the vehicle passes.
    pub arrows: Vec<Arrow>,
    /// In a forecast, the most speed through the water that holding a line takes.
    pub most_needed: Option<f64>,
    /// Metres on which the nearest node of the forecast has no data, and where the first is.
    pub borrowed: Option<(f64, Point)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    pub place: Point,
    pub current: Point,
}

impl CurrentsMet {
    /// By `tracks` that are so many `metres` long in all.
    pub fn by<'a>(
        tracks: impl Iterator<Item = &'a Track> + Clone,
        metres: f64,
        site: &Site,
    ) -> Self {
        let motion = &site.motion;
        if motion.is_still() && !motion.depends_on_departure() {
            return Self::default();
        }
        let mut arrows = Vec::new();
        for track in tracks.clone() {
            let mut clock = track.departure();
            for (_, leg) in track.legs(motion) {
                let count = (leg.step.length() * MOST_ARROWS / metres).ceil();
                for share in (0..count as usize).map(|index| (index as f64 + 0.5) / count) {
                    let place = leg.step.at(share);
                    arrows.extend(
                        motion
                            .current(place, clock + share * leg.seconds)
                            .map(|current| Arrow { place, current }),
                    );
                }
                clock += leg.seconds;
            }
        }
        let planned = tracks.filter(|track| !track.is_logged());
        let voyages: Vec<_> =
            planned.filter_map(|track| Some(Voyage::of(track, motion.sea()?))).collect();
        Self {
            arrows,
            most_needed: voyages
                .iter()
                .filter_map(|voyage| Some(voyage.hardest?.need))
                .reduce(f64::max),
            borrowed: voyages
                .iter()
                .filter_map(|voyage| voyage.borrowed)
                .reduce(|(sum, first), (more, _)| (sum + more, first)),
        }
    }
}
