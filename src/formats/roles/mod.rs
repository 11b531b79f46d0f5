//! What a drawing's features are for: outlines, keep-outs or tracks. Each feature is used, or
//! named in a remark.

mod fences;
mod gaps;
mod islands;
mod keep_outs;
mod marks;
mod outlines;
mod placing;
mod seams;
mod tracks;

pub use keep_outs::{keep_outs, touches_map};
pub use outlines::Outlines;
pub use tracks::{Expected, tracks};
