//! Tour coverage: the best of several layouts of straight strokes, each in its quickest order.

use super::{Care, Character, Sweeper};
use crate::route::Track;
use crate::solvers::{Task, layouts};
use crate::{Backend, PlanError};

pub struct Tsp;

impl Sweeper for Tsp {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        layouts::toured(task)
    }

    fn character(&self) -> Character {
        Character {
            backend: Backend::Tsp,
            meets_target: true,
            plans_for_detection: false,
            care: Care::Careful,
        }
    }
}
