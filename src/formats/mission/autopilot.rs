//! MAVLink missions. A mission is for one vehicle, so each has files of its own.

use super::fence::{Ring, fence};
use super::items::{Item, acceptance_radius, parts};
use super::thinning::Thinner;
use super::{Corner, Stop, Waters, corners};
use crate::formats::{File, Files};
use crate::geometry::{Point, segments, steps};
use crate::{Plan, Route};
use serde_json::json;

const FRAME_GLOBAL: u8 = 0;
const ALTITUDE_MODE_RELATIVE: u8 = 1;
const AUTOPILOT_GENERIC: u8 = 0;
const SURFACE_BOAT: u8 = 11;
/// MAVLink numbers items in 16 bits.
const MOST_ITEMS: usize = 65_534;
/// What PX4 holds by default. ArduPilot holds 308 to 1,312, by the board.
const USUAL_ITEMS: usize = 500;
/// About what ArduPilot's 672 bytes of fence storage hold.
const USUAL_FENCE_CORNERS: usize = 80;
/// Metres: ArduRover's default WP_RADIUS. It does not read a waypoint's own acceptance radius.
const USUAL_ACCEPTANCE: f64 = 2.0;
/// Percent of the area that thinning may lose without a warning.
const MOST_LOST: f64 = 0.25;

/// One file's worth.
struct Mission<'a> {
    /// The start of the whole route.
    home: Stop,
    items: &'a [Item],
    fence: &'a [Ring],
}

/// QGroundControl's `.plan`.
pub fn encode_plan(plan: &Plan, _name: &str) -> Result<Files, String> {
    missions(plan, fence, |Mission { home, items, fence }| {
        let item = |(index, item): (usize, &Item)| {
            json!({
                "type": "SimpleItem", "autoContinue": true, "doJumpId": index + 1,
                "command": item.command, "frame": item.frame, "params": item.parameters,
            })
        };
        let polygon = |ring: &Ring| {
            let corners: Vec<_> = ring.corners.iter().map(|&[east, north]| [north, east]).collect();
            json!({"version": 1, "inclusion": ring.is_inclusion, "polygon": corners})
        };
        let [longitude, latitude] = home.degrees;
        let file = json!({
            "fileType": "Plan", "version": 1, "groundStation": "coverage-planner",
            "geoFence": {"version": 2, "circles": [], "polygons": fence.iter().map(polygon).collect::<Vec<_>>()},
            "rallyPoints": {"version": 2, "points": []},
            "mission": {
                "version": 2, "firmwareType": AUTOPILOT_GENERIC, "vehicleType": SURFACE_BOAT,
                "globalPlanAltitudeMode": ALTITUDE_MODE_RELATIVE,
                "cruiseSpeed": home.speed, "hoverSpeed": home.speed,
                "plannedHomePosition": [latitude, longitude, 0.0],
                "items": items.iter().enumerate().map(item).collect::<Vec<_>>(),
            },
        });
        format!("{file:#}\n")
    })
}

/// QGC WPL 110, which has no fence. ArduPilot takes the first row as home and does not drive to it.
pub fn encode_waypoints(plan: &Plan, _name: &str) -> Result<Files, String> {
    let no_fence = |_: &Waters, _: &Route| Vec::new();
    missions(plan, no_fence, |Mission { home, items, .. }| {
        let home = Item { frame: FRAME_GLOBAL, ..Item::waypoint(home.degrees, 0.0) };
        let row = |(index, Item { frame, command, parameters }): (usize, &Item)| {
            let parameters = parameters.map(|value| value.to_string()).join("\t");
            format!("{index}\t{}\t{frame}\t{command}\t{parameters}\t1\n", u8::from(index == 0))
        };
        let rows: String = std::iter::once(&home).chain(items).enumerate().map(row).collect();
        format!("QGC WPL 110\n{rows}")
    })
}

fn missions(
    plan: &Plan,
    fence: fn(&Waters, &Route) -> Vec<Ring>,
    write: fn(Mission) -> String,
) -> Result<Files, String> {
    let waters = Waters::of(plan)?;
    let mut output = Files::default();
    let mut demands = Demands::default();
    for (vehicle, route) in plan.routes.iter().enumerate() {
        let planned = corners(route);
        let thinner = Thinner::new(&waters, &planned);
        let thinned = thinner.thinned();
        let (stops, fence) = (waters.stops(&thinned), fence(&waters, route));
        let parts = parts(plan, &stops);
        demands.add(&thinned, thinner.shortest_leg, &parts, &fence);
        for (part, items) in parts.iter().enumerate() {
            let vehicle = if plan.routes.len() > 1 { format!("_{vehicle}") } else { String::new() };
            let part = if parts.len() > 1 { format!("_part{}", part + 1) } else { String::new() };
            let bytes = write(Mission { home: stops[0], items, fence: &fence }).into_bytes();
            output.files.push(File { suffix: vehicle + &part, bytes });
        }
    }
    if demands.items > MOST_ITEMS {
        let items = demands.items;
        return Err(format!(
            "would hold {items} items, and a mission holds {MOST_ITEMS}; split it with --max-items"
        ));
    }
    output.warnings = demands.warnings(plan);
    Ok(output)
}

/// What the missions of one plan ask of their autopilots.
#[derive(Default)]
struct Demands {
    /// The most in any one file, home included.
    items: usize,
    fence_corners: usize,
    short_legs: usize,
    shortest_leg: f64,
    /// In the map's frame.
    lines: Vec<Vec<Point>>,
}

impl Demands {
    fn add(&mut self, corners: &[Corner], shortest_leg: f64, parts: &[Vec<Item>], fence: &[Ring]) {
        let line: Vec<_> = corners.iter().map(|corner| corner.place).collect();
        self.items = parts.iter().map(|part| part.len() + 1).fold(self.items, usize::max);
        self.fence_corners =
            self.fence_corners.max(fence.iter().map(|ring| ring.corners.len()).sum());
        self.short_legs += steps(&line).filter(|leg| leg.length() < shortest_leg).count();
        self.shortest_leg = shortest_leg;
        self.lines.push(line);
    }

    fn warnings(&self, plan: &Plan) -> Vec<String> {
        let Self { items, fence_corners, short_legs, shortest_leg, .. } = *self;
        let (acceptance, lost) = (acceptance_radius(plan), self.percent_lost(plan));
        let mut warnings = Vec::new();
        if items > USUAL_ITEMS && plan.layers.settings.max_items.is_none() {
            warnings.push(format!("has {items} items, and many autopilots hold only {USUAL_ITEMS}; split it with --max-items"));
        }
        if fence_corners > USUAL_FENCE_CORNERS {
            warnings.push(format!(
                "its fence has {fence_corners} corners, and ArduPilot holds about \
                 {USUAL_FENCE_CORNERS}; simplify it in the ground station, or leave it out"
            ));
        }
        if short_legs > 0 {
            warnings.push(format!(
                "{short_legs} leg(s) under {shortest_leg} m could not be merged safely, and a boat \
                 crawls along those; they lie where the route hugs an obstacle or doubles back"
            ));
        }
        if lost > MOST_LOST {
            warnings.push(format!("with its longer legs it misses {lost:.2} % more than the plan; allow for that with --overlap"));
        }
        if acceptance < USUAL_ACCEPTANCE {
            warnings.push(format!("ArduRover ignores its acceptance radius, and cuts corners by WP_RADIUS; set that to {acceptance:.2}"));
        }
        warnings
    }

    fn percent_lost(&self, plan: &Plan) -> f64 {
        let layers = &plan.layers;
        let missed_by = |lines: &[Vec<Point>]| {
            let local =
                |line: &Vec<Point>| line.iter().map(|&at| layers.frame.localise(at)).collect();
            let lines: Vec<Vec<_>> = lines.iter().map(local).collect();
            let swath =
                layers.footprint.swath(&layers.scan, lines.iter().flat_map(|line| segments(line)));
            layers.scan.area(&layers.coverable.difference(&swath))
        };
        let planned: Vec<_> = plan.routes.iter().map(Route::corners).collect();
        let lost = missed_by(&self.lines) - missed_by(&planned);
        100.0 * lost / plan.metrics.coverable_area
    }
}
