//! Makes routes from lanes, and improves them until they just meet the coverage target.

mod candidates;
pub mod current_aware;
pub mod dubins;
pub mod editable_path;
pub mod layouts;
mod penalties;
pub mod plain;
pub mod retour;
pub mod survey;
mod tuning;

pub use candidates::{Candidates, Measured, Next, Round};
pub use penalties::Penalties;
pub use tuning::Schedule;
