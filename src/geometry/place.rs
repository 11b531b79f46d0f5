//! Places as messages give them.

use std::fmt;

/// A place that a message refers to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// x and y in the map's frame.
    pub metres: [f64; 2],
    /// Longitude and latitude, if the map is placed on the Earth.
    pub degrees: Option<[f64; 2]>,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        // Adding 0 turns a negative zero positive.
        let [x, y] = self.metres.map(|metres| (metres * 1e3).round() / 1e3 + 0.0);
        write!(out, "({x:.3}, {y:.3})")?;
        self.degrees.map_or(Ok(()), |[east, north]| {
            write!(out, " m, or longitude {east:.7} and latitude {north:.7}")
        })
    }
}
