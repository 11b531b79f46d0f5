//! QGroundControl's `.plan`: its waypoints, its surveys, its corridor scans and its fence.

use super::mavlink::{self, Item};
use super::{Drawing, Feature, Geometry, Line, Purpose, Rows};
use serde_json::Value;

pub fn parse(text: &str, wanted: Rows) -> Result<Drawing, String> {
    let file: Value = serde_json::from_str(text)
        .map_err(|error| format!("is not valid JSON: {error}; give the whole file"))?;
    if !at(&file, "mission").is_object() {
        return Err("has no mission; save it as a plan from QGroundControl".into());
    }
    let (mission, mut items, mut features) = (at(&file, "mission"), Vec::new(), Vec::new());
    for (entry, ordinal) in list(at(mission, "items")).iter().zip(1..) {
        let name = format!("item {ordinal}");
        let in_item = |problem| format!("{name} {problem}");
        let Some(kind) = at(entry, "complexItemType").as_str() else {
            items.push(item(entry).map_err(in_item)?);
            continue;
        };
        let own_items = list(at(at(entry, "TransectStyleComplexItem"), "Items"));
        items.extend(own_items.iter().map(item).collect::<Result<Vec<_>, _>>().map_err(in_item)?);
        if kind.eq_ignore_ascii_case("survey") {
            let outline = Geometry::of_rings([corners(at(entry, "polygon")).map_err(in_item)?]);
            features.push(
                Feature::new(format!("the survey at {name}"), outline).meant_for(Purpose::Survey),
            );
        }
        if kind.eq_ignore_ascii_case("CorridorScan") {
            let line = corners(at(entry, "polyline")).map_err(in_item)?;
            let width =
                number(at(entry, "CorridorWidth")).filter(|width| *width > 0.0 && *width < 1e6);
            let width = width.filter(|_| line.len() > 1).ok_or_else(|| {
                in_item("is a corridor with no line or no width; give both".into())
            })?;
            let corridor =
                Feature::new(format!("the corridor at {name}"), Geometry::Corridor { line, width });
            features.push(corridor.meant_for(Purpose::Survey));
        }
        if own_items.is_empty() {
            features.push(
                Feature::new(
                    format!("the pattern at {name}"),
                    Geometry::Unread("saved without its waypoints"),
                )
                .meant_for(Purpose::Mission),
            );
        }
    }
    features.extend(fence(at(&file, "geoFence"))?);
    let wanted = if features.is_empty() { wanted } else { Rows::Fixes };
    let home = place(at(mission, "plannedHomePosition")).ok();
    let mut drawing = mavlink::drawing(&items, home, wanted)?;
    drawing.features.extend(features);
    for number in 1..=list(at(at(&file, "rallyPoints"), "points")).len() {
        drawing.features.push(Feature::new(
            format!("rally point {number}"),
            Geometry::Unusable("only a place to flee to"),
        ));
    }
    Ok(drawing)
}

/// In any letter case. Null if it is missing.
fn at<'a>(object: &'a Value, key: &str) -> &'a Value {
    let mut members = object.as_object().into_iter().flatten();
    members
        .find(|(own, _)| own.eq_ignore_ascii_case(key))
        .map_or(&Value::Null, |(_, member)| member)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

/// The file has latitude first.
fn place(value: &Value) -> Result<[f64; 2], String> {
    let degrees = number(&value[1]).zip(number(&value[0]));
    degrees.map(Into::into).ok_or_else(|| {
        format!("has {:.60} for a place; give [latitude, longitude]", value.to_string())
    })
}

fn corners(polygon: &Value) -> Result<Line, String> {
    list(polygon).iter().map(place).collect()
}

fn item(entry: &Value) -> Result<Item, String> {
    let [id, command, frame] = ["doJumpId", "command", "frame"].map(|key| number(at(entry, key)));
    // Older files keep the last three apart.
    let given = list(at(entry, "params")).iter().chain(list(at(entry, "coordinate")));
    let parameters: Vec<_> = given
        .map(|value| if value.is_null() { Some(f64::NAN) } else { number(value) })
        .collect::<Option<_>>()
        .unwrap_or_default();
    match (command, frame, parameters.first_chunk()) {
        (Some(command), Some(frame), Some(&parameters)) => Ok(Item {
            number: id.unwrap_or(0.0) as u32,
            command: command as u16,
            frame: frame as u8,
            parameters,
        }),
        _ => {
            Err("lacks a command, a frame or seven params; save it again from QGroundControl"
                .into())
        }
    }
}

fn fence(fence: &Value) -> Result<Vec<Feature>, String> {
    let polygon =
        |entry: &Value| corners(at(entry, "polygon")).map(|outline| Geometry::of_rings([outline]));
    let circle = |entry: &Value| {
        let radius =
            number(at(at(entry, "circle"), "radius")).ok_or("has no radius; give one in metres")?;
        Ok(Geometry::Circle { centre: place(at(at(entry, "circle"), "center"))?, radius })
    };
    // The first version of the format has one polygon, to stay inside.
    let oldest = Some(fence).filter(|_| !list(at(fence, "polygon")).is_empty());
    let polygons =
        list(at(fence, "polygons")).iter().chain(oldest).map(|entry| (entry, polygon(entry)));
    let circles = list(at(fence, "circles")).iter().map(|entry| (entry, circle(entry)));
    let feature = |((entry, geometry), number): ((&Value, Result<_, String>), usize)| {
        let name = format!("fence {number}");
        let purpose =
            match at(entry, "inclusion").to_string().trim_matches('"').to_lowercase().as_str() {
                "true" | "1" => Purpose::StayInside,
                "null" if oldest.is_some() => Purpose::StayInside,
                "false" | "0" => Purpose::StayOutside,
                _ => {
                    return Err(format!(
                        "{name} does not say which side is allowed; give inclusion as true or false"
                    ));
                }
            };
        Ok(Feature::new(&name, geometry.map_err(|problem| format!("{name} {problem}"))?)
            .meant_for(purpose))
    };
    polygons.chain(circles).zip(1..).map(feature).collect()
}
