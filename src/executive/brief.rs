//! What a job asks for, in the frame that it is planned in.

use super::inputs::View;
use super::{Code, Refusal};
use crate::formats::{Loaded, read_depths};
use crate::request::{Depths, Underway};
use crate::tracking::sensor::half_swath_at_start;
use crate::{Ending, Georeference, Polygon, Pose, Request, World};
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Brief {
    pub frame: String,
    /// Empty to plan on the latest map.
    pub free_space: Arc<Vec<Polygon>>,
    pub earth: Option<Georeference>,
    /// Without the masks from the topics, which may change.
    pub request: Request,
    /// The number that each of the plan's vehicles has in the fleet.
    pub roster: Vec<usize>,
    pub is_a_preview: bool,
    pub resumes: bool,
    pub warnings: Vec<String>,

    /// These are known once it is `prepared`: the world of its free space, the part of the depth
    /// file round the job, and how far the sensor sees at the start.
    pub own_world: Option<World>,
    pub depths: Option<Arc<Depths>>,
    pub half_swath: Option<f64>,

    /// Once it has been planned in a forecast: the seconds by which the forecast's time is behind
    /// the node's clock, as in a replay.
    pub forecast_lag: Option<f64>,
    /// By the node's clock. No leg is sent sooner.
    pub not_before: f64,
    /// Spots that a vehicle could not get past.
    pub avoided: Vec<Polygon>,
    pub goes_round: RetiredAfloat,
}

/// The vehicles that had been retired in the water when a job was planned.
#[derive(Clone, Default)]
pub struct RetiredAfloat {
    pub vehicles: Vec<usize>,
    pub keep_outs: Vec<Polygon>,
}

impl Brief {
    /// The latest map, if that is what it is planned on.
    pub fn map(&self, inputs: View) -> Result<Option<World>, Refusal> {
        if !self.free_space.is_empty() {
            return Ok(None);
        }
        let map = inputs.world()?;
        if inputs.map_frame() != Some(&self.frame) {
            let message =
                format!("the map is no longer in frame {:?}; send a new goal", self.frame);
            return Err(Refusal::new(Code::FrameMismatch, message));
        }
        Ok(Some(self.earth.into_iter().fold(map, World::with_georeference)))
    }

    /// Slow. `map` is what `Brief::map` gave.
    pub fn prepared(mut self, map: Option<World>, depth_file: &str) -> Result<Self, Refusal> {
        let mut world = match map {
            Some(map) => map,
            None => self
                .own_world
                .insert(World::from_placed_polygons(&self.free_space, self.earth)?)
                .clone(),
        };
        if !depth_file.is_empty() {
            let Loaded { content, warnings } = read_depths(depth_file, &world, &self.request)
                .map_err(|error| {
                    Refusal::new(Code::InvalidSetting, format!("depth_file: {error}"))
                })?;
            world = content;
            self.warnings.extend(warnings);
        }
        Ok(Self {
            half_swath: half_swath_at_start(&world, &self.request),
            depths: world.depths,
            ..self
        })
    }

    /// The world and the request of a brief that has been prepared, with the latest map and masks.
    pub fn as_of_now(&self, inputs: View) -> Result<(World, Request), Refusal> {
        let world = self.map(inputs)?.or(self.own_world.clone());
        let mut world =
            world.ok_or_else(|| Refusal::new(Code::Internal, "the job has no ground"))?;
        world.depths.clone_from(&self.depths);
        let mut request = self.request.clone();
        request.keep_outs.extend(self.avoided.iter().chain(&self.goes_round.keep_outs).cloned());
        request.keep_out_masks.extend(inputs.masks_in(&self.frame)?);
        Ok((world, request))
    }

    /// What is left of the job, for `vehicles` that are at `starts` and have `time_left`.
    pub fn resumed(
        mut self,
        vehicles: &[usize],
        starts: &[Pose],
        underway: Vec<Underway>,
        time_left: Option<f64>,
    ) -> Self {
        let request = &mut self.request;
        (request.start, request.other_starts) = (Some(starts[0]), starts[1..].to_vec());
        (request.ending, request.underway) = (Ending::Closed, underway);
        (request.settings.vehicles, request.settings.time_limit) =
            (vehicles.len() as u8, time_left);
        Self { roster: vehicles.to_vec(), resumes: true, is_a_preview: false, ..self }
    }

    /// The same job, with no spot and no retired vehicle in the way.
    pub fn unhindered(&self) -> Self {
        Self { avoided: Vec::new(), goes_round: RetiredAfloat::default(), ..self.clone() }
    }
}
