//! Routes in longitude and latitude, for GIS programs and autopilots.

mod autopilot;
mod gis;

pub use autopilot::{encode_plan, encode_waypoints};
pub use gis::{encode_geojson, encode_gpx, encode_kml};

use crate::geometry::{Point, Segment, Walls, edges};
use crate::world::halfway;
use crate::{Georeference, Plan, PlanError};

const VERSION: u32 = 1;

#[derive(Clone, Copy)]
pub struct Stop {
    /// Longitude and latitude, to a tenth of a millimetre.
    pub degrees: [f64; 2],
    /// Metres a second to the next stop.
    pub speed: f64,
}

/// Each vehicle's corners.
fn stops(plan: &Plan) -> Result<Vec<Vec<Stop>>, String> {
    let earth = plan.georeference().ok_or_else(|| PlanError::NoGeoreference.to_string())?;
    let tracer = Tracer { plan, earth, walls: Walls::new(edges(&plan.layers.free.0)) };
    let route = |route: &crate::Route| {
        let mut stops = Vec::new();
        for (index, at) in route.waypoints.iter().enumerate() {
            let next = route.waypoints.get(index + 1).unwrap_or(at);
            tracer.trace(
                Segment::new(Point::new(at.x, at.y), Point::new(next.x, next.y)),
                at.speed,
                &mut stops,
            );
        }
        stops
    };
    Ok(plan.routes.iter().map(route).collect())
}

struct Tracer<'a> {
    plan: &'a Plan,
    earth: Georeference,
    walls: Walls,
}

impl Tracer<'_> {
    /// Adds a stop at the start of `leg`. A reader may join stops by lines that are straight in
    /// degrees, which bow away from the checked route by metres over kilometres. So where that bow
    /// could break the clearance, and only there, the leg gets more stops.
    fn trace(&self, leg: Segment, speed: f64, stops: &mut Vec<Stop>) {
        let ends = [leg.from, leg.to].map(|end| self.earth.to_degrees(end.into()));
        let bow = leg.squared_distance_to(self.earth.to_metres(halfway(ends)).into()).sqrt();
        let (frame, clearance) = (self.plan.layers.frame, self.plan.layers.clearance);
        let local = Segment::new(frame.localise(leg.from), frame.localise(leg.to));
        if bow > 2e-4 && !self.walls.are_beyond(local, clearance + 1.5 * bow) {
            self.trace(Segment::new(leg.from, leg.at(0.5)), speed, stops);
            return self.trace(Segment::new(leg.at(0.5), leg.to), speed, stops);
        }
        stops.push(Stop { degrees: ends[0].map(|degrees| (degrees * 1e9).round() / 1e9), speed });
    }
}
