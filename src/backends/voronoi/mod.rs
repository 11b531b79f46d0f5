//! Room by room: the area is cut at the narrows of its medial axis, and each room is finished, in
//! lanes of its own direction, before the next. After the future work of Ibrahim, Rego and Busvelle
//! (2025).

mod doorways;
mod order;
mod visits;

use super::{Capabilities, Sweeper};
use crate::optimise::{cover, topped_up};
use crate::route::Track;
use crate::task::{Effort, Task};
use crate::{Backend, PlanError};

pub struct Voronoi;

impl Sweeper for Voronoi {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        // Rooms that each meet the target may leave hairlines along their borders.
        topped_up(task, visits::room_by_room(task, |room| cover(room, Effort::Careful))?)
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            backend: Backend::Voronoi,
            meets_target: true,
            plans_for_detection: false,
            effort: Effort::Careful,
        }
    }
}
