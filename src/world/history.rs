//! What vehicles have driven before this plan.

use crate::Driven;
use crate::geometry::{Frame, Point, Segment, Walls, segments};
use crate::vehicle::Footprint;

/// Keeps a prior from vanishing altogether, which would read as no prior.
const LEAST_MISS: f64 = 1e-12;

pub struct History {
    /// With a sensor that is certain, what was swept needs no second look.
    pub swept: Vec<Swept>,
    /// With any other, what was driven only lowers the prior.
    glimpsed: Option<Glimpsed>,
}

/// Steps that were driven with one footprint.
#[derive(Clone, Debug)]
pub struct Swept {
    pub steps: Vec<Segment>,
    pub footprint: Footprint,
}

struct Glimpsed {
    steps: Walls,
    footprint: Footprint,
}

impl History {
    pub fn new(driven: &[Driven], frame: &Frame, footprint: &Footprint) -> Self {
        let local = |track: &Driven| {
            let points: Vec<_> =
                track.points.iter().map(|&point| frame.localise(point.into())).collect();
            let steps = segments(&points).collect();
            Swept { steps, footprint: Footprint::disc(track.sensor_radius) }
        };
        let tracks = driven.iter().filter(|track| !track.points.is_empty()).map(local);
        if footprint.rate().is_none() || driven.is_empty() {
            return Self { swept: merged(tracks), glimpsed: None };
        }
        let steps = Walls::new(tracks.flat_map(|track| track.steps));
        Self { swept: Vec::new(), glimpsed: Some(Glimpsed { steps, footprint: footprint.clone() }) }
    }

    pub fn is_empty(&self) -> bool {
        self.swept.is_empty() && self.glimpsed.is_none()
    }

    pub fn driven_steps(&self) -> impl Iterator<Item = Segment> + '_ {
        let glimpsed = self.glimpsed.iter().flat_map(|glimpsed| glimpsed.steps.iter());
        self.swept.iter().flat_map(|swept| &swept.steps).chain(glimpsed).copied()
    }

    pub fn lowers_prior(&self) -> bool {
        self.glimpsed.is_some()
    }

    /// The chance that a target at `place` has not been found. It errs high: tracks are taken to
    /// have been driven at full speed, and the sensor's far tail is left out.
    pub fn miss_at(&self, place: Point) -> f64 {
        let Some(Glimpsed { steps, footprint }) = &self.glimpsed else { return 1.0 };
        let near = steps.within(place, footprint.near_field());
        let exposure: f64 = near.map(|step| footprint.exposure(step, place)).sum();
        (-exposure).exp().max(LEAST_MISS)
    }
}

/// Each entry costs a pass over the map, so tracks of one width share one.
fn merged(tracks: impl Iterator<Item = Swept>) -> Vec<Swept> {
    let mut merged: Vec<Swept> = Vec::new();
    for track in tracks {
        let half_width = track.footprint.half_width();
        match merged.iter_mut().find(|known| known.footprint.half_width() == half_width) {
            Some(known) => known.steps.extend(track.steps),
            None => merged.push(track),
        }
    }
    merged
}
