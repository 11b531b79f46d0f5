//! Optimal control: minimises Koopman's probability of not detecting the target, as in Ibrahim,
//! Rego and Busvelle (2025), but with exposure integrated along segments, sums over nearby cells
//! only, and analytic gradients. A tour is the first guess.

mod candidate;
mod coverage;
mod descent;
mod field;
mod focus;
mod guesses;
mod kernel;
mod lanes;
mod margin;
pub mod objective;
pub mod profile;
mod search;
#[cfg(test)]
mod tests;
pub mod trajectory;

use super::{Capabilities, Sweeper};
use crate::route::Track;
use crate::task::{Effort, Task};
use crate::{Backend, PlanError};

pub struct Ocp;

impl Sweeper for Ocp {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        if task.is_search() { search::best(task) } else { Ok(coverage::quickest(task)?.into()) }
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            backend: Backend::Ocp,
            meets_target: true,
            plans_for_detection: true,
            effort: Effort::Thorough,
        }
    }
}
