//! A MOOS-IvP behaviour file, in metres from the mission's origin.

use super::lists::{List, Lister};
use crate::formats::{File, Files};
use crate::geometry::Point;
use crate::{Georeference, Plan};

/// In capture radii: how near a waypoint a vehicle that is moving away from it has arrived, and how
/// far ahead on its line it steers for.
const SLIP: f64 = 2.0;
const LEAD: f64 = 2.0;
const LEAST_CAPTURE_RADIUS: f64 = 0.01;

pub fn encode_behaviour(plan: &Plan, name: &str) -> Result<Files, String> {
    let lister = Lister::new(plan, LEAST_CAPTURE_RADIUS)?;
    let (radius, speed) = (lister.arrival_radius, plan.layers.settings.speed);
    let origin = plan.georeference().map_or_else(String::new, |earth| {
        let [east, north] = earth.origin();
        let advice = "Metres east and north of this origin, which the .moos file must have";
        format!("// {advice}:\n// LatOrigin = {north}\n// LongOrigin = {east}\n")
    });
    let file = |list: List<Point>| {
        let points: Vec<_> =
            list.waypoints.iter().map(|at| format!("{:.4},{:.4}", at.x, at.y)).collect();
        let (timer, condition) = match list.delay > 0.0 {
            true => (launch_timer(list.delay), "\n  condition = LAUNCHED = true"),
            false => (String::new(), ""),
        };
        let text = format!(
            "// {}
{origin}
initialize DEPLOY = false
initialize SURVEYED = false
{timer}
Behavior = BHV_Waypoint
{{
  name = survey
  pwt = 100
  condition = DEPLOY = true{condition}
  endflag = SURVEYED = true
  speed = {speed}
  capture_radius = {radius:.2}
  slip_radius = {:.2}
  lead = {:.2}
  points = {}
}}
",
            list.label,
            SLIP * radius,
            LEAD * radius,
            points.join(":")
        );
        File { stem: Some(list.stem), bytes: text.into_bytes() }
    };
    let mut warnings = lister.warnings();
    let farthest = lister.routes.iter().flatten().map(Point::norm).fold(0.0, f64::max);
    let off = plan.georeference().map_or(0.0, |earth| farthest * utm_turn(earth));
    if off > radius {
        warnings.push(format!(
            "its y axis is true north, and MOOS-IvP is usually built for UTM's, which would put \
             waypoints up to {off:.0} m off; build it without USE_UTM"
        ));
    }
    Ok(Files {
        files: lister.lists(&lister.routes, usize::MAX, name).into_iter().map(file).collect(),
        warnings,
    })
}

fn launch_timer(seconds: f64) -> String {
    format!(
        "initialize LAUNCHED = false

Behavior = BHV_Timer
{{
  name = launch
  condition = DEPLOY = true
  duration = {seconds:.2}
  endflag = LAUNCHED = true
}}
"
    )
}

/// Radians between true north and that of the UTM zone, at the origin.
fn utm_turn(earth: Georeference) -> f64 {
    let [east, north] = earth.origin();
    ((east.rem_euclid(6.0) - 3.0).to_radians() * north.to_radians().sin()).abs()
}
