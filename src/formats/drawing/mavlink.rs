//! MAVLink mission items: the route that they drive, the fence that they draw, and `.waypoints` files.

use super::table::number;
use super::{Drawing, Feature, Geometry, Line, Purpose};
use crate::formats::system::{Claim, Crs};
use std::collections::HashMap;

const RETURN_TO_LAUNCH: u16 = 20;
const DO_JUMP: u16 = 177;
/// Waypoint, land and take off, of the plain and the VTOL kinds.
const STRAIGHT: [u16; 5] = [16, 21, 22, 84, 85];
/// The loiters, and spline and arc waypoints.
const CURVED: [u16; 6] = [17, 18, 19, 31, 36, 82];
const FENCE_INSIDE: u16 = 5001;
const FENCE_OUTSIDE: u16 = 5002;
const CIRCLE_INSIDE: u16 = 5003;
const CIRCLE_OUTSIDE: u16 = 5004;
/// The frames whose positions are latitude and longitude.
const GLOBAL_FRAMES: [u8; 6] = [0, 3, 5, 6, 10, 11];
/// Of the items that jumps may lead through.
const MOST_STEPS: usize = 1_000_000;

pub struct Item {
    /// What a jump to it names.
    pub number: u32,
    pub command: u16,
    pub frame: u8,
    /// Four that depend on the command, then latitude, longitude and altitude. NaN is unset.
    pub parameters: [f64; 7],
}

impl Item {
    /// Zeros mean wherever the vehicle is.
    fn place(&self) -> Option<[f64; 2]> {
        let place = [self.parameters[5], self.parameters[4]];
        Some(place).filter(|place| *place != [0.0; 2] && !place.iter().any(|value| value.is_nan()))
    }

    fn name(&self) -> String {
        format!("item {}", self.number)
    }
}

pub fn is_mission(text: &str) -> bool {
    text.lines().take(10).any(|line| line.trim_start().to_uppercase().starts_with("QGC WPL"))
}

/// QGC WPL 110. Its first row is home, unless it is a fence.
pub fn parse(text: &str) -> Result<Drawing, String> {
    let mut rows = text.lines().zip(1..).skip_while(|(row, _)| !is_mission(row));
    if !rows.next().is_some_and(|(header, _)| header.contains("110")) {
        return Err("is not a mission; its first line must be QGC WPL 110".into());
    }
    let rows = rows.filter(|(row, _)| {
        row.contains(char::is_alphanumeric) && !row.trim_start().starts_with('#')
    });
    let items = rows.map(|(row, line)| {
        item(row).ok_or(format!(
            "line {line} is not a mission item; give twelve numbers with tabs between them"
        ))
    });
    let items: Vec<_> = items.collect::<Result<_, _>>()?;
    match items.split_first() {
        Some((home, rest)) if home.number == 0 && home.command < FENCE_INSIDE => {
            drawing(rest, home.place())
        }
        _ => drawing(&items, None),
    }
}

fn item(row: &str) -> Option<Item> {
    let is_spaced = row.split(['\t', ' ', ';']).filter(|cell| !cell.is_empty()).count() >= 11;
    let cells =
        row.split(|mark: char| mark.is_whitespace() || mark == ';' || mark == ',' && !is_spaced);
    let numbers: Vec<f64> =
        cells.filter(|cell| !cell.is_empty()).map(number).collect::<Option<_>>()?;
    let ([number, _, frame, command], rest) =
        numbers.split_first_chunk().filter(|_| numbers.len() <= 12)?;
    Some(Item {
        number: *number as u32,
        command: *command as u16,
        frame: *frame as u8,
        parameters: *rest.first_chunk()?,
    })
}

pub fn drawing(items: &[Item], home: Option<[f64; 2]>) -> Result<Drawing, String> {
    let mut drawing = Drawing::new(Claim::Named(Crs::Wgs84), fence(items));
    let route = route(items, home, &mut drawing)?;
    if route.first().zip(home).is_some_and(|(first, home)| *first != home) {
        drawing.remarks.add("the way from home to its first waypoint is not part of the route");
    }
    if !route.is_empty() {
        drawing
            .features
            .push(Feature::new("the waypoints", Geometry::Line(route)).meant_for(Purpose::Mission));
    }
    Ok(drawing)
}

fn route(items: &[Item], home: Option<[f64; 2]>, drawing: &mut Drawing) -> Result<Line, String> {
    let indices: HashMap<_, _> =
        items.iter().enumerate().map(|(index, item)| (item.number, index)).collect();
    let (mut route, mut jumps_made, mut next) = (Vec::new(), vec![0.0; items.len()], 0);
    for _ in 0..items.len() + MOST_STEPS {
        let Some(item) = items.get(next) else { return Ok(route) };
        let mut remark = |fate| drawing.remarks.about(&item.name(), fate);
        next += 1;
        match item.command {
            RETURN_TO_LAUNCH if home.is_some() => route.extend(home),
            RETURN_TO_LAUNCH => {
                remark("not followed, since it returns to a home that is not given")
            }
            DO_JUMP => {
                let [target, repeats, ..] = item.parameters;
                if repeats < 0.0 {
                    remark("followed once, though it repeats for ever");
                }
                if jumps_made[next - 1] < repeats.abs() {
                    jumps_made[next - 1] += 1.0;
                    let missing = || {
                        format!(
                            "{} jumps to item {target}, which there is not; correct the jump",
                            item.name()
                        )
                    };
                    next = *indices.get(&(target as u32)).ok_or_else(missing)?;
                }
            }
            command if STRAIGHT.contains(&command) || CURVED.contains(&command) => {
                if item.place().is_some() && !GLOBAL_FRAMES.contains(&item.frame) {
                    return Err(format!(
                        "{} is in the frame {}; give latitude and longitude",
                        item.name(),
                        item.frame
                    ));
                }
                if CURVED.contains(&command) {
                    remark("taken as a plain waypoint, though the vehicle will curve there");
                }
                route.extend(item.place());
            }
            _ => {}
        }
    }
    Err(format!("jumps through over {MOST_STEPS} items; repeat it fewer times"))
}

/// Each corner of a fence's polygon says how many corners that has.
fn fence(mut items: &[Item]) -> Vec<Feature> {
    let mut features = Vec::new();
    while let Some(first) = items.first() {
        let alike = items.iter().take_while(|item| item.command == first.command);
        let corners: Line = match first.command {
            FENCE_INSIDE | FENCE_OUTSIDE => {
                alike.take(first.parameters[0] as usize).filter_map(Item::place).collect()
            }
            _ => Vec::new(),
        };
        items = &items[corners.len().max(1)..];
        let circle =
            first.place().map(|centre| Geometry::Circle { centre, radius: first.parameters[0] });
        let (geometry, purpose) = match first.command {
            FENCE_INSIDE => (Geometry::of_rings([corners]), Purpose::StayInside),
            FENCE_OUTSIDE => (Geometry::of_rings([corners]), Purpose::StayOutside),
            CIRCLE_INSIDE => (circle.unwrap_or(Geometry::EMPTY), Purpose::StayInside),
            CIRCLE_OUTSIDE => (circle.unwrap_or(Geometry::EMPTY), Purpose::StayOutside),
            _ => continue,
        };
        features.push(
            Feature::new(format!("the fence at {}", first.name()), geometry).meant_for(purpose),
        );
    }
    features
}
