//! The results of both actions.

use super::{header, point, whole_path};
use crate::executive::{Answer, Code, FollowResult, Header, Refusal};
use crate::tracking::course::Course;
use crate::tracking::leftover::{Gap, Reason};
use crate::{Metrics, Route, Waypoint};
use r2r::coverage_planner::action::FollowCoverage::Result as Followed;
use r2r::coverage_planner::action::PlanCoverage::Result as Planned;
use r2r::coverage_planner::msg as own;

/// r2r gives each constant an integer type of its own choosing. The actions share their first codes.
fn error_code(code: Code) -> u16 {
    match code {
        Code::Internal => Planned::INTERNAL as u16,
        Code::Cancelled => Planned::CANCELLED as u16,
        Code::Preempted => Planned::PREEMPTED as u16,
        Code::ShuttingDown => Planned::SHUTTING_DOWN as u16,
        Code::UnknownGoal => Planned::UNKNOWN_GOAL as u16,
        Code::NoMap => Planned::NO_MAP as u16,
        Code::NoPose => Planned::NO_POSE as u16,
        Code::FrameMismatch => Planned::FRAME_MISMATCH as u16,
        Code::StalePose => Planned::STALE_POSE as u16,
        Code::InvalidMapSize => Planned::INVALID_MAP_SIZE as u16,
        Code::InvalidResolution => Planned::INVALID_RESOLUTION as u16,
        Code::InvalidRadius => Planned::INVALID_RADIUS as u16,
        Code::InvalidSetting => Planned::INVALID_SETTING as u16,
        Code::InvalidGeometry => Planned::INVALID_GEOMETRY as u16,
        Code::UnknownBackend => Planned::UNKNOWN_BACKEND as u16,
        Code::TooLarge => Planned::TOO_LARGE as u16,
        Code::StartOffMap => Planned::START_OFF_MAP as u16,
        Code::StartBlocked => Planned::START_BLOCKED as u16,
        Code::EndUnreachable => Planned::END_UNREACHABLE as u16,
        Code::NothingReachable => Planned::NOTHING_REACHABLE as u16,
        Code::Unsafe => Planned::UNSAFE as u16,
        Code::TimeLimitTooShort => Planned::TIME_LIMIT_TOO_SHORT as u16,
        Code::CurrentTooStrong => Planned::CURRENT_TOO_STRONG as u16,
        Code::NoRoomToTurn => Planned::NO_ROOM_TO_TURN as u16,
        Code::StartsApart => Planned::STARTS_APART as u16,
        Code::BeyondForecast => Planned::BEYOND_FORECAST as u16,
        Code::NoSeparation => Planned::NO_SEPARATION as u16,
        Code::NoRoute => Followed::NO_ROUTE as u16,
        Code::Incomplete => Followed::INCOMPLETE as u16,
        Code::Stuck => Followed::STUCK as u16,
        Code::Blocked => Followed::BLOCKED as u16,
        Code::ControllerUnusable => Followed::CONTROLLER_UNUSABLE as u16,
    }
}

impl From<Refusal> for Planned {
    fn from(refusal: Refusal) -> Self {
        Self { error_code: error_code(refusal.code), error_msg: refusal.message, ..Self::default() }
    }
}

impl From<Refusal> for Followed {
    fn from(refusal: Refusal) -> Self {
        Self { error_code: error_code(refusal.code), error_msg: refusal.message, ..Self::default() }
    }
}

pub fn answer(answer: &Answer) -> Planned {
    let routes: Vec<_> =
        answer.routes.iter().map(|(own, course)| route(own, course, &answer.header)).collect();
    Planned {
        error_code: Planned::NONE as u16,
        error_msg: String::new(),
        path: routes.first().map(|route| route.path.clone()).unwrap_or_default(),
        routes,
        metrics: metrics(&answer.metrics),
        warnings: answer.warnings.clone(),
        backend: answer.backend.name().into(),
        cut_short: answer.is_cut_short,
        detection_times: answer.detection.iter().map(|at| at.time).collect(),
        detection_probabilities: answer.detection.iter().map(|at| at.probability).collect(),
        origin: answer.earth.map(|earth| point(earth.origin().into())).into_iter().collect(),
    }
}

fn route(route: &Route, course: &Course, header: &Header) -> own::Route {
    let legs = course
        .legs
        .iter()
        .map(|leg| own::Leg { first_pose: leg.first as u32, last_pose: leg.last as u32 });
    let waypoint = |&Waypoint { x, y, yaw, heading, time, speed, .. }| own::Waypoint {
        x,
        y,
        yaw,
        heading,
        time,
        speed,
    };
    own::Route {
        path: whole_path(header, Some(course)),
        waypoints: route.waypoints.iter().map(waypoint).collect(),
        legs: legs.collect(),
        metrics: metrics(&route.metrics),
    }
}

pub fn follow_result(result: &FollowResult) -> Followed {
    Followed {
        header: header(&result.header),
        covered_percent: result.covered_percent,
        covered_area: result.covered_area,
        left: result.left.iter().map(gap).collect(),
        rounds: result.rounds,
        setbacks: result.setbacks,
        warnings: result.warnings.clone(),
        ..result.failure.clone().map(Followed::from).unwrap_or_default()
    }
}

fn gap(gap: &Gap) -> own::Gap {
    let reason = match gap.reason {
        Reason::Slivers => own::Gap::SLIVERS as u8,
        Reason::GivenUp => own::Gap::GIVEN_UP as u8,
        Reason::Blocked => own::Gap::BLOCKED as u8,
        Reason::NotReached => own::Gap::NOT_REACHED as u8,
    };
    own::Gap { reason, message: gap.to_string(), position: point(gap.place), area: gap.area }
}

fn metrics(metrics: &Metrics) -> own::Metrics {
    own::Metrics {
        length: metrics.length,
        duration: metrics.duration,
        turns: metrics.turns,
        missed_percent: metrics.missed_percent,
        uar_percent: metrics.uar_percent,
        alop: metrics.alop,
        covered_area: metrics.covered_area,
        coverable_area: metrics.coverable_area,
        unreachable_area: metrics.unreachable_area,
        least_clearance: metrics.least_clearance,
        detection_probability: metrics.detection_probability,
        planning_time: metrics.planning_time,
    }
}
