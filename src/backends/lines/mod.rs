//! `tsp` and `ocp` for any but a plain sensor. Both tour the lines of `solvers::survey`, and `ocp`
//! tries more layouts and optimises for longer.

use super::{Care, Character, Sweeper};
use crate::route::Track;
use crate::solvers::Task;
use crate::solvers::survey::{self, Diligence};
use crate::{Backend, PlanError};

pub enum Lines {
    Toured,
    Optimised,
}

impl Sweeper for Lines {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        let diligence = match self {
            Self::Toured => Diligence::QUICK,
            Self::Optimised => Diligence::THOROUGH,
        };
        survey::sweep(task, diligence)
    }

    fn character(&self) -> Character {
        let (backend, care) = match self {
            Self::Toured => (Backend::Tsp, Care::Careful),
            Self::Optimised => (Backend::Ocp, Care::Thorough),
        };
        Character { backend, meets_target: true, plans_for_detection: true, care }
    }
}
