//! `tsp` and `ocp` for any but a plain sensor. Both tour the lines of `solvers::survey`, and `ocp`
//! tries more layouts and optimises for longer.

use super::{Capabilities, Sweeper};
use crate::optimise::survey::{self, SurveyEffort};
use crate::route::Track;
use crate::task::{Effort, Task};
use crate::{Backend, PlanError};

pub enum Lines {
    Toured,
    Optimised,
}

impl Sweeper for Lines {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        let survey_effort = match self {
            Self::Toured => SurveyEffort::QUICK,
            Self::Optimised => SurveyEffort::THOROUGH,
        };
        survey::sweep(task, survey_effort)
    }

    fn capabilities(&self) -> Capabilities {
        let (backend, effort) = match self {
            Self::Toured => (Backend::Tsp, Effort::Careful),
            Self::Optimised => (Backend::Ocp, Effort::Thorough),
        };
        Capabilities { backend, meets_target: true, plans_for_detection: true, effort }
    }
}
