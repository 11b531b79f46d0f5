//! Failures as the action reports them.

use crate::PlanError;
pub use r2r::coverage_planner::action::FollowCoverage::Result as Report;
pub use r2r::coverage_planner::action::PlanCoverage::Result as Answer;

#[derive(Clone, Debug)]
pub struct Refusal {
    pub code: u16,
    pub message: String,
}

/// r2r gives each constant an integer type of its own choosing. The actions share their first codes.
macro_rules! code {
    (follow $name:ident) => {
        r2r::coverage_planner::action::FollowCoverage::Result::$name as u16
    };
    ($name:ident) => {
        r2r::coverage_planner::action::PlanCoverage::Result::$name as u16
    };
}
pub(crate) use code;

impl Refusal {
    pub fn new(code: u16, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    /// Whether a map, a pose or a transform that has still to come might cure it.
    pub fn lacks_input(&self) -> bool {
        [code!(NO_MAP), code!(NO_POSE), code!(FRAME_MISMATCH), code!(STALE_POSE)]
            .contains(&self.code)
    }

    pub fn preempted() -> Self {
        Self::new(code!(PREEMPTED), "a newer goal replaced this one")
    }

    pub fn unknown_goal() -> Self {
        let message = "there is no such goal, or its result has expired; see result_timeout";
        Self::new(code!(UNKNOWN_GOAL), message)
    }
}

impl From<PlanError> for Refusal {
    fn from(error: PlanError) -> Self {
        let code = match error {
            PlanError::GridSize { .. } => code!(INVALID_MAP_SIZE),
            PlanError::InvalidResolution(_) => code!(INVALID_RESOLUTION),
            PlanError::InvalidRadius(_) => code!(INVALID_RADIUS),
            PlanError::InvalidSetting { .. } => code!(INVALID_SETTING),
            PlanError::InvalidGeometry { .. } | PlanError::NoGeoreference => {
                code!(INVALID_GEOMETRY)
            }
            PlanError::UnknownBackend(_) => code!(UNKNOWN_BACKEND),

            PlanError::StartOffMap { .. } => code!(START_OFF_MAP),
            PlanError::StartBlocked { .. } | PlanError::StartAground { .. } => code!(START_BLOCKED),
            PlanError::EndUnreachable { .. } => code!(END_UNREACHABLE),
            PlanError::NothingReachable(_) => code!(NOTHING_REACHABLE),
            PlanError::TooLarge(_) => code!(TOO_LARGE),
            PlanError::Unsafe { .. } => code!(UNSAFE),
            PlanError::TimeLimitTooShort { .. } | PlanError::NoTimeToSee { .. } => {
                code!(TIME_LIMIT_TOO_SHORT)
            }
            PlanError::CurrentTooStrong { .. } | PlanError::SweptAway(_) => {
                code!(CURRENT_TOO_STRONG)
            }
            PlanError::BeyondForecast(_) => code!(BEYOND_FORECAST),
            PlanError::NoRoomToTurn { .. } => code!(NO_ROOM_TO_TURN),
            PlanError::StartsApart(_) => code!(STARTS_APART),
            PlanError::NoSeparation { .. } => code!(NO_SEPARATION),
            PlanError::Cancelled => code!(CANCELLED),
            PlanError::Internal(_) => code!(INTERNAL),
        };
        Self::new(code, error.to_string())
    }
}

impl From<Refusal> for Answer {
    fn from(refusal: Refusal) -> Self {
        Self { error_code: refusal.code, error_msg: refusal.message, ..Self::default() }
    }
}

impl From<Refusal> for Report {
    fn from(refusal: Refusal) -> Self {
        Self { error_code: refusal.code, error_msg: refusal.message, ..Self::default() }
    }
}
