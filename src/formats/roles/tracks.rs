//! A drawing as routes that were planned, or tracks that were driven.

use super::gaps;
use crate::formats::Remarks;
use crate::formats::drawing::{Drawing, Feature, Geometry, Purpose};
use crate::formats::system::{Claim, MapFrame};
use crate::geometry::{Point, bounds};

/// What the caller takes the lines for. A GPX file may hold both a route and a track.
#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    Driven,
    Planned,
    Either,
}

/// In the map's frame. There is at least one, and none is empty.
pub fn tracks(
    mut drawing: Drawing,
    frame: &MapFrame,
    expected: Expected,
) -> Result<(Vec<Vec<Point>>, Remarks), String> {
    keep_lines(&mut drawing, expected)?;
    let evidence = drawing.evidence();
    let Drawing { mut claim, features, mut remarks } = drawing;
    if matches!(claim, Claim::Unnamed(None)) && frame.is_surely_in_degrees(&evidence) {
        remarks.add("is read as longitude and latitude, since as degrees it lies on the map; name its columns lon and lat");
        claim = Claim::Degrees;
    }
    let projector = frame.projector(&claim, &evidence, &mut remarks)?;
    let (low, high) = bounds(frame.corners);
    let mut tracks = Vec::new();
    for Feature { name, geometry, times, purpose, .. } in features {
        let named = |problem| format!("{name} {problem}");
        let points = projector.points(geometry.points()).map_err(named)?;
        points.iter().try_for_each(|&point| projector.check_near(point)).map_err(named)?;
        let points: Vec<Point> = points.into_iter().map(Point::from).collect();
        if !points.iter().any(|point| *point >= low && *point <= high) {
            remarks.about(&name, "nowhere on the map; check its system, or name that with --crs");
        }
        if purpose == Purpose::Mission && expected == Expected::Driven {
            remarks.about(&name, "counted as driven, though it is a plan");
        }
        tracks.extend(gaps::split(&points, &times, &mut remarks));
    }
    Ok((tracks, remarks))
}

fn keep_lines(drawing: &mut Drawing, expected: Expected) -> Result<(), String> {
    let is_line = |feature: &Feature| matches!(feature.geometry, Geometry::Line(_));
    let is_fix = |feature: &Feature| {
        matches!(feature.geometry, Geometry::Point(_)) && feature.purpose == Purpose::Unstated
    };
    if !drawing.features.iter().any(is_line) && drawing.features.iter().any(is_fix) {
        let fixes = drawing.features.extract_if(.., |feature| is_fix(feature));
        let line = fixes.map(|fix| fix.geometry.points()[0]).collect();
        drawing.features.push(Feature::new("its points", Geometry::Line(line)));
        drawing
            .remarks
            .add("has no line, so its points are joined in the order that they stand in");
    }
    let has = |purpose| {
        drawing.features.iter().any(|feature| is_line(feature) && feature.purpose == purpose)
    };
    let (has_route, has_track) = (has(Purpose::Planned), has(Purpose::Driven));
    let shows_any = drawing.features.iter().any(|feature| is_line(feature) && !feature.is_hidden);
    drawing.set_aside(|feature| match (feature.purpose, expected) {
        _ if !is_line(feature) => Some("not used, being no line"),
        _ if feature.is_hidden && shows_any => {
            Some("left out, being hidden; make it visible to use it")
        }
        (Purpose::Driven, Expected::Planned) if has_route => {
            Some("not used, being driven, not planned")
        }
        (Purpose::Planned, Expected::Either) if has_track => {
            Some("not used, being planned, not driven")
        }
        (Purpose::Planned, Expected::Driven) => Some("not used, being planned, not driven"),
        _ => None,
    });
    match (drawing.features.is_empty(), has_route) {
        (false, _) => Ok(()),
        (true, true) => Err("holds a planned route and no driven track; give the vehicle's log, \
             or the plan's JSON or CSV to count all of the plan as driven"
            .into()),
        (true, false) => Err(
            "holds no waypoints with a position; give a line, or rows of x and y or of lon and lat"
                .into(),
        ),
    }
}
