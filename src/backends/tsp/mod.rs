//! Tour coverage: the best of several layouts of straight lanes, each in its quickest order.

use super::{Capabilities, Sweeper};
use crate::optimise::layouts;
use crate::route::Track;
use crate::task::{Effort, Task};
use crate::{Backend, PlanError};

pub struct Tsp;

impl Sweeper for Tsp {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        layouts::toured(task)
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            backend: Backend::Tsp,
            meets_target: true,
            plans_for_detection: false,
            effort: Effort::Careful,
        }
    }
}
