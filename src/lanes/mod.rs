//! Places the straight lanes that do the covering, in no order yet.

pub mod boustrophedon;
pub mod direction;
pub mod greedy;
