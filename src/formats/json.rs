//! The plan file.

use crate::{Plan, Route};
use serde_json::json;

const VERSION: u64 = 1;

pub fn encode(plan: &Plan) -> Result<Vec<u8>, String> {
    let route = |route: &Route| {
        let waypoints = route.waypoints.iter();
        json!({
            "waypoints": waypoints.clone().map(|at| [at.x, at.y, at.yaw]).collect::<Vec<_>>(),
            "times": waypoints.clone().map(|at| at.time).collect::<Vec<_>>(),
            "speeds": waypoints.map(|at| at.speed).collect::<Vec<_>>(),
        })
    };
    let file = json!({
        "version": VERSION,
        "backend": plan.backend.name(),
        "routes": plan.routes.iter().map(route).collect::<Vec<_>>(),
        "metrics": plan.metrics,
        "warnings": plan.warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
    });
    Ok(format!("{file}\n").into_bytes())
}
