//! Tour coverage: the best of several layouts of straight strokes, each in its quickest order.

use super::{Care, Character, Sweeper};
use crate::route::{Track, fit};
use crate::solvers::layouts::{self, plain_or};
use crate::solvers::{Task, plain};
use crate::{Backend, PlanError};

pub struct Tsp;

impl Sweeper for Tsp {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        let tour = plain_or(task, |blank| layouts::finished(task, blank))?.into();
        match task.time_limit.filter(|_| !task.site.is_weighted()) {
            Some(seconds) => plain::or_sooner(task, fit(task.site, tour, seconds), seconds),
            None => Ok(tour),
        }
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
