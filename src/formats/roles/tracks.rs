//! A drawing as routes that were planned, or tracks that were driven.

use super::gaps;
use crate::formats::Remarks;
use crate::formats::drawing::{Drawing, Feature, Geometry, Purpose};
use crate::formats::system::{Claim, MapFrame};
use crate::geometry::{Point, bounds};
use crate::route::Trace;
use std::ops::Range;

/// What the caller takes the lines for. A GPX file may hold both a route and a track.
#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    Driven,
    Planned,
    Either,
}

/// There is at least one, and none is empty.
pub fn tracks(
    mut drawing: Drawing,
    frame: &MapFrame,
    expected: Expected,
) -> Result<(Vec<Trace>, Remarks), String> {
    let advice = "so its way cannot be checked; replace it with plain waypoints";
    drawing.check_read(|feature| feature.purpose == Purpose::Mission, advice)?;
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
        let logged = if purpose == Purpose::Mission { &[][..] } else { &times };
        let mut pieces = gaps::split(&points, logged, &mut remarks);
        if expected == Expected::Driven {
            pieces = without_wild_fixes(pieces, &points, (low, high), &mut remarks);
        }
        tracks.extend(pieces.into_iter().map(|piece| Trace {
            times: times.get(piece.clone()).and_then(|times| times.iter().copied().collect()),
            points: points[piece].to_vec(),
        }));
    }
    Ok((tracks, remarks))
}

/// The way out to a fix far off the map, and back, was never driven and must not count as seen.
fn without_wild_fixes(
    pieces: Vec<Range<usize>>,
    points: &[Point],
    (low, high): (Point, Point),
    remarks: &mut Remarks,
) -> Vec<Range<usize>> {
    let size = (high - low).norm();
    let is_wild =
        |&index: &usize| (points[index] - points[index].sup(&low).inf(&high)).norm() > size;
    if (0..points.len()).all(|index| is_wild(&index)) {
        return pieces;
    }
    let mut kept = Vec::new();
    for piece in pieces {
        let mut first = piece.start;
        for wild in piece.clone().filter(is_wild) {
            remarks.about(&format!("point {}", wild + 1), "left out, being far off the map");
            kept.push(first..wild);
            first = wild + 1;
        }
        kept.push(first..piece.end);
    }
    kept.retain(|piece| !piece.is_empty());
    kept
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
