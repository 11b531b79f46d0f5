//! Which system a file is in, from what it claims, what the user says, and where it would land.

use super::{Claim, Crs, Projector};
use crate::formats::Remarks;
use crate::geometry::{Point, bounds};
use crate::world::earth::{FARTHEST, beside};
use crate::{Georeference, Place};

const MOST_SAMPLES: usize = 64;
// Sizes of shapes, as their numbers stand. Nobody draws one under `TINY` metres, seldom one under
// `SMALL`, and no map is over `WIDEST_IN_DEGREES` across.
const TINY: f64 = 0.05;
const SMALL: f64 = 0.25;
const WIDEST_IN_DEGREES: f64 = 10.0;
const ASK: &str =
    "looks like degrees; pass --crs wgs84 if it is, or --crs local if it is in metres";

/// What a file's numbers look like.
pub struct Evidence {
    /// Spread over all its points.
    samples: Vec<[f64; 2]>,
    /// The longer side of the box round its largest shape.
    largest: f64,
}

impl Evidence {
    pub fn of<'a>(shapes: impl Iterator<Item = &'a [[f64; 2]]> + Clone) -> Self {
        let points = shapes.clone().flatten();
        let every = points.clone().count().div_ceil(MOST_SAMPLES).max(1);
        let size = |shape: &[[f64; 2]]| {
            let (low, high) = bounds(shape.iter().map(|&point| point.into()));
            let (west, east) = bounds(shape.iter().map(|&point| beside(shape[0], point).into()));
            // Only a shape that hugs the 180th meridian is narrower the other way round.
            let hugs = shape.iter().all(|point| (170.0..=180.0).contains(&point[0].abs()));
            if hugs { (east - west).max() } else { (high - low).max() }
        };
        let largest = shapes.map(size).fold(0.0, f64::max);
        Self { samples: points.step_by(every).copied().collect(), largest }
    }

    pub fn near(&self) -> [f64; 2] {
        self.samples.get(self.samples.len() / 2).copied().unwrap_or_default()
    }

    /// Whether it has some size, and as metres would be a speck far from its origin.
    pub fn looks_like_degrees(&self) -> bool {
        self.largest > 0.0 && self.could_be_degrees(SMALL)
    }

    /// Under `size`, within the range of degrees, and far from 0 for how large it is.
    fn could_be_degrees(&self, size: f64) -> bool {
        let farthest = self.samples.as_flattened().iter().fold(0.0, |most, at| at.abs().max(most));
        self.largest < size && farthest <= 180.0 && farthest > 4.0 * self.largest
    }

    /// Whether, as metres, it would be no map for a sensor of `radius`: too small, or small and given
    /// to finer than a millimetre.
    fn is_a_map_in_degrees(&self, radius: f64) -> bool {
        let is_fine = |value: &f64| (value * 1e3 - (value * 1e3).round()).abs() > 1e-6;
        let least = if self.samples.as_flattened().iter().any(is_fine) { 5.0 } else { SMALL };
        self.could_be_degrees(radius.clamp(least, WIDEST_IN_DEGREES))
    }
}

/// What to do about a file that lies in the wrong place, if `flag` is the user's word on its system.
pub fn advice(flag: Option<&Crs>) -> &'static str {
    match flag {
        Some(_) => "check its system, and that east comes before north",
        None => "check its system, or name that with --crs",
    }
}

/// The system of a file that claims one, or `None` if that is left to be worked out.
fn settled(
    claim: &Claim,
    evidence: &Evidence,
    flag: Option<&Crs>,
    remarks: &mut Remarks,
) -> Result<Option<Crs>, String> {
    let [x, y] = evidence.near();
    let is_beyond_degrees = x.abs().max(y.abs()) > 360.0;
    Ok(match (claim, flag) {
        (Claim::Named(own), Some(_)) if is_beyond_degrees && own.is_in_degrees() => {
            return Err(format!(
                "says that it is in {own}, but has the point ({x}, {y}); export it again, in a \
                 format that can hold its real system"
            ));
        }
        (Claim::Degrees | Claim::UsuallyDegrees, Some(flag))
            if is_beyond_degrees && flag.is_in_degrees() =>
        {
            return Err(format!(
                "has the point ({x}, {y}), which is not in degrees as --crs says; give it the \
                 file's real system"
            ));
        }
        (Claim::Degrees, Some(flag)) if is_beyond_degrees => {
            remarks.add(format!(
                "has no degrees under its latitude and longitude, so it is read as {flag}"
            ));
            Some(flag.clone())
        }
        (Claim::Named(own), _) => {
            if let Some(other @ Crs::Defined(_)) = flag
                && other.to_string() != own.to_string()
                && matches!(own, Crs::Defined(_))
            {
                remarks.add(format!("is read in the system that it names, {own}, not in {other}"));
            }
            Some(own.clone())
        }
        (Claim::Unreadable(why), Some(flag)) => {
            remarks
                .add(format!("names a system that cannot be used ({why}), and is read as {flag}"));
            Some(flag.clone())
        }
        (Claim::Unreadable(why), None) => {
            return Err(format!(
                "names a system that cannot be used ({why}); export it as WGS84 or UTM, or \
                 give its code as --crs EPSG:N"
            ));
        }
        (Claim::Degrees | Claim::UsuallyDegrees, Some(flag)) if flag.is_in_degrees() => {
            Some(flag.clone())
        }
        (Claim::Degrees, _) | (Claim::UsuallyDegrees, None) => Some(Crs::Wgs84),
        (Claim::UsuallyDegrees | Claim::MapFrame | Claim::Unnamed(_), _) => None,
    })
}

/// `flag` is the user's word on files that name no system. `radius` is the sensor's, or 0.
pub fn system_of_map(
    claim: &Claim,
    evidence: &Evidence,
    flag: Option<&Crs>,
    radius: f64,
    remarks: &mut Remarks,
) -> Result<Crs, String> {
    if let Some(crs) = settled(claim, evidence, flag, remarks)? {
        return Ok(crs);
    }
    match (claim, flag, evidence.is_a_map_in_degrees(radius)) {
        (Claim::MapFrame, ..) => Ok(Crs::Local),
        (Claim::UsuallyDegrees, _, true) => Ok(Crs::Wgs84),
        (_, Some(flag), _) => Ok(flag.clone()),
        (_, None, true) => Err(ASK.into()),
        (_, None, false) => Ok(Crs::Local),
    }
}

/// A map as other files and typed positions meet it.
#[derive(Clone, Debug)]
pub struct MapFrame {
    pub earth: Option<Georeference>,
    /// What the map's own file is in.
    pub own: Crs,
    /// The user's word on files that name no system.
    pub flag: Option<Crs>,
    /// Of the map's box, in its frame.
    pub corners: [Point; 4],
}

impl MapFrame {
    /// For a message.
    pub fn place(&self, point: Point) -> Place {
        let metres = point.into();
        Place { metres, degrees: self.earth.map(|earth| earth.to_degrees(metres)) }
    }

    /// What to do about a file that misses the map.
    pub fn advice(&self) -> &'static str {
        advice(self.flag.as_ref())
    }

    /// A position as the user typed it, in metres.
    pub fn position(&self, typed: [f64; 2]) -> Result<[f64; 2], String> {
        let usual = if self.own.is_local() { Crs::Local } else { Crs::Wgs84 };
        let readings = match self.flag.clone() {
            None => vec![usual, self.own.clone()],
            Some(Crs::Local) => vec![Crs::Local, self.own.clone()],
            Some(flag) => vec![flag, Crs::Wgs84, self.own.clone()],
        };
        let evidence = Evidence::of([&[typed][..]].into_iter());
        let is_on_earth = |crs: &&Crs| self.distance(crs, &evidence) <= FARTHEST;
        let landing = self.first_to_land(&readings, &evidence);
        let crs = landing.or(readings.iter().find(is_on_earth)).unwrap_or(&readings[0]);
        let projector = Projector::onto(self.earth, crs.clone(), typed)?;
        let metres = projector.point(typed)?;
        projector.check_near(metres).map(|()| metres)
    }

    /// What brings a file's numbers onto the map.
    pub fn projector(
        &self,
        claim: &Claim,
        evidence: &Evidence,
        remarks: &mut Remarks,
    ) -> Result<Projector, String> {
        let mut crs = match settled(claim, evidence, self.flag.as_ref(), remarks)? {
            Some(crs) => crs,
            None => self.worked_out(claim, evidence, remarks)?,
        };
        if let (Crs::Around(_), None) = (&crs, self.earth) {
            remarks.add(format!(
                "is in {crs}, but the map is not placed on the Earth; they are taken to share a frame"
            ));
            crs = Crs::Local;
        }
        let projector =
            Projector::onto(self.earth, crs, evidence.near())?.in_units_of(claim.unit());
        projector.note_doubt(remarks);
        Ok(projector)
    }

    fn worked_out(
        &self,
        claim: &Claim,
        evidence: &Evidence,
        remarks: &mut Remarks,
    ) -> Result<Crs, String> {
        let is_small = evidence.looks_like_degrees();
        let readings = match (claim, self.flag.clone()) {
            (Claim::UsuallyDegrees, Some(flag)) => {
                let is_in_reach = evidence.largest < WIDEST_IN_DEGREES
                    && self.distance(&Crs::Wgs84, evidence) <= FARTHEST;
                let is_tiny = evidence.largest > 0.0 && evidence.could_be_degrees(TINY);
                return Ok(if is_in_reach || is_tiny { Crs::Wgs84 } else { flag });
            }
            (Claim::MapFrame, _) | (_, Some(Crs::Local)) => vec![Crs::Local, self.own.clone()],
            (_, Some(flag)) if is_small => vec![flag],
            (_, Some(flag)) => vec![flag, Crs::Local],
            (_, None) if self.may_be_degrees(evidence) => return Err(ASK.into()),
            (_, None) => vec![Crs::Local, self.own.clone()],
        };
        let crs = self.first_to_land(&readings, evidence).unwrap_or(&readings[0]);
        if !std::ptr::eq(crs, &readings[0]) {
            let expected = &readings[0];
            remarks.add(format!("would miss the map as {expected}, so it is read as {crs}"));
        }
        Ok(crs.clone())
    }

    /// Whether the user has not said, and it would be a speck as metres but lies on the map as degrees.
    pub fn is_surely_in_degrees(&self, evidence: &Evidence) -> bool {
        self.flag.is_none()
            && evidence.could_be_degrees(SMALL)
            && self.first_to_land(&[Crs::Wgs84], evidence).is_some()
    }

    fn may_be_degrees(&self, evidence: &Evidence) -> bool {
        let is_off_the_map = self.distance(&Crs::Local, evidence) > 0.0;
        let least = if is_off_the_map || self.earth.is_some() { SMALL } else { TINY };
        // A lone point has no size to go by.
        let is_too_small =
            evidence.could_be_degrees(least) && (is_off_the_map || evidence.largest > 0.0);
        is_too_small || self.first_to_land(&[Crs::Wgs84], evidence).is_some()
    }

    /// The first reading that puts most of the points no farther from the map than it is wide.
    fn first_to_land<'a>(&self, readings: &'a [Crs], evidence: &Evidence) -> Option<&'a Crs> {
        let (low, high) = bounds(self.corners);
        readings.iter().find(|crs| self.distance(crs, evidence) <= (high - low).max())
    }

    /// The median of the metres from the map's box to the points, if they were in `crs`.
    fn distance(&self, crs: &Crs, evidence: &Evidence) -> f64 {
        let Ok(projector) = Projector::onto(self.earth, crs.clone(), evidence.near()) else {
            return f64::INFINITY;
        };
        let (low, high) = bounds(self.corners);
        let beyond = |metres: [f64; 2]| {
            (Point::from(metres).sup(&low).inf(&high) - Point::from(metres)).norm()
        };
        let samples =
            evidence.samples.iter().map(|&at| projector.point(at).map_or(f64::INFINITY, beyond));
        let mut distances: Vec<_> = samples.collect();
        distances.sort_by(f64::total_cmp);
        distances.get(distances.len().saturating_sub(1) / 2).copied().unwrap_or(f64::INFINITY)
    }
}
