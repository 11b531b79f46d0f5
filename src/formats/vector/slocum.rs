//! A Slocum glider's list of waypoints.

use super::{Drawing, Feature, Geometry, Purpose};
use crate::formats::crs::{Claim, Crs};
use crate::formats::minutes::position;

const RUN_ONCE: f64 = -2.0;

pub fn parse(text: &str) -> Result<Drawing, String> {
    let lines =
        text.lines().map(|line| line.split('#').next().unwrap_or_default().trim().to_lowercase());
    let lines: Vec<_> = lines.zip(1..).filter(|(line, _)| !line.is_empty()).collect();
    let marker = |marker: &str| lines.iter().position(|(line, _)| line.replace(' ', "") == marker);
    let (Some(start), Some(end)) = (marker("<start:waypoints>"), marker("<end:waypoints>")) else {
        return Err("is no whole goto_list; give its waypoints between <start:waypoints> and \
             <end:waypoints>"
            .into());
    };
    let waypoint = |(line, number): &(String, usize)| {
        let cells: Vec<_> = line.split_whitespace().collect();
        let place = if let [east, north] = cells[..] { position(east, north) } else { None };
        place.ok_or(format!(
            "line {number} is no waypoint; give longitude and then latitude, as DDDMM.mmmm"
        ))
    };
    let mut route: Vec<_> =
        lines.iter().take(end).skip(start + 1).map(waypoint).collect::<Result<_, _>>()?;
    let argument = |name: &str| {
        let rest = lines
            .iter()
            .find_map(|(line, _)| line.strip_prefix("b_arg:")?.trim().strip_prefix(name))?;
        rest.split_once(')')?.1.trim().parse::<f64>().ok()
    };

    let mut drawing = Drawing::new(Claim::Named(Crs::Wgs84), Vec::new());
    if let Some(count) = argument("num_waypoints").filter(|&count| count != route.len() as f64) {
        drawing.remarks.add(format!(
            "lists {} waypoints, but its num_waypoints is {count}, and no more are used",
            route.len()
        ));
        route.truncate(count as usize);
    }
    if argument("num_legs_to_run").is_some_and(|legs| legs != RUN_ONCE)
        || argument("initial_wpt").is_some_and(|first| first != 0.0)
    {
        drawing.remarks.add(
            "is followed once round from its first waypoint, whatever its num_legs_to_run and \
             initial_wpt say",
        );
        route.extend(route.first().copied());
    }
    drawing
        .features
        .push(Feature::new("the waypoints", Geometry::Line(route)).meant_for(Purpose::Mission));
    Ok(drawing)
}
