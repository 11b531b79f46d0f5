//! What the backends, the fleet and the shaping share.

pub mod delaunay;
pub mod direction;
pub mod draft;
pub mod layouts;
pub mod ordering;
pub mod plain;
pub mod retour;
pub mod riding;
pub mod strokes;
pub mod survey;
mod task;
pub mod tour;

pub use task::Task;
