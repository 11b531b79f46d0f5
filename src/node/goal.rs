//! Turns a goal into a planning job.

use super::inputs::Inputs;
use super::messages;
use super::parameters::{Parameters, value_of};
use super::refusal::Refusal;
use super::settings::{MapType, NodeSettings};
use super::transforms::{Transform, bare};
use crate::formats::{Loaded, read_depths};
use crate::request::Depths;
use crate::settings::{Rejection, Table, Value};
use crate::tracking::state_file::FleetRegistry;
use crate::{Ending, Georeference, PlanError, Pose, Request, Settings, World};
use r2r::coverage_planner::action::PlanCoverage::Goal;
use r2r::coverage_planner::msg::Polygon;
use r2r::geometry_msgs::msg::PoseStamped;
use std::sync::Arc;

#[derive(Clone)]
pub struct Job {
    /// `None` to plan on the latest map.
    pub own_world: Option<World>,
    pub earth: Option<Georeference>,
    /// The part of the depth file round the job, and what its reader had to say.
    pub depths: Option<Arc<Depths>>,
    pub warnings: Vec<String>,
    /// Once it has been planned in a forecast: the seconds by which the forecast's time is behind
    /// the node's clock, as in a replay, and what the forecast's reader had to say.
    pub forecast_lag: Option<f64>,
    pub forecast_warnings: Vec<String>,
    /// By the node's clock. No leg is sent sooner.
    pub not_before: f64,
    /// The number that each of the plan's vehicles has in the fleet.
    pub roster: Vec<usize>,
    /// Without the mask from the topic, which may change.
    pub request: Request,
    /// Spots that the vehicle could not get past.
    pub avoided: Vec<crate::Polygon>,
    pub goes_round: RetiredAfloat,
    pub frame: String,
    pub preview: bool,
    pub resume: bool,
}

/// The vehicles that had been retired in the water when a job was planned.
#[derive(Clone, Default)]
pub struct RetiredAfloat {
    pub vehicles: Vec<usize>,
    pub keep_outs: Vec<crate::Polygon>,
}

impl Job {
    /// The inputs have each of the goal's vehicles.
    pub fn new(
        mut goal: Goal,
        parameters: &Parameters,
        inputs: &Inputs,
        fleet: &FleetRegistry,
    ) -> Result<Self, Refusal> {
        let mut settings = settings(&goal, parameters).map_err(PlanError::rejected)?;
        let (count, mut warnings) = (fleet_size(&goal, parameters), Vec::new());
        let roster = roster(count, fleet, &mut warnings)?;
        if settings.min_speed.is_some_and(|least| least > 0.0 && least < settings.speed) {
            settings.min_speed = Some(settings.speed);
            warnings
                .push("a leg carries no speed, so no vehicle is slowed down to keep apart".into());
        }
        let in_degrees = match goal.crs.to_lowercase().as_str() {
            "" | "local" => false,
            "wgs84" => true,
            other => {
                return Err(
                    PlanError::setting("crs", format!("{other:?}"), "local or wgs84").into()
                );
            }
        };
        let origin = goal.origin.first().map(|at| Georeference::new([at.x, at.y])).transpose()?;
        let has_own_world = !goal.free_space.is_empty();
        if !has_own_world {
            inputs.world()?;
        }
        let frame = match bare(&goal.frame_id) {
            _ if has_own_world && in_degrees && origin.is_none() => "coverage_local",
            own if has_own_world && !own.is_empty() => own,
            _ => inputs.map_frame().unwrap_or("map"),
        }
        .to_owned();

        let transform = match in_degrees {
            true => Transform::identity(),
            false => inputs.transform("the goal", &goal.frame_id, &frame, &parameters.node)?,
        };
        let mut reader = Reader {
            inputs,
            settings: &parameters.node,
            frame: &frame,
            transform,
            in_degrees,
            earth: origin,
        };
        let own_world = has_own_world.then(|| reader.world(&goal.free_space)).transpose()?;
        let grid = |what, message| inputs.grid_in(&frame, what, message, &parameters.node);
        let has_own_poses = fleet.vehicles > 1 || inputs.has_fleet_poses(&parameters.node);
        let mut starts = reader.starts(&goal, &roster, has_own_poses)?;
        if goal.starts.is_empty() && starts.len() < roster.len() {
            warnings.push("no vehicle_N/pose is published, so all vehicles start at pose".into());
        }
        if roster.len() < count {
            settings.vehicles = roster.len() as u8;
        }
        let request = Request {
            start: Some(starts.remove(0)),
            other_starts: starts,
            ending: reader.ending(&goal)?,
            areas: reader.polygons(&goal.areas)?,
            keep_outs: reader.polygons(&goal.keep_outs)?,
            keep_out_masks: goal
                .keep_out_mask
                .pop()
                .filter(messages::forbids_anything)
                .map(|mask| grid("the keep-out mask", mask))
                .into_iter()
                .collect::<Result<_, _>>()?,
            prior: goal.prior.pop().map(|prior| grid("the prior", prior)).transpose()?,
            settings,
            ..Request::default()
        };
        request.validate()?;
        let request = request.with_safe_margins(!parameters.node.depth_file.is_empty());
        let earth = reader.earth;
        let job = Self {
            own_world,
            earth,
            depths: None,
            warnings,
            roster,
            not_before: 0.0,
            forecast_lag: None,
            forecast_warnings: Vec::new(),
            request,
            avoided: Vec::new(),
            goes_round: RetiredAfloat::default(),
            frame,
            preview: goal.preview,
            resume: goal.resume,
        };
        job.over_the_floor(inputs, &parameters.node)
    }

    fn over_the_floor(self, inputs: &Inputs, settings: &NodeSettings) -> Result<Self, Refusal> {
        if settings.depth_file.is_empty() {
            return Ok(self);
        }
        let (world, request) = self.as_of_now(inputs, settings)?;
        let Loaded { content, warnings } = read_depths(&settings.depth_file, &world, &request)
            .map_err(|error| {
                Refusal::new(super::refusal::code!(INVALID_SETTING), format!("depth_file: {error}"))
            })?;
        Ok(Self { depths: content.depths, warnings: [self.warnings, warnings].concat(), ..self })
    }

    /// The world and the request, with the latest map and mask.
    pub fn as_of_now(
        &self,
        inputs: &Inputs,
        settings: &NodeSettings,
    ) -> Result<(World, Request), Refusal> {
        let mut world = match &self.own_world {
            Some(world) => world.clone(),
            None if inputs.map_frame() == Some(&self.frame) => {
                self.earth.into_iter().fold(inputs.world()?, World::with_georeference)
            }
            None => {
                return Err(Refusal::new(
                    super::refusal::code!(FRAME_MISMATCH),
                    format!("the map is no longer in frame {:?}; send a new goal", self.frame),
                ));
            }
        };
        world.depths.clone_from(&self.depths);
        let mut request = self.request.clone();
        request.keep_outs.extend(self.avoided.iter().chain(&self.goes_round.keep_outs).cloned());
        request.keep_out_masks.extend(inputs.masks_in(&self.frame, settings)?);
        Ok((world, request))
    }
}

/// Brings a goal's geometry into the frame that is planned in.
struct Reader<'a> {
    inputs: &'a Inputs,
    settings: &'a NodeSettings,
    frame: &'a str,
    transform: Transform,
    in_degrees: bool,
    earth: Option<Georeference>,
}

impl Reader<'_> {
    /// Free space in degrees gets a frame in its middle, unless the goal gives one.
    fn world(&mut self, free_space: &[Polygon]) -> Result<World, PlanError> {
        if self.in_degrees && self.earth.is_none() {
            let outlines = free_space.iter().map(|part| messages::polygon(part, &self.transform));
            self.earth = Some(Georeference::among(outlines.flat_map(|part| part.outline))?);
        }
        World::from_placed_polygons(&self.polygons(free_space)?, self.earth)
    }

    fn polygons(&self, polygons: &[Polygon]) -> Result<Vec<crate::Polygon>, PlanError> {
        let polygons = polygons.iter().map(|polygon| messages::polygon(polygon, &self.transform));
        if !self.in_degrees {
            return Ok(polygons.collect());
        }
        let earth = self.earth.ok_or(PlanError::NoGeoreference)?;
        polygons.map(|polygon| earth.project(&polygon)).collect()
    }

    fn metres(&self, what: &str, point: [f64; 2]) -> Result<[f64; 2], PlanError> {
        match self.in_degrees {
            true => self.earth.ok_or(PlanError::NoGeoreference)?.locate(what, point),
            false => Ok(point),
        }
    }

    /// One for all of `roster`, or one each.
    fn starts(
        &self,
        goal: &Goal,
        roster: &[usize],
        has_own_poses: bool,
    ) -> Result<Vec<Pose>, Refusal> {
        let given = |start: &PoseStamped| -> Result<Pose, Refusal> {
            let own_frame = if self.in_degrees { self.frame } else { &start.header.frame_id };
            let pose = messages::pose(
                &start.pose,
                &self.inputs.transform("the start", own_frame, self.frame, self.settings)?,
            );
            let [x, y] = self.metres("the start", [pose.x, pose.y])?;
            Ok(Pose { x, y, ..pose })
        };
        let heard = |&vehicle: &usize| self.inputs.pose_in(vehicle, self.frame, self.settings);

        let mut starts: Vec<_> = match &goal.starts[..] {
            [] if has_own_poses => roster.iter().map(heard).collect::<Result<_, _>>()?,
            [] => vec![heard(&0)?],
            [shared] => vec![given(shared)?],
            each => {
                let of_roster = roster.iter().filter_map(|&vehicle| each.get(vehicle));
                of_roster
                    .chain(each.iter().skip(u8::MAX.into()))
                    .map(given)
                    .collect::<Result<_, _>>()?
            }
        };
        starts.iter_mut().filter(|_| goal.any_heading).for_each(|start| start.yaw = None);
        Ok(starts)
    }

    fn ending(&self, goal: &Goal) -> Result<Ending, PlanError> {
        match (goal.open, goal.end.first()) {
            (true, Some(_)) => {
                Err(PlanError::setting("open", "set beside end", "only one of them"))
            }
            (true, None) => Ok(Ending::Open),
            (false, Some(end)) => {
                Ok(Ending::At(self.metres("the end", messages::position(end, &self.transform))?))
            }
            (false, None) => Ok(Ending::Closed),
        }
    }
}

/// How many vehicles `goal` is for, the retired ones too. A goal that is at fault is refused later.
pub fn fleet_size(goal: &Goal, parameters: &Parameters) -> usize {
    let vehicles = settings(goal, parameters).map_or(1, |settings| settings.vehicles.into());
    if goal.starts.len() > 1 { goal.starts.len().min(u8::MAX.into()) } else { vehicles }
}

/// Those of so many vehicles that are not retired. There is at least one.
fn roster(
    count: usize,
    fleet: &FleetRegistry,
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>, Refusal> {
    let (retired, roster): (Vec<_>, Vec<_>) =
        (0..count).partition(|&vehicle| fleet.is_retired(vehicle));
    warnings.extend(retired.iter().map(|vehicle| {
        format!(
            "vehicle {vehicle} is retired; call vehicle_{vehicle}/retire with false to use it again"
        )
    }));
    match roster.is_empty() {
        true => Err(Refusal::new(super::refusal::code!(INVALID_SETTING), warnings.join("; "))),
        false => Ok(roster),
    }
}

fn settings(goal: &Goal, parameters: &Parameters) -> Result<Settings, Rejection> {
    let mut settings = parameters.planning.clone();
    if parameters.node.map_type == MapType::Costmap && goal.free_space.is_empty() {
        (settings.occupied_threshold, settings.clearance) = (99, 0.0);
    }
    for setting in &goal.settings {
        settings.set(&setting.name, &value_of(&setting.value))?;
    }
    let number = |value: f64| (value != Goal::UNSET).then_some(Value::Number(value));
    let text = |value: &String| (!value.is_empty()).then(|| Value::Text(value.clone()));
    let fields = [
        ("backend", text(&goal.backend)),
        ("sensor_radius", number(goal.sensor_radius)),
        ("clearance", number(goal.clearance)),
        ("coverage", number(goal.coverage)),
        ("angle", goal.angle.first().copied().map(Value::Number)),
        ("planning_time", number(goal.planning_time)),
        ("seed", (goal.seed != -1).then_some(Value::Integer(goal.seed))),
        ("speed", number(goal.speed)),
        ("time_limit", number(goal.time_limit)),
        ("sensor", text(&goal.sensor)),
        ("turn_radius", number(goal.turn_radius)),
        ("vehicles", (goal.vehicles > 0).then_some(Value::Integer(goal.vehicles.into()))),
        ("split", text(&goal.split)),
        ("current_east", goal.current.first().map(|current| Value::Number(current.x))),
        ("current_north", goal.current.first().map(|current| Value::Number(current.y))),
    ];
    for (name, value) in fields {
        value.map_or(Ok(()), |value| settings.set(name, &value))?;
    }
    Ok(settings)
}
