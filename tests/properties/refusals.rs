//! A job is refused only for a cause that the oracle can see too.

use super::ground;
use super::job::Job;
use crate::support::oracle;
use coverage_planner::{Ending, PlanError};
use geo::{Area, BooleanOps, Buffer, Contains, Point};

pub fn check(job: &Job, error: &PlanError) {
    let settings = job.settings();
    let end = match job.request.ending {
        Ending::At(end) => Some(job.scene.to_scene(end)),
        _ => None,
    };
    let room_at = |place| oracle::clearance(&job.free().free, &[place]) - job.clearance();
    let turn_radius = job.units(settings.turn_radius);
    // In open water there is always room.
    let is_cramped = turn_radius > 0.0 && (room_at(job.start) < 3.0 * turn_radius || end.is_some());
    let may_be_far = job.area.is_some() || turn_radius > 0.0;
    let has_cause = match error {
        PlanError::EndUnreachable { .. } => {
            !ground::reach(job).contains(&Point::from(end.unwrap()))
        }
        PlanError::NoRoomToTurn { .. } => is_cramped,
        PlanError::NoSeparation { .. } => {
            // Vehicles that share their ends can always go one after another, given the time. An
            // open route may end in another's only way.
            let mut eased = job.clone();
            let is_open = job.request.ending == Ending::Open;
            eased.request.settings.time_limit = None;
            eased.request.ending = if is_open { Ending::Closed } else { job.request.ending };
            (is_open || settings.time_limit.is_some()) && eased.plan().is_ok()
        }
        PlanError::NoTimeToSee { limit, needed, .. } => needed >= limit && may_be_far,
        PlanError::TimeLimitTooShort { limit, needed, .. } => needed > limit && end.is_some(),
        PlanError::InvalidSetting { name, .. } if name == "endurance" => end.is_some(),
        PlanError::NothingReachable(why) if why.contains("no trip") => may_be_far,
        PlanError::NothingReachable(_) => {
            let coverable = ground::surely_coverable(job);
            let in_view = Point::from(job.start).buffer(job.units(settings.sensor_radius));
            coverable.difference(&in_view).unsigned_area() < 0.02 + 0.01 * coverable.unsigned_area()
        }
        _ => false,
    };
    assert!(has_cause, "refused: {error}");
}
