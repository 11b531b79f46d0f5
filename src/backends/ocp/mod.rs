//! Optimal control: minimises Koopman's probability of not detecting the target, as in Ibrahim,
//! Rego and Busvelle (2025), but with exposure integrated along segments, sums over nearby cells
//! only, and analytic gradients. A tour is the first guess.

mod coverage;
mod descent;
mod field;
mod focus;
mod kernel;
mod margin;
pub mod objective;
pub mod profile;
mod search;
#[cfg(test)]
mod tests;
pub mod trajectory;

use super::{Sweeper, Task};
use crate::PlanError;
use crate::route::Track;

pub struct Ocp;

impl Sweeper for Ocp {
    fn sweep(&self, task: &Task) -> Result<Track, PlanError> {
        if task.is_search() { search::best(task) } else { Ok(coverage::quickest(task)?.into()) }
    }
}
