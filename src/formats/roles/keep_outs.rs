//! A drawing as places to stay out of. Everything counts: lines, points, and what is hidden.

use super::fences;
use super::placing::{Placed, box_round, is_nearly_closed, solid};
use crate::Polygon;
use crate::formats::Remarks;
use crate::formats::crs::{Claim, MapFrame, Projector};
use crate::formats::vector::{Drawing, Feature, Geometry, Purpose};
use crate::geometry::{Point, bounds, to_line_string};
use crate::world::bowing::EDGE_TOLERANCE;
use geo::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{BooleanOps, Buffer, Intersects};

/// A line or a point is widened by this share of the map, which polygon operations can still resolve.
const HALF_WIDTH: f64 = 1e-6;
pub const MAY_BE_IN_THE_WAY: &str =
    "which cannot be read and may be in the way; replace it with its shapes, or remove it";
/// A line goes round a place if its ends are nearer than this share of its length.
const WIDEST_OPENING: f64 = 0.1;
/// An edge bows by less than this share of its shape's size.
const MOST_BOW: f64 = 0.25;

pub fn keep_outs(
    mut drawing: Drawing,
    frame: &MapFrame,
) -> Result<(Vec<Polygon>, Remarks), String> {
    drawing.check_read(|feature| feature.purpose != Purpose::Mission, MAY_BE_IN_THE_WAY)?;
    drawing.set_aside(|feature| match feature.purpose {
        Purpose::Mission => Some("not used, being a route"),
        Purpose::Survey => Some("not used, being an area to cover"),
        _ => None,
    });
    if drawing.features.is_empty() {
        return Err(
            "holds no polygon, line or point to stay out of; draw one, or leave the file out"
                .into(),
        );
    }
    let evidence = drawing.evidence();
    let Drawing { claim, features, mut remarks } = drawing;
    let projector = frame.projector(&claim, &evidence, &mut remarks)?;
    let (fences, features): (Vec<_>, Vec<_>) =
        features.into_iter().partition(|feature| feature.purpose == Purpose::StayInside);
    let fences: Vec<_> =
        fences.iter().map(|fence| Placed::of(fence, &projector)).collect::<Result<_, _>>()?;
    fences.iter().try_for_each(|fence| fence.check(frame.earth))?;

    let mut polygons = beyond_fences(&fences, frame)?;
    for feature in &features {
        let obstacles = obstacles(feature, &projector, frame)?;
        let mut remark = |fate: &str| remarks.about(&feature.name, fate);
        match feature {
            _ if obstacles.is_empty() => remark(&not_on_the_map(frame)),
            Feature { is_hidden: true, .. } => remark("kept out of, though it is hidden"),
            Feature { purpose: Purpose::Corners, geometry: Geometry::Polygon(_), .. } => {
                remark(
                    "read as the corners of a polygon; for separate points, give a column of WKT",
                );
            }
            _ => {}
        }
        polygons.extend(obstacles);
    }
    if polygons.is_empty() {
        // Far enough off, it is a mistake that can be named.
        projector.check_near(projector.point(evidence.near())?)?;
        if matches!(claim, Claim::Unnamed(_)) {
            return Err(format!(
                "names no system, and none of its keep-outs lands on the map; {}, or leave the file out",
                frame.advice()
            ));
        }
    }
    Ok((polygons, remarks))
}

pub fn not_on_the_map(frame: &MapFrame) -> String {
    format!("not used, since it misses the map; if it should not, {}", frame.advice())
}

/// None, if the feature misses the map.
fn obstacles(
    feature: &Feature,
    projector: &Projector,
    frame: &MapFrame,
) -> Result<Vec<Polygon>, String> {
    let named = |problem| format!("{} {problem}", feature.name);
    let (low, high) = box_round(&projector.points(feature.geometry.points()).map_err(named)?);
    let (map_low, map_high) = bounds(frame.corners);
    let around = match feature.geometry {
        Geometry::Circle { radius, .. } => 2.0 * radius.abs(),
        _ => MOST_BOW * (high - low).max(),
    };
    if !(low.add_scalar(-around) <= map_high && high.add_scalar(around) >= map_low) {
        return Ok(Vec::new());
    }
    let mut polygons = match &feature.geometry {
        Geometry::Point(_) => widened(&[low.into()], (map_low, map_high)),
        Geometry::Line(line) => {
            let mut line = projector.line(line, EDGE_TOLERANCE).map_err(named)?;
            let goes_round = is_nearly_closed(&line, WIDEST_OPENING);
            let ring = goes_round.then(|| Placed::of(feature, projector)).transpose()?;
            line.extend(goes_round.then(|| line[0]));
            match ring.filter(|ring| ring.check(None).is_ok()) {
                Some(ring) => vec![ring.polygon],
                None => widened(&line, (map_low, map_high)),
            }
        }
        _ => {
            let placed = Placed::of(feature, projector)?;
            let advice = if feature.purpose == Purpose::Corners {
                ", or for separate points give a column of WKT"
            } else {
                ""
            };
            placed.check(frame.earth).map_err(|problem| problem + advice)?;
            vec![placed.polygon]
        }
    };
    polygons.retain(|polygon| touches_map(polygon, frame));
    Ok(polygons)
}

/// A line or a point as polygons of next to no width, on a map with this box.
pub fn widened(line: &[[f64; 2]], (map_low, map_high): (Point, Point)) -> Vec<Polygon> {
    let (low, high) = box_round(line);
    // Widening rounds in proportion to the line's own size.
    let half_width = HALF_WIDTH * (map_high - map_low).max().max((high - low).max() / 100.0);
    if (high - low).max() < half_width {
        return vec![rectangle(low.add_scalar(-half_width), high.add_scalar(half_width))];
    }
    let style = BufferStyle::new(half_width).line_cap(LineCap::Square).line_join(LineJoin::Bevel);
    fences::polygons(&geo::LineString::from(line.to_vec()).buffer_with_style(style))
}

fn rectangle(low: Point, high: Point) -> Polygon {
    Polygon::new(vec![low.into(), [high.x, low.y], high.into(), [low.x, high.y]])
}

/// Whether `polygon`, in the map's frame, reaches into the map's box.
pub fn touches_map(polygon: &Polygon, frame: &MapFrame) -> bool {
    solid(&polygon.outline)
        .intersects(&geo::Polygon::new(to_line_string(frame.corners), Vec::new()))
}

/// All of the map that is outside any of `fences`.
pub fn beyond_fences(fences: &[Placed], frame: &MapFrame) -> Result<Vec<Polygon>, String> {
    let (low, high) = bounds(frame.corners);
    let margin = (high - low) / 16.0;
    let everywhere = solid(&rectangle(low - margin, high + margin).outline);
    let beyond = fences::allowed(fences)?.map(|allowed| everywhere.difference(&allowed));
    Ok(beyond.as_ref().map(fences::polygons).unwrap_or_default())
}
