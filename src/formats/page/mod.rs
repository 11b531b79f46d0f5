//! A page that plays a mission: one HTML file that loads nothing. These modules write the mission
//! into it as JSON, and `player/` has the script and the styles that show it.

mod current;
mod findings;
mod ground;
mod packing;
mod pixels;
mod plan;
mod swath;
mod template;

use super::Bars;
use crate::Plan;
use packing::Packer;
use serde_json::{Value, json};

pub fn encode_plan(plan: &Plan, name: &str) -> Vec<u8> {
    encode(std::slice::from_ref(plan), name, Value::Null)
}

/// `plans` are of the first of so many `maps`, and `charts` have a value for each of them.
pub fn encode_comparison(plans: &[Plan], charts: &[Bars], maps: usize, name: &str) -> Vec<u8> {
    let column = |chart: &Bars| {
        let cell = |&(mean, deviation): &(f64, f64)| {
            let places = chart.decimal_places();
            let text = match maps {
                1 => format!("{mean:.places$}"),
                _ => format!("{mean:.places$}\n± {deviation:.places$}"),
            };
            json!({"text": text, "share": mean / chart.most()})
        };
        json!({"title": chart.title, "cells": chart.values.iter().map(cell).collect::<Value>()})
    };
    let caption = match maps {
        1 => "Less is better.".to_owned(),
        _ => format!("Mean ± standard deviation over {maps} maps, of which the first is shown."),
    };
    let columns: Value = charts.iter().map(column).collect();
    encode(plans, name, json!({"caption": caption, "columns": columns}))
}

/// There is at least one plan, and all are on the same ground.
fn encode(plans: &[Plan], name: &str, comparison: Value) -> Vec<u8> {
    let first = &plans[0];
    let (low, high) = ground::bounds_of(plans);
    let packer = Packer::new(first, low, high);
    let mission = json!({
        "origin": [low.x, low.y],
        "unit": packer.unit,
        "bounds": [0.0, 0.0, high.x - low.x, high.y - low.y],
        "earth": first.georeference().map(|earth| earth.origin()),
        "halfSwath": first.half_swath(),
        "ground": ground::describe(first, &packer),
        "plans": plans.iter().map(|plan| plan::describe(plan, &packer, plans.len())).collect::<Value>(),
        "comparison": comparison,
    });
    template::fill(name, &findings::summary(first), &mission).into_bytes()
}
