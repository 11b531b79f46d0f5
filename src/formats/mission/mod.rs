//! Routes in longitude and latitude, for GIS programs and autopilots.

mod autopilot;
mod fence;
mod gis;
mod items;
mod thinning;

pub use autopilot::{encode_plan, encode_waypoints};
pub use gis::{encode_geojson, encode_gpx, encode_kml};

use crate::geometry::{Point, Segment, Walls, edges};
use crate::world::halfway;
use crate::{Georeference, Plan, PlanError, Route};

const VERSION: u32 = 1;
/// Metres. A smaller bow is lost in the rounding of degrees.
const LEAST_BOW: f64 = 2e-4;

#[derive(Clone, Copy)]
pub struct Stop {
    /// Longitude and latitude, to a tenth of a millimetre.
    pub degrees: [f64; 2],
    /// Metres a second to the next stop.
    pub speed: f64,
}

/// A waypoint in the map's frame.
#[derive(Clone, Copy)]
struct Corner {
    place: Point,
    /// Metres a second to the next.
    speed: f64,
}

fn corners(route: &Route) -> Vec<Corner> {
    route
        .waypoints
        .iter()
        .map(|at| Corner { place: Point::new(at.x, at.y), speed: at.speed })
        .collect()
}

/// Each vehicle's corners.
fn stops(plan: &Plan) -> Result<Vec<Vec<Stop>>, String> {
    let waters = Waters::of(plan)?;
    Ok(plan.routes.iter().map(|route| waters.stops(&corners(route))).collect())
}

/// A plan's free space, and where on the Earth it is.
struct Waters<'a> {
    plan: &'a Plan,
    earth: Georeference,
    walls: Walls,
}

impl<'a> Waters<'a> {
    fn of(plan: &'a Plan) -> Result<Self, String> {
        let earth = plan.georeference().ok_or_else(|| PlanError::NoGeoreference.to_string())?;
        Ok(Self { plan, earth, walls: Walls::new(edges(&plan.layers.free.0)) })
    }

    /// Whether `leg`, in the map's frame, keeps the route's clearance and `extra` metres more.
    fn is_clear(&self, leg: Segment, extra: f64) -> bool {
        let layers = &self.plan.layers;
        let local = Segment::new(layers.frame.localise(leg.from), layers.frame.localise(leg.to));
        self.walls.are_beyond(local, layers.settings.route_clearance() + extra)
    }

    fn degrees(&self, place: Point) -> [f64; 2] {
        self.earth.to_degrees(place.into()).map(|degrees| (degrees * 1e9).round() / 1e9)
    }

    fn stops(&self, corners: &[Corner]) -> Vec<Stop> {
        let mut stops = Vec::new();
        for (index, at) in corners.iter().enumerate() {
            let next = corners.get(index + 1).unwrap_or(at);
            self.trace(Segment::new(at.place, next.place), at.speed, &mut stops);
        }
        stops
    }

    /// Adds a stop at the start of `leg`. A reader may join stops by lines that are straight in
    /// degrees, which bow away from the checked route by metres over kilometres. So where that bow
    /// could break the clearance, and only there, the leg gets more stops.
    fn trace(&self, leg: Segment, speed: f64, stops: &mut Vec<Stop>) {
        let ends = [leg.from, leg.to].map(|end| self.earth.to_degrees(end.into()));
        let bow = leg.squared_distance_to(self.earth.to_metres(halfway(ends)).into()).sqrt();
        if bow > LEAST_BOW && !self.is_clear(leg, 1.5 * bow) {
            self.trace(Segment::new(leg.from, leg.at(0.5)), speed, stops);
            return self.trace(Segment::new(leg.at(0.5), leg.to), speed, stops);
        }
        stops.push(Stop { degrees: self.degrees(leg.from), speed });
    }
}
