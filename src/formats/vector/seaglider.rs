//! A Seaglider's targets, each of which names the next.

use super::{Drawing, Feature, Geometry, Purpose};
use crate::formats::crs::{Claim, Crs};
use crate::formats::minutes::position;
use crate::formats::quoted;
use std::collections::HashMap;

struct Target<'a> {
    name: &'a str,
    place: [f64; 2],
    next: &'a str,
}

fn target(line: &str) -> Option<Target<'_>> {
    let value = |key: &str| {
        let mut fields = line.split_whitespace().filter_map(|field| field.split_once('='));
        fields.find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| value)
    };
    let name = line.split_whitespace().next().filter(|name| !name.contains('='))?;
    Some(Target { name, place: position(value("lon")?, value("lat")?)?, next: value("goto")? })
}

pub fn parse(text: &str) -> Result<Drawing, String> {
    let lines = text.lines().map(|line| line.split('/').next().unwrap_or_default().trim());
    let read = |(line, number)| {
        target(line).ok_or(format!(
            "line {number} is no target; give NAME lat=DDMM.mmmm lon=DDDMM.mmmm radius=M goto=NEXT"
        ))
    };
    let targets: Vec<_> =
        lines.zip(1..).filter(|(line, _)| !line.is_empty()).map(read).collect::<Result<_, _>>()?;
    let mut numbers = HashMap::new();
    for (number, Target { name, .. }) in targets.iter().enumerate() {
        if numbers.insert(*name, number).is_some() {
            return Err(format!("has two targets called {}; rename one", quoted(name)));
        }
    }

    let mut drawing = Drawing::new(Claim::Named(Crs::Wgs84), Vec::new());
    let (mut route, mut are_visited, mut number) = (Vec::new(), vec![false; targets.len()], 0);
    while let Some(Target { name, place, next }) = targets.get(number) {
        route.push(*place);
        if std::mem::replace(&mut are_visited[number], true) {
            drawing.remarks.add("is followed once round, though it loops for ever");
            break;
        }
        if name == next {
            break;
        }
        let missing = || {
            format!(
                "goes from {} to {}, which it does not have; correct the goto",
                quoted(name),
                quoted(next)
            )
        };
        number = *numbers.get(next).ok_or_else(missing)?;
    }
    for (target, _) in targets.iter().zip(are_visited).filter(|(_, is_visited)| !is_visited) {
        drawing.remarks.about(
            &quoted(target.name),
            "not used, since no goto from the first target leads there",
        );
    }
    drawing
        .features
        .push(Feature::new("the targets", Geometry::Line(route)).meant_for(Purpose::Mission));
    Ok(drawing)
}
