//! The frame that planning happens in.

use super::Georeference;
use crate::geometry::{Frame, Place, Point};

/// Near the map and aligned with its cells, so that precision does not depend on where on Earth
/// the map lies.
#[derive(Clone, Copy, Debug)]
pub struct LocalFrame {
    /// Within the map's frame.
    pub axes: Frame,
    /// Where the map's frame is.
    pub earth: Option<Georeference>,
}

impl std::ops::Deref for LocalFrame {
    type Target = Frame;

    fn deref(&self) -> &Frame {
        &self.axes
    }
}

impl LocalFrame {
    /// A local point, as a message gives it.
    pub fn place(&self, local: Point) -> Place {
        let metres = self.globalise(local).into();
        Place { metres, degrees: self.earth.map(|earth| earth.to_degrees(metres)) }
    }
}
