//! What the caller gets back.

use crate::geometry::Point;
use crate::measure::Layers;
use crate::{Backend, Georeference, Place};
use std::fmt;
use std::sync::Arc;

/// A safe route and its measurements.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The backend that made the route.
    pub backend: Backend,
    /// One route for each vehicle.
    pub routes: Vec<Route>,
    /// Measured on all the routes together.
    pub metrics: Metrics,
    /// How the chance of detection grows. Empty for plain coverage with the mst and tsp backends.
    pub detection: Vec<Detection>,
    /// What the caller should know before driving.
    pub warnings: Vec<Warning>,
    pub(crate) layers: Arc<Layers>,
    /// For a route that was only measured, the places where it is unsafe.
    pub(crate) scored: Option<Vec<Point>>,
}

impl Plan {
    /// Where on the Earth the routes' frame is, if the map says.
    pub fn georeference(&self) -> Option<Georeference> {
        self.layers.frame.earth
    }

    pub(crate) fn author(&self) -> &'static str {
        if self.scored.is_some() { "external" } else { self.backend.name() }
    }
}

/// A point on the curve of detection over time.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Detection {
    /// Seconds from the start.
    pub time: f64,
    /// The chance of having found the target by then.
    pub probability: f64,
}

/// One vehicle's route.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The corners, joined by straight lines. Never empty.
    pub waypoints: Vec<Waypoint>,
    /// Measured on this route alone.
    pub metrics: Metrics,
    /// Metres from the start to where the clearance first holds.
    #[cfg_attr(not(feature = "ros"), allow(dead_code, reason = "only the node reads it"))]
    pub(crate) exit_length: f64,
}

/// A corner of a route, in the map's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Waypoint {
    /// Metres along the x axis.
    pub x: f64,
    /// Metres along the y axis.
    pub y: f64,
    /// Radians: the direction to the next waypoint, or for the last, the direction of arrival.
    pub yaw: f64,
    /// Radians: the direction to steer, which differs from `yaw` in a current.
    pub heading: f64,
    /// Seconds from the start.
    pub time: f64,
    /// Metres a second over the ground on the way to the next waypoint.
    pub speed: f64,
}

/// Measurements of a route.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Metrics {
    /// Metres.
    pub length: f64,
    /// Seconds to drive the route.
    pub duration: f64,
    /// Total heading change over 180 degrees.
    pub turns: f64,
    /// Percent of the coverable area left uncovered.
    pub missed_percent: f64,
    /// Percent of the whole area left uncovered, whether coverable or not.
    pub uar_percent: f64,
    /// Length x sensor radius / covered area. A sweep with no overlap has 0.5.
    pub alop: f64,
    /// Square metres seen.
    pub covered_area: f64,
    /// Square metres within the sensor radius of a place the vehicle can reach.
    pub coverable_area: f64,
    /// Square metres that no safe route from this start can see.
    pub unreachable_area: f64,
    /// The least distance from the route to anything blocked, in metres.
    pub least_clearance: f64,
    /// The chance of finding a target that lies somewhere in the coverable area, from 0 to 1.
    pub detection_probability: f64,
    /// Seconds spent planning.
    pub planning_time: f64,
}

/// Something unusual about a plan that is still safe to use.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// No start was given, so the planner picked the route's first waypoint.
    StartChosen,
    /// The start is nearer to something blocked than the clearance.
    #[non_exhaustive]
    StartInMargin {
        /// Metres from the start to where the clearance holds.
        exit_length: f64,
    },
    /// More than 1 % of the area cannot be seen from anywhere the vehicle can reach.
    #[non_exhaustive]
    Unreachable {
        /// Percent of the area.
        percent: f64,
    },
    /// The route sees less than the `coverage` setting asks for.
    #[non_exhaustive]
    BelowTarget {
        /// The chance of detection in percent: for a disc and no prior, the share of the area seen.
        percent: f64,
    },
    /// A polygon crossed itself here, in a loop too small to matter, and was untangled.
    Repaired(Place),
    /// Some vehicles were given no work.
    #[non_exhaustive]
    Idle {
        /// How many.
        vehicles: usize,
    },
    /// The backend measured the prior or the sensor model, but did not plan for it.
    NotOptimised,
    /// The planning time ran out, so the same request may give another route.
    CutShort,
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::StartChosen => write!(out, "no start was given, so the planner chose one"),
            Self::StartInMargin { exit_length } => write!(
                out,
                "the start is inside the clearance margin; \
                 the route leaves it by the shortest way, {exit_length:.3} m"
            ),
            Self::Unreachable { percent } => write!(
                out,
                "{percent:.1} % of the area cannot be seen from anywhere the vehicle can reach"
            ),
            Self::BelowTarget { percent } => write!(
                out,
                "the route reaches {percent:.2} %, which is below the coverage \
                 target; the mst backends do not aim at it, a turn radius rules out dead ends and \
                 corners, and otherwise more planning_time may help"
            ),
            Self::NotOptimised => write!(
                out,
                "this backend only measures the prior and the sensor model; use ocp to plan for them"
            ),
            Self::Repaired(place) => {
                write!(out, "a polygon crosses itself at {place}, and was repaired")
            }
            Self::Idle { vehicles } => write!(
                out,
                "there is too little work to share further, so {vehicles} vehicle(s) were given none"
            ),
            Self::CutShort => write!(
                out,
                "the planning time ran out, so this is the best route found by then; \
                 raise planning_time for a better, repeatable one"
            ),
        }
    }
}
