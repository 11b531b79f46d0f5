//! A GeoPackage's binary geometry, with arcs cut into chords.

use super::{Geometry, Line};
use crate::geometry::{Point, Segment, direction, heading, left_of, lines_meet, side};
use geozero::error::{GeozeroError, Result};
use geozero::{CoordDimensions, GeomProcessor};
use std::f64::consts::TAU;

/// The reader recurses into collections.
const MOST_NESTED: u8 = 32;
/// Radians. A chord then lies within 1e-5 radii of its arc.
const ARC_STEP: f64 = 0.009;

/// With the height of each of their points that has one.
pub fn parts_of(mut blob: &[u8]) -> Result<(Vec<Geometry>, Vec<f64>)> {
    let mut builder = Builder::default();
    geozero::wkb::process_gpkg_geom(&mut blob, &mut builder)?;
    Ok((
        if builder.parts.is_empty() { vec![Geometry::EMPTY] } else { builder.parts },
        builder.heights,
    ))
}

#[derive(Default)]
struct Builder {
    parts: Vec<Geometry>,
    heights: Vec<f64>,
    /// Of the curve that is being read.
    points: Line,
    /// Set while in a polygon, and while in a curve of several pieces.
    rings: Option<Vec<Line>>,
    compound: Option<Line>,
    depth: u8,
}

impl Builder {
    fn end_curve(&mut self, curve: Line) -> Result<()> {
        match (&mut self.compound, &mut self.rings) {
            (Some(whole), _) => whole.extend(curve),
            (None, Some(rings)) => rings.push(curve),
            (None, None) => self.parts.push(Geometry::Line(curve)),
        }
        Ok(())
    }

    fn begin_polygon(&mut self) -> Result<()> {
        self.rings = Some(Vec::new());
        Ok(())
    }

    fn end_polygon(&mut self) -> Result<()> {
        self.parts.extend(self.rings.take().map(Geometry::of_rings));
        Ok(())
    }

    fn end_points(&mut self) -> Result<()> {
        self.parts.extend(self.points.drain(..).map(Geometry::Point));
        Ok(())
    }
}

impl GeomProcessor for Builder {
    fn dimensions(&self) -> CoordDimensions {
        CoordDimensions::xyz()
    }

    fn coordinate(
        &mut self,
        x: f64,
        y: f64,
        z: Option<f64>,
        _: Option<f64>,
        _: Option<f64>,
        _: Option<u64>,
        _: usize,
    ) -> Result<()> {
        self.points.push([x, y]);
        self.heights.extend(z);
        Ok(())
    }

    fn empty_point(&mut self, _: usize) -> Result<()> {
        Ok(())
    }

    fn point_end(&mut self, _: usize) -> Result<()> {
        self.end_points()
    }

    fn multipoint_end(&mut self, _: usize) -> Result<()> {
        self.end_points()
    }

    fn linestring_end(&mut self, _: bool, _: usize) -> Result<()> {
        let line = std::mem::take(&mut self.points);
        self.end_curve(line)
    }

    fn circularstring_end(&mut self, _: usize) -> Result<()> {
        let points: Vec<Point> = self.points.drain(..).map(Point::from).collect();
        let chords = points.windows(3).step_by(2).flat_map(|arc| chords(arc[0], arc[1], arc[2]));
        self.end_curve(chords.chain(points.last().copied()).map(Into::into).collect())
    }

    fn compoundcurve_begin(&mut self, _: usize, _: usize) -> Result<()> {
        self.compound = Some(Vec::new());
        Ok(())
    }

    fn compoundcurve_end(&mut self, _: usize) -> Result<()> {
        let whole = self.compound.take().unwrap_or_default();
        self.end_curve(whole)
    }

    fn polygon_begin(&mut self, _: bool, _: usize, _: usize) -> Result<()> {
        self.begin_polygon()
    }

    fn polygon_end(&mut self, _: bool, _: usize) -> Result<()> {
        self.end_polygon()
    }

    fn curvepolygon_begin(&mut self, _: usize, _: usize) -> Result<()> {
        self.begin_polygon()
    }

    fn curvepolygon_end(&mut self, _: usize) -> Result<()> {
        self.end_polygon()
    }

    fn triangle_begin(&mut self, _: bool, _: usize, _: usize) -> Result<()> {
        self.begin_polygon()
    }

    fn triangle_end(&mut self, _: bool, _: usize) -> Result<()> {
        self.end_polygon()
    }

    fn geometrycollection_begin(&mut self, _: usize, _: usize) -> Result<()> {
        self.depth += 1;
        match self.depth > MOST_NESTED {
            true => Err(GeozeroError::Geometry("its collections nest too deeply".into())),
            false => Ok(()),
        }
    }

    fn geometrycollection_end(&mut self, _: usize) -> Result<()> {
        self.depth -= 1;
        Ok(())
    }
}

/// Along the arc from `from` through `middle`, but for its end at `to`.
fn chords(from: Point, middle: Point, to: Point) -> Vec<Point> {
    let bisector =
        |chord: Segment| Segment::new(chord.at(0.5), chord.at(0.5) + left_of(chord.vector()));
    let centre = match from == to {
        true => Some((from + middle) / 2.0),
        false => {
            lines_meet(bisector(Segment::new(from, middle)), bisector(Segment::new(middle, to)))
        }
    };
    let Some(centre) = centre else { return vec![from, middle] };
    let (first, radius) = (heading(from - centre), (from - centre).norm());
    let way_round = if side(from, middle, to) < 0.0 { -1.0 } else { 1.0 };
    let sweep =
        if from == to { TAU } else { (way_round * (heading(to - centre) - first)).rem_euclid(TAU) };
    let count = (sweep / ARC_STEP).ceil();
    let on_arc =
        |step: usize| centre + radius * direction(first + way_round * sweep * step as f64 / count);
    std::iter::once(from).chain((1..count as usize).map(on_arc)).collect()
}
