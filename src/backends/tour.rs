//! `tsp` and `ocp`. Both tour the best of several layouts of lanes. `ocp` then goes on to optimise
//! the route as a whole, round after round.

use super::{Capabilities, Sweeper};
use crate::optimise::{cover, search};
use crate::route::Track;
use crate::task::{Effort, Task};
use crate::{Backend, PlanError};

pub struct Tour {
    backend: Backend,
    effort: Effort,
}

pub const TSP: Tour = Tour { backend: Backend::Tsp, effort: Effort::Careful };
pub const OCP: Tour = Tour { backend: Backend::Ocp, effort: Effort::Thorough };

impl Sweeper for Tour {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        if search::is_needed(task) {
            search::best(task, self.effort)
        } else {
            cover(task, self.effort)
        }
    }

    fn capabilities(&self) -> Capabilities {
        let Self { backend, effort } = *self;
        Capabilities { backend, meets_target: true, plans_for_detection: true, effort }
    }
}
