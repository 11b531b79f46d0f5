//! The user's own files, as they are: nothing dropped, misplaced or destroyed.

#[cfg(feature = "gis")]
mod archives;
#[cfg(feature = "gis")]
mod damage;
mod depths;
mod formats;
mod obstacles;
mod outputs;
mod systems;
mod tracks;
