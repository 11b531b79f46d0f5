//! The frame of MOOS-IvP's usual build: metres along the axes of UTM, from an origin.

use super::{Crs, Projector};
use crate::Georeference;
use crate::geometry::Point;

/// Metres. UTM gives the central meridian this easting, and the equator this northing from the
/// south.
const CENTRAL_EASTING: f64 = 500e3;
const SOUTHERN_EQUATOR: f64 = 10e6;
const METRES_TO_A_DEGREE: f64 = 111e3;

pub struct UtmGrid {
    earth: Georeference,
    projector: Projector,
    /// Its easting and northing.
    pub origin: Point,
}

impl UtmGrid {
    /// In the zone of the origin of `earth`.
    pub fn at(earth: Georeference) -> Result<Self, String> {
        let latitude = earth.origin()[1];
        let (series, equator) =
            if latitude < 0.0 { (32700, SOUTHERN_EQUATOR) } else { (32600, 0.0) };
        let crs = format!("EPSG:{}", series + zone(earth.origin())).parse()?;
        let near = [CENTRAL_EASTING, equator + METRES_TO_A_DEGREE * latitude];
        let projector = Projector::onto(Some(earth), crs, near)?;
        let origin = projector.drawn_at([0.0; 2]).ok_or("has an origin outside UTM")?.into();
        Ok(Self { earth, projector, origin })
    }

    pub fn crs(&self) -> Crs {
        self.projector.crs.clone()
    }

    /// `line` is in the frame of the origin, whose y axis is true north.
    pub fn line(&self, line: &[Point]) -> Result<Vec<Point>, String> {
        let place = |&place: &Point| {
            let is_in_zone = zone(self.earth.to_degrees(place.into())) == zone(self.earth.origin());
            let drawn = self.projector.drawn_at(place.into()).filter(|_| is_in_zone);
            drawn.map(|drawn| Point::from(drawn) - self.origin)
        };
        line.iter().map(place).collect::<Option<_>>().ok_or_else(|| {
            "is not written: the route leaves the UTM zone of its origin, where MOOS-IvP's positions \
             jump; plan each zone by itself, with an --origin in it"
                .into()
        })
    }
}

/// With the wider zones off Norway and round Svalbard.
fn zone([longitude, latitude]: [f64; 2]) -> u32 {
    match (longitude, latitude) {
        (3.0..12.0, 56.0..64.0) => 32,
        (0.0..42.0, 72.0..84.0) => 31 + 2 * ((longitude + 3.0) / 12.0) as u32,
        _ => 1 + ((longitude + 180.0).rem_euclid(360.0) / 6.0) as u32,
    }
}
