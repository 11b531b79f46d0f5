//! MAVLink missions. A mission is for one trip of one vehicle, so each has files of its own.

use super::fence::{Ring, fence};
use super::items::{Item, acceptance_radius, parts};
use super::thinning::Thinner;
use super::{Corner, Run, Stop, Waters, runs, stem, timing_warning};
use crate::formats::{File, Files};
use crate::geometry::{Point, Segment, angle_between, steps};
use crate::{Georeference, Plan, Route};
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
/// ArduRover, as a boat, swings wide of a corner that turns by more than this.
const HAIRPIN_DEGREES: f64 = 120.0;
/// It swings by up to as far as it goes in this time.
const SWING_SECONDS: f64 = 3.0;

/// One file's worth.
struct Mission<'a> {
    /// The start of the whole route.
    home: Stop,
    items: &'a [Item],
    fence: &'a [Ring],
}

/// QGroundControl's `.plan`.
pub fn encode_plan(plan: &Plan, name: &str) -> Result<Files, String> {
    missions(plan, name, fence, |Mission { home, items, fence }| {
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
pub fn encode_waypoints(plan: &Plan, name: &str) -> Result<Files, String> {
    let no_fence = |_: &Waters, _, _: &Route| Vec::new();
    missions(plan, name, no_fence, |Mission { home, items, .. }| {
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
    name: &str,
    fence: fn(&Waters, Georeference, &Route) -> Vec<Ring>,
    write: fn(Mission) -> String,
) -> Result<Files, String> {
    let waters = Waters::around(plan);
    let mut output = Files::default();
    let mut demands = Demands::default();
    for route in &plan.routes {
        let mut stops: Vec<Stop> = Vec::new();
        for Run { wait, corners } in runs(route) {
            let thinner = Thinner::new(&waters, &corners);
            let thinned = thinner.thinned();
            demands.add_line(&thinned, thinner.shortest_leg);
            demands.tight_hairpins += tight_hairpins(&waters, &thinned);
            let mut onward = waters.stops(&thinned)?;
            onward[0].wait = wait + stops.pop().map_or(0.0, |same| same.wait);
            stops.extend(onward);
        }
        let (parts, fence) = (parts(plan, &stops), fence(&waters, waters.earth()?, route));
        demands.add_files(&parts, &fence);
        for (part, items) in parts.iter().enumerate() {
            let stem = stem(name, plan, route, [part, parts.len()]);
            let bytes = write(Mission { home: stops[0], items, fence: &fence }).into_bytes();
            output.files.push(File { stem: Some(stem), bytes });
        }
    }
    if demands.items > MOST_ITEMS {
        let items = demands.items;
        return Err(format!(
            "would hold {items} items, and a mission holds {MOST_ITEMS}; split it with --max-items"
        ));
    }
    output.warnings = demands.warnings(&waters);
    Ok(output)
}

/// How many hairpins leave a boat no room to swing wide and keep the clearance.
fn tight_hairpins(waters: &Waters, corners: &[Corner]) -> usize {
    let is_tight = |[before, at, after]: &[Corner; 3]| {
        let turn = angle_between(at.place - before.place, after.place - at.place);
        let unplanned = SWING_SECONDS * before.speed - waters.plan.layers.settings.tracking_error;
        turn.to_degrees() > HAIRPIN_DEGREES
            && unplanned > 0.0
            && !waters.is_clear(Segment::stay(at.place), unplanned)
    };
    corners.array_windows().filter(|three| is_tight(three)).count()
}

/// What the missions of one plan ask of their autopilots.
#[derive(Default)]
struct Demands {
    /// The most in any one file, home included.
    items: usize,
    fence_corners: usize,
    short_legs: usize,
    shortest_leg: f64,
    tight_hairpins: usize,
    /// In the map's frame.
    lines: Vec<Vec<Point>>,
}

impl Demands {
    fn add_files(&mut self, parts: &[Vec<Item>], fence: &[Ring]) {
        self.items = parts.iter().map(|part| part.len() + 1).fold(self.items, usize::max);
        self.fence_corners =
            self.fence_corners.max(fence.iter().map(|ring| ring.corners.len()).sum());
    }

    fn add_line(&mut self, corners: &[Corner], shortest_leg: f64) {
        let line: Vec<_> = corners.iter().map(|corner| corner.place).collect();
        self.short_legs += steps(&line).filter(|leg| leg.length() < shortest_leg).count();
        self.shortest_leg = shortest_leg;
        self.lines.push(line);
    }

    fn warnings(&self, waters: &Waters) -> Vec<String> {
        let Self { items, fence_corners, short_legs, shortest_leg, tight_hairpins, .. } = *self;
        let (plan, acceptance) = (waters.plan, acceptance_radius(waters.plan));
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
        if tight_hairpins > 0 {
            warnings.push(format!(
                "{tight_hairpins} corner(s) near the shore turn by over {HAIRPIN_DEGREES} degrees, \
                 where a boat swings wide and may run aground; plan its turns with --turn-radius"
            ));
        }
        warnings.extend(waters.loss_warning(&self.lines));
        warnings.extend(timing_warning(plan));
        if acceptance < USUAL_ACCEPTANCE {
            warnings.push(format!("ArduRover ignores its acceptance radius, and cuts corners by WP_RADIUS; set that to {acceptance:.2}"));
        }
        warnings
    }
}
