//! MAVLink missions. A mission is for one vehicle, so each has a file of its own.

use super::{Stop, stops};
use crate::Plan;
use crate::formats::Files;
use serde_json::json;

const NAV_WAYPOINT: u16 = 16;
const DO_CHANGE_SPEED: u16 = 178;
const FRAME_MISSION: u8 = 2;
const FRAME_RELATIVE_ALTITUDE: u8 = 3;
const GROUND_SPEED: f64 = 1.0;
const ALTITUDE_MODE_RELATIVE: u8 = 1;
const AUTOPILOT_GENERIC: u8 = 0;
const SURFACE_BOAT: u8 = 11;
/// MAVLink numbers items in 16 bits.
const MOST_ITEMS: usize = 65_534;

struct Item {
    command: u16,
    frame: u8,
    /// Four that depend on the command, then latitude, longitude and altitude.
    parameters: [f64; 7],
}

/// The waypoints, at the altitude of home. Speeds are set only if the plan varies them.
fn items(stops: &[Stop]) -> Result<Vec<Item>, String> {
    let differs = |first: f64, second: f64| (first / second - 1.0).abs() > 0.01;
    let mut speed = if stops.iter().any(|stop| differs(stop.speed, stops[0].speed)) {
        f64::INFINITY
    } else {
        stops[0].speed
    };
    let mut items = Vec::new();
    for stop in stops {
        let parameters = [0.0, 0.0, 0.0, 0.0, stop.degrees[1], stop.degrees[0], 0.0];
        items.push(Item { command: NAV_WAYPOINT, frame: FRAME_RELATIVE_ALTITUDE, parameters });
        if differs(stop.speed, speed) {
            speed = stop.speed;
            let parameters = [GROUND_SPEED, speed, -1.0, 0.0, 0.0, 0.0, 0.0];
            items.push(Item { command: DO_CHANGE_SPEED, frame: FRAME_MISSION, parameters });
        }
    }
    if items.len() > MOST_ITEMS {
        return Err(format!(
            "would hold {} items, and a mission holds {MOST_ITEMS}; plan a smaller area",
            items.len()
        ));
    }
    Ok(items)
}

/// QGroundControl's `.plan`.
pub fn encode_plan(plan: &Plan, _name: &str) -> Result<Files, String> {
    let file = |stops: Vec<Stop>| {
        let item = |(index, item): (usize, Item)| {
            json!({
                "type": "SimpleItem", "autoContinue": true, "doJumpId": index + 1,
                "command": item.command, "frame": item.frame, "params": item.parameters,
            })
        };
        let (items, [longitude, latitude]) =
            (items(&stops)?.into_iter().enumerate().map(item), stops[0].degrees);
        let file = json!({
            "fileType": "Plan", "version": 1, "groundStation": "coverage-planner",
            "geoFence": {"version": 2, "circles": [], "polygons": []},
            "rallyPoints": {"version": 2, "points": []},
            "mission": {
                "version": 2, "firmwareType": AUTOPILOT_GENERIC, "vehicleType": SURFACE_BOAT,
                "globalPlanAltitudeMode": ALTITUDE_MODE_RELATIVE,
                "cruiseSpeed": stops[0].speed, "hoverSpeed": stops[0].speed,
                "plannedHomePosition": [latitude, longitude, 0.0], "items": items.collect::<Vec<_>>(),
            },
        });
        Ok(format!("{file:#}\n").into_bytes())
    };
    stops(plan)?.into_iter().map(file).collect()
}

/// QGC WPL 110. ArduPilot takes the first row as home and does not drive to it.
pub fn encode_waypoints(plan: &Plan, _name: &str) -> Result<Files, String> {
    let file = |stops: Vec<Stop>| {
        let items = items(&stops)?;
        let home = Item { frame: 0, ..items[0] };
        let row = |(index, item): (usize, &Item)| {
            let parameters = item.parameters.map(|value| value.to_string()).join("\t");
            format!(
                "{index}\t{}\t{}\t{}\t{parameters}\t1\n",
                u8::from(index == 0),
                item.frame,
                item.command
            )
        };
        let rows: String = std::iter::once(&home).chain(&items).enumerate().map(row).collect();
        Ok(format!("QGC WPL 110\n{rows}").into_bytes())
    };
    stops(plan)?.into_iter().map(file).collect()
}
