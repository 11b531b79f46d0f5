//! Turns a goal into a planning job.

use super::inputs::Inputs;
use super::messages;
use super::parameters::{Parameters, value_of};
use super::refusal::{Refusal, code};
use crate::settings::{Table, Value};
use crate::{Ending, PlanError, Pose, Request, Settings, World};
use r2r::coverage_planner::action::PlanCoverage::Goal;
use r2r::nav_msgs::msg::OccupancyGrid;

const UNSET: f64 = Goal::UNSET;

pub struct Job {
    pub world: World,
    pub request: Request,
    pub frame: String,
    pub pose_spacing: f64,
    pub preview: bool,
}

impl Job {
    pub fn new(mut goal: Goal, parameters: &Parameters, inputs: &Inputs) -> Result<Self, Refusal> {
        refuse_unsupported(&goal)?;
        let settings = settings(&goal, parameters.planning.clone())?;
        let polygons = |list: &[_]| list.iter().map(messages::polygon).collect::<Vec<_>>();
        let world = match goal.free_space.is_empty() {
            true => inputs.world()?,
            false => World::from_polygons(&polygons(&goal.free_space))?,
        };
        let own_frame = Some(goal.frame_id.as_str())
            .filter(|frame| !frame.is_empty() && !goal.free_space.is_empty());
        let frame = own_frame.or(inputs.map_frame()).unwrap_or("map").to_owned();
        check_frame("the goal", &goal.frame_id, &frame)?;

        let grid = |what, message: OccupancyGrid| {
            check_frame(what, &message.header.frame_id, &frame)?;
            Ok::<_, Refusal>(messages::grid(message)?)
        };
        let mask = goal.keep_out_mask.pop().map(|mask| grid("the keep-out mask", mask));
        let keep_out_masks = mask.transpose()?.into_iter().collect();
        let prior = goal.prior.pop().map(|prior| grid("the prior", prior)).transpose()?;
        let finest = settings.sensor_radius / 8.0;
        let automatic = world.cell_size().map_or(finest, |cell| cell.max(finest));
        let request = Request {
            start: Some(start(&goal, inputs, &frame)?),
            ending: ending(&goal)?,
            areas: polygons(&goal.areas),
            keep_outs: polygons(&goal.keep_outs),
            keep_out_masks,
            prior,
            settings,
        };
        request.validate()?;
        let pose_spacing = parameters.node.pose_spacing.unwrap_or(automatic);
        Ok(Self { world, request, frame, pose_spacing, preview: goal.preview })
    }
}

fn refuse_unsupported(goal: &Goal) -> Result<(), PlanError> {
    let asked = [
        ("turn_radius", goal.turn_radius != UNSET && goal.turn_radius != 0.0),
        ("current", !goal.current.is_empty()),
        ("vehicles", goal.vehicles > 1),
        ("more than one start", goal.starts.len() > 1),
        ("split", !goal.split.is_empty()),
        ("crs", !["", "local"].contains(&goal.crs.as_str())),
        ("resume", goal.resume),
    ];
    match asked.into_iter().find(|&(_, is_asked)| is_asked) {
        Some((field, _)) => Err(PlanError::Unsupported(field.into())),
        None => Ok(()),
    }
}

fn settings(goal: &Goal, mut settings: Settings) -> Result<Settings, PlanError> {
    for setting in &goal.settings {
        settings.set(&setting.name, &value_of(&setting.value))?;
    }
    let number = |value: f64| (value != UNSET).then_some(Value::Number(value));
    let text = |value: &String| (!value.is_empty()).then(|| Value::Text(value.clone()));
    let fields = [
        ("backend", text(&goal.backend)),
        ("sensor_radius", number(goal.sensor_radius)),
        ("clearance", number(goal.clearance)),
        ("coverage", number(goal.coverage)),
        ("time_limit", number(goal.time_limit)),
        ("sensor", text(&goal.sensor)),
        ("angle", goal.angle.first().copied().map(Value::Number)),
        ("planning_time", number(goal.planning_time)),
        ("seed", (goal.seed != -1).then_some(Value::Integer(goal.seed))),
        ("speed", number(goal.speed)),
    ];
    for (name, value) in fields {
        value.map_or(Ok(()), |value| settings.set(name, &value))?;
    }
    Ok(settings)
}

fn start(goal: &Goal, inputs: &Inputs, frame: &str) -> Result<Pose, Refusal> {
    let stamped = goal.starts.first().map_or_else(|| inputs.pose(), Ok)?;
    check_frame("the start pose", &stamped.header.frame_id, frame)?;
    let pose = messages::pose(&stamped.pose);
    Ok(Pose { yaw: pose.yaw.filter(|_| !goal.any_heading), ..pose })
}

fn ending(goal: &Goal) -> Result<Ending, PlanError> {
    match (goal.open, goal.end.first()) {
        (true, Some(_)) => Err(PlanError::setting("open", "set beside end", "only one of them")),
        (true, None) => Ok(Ending::Open),
        (false, Some(end)) => Ok(Ending::At([end.x, end.y])),
        (false, None) => Ok(Ending::Closed),
    }
}

/// An empty frame means the map's.
fn check_frame(what: &str, frame: &str, map_frame: &str) -> Result<(), Refusal> {
    if frame.is_empty() || frame.trim_start_matches('/') == map_frame.trim_start_matches('/') {
        return Ok(());
    }
    let message = format!(
        "{what} is in frame {frame:?} but the map is in {map_frame:?}; give it in the map's frame"
    );
    Err(Refusal::new(code!(FRAME_MISMATCH), message))
}
