//! Tour coverage: the best of several layouts of straight strokes, each in its quickest order.

use super::{Care, Character, Sweeper};
use crate::route::Track;
use crate::solvers::Task;
use crate::solvers::layouts::{blank_tally, layouts};
use crate::{Backend, PlanError};

pub struct Tsp;

impl Sweeper for Tsp {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        Ok(layouts(task, &blank_tally(task))?.swap_remove(0).route.into())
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
