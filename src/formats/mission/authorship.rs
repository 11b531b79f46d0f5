//! Tells the missions that the planner wrote from other people's.

use super::lists::is_of_plan;
use crate::formats::{format_of, text};
use serde_json::Value;
use std::path::Path;

/// Whether `file` is as the planner wrote it, for the plan `name` if its format can say.
pub fn is_ours(file: &Path, name: &str) -> bool {
    let Ok(text) = text::read(file) else { return false };
    match format_of(file).as_str() {
        // A ground station that saves it again puts its own name there.
        "plan" => serde_json::from_str(&text).is_ok_and(|plan: Value| {
            plan["groundStation"] == "coverage-planner"
                && plan.get("planName").is_none_or(|own| own == name)
        }),
        "waypoints" => has_our_rows(&text),
        _ => is_of_plan(&text, &name.escape_default().to_string()),
    }
}

/// The format has no room for a label. Ground stations pad their numbers with zeros, and few give
/// every waypoint an acceptance radius.
fn has_our_rows(text: &str) -> bool {
    let is_shortest =
        |cell: &&str| cell.parse::<f64>().is_ok_and(|number| number.to_string() == *cell);
    let is_ours = |row: &str| {
        let cells: Vec<_> = row.split('\t').collect();
        let is_known = match cells[..] {
            [_, "0", "3", "16", "0", radius, "0", "0", _, _, "0", "1"] => radius != "0",
            [_, "0", "2", "93" | "178", ..] => true,
            _ => false,
        };
        is_known && cells.iter().all(is_shortest)
    };
    text.starts_with("QGC WPL 110\n0\t")
        && text.lines().count() > 2
        && text.lines().skip(2).all(is_ours)
}
