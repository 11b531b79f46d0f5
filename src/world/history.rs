//! What vehicles have driven before this plan.

use crate::geometry::{Frame, Point, Scan, Segment, Walls, segments};
use crate::sensor::{SensorModel, Sightings, Surroundings};
use crate::settings::Optics;
use crate::{Driven, PlanError, Settings};

/// Keeps a prior from vanishing altogether, which would read as no prior.
const LEAST_MISS: f64 = 1e-12;

pub struct History {
    /// With a sensor that is certain, what was swept needs no second look.
    pub swept: Vec<Swept>,
    /// With any other, what was driven only lowers the prior.
    glimpsed: Option<Glimpsed>,
}

/// Steps that were driven with one sensor model.
#[derive(Clone, Debug)]
pub struct Swept {
    pub steps: Vec<Segment>,
    pub sensor: SensorModel,
}

impl Swept {
    pub fn sightings(&self, scan: &Scan) -> Sightings {
        self.sensor.sightings(scan, self.steps.iter().copied())
    }
}

struct Glimpsed {
    steps: Walls,
    sensor: SensorModel,
}

impl History {
    /// `sensor` is the present sensor's.
    pub fn new(swept: Vec<Swept>, sensor: &SensorModel) -> Self {
        if sensor.rate().is_none() || swept.is_empty() {
            return Self { swept, glimpsed: None };
        }
        let steps = Walls::new(swept.into_iter().flat_map(|track| track.steps));
        Self { swept: Vec::new(), glimpsed: Some(Glimpsed { steps, sensor: sensor.clone() }) }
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
        let Some(Glimpsed { steps, sensor }) = &self.glimpsed else { return 1.0 };
        let near = steps.within(place, sensor.near_field());
        let exposure: f64 = near.map(|step| sensor.exposure(step, place)).sum();
        (-exposure).exp().max(LEAST_MISS)
    }
}

/// `swept_by`, but a track whose sensor needs depths or walls that are not known sees nothing.
pub fn known_to_be_swept(
    driven: &[Driven],
    frame: &Frame,
    settings: &Settings,
    surroundings: &Surroundings,
) -> Vec<Swept> {
    let is_known = |track: &&Driven| match track.optics.unwrap_or(settings.optics()) {
        Optics::Multibeam { .. } => surroundings.floor.is_some(),
        Optics::LineOfSight => surroundings.walls.is_some(),
        Optics::Disc | Optics::SideScan { .. } => true,
    };
    let known: Vec<_> = driven.iter().filter(is_known).cloned().collect();
    swept_by(&known, frame, settings, surroundings).unwrap_or_default()
}

/// `driven` in `frame`, for a job with `settings`. Each entry costs a pass over the map, so the
/// tracks of one sensor share one.
pub fn swept_by(
    driven: &[Driven],
    frame: &Frame,
    settings: &Settings,
    surroundings: &Surroundings,
) -> Result<Vec<Swept>, PlanError> {
    let (mut sensors, mut swept) = (Vec::new(), Vec::<Swept>::new());
    for track in driven.iter().filter(|track| !track.points.is_empty()) {
        let optics = track.optics.unwrap_or(settings.optics());
        let own = Settings { passes: settings.passes, ..optics.settings(track.sensor_radius) };
        let known = sensors.iter().position(|known| *known == own).unwrap_or(swept.len());
        if known == swept.len() {
            let sensor = SensorModel::of(&own, surroundings)?;
            swept.push(Swept { steps: Vec::new(), sensor });
            sensors.push(own);
        }
        let Swept { steps, sensor } = &mut swept[known];
        let line = track.points.iter().map(|&point| frame.localise(point.into())).collect();
        steps.extend(segments(&sensor.without_jitter(line)));
    }
    Ok(swept)
}
