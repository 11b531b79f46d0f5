//! Room by room: the area is cut at the narrows of its medial axis, and each room is finished, in
//! lanes of its own direction, before the next. After the future work of Ibrahim, Rego and Busvelle
//! (2025).

mod doorways;
mod order;
mod visits;

pub use visits::room_by_room;

use super::{Capabilities, Sweeper};
use crate::optimise::layouts;
use crate::optimise::survey::{self, SurveyEffort};
use crate::route::Track;
use crate::task::{Effort, Task};
use crate::{Backend, PlanError};

pub enum Voronoi {
    ForADisc,
    ForLines,
}

impl Sweeper for Voronoi {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        match self {
            // Rooms that each meet the target may leave hairlines along their borders.
            Self::ForADisc => layouts::topped_up(task, room_by_room(task, layouts::toured)?),
            Self::ForLines => room_by_room(task, |room| survey::sweep(room, SurveyEffort::QUICK)),
        }
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            backend: Backend::Voronoi,
            meets_target: true,
            plans_for_detection: matches!(self, Self::ForLines),
            effort: Effort::Careful,
        }
    }
}
