//! A drawing as a map, or as areas to cover.

use super::keep_outs::{NOT_ON_THE_MAP, beyond_fences, touches_map};
use super::placing::{Placed, is_closed};
use super::{fences, islands, seams};
use crate::formats::Remarks;
use crate::formats::drawing::{Drawing, Feature, Geometry, Purpose};
use crate::formats::system::{MapFrame, Projector};
use crate::geometry::{Point, length};
use crate::world::bowing::EDGE_TOLERANCE;
use crate::{Georeference, Polygon, World};

/// A line is an outline if its ends are nearer than this share of its length. Nobody can close one
/// exactly by hand, or by walking.
const WIDEST_OPENING: f64 = 0.02;
const NEAR_DEGREES: f64 = 2.0;
const METRES_PER_DEGREE: f64 = 111e3;

/// A drawing's features that enclose something, as they were drawn.
pub struct Outlines {
    pub drawing: Drawing,
    hidden_corners: Vec<[f64; 2]>,
}

/// The same in the map's frame, by what they are for.
struct Zones {
    outlines: Vec<Placed>,
    inside: Vec<Placed>,
    outside: Vec<Placed>,
}

impl Outlines {
    pub fn of(mut drawing: Drawing) -> Result<Self, String> {
        drawing.set_aside(|feature| {
            (feature.purpose == Purpose::Mission).then_some("not used, being a route")
        });
        seams::join_lines(&mut drawing.features);
        let has_polygons =
            drawing.features.iter().any(|feature| is_filled(feature) && !feature.is_hidden);
        let encloses = |feature: &Feature| match &feature.geometry {
            Geometry::Line(line) => is_closed(line) || !has_polygons && is_nearly_closed(line),
            _ => is_filled(feature),
        };
        let shows_any =
            drawing.features.iter().any(|feature| encloses(feature) && !feature.is_hidden);
        let hidden =
            drawing.features.iter().filter(|feature| feature.is_hidden && is_filled(feature));
        let hidden_corners =
            hidden.flat_map(|feature| feature.geometry.points()).copied().collect();
        drawing.set_aside(|feature| match () {
            _ if !encloses(feature) => Some(
                "not used, since it encloses nothing; if it is an obstacle, give it as a keep-out",
            ),
            _ if feature.is_hidden && shows_any => {
                Some("left out, being hidden; make it visible to use it")
            }
            _ => None,
        });
        for Feature { name, geometry, .. } in &drawing.features {
            if matches!(geometry, Geometry::Line(line) if !is_closed(line)) {
                drawing.remarks.about(name, "closed by a straight line between its ends");
            }
        }
        if drawing.features.is_empty() {
            return Err(
                "holds no polygon, closed line or three corners; draw the area as one".into()
            );
        }
        Ok(Self { drawing, hidden_corners })
    }

    /// What a map's frame is centred on: its polygons, with those hidden near by, and only failing
    /// those its lines. A plan's CSV does not record the frame, so this must never change.
    pub fn framing(&self) -> Vec<[f64; 2]> {
        let shapes = self.drawing.features.iter().map(|feature| &feature.geometry);
        let is_polygon = |shape: &Geometry| matches!(shape, Geometry::Polygon(_));
        let has_polygons = shapes.clone().any(is_polygon);
        let shown =
            shapes.filter(|shape| is_polygon(shape) || !has_polygons).flat_map(Geometry::points);
        let first = Point::from(self.drawing.features[0].geometry.points()[0]);
        let is_near = |&&corner: &&[f64; 2]| (Point::from(corner) - first).amax() < NEAR_DEGREES;
        shown.chain(self.hidden_corners.iter().filter(is_near)).copied().collect()
    }

    /// The world, and the areas that the file asks to have covered in it. `earth` places it.
    pub fn into_map(
        mut self,
        projector: &Projector,
        earth: Option<Georeference>,
    ) -> Result<(World, Vec<Polygon>, Remarks), String> {
        let zones = self.zones(projector)?;
        let mut remarks = self.drawing.remarks;
        for Placed { name, polygon, .. } in
            zones.outlines.iter().chain(&zones.inside).filter(|placed| !placed.is_line)
        {
            let mut corners = polygon.outline.iter();
            corners
                .try_for_each(|&corner| projector.check_near(corner))
                .map_err(|problem| format!("{name} {problem}"))?;
        }
        let check_each = || {
            zones
                .outlines
                .iter()
                .chain(&zones.inside)
                .chain(&zones.outside)
                .try_for_each(|placed| placed.check(earth))
        };
        if !zones.inside.is_empty() {
            check_each()?;
        }
        let outlines = islands::cut_out(zones.outlines.clone(), &mut remarks);
        let (free, areas) = match fences::allowed(&zones.inside)? {
            Some(allowed) => (fences::polygons(&allowed), outlines),
            None => (outlines, Vec::new()),
        };
        let forbidden = || zones.outside.iter().map(|fence| fence.polygon.outline.clone());
        let free: Vec<_> =
            free.into_iter().map(|part| forbidden().fold(part, Polygon::with_hole)).collect();
        if free.is_empty() {
            return Err("has only places to stay out of; give it as a keep-out".into());
        }
        // Checking each first would double the time that a large map takes.
        let world = World::from_placed_polygons(&free, earth)
            .map_err(|error| check_each().err().unwrap_or(error.to_string()))?;
        Ok((world, areas, remarks))
    }

    /// The areas to cover, and the keep-outs that the file's fences make.
    pub fn into_areas(
        mut self,
        frame: &MapFrame,
    ) -> Result<(Vec<Polygon>, Vec<Polygon>, Remarks), String> {
        let evidence = self.drawing.evidence();
        let projector =
            frame.projector(&self.drawing.claim, &evidence, &mut self.drawing.remarks)?;
        let Zones { outlines, inside, outside } = self.zones(&projector)?;
        let mut remarks = self.drawing.remarks;
        let mut drawn = if outlines.is_empty() { inside.clone() } else { outlines };
        if drawn.is_empty() {
            return Err("has only places to stay out of; give it as a keep-out".into());
        }
        let missing: Vec<_> = drawn.iter().map(|area| !touches_map(&area.polygon, frame)).collect();
        if !missing.contains(&false) {
            projector.check_near(drawn[0].polygon.outline[0])?;
        }
        for (area, _) in drawn.iter().zip(&missing).filter(|(_, is_missing)| **is_missing) {
            remarks.about(&area.name, NOT_ON_THE_MAP);
        }
        // With none left, the whole map would be covered.
        if missing.contains(&false) {
            let mut missing = missing.into_iter();
            drawn.retain(|_| missing.next() == Some(false));
        }
        drawn
            .iter()
            .chain(&inside)
            .chain(&outside)
            .try_for_each(|placed| placed.check(frame.earth))?;
        let mut keep_outs = beyond_fences(&inside, frame)?;
        keep_outs.extend(outside.into_iter().map(|fence| fence.polygon));
        let areas = islands::cut_out(drawn, &mut remarks);
        match areas.is_empty() {
            true => Err("has no polygon on the map; check its coordinates".into()),
            false => Ok((areas, keep_outs, remarks)),
        }
    }

    fn zones(&mut self, projector: &Projector) -> Result<Zones, String> {
        let Drawing { features, remarks, .. } = &mut self.drawing;
        if projector.crs.is_in_degrees() {
            seams::unwrap_longitudes(features);
            seams::share_corners(features, EDGE_TOLERANCE / METRES_PER_DEGREE);
        } else if projector.earth().is_some() {
            seams::share_corners(features, EDGE_TOLERANCE);
        }
        let has_polygons = features.iter().any(is_filled);
        let mut zones = Zones { outlines: Vec::new(), inside: Vec::new(), outside: Vec::new() };
        for feature in features.drain(..) {
            let mut placed = Placed::of(&feature, projector)?;
            placed.is_line &= has_polygons;
            match placed.purpose {
                Purpose::StayInside => zones.inside.push(placed),
                Purpose::StayOutside => zones.outside.push(placed),
                _ if placed.is_line && placed.check(None).is_err() => {
                    remarks.about(&placed.name, "not used, being a line that crosses itself");
                }
                _ => zones.outlines.push(placed),
            }
        }
        Ok(zones)
    }
}

fn is_filled(feature: &Feature) -> bool {
    matches!(feature.geometry, Geometry::Polygon(_) | Geometry::Circle { .. })
}

fn is_nearly_closed(line: &[[f64; 2]]) -> bool {
    let points: Vec<Point> = line.iter().map(|&point| point.into()).collect();
    points.len() > 3
        && (points[0] - points[points.len() - 1]).norm() < WIDEST_OPENING * length(&points)
}
