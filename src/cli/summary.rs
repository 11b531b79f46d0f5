//! What the command prints.

use crate::{Plan, Route};
use std::io::Write;

pub fn print(plan: &Plan) {
    let metrics = &plan.metrics;
    let waypoints: usize = plan.routes.iter().map(|route| route.waypoints.len()).sum();
    let rows = [
        ("backend", plan.author().to_owned()),
        ("length", format!("{:.1} m, {waypoints} waypoints", metrics.length)),
        ("duration", format!("{:.0} s", metrics.duration)),
        ("turns", format!("{:.1}", metrics.turns)),
        ("missed", format!("{:.2} % of {:.1} m2", metrics.missed_percent, metrics.coverable_area)),
        ("detection", format!("{:.2} %", 100.0 * metrics.detection_probability)),
        ("unreachable", format!("{:.1} m2", metrics.unreachable_area)),
        ("UAR", format!("{:.2} %", metrics.uar_percent)),
        ("ALOP", format!("{:.3}", metrics.alop)),
        ("least clearance", format!("{:.3} m", metrics.least_clearance)),
        ("planning time", format!("{:.3} s", metrics.planning_time)),
    ];
    say(&rows.map(|(name, value)| format!("{name:<16} {value}\n")).concat());
    for (vehicle, Route { metrics, .. }) in
        plan.routes.iter().enumerate().filter(|_| plan.routes.len() > 1)
    {
        say(&format!(
            "vehicle {vehicle:<8} {:.1} m, {:.0} s, {:.1} turns\n",
            metrics.length, metrics.duration, metrics.turns
        ));
    }
    plan.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// Unlike `print!`, carries on when the reader has closed the pipe, so the files are still written.
pub fn say(text: &str) {
    let _ = std::io::stdout().write_all(text.as_bytes());
}
