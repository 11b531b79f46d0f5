//! What vehicles have driven before this plan.

use super::{Frame, Walls};
use crate::geometry::{Point, Segment, segments};
use crate::measure::{NEAR_FIELD, Rate};
use crate::{Driven, Settings};

pub struct History {
    /// The segments driven with each sensor radius. With a disc, what they swept needs no second look.
    pub swept: Vec<(Vec<Segment>, f64)>,
    /// With any other sensor, they only lower the prior.
    glimpsed: Option<(Walls, Rate, f64)>,
}

impl History {
    pub fn new(driven: &[Driven], frame: &Frame, settings: &Settings) -> Self {
        let local = |track: &Driven| {
            let points: Vec<_> =
                track.points.iter().map(|&point| frame.localise(point.into())).collect();
            (segments(&points).collect::<Vec<_>>(), track.sensor_radius)
        };
        let tracks = driven.iter().filter(|track| !track.points.is_empty()).map(local);
        match Rate::of(settings).filter(|_| !driven.is_empty()) {
            None => {
                // Each entry costs a pass over the map, so tracks of one radius share one.
                let mut swept: Vec<(Vec<Segment>, f64)> = Vec::new();
                for (steps, radius) in tracks {
                    match swept.iter_mut().find(|known| known.1 == radius) {
                        Some(known) => known.0.extend(steps),
                        None => swept.push((steps, radius)),
                    }
                }
                Self { swept, glimpsed: None }
            }
            Some(rate) => {
                let glimpsed =
                    (Walls::new(tracks.flat_map(|track| track.0)), rate, settings.sensor_radius);
                Self { swept: Vec::new(), glimpsed: Some(glimpsed) }
            }
        }
    }

    pub fn lowers_prior(&self) -> bool {
        self.glimpsed.is_some()
    }

    /// The chance that a target at `place` has not been found. It errs high: tracks are taken to
    /// have been driven at full speed, and the sensor's far tail is left out.
    pub fn miss_at(&self, place: Point) -> f64 {
        let Some((tracks, rate, radius)) = &self.glimpsed else { return 1.0 };
        let exposure = |track: &Segment| {
            let (foot, along) =
                (track.nearest_to(place), track.vector().try_normalize(0.0).unwrap_or_default());
            let [from, to] =
                [-NEAR_FIELD, NEAR_FIELD].map(|by| track.nearest_to(foot + along * by * *radius));
            let (near, length) = (Segment::new(from, to), (to - from).norm() / radius);
            let count = (3.0 * length).ceil();
            let rate_at = |n: usize| {
                rate.near(
                    (near.at((n as f64 + 0.5) / count) - place).norm_squared() / radius.powi(2),
                )
            };
            (0..count as usize).map(|n| rate_at(n) * length / count).sum::<f64>()
        };
        (-tracks.within(place, NEAR_FIELD * radius).map(exposure).sum::<f64>()).exp().max(1e-12)
    }
}
