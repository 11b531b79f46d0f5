//! A route as MAVLink mission items, in parts that an autopilot can hold.

use super::Stop;
use crate::Plan;

const NAV_WAYPOINT: u16 = 16;
const NAV_DELAY: u16 = 93;
const DO_CHANGE_SPEED: u16 = 178;
const FRAME_MISSION: u8 = 2;
const FRAME_RELATIVE_ALTITUDE: u8 = 3;
const GROUND_SPEED: f64 = 1.0;
const THROTTLE_UNCHANGED: f64 = -1.0;
const NO_TIME_OF_DAY: f64 = -1.0;
/// A speed within this share of the one in force is not set again.
const SPEED_TOLERANCE: f64 = 0.01;
/// With no tracking error to go by, a vehicle may turn this many sensor radii before a waypoint.
const ACCEPTANCE_IN_RADII: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Item {
    pub command: u16,
    pub frame: u8,
    /// Four that depend on the command, then latitude, longitude and altitude.
    pub parameters: [f64; 7],
}

impl Item {
    /// At the altitude of home.
    pub fn waypoint([longitude, latitude]: [f64; 2], acceptance_radius: f64) -> Self {
        let parameters = [0.0, acceptance_radius, 0.0, 0.0, latitude, longitude, 0.0];
        Self { command: NAV_WAYPOINT, frame: FRAME_RELATIVE_ALTITUDE, parameters }
    }

    /// Rounded up, since a delay of 0 s would mean until a time of day.
    fn delay(seconds: f64) -> Self {
        let mut parameters = [0.0; 7];
        parameters[0] = (seconds * 100.0).ceil() / 100.0;
        parameters[1..4].fill(NO_TIME_OF_DAY);
        Self { command: NAV_DELAY, frame: FRAME_MISSION, parameters }
    }

    fn speed(speed: f64) -> Self {
        let parameters =
            [GROUND_SPEED, (speed * 1e6).round() / 1e6, THROTTLE_UNCHANGED, 0.0, 0.0, 0.0, 0.0];
        Self { command: DO_CHANGE_SPEED, frame: FRAME_MISSION, parameters }
    }
}

/// Cutting a corner takes up half of the tracking error, and leaves the rest for straying.
pub fn acceptance_radius(plan: &Plan) -> f64 {
    match plan.layers.settings.tracking_error {
        0.0 => ACCEPTANCE_IN_RADII * plan.half_swath(),
        error => error / 2.0,
    }
}

/// Each part has room for home within `max_items`, and begins at the waypoint that ended the last.
/// Speeds are set if the user gave one, if the plan varies them, or if a fleet must keep its times.
pub fn parts(plan: &Plan, stops: &[Stop]) -> Vec<Vec<Item>> {
    let room = plan.layers.settings.max_items.map_or(usize::MAX, |most| most as usize - 1);
    let differs = |first: f64, second: f64| (first / second - 1.0).abs() > SPEED_TOLERANCE;
    let sets_speed = plan.sets_speed
        || plan.separation.is_some()
        || stops.iter().any(|stop| differs(stop.speed, stops[0].speed));
    let waypoint = |stop: &Stop| Item::waypoint(stop.degrees, acceptance_radius(plan));

    let mut parts = Vec::new();
    let mut part = vec![waypoint(&stops[0])];
    let mut in_force: Option<f64> = None;
    for leg in stops.windows(2) {
        let needs_speed = |in_force: Option<f64>| {
            sets_speed && in_force.is_none_or(|speed| differs(leg[0].speed, speed))
        };
        let delay = (leg[0].wait > 0.0).then(|| Item::delay(leg[0].wait));
        if part.len() + 1 + usize::from(needs_speed(in_force)) + delay.iter().len() > room {
            parts.push(std::mem::replace(&mut part, vec![waypoint(&leg[0])]));
            in_force = None;
        }
        part.extend(delay);
        // ArduPilot obeys a speed that follows a waypoint, and ignores one that comes first.
        if needs_speed(in_force) {
            part.push(Item::speed(leg[0].speed));
            in_force = Some(leg[0].speed);
        }
        part.push(waypoint(&leg[1]));
    }
    parts.push(part);
    parts
}
