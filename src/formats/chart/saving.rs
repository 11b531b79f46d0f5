//! A chart's water as a map_server map, as WKT in metres, or as GeoJSON.

use super::Chart;
use crate::formats::{extension, images, map_server};
use crate::geometry::{Frame, Point, Scan, bounds, edges};
use crate::{Georeference, Grid, PlanError, Polygon, Pose};
use std::path::{Path, PathBuf};
use wkt::ToWkt;

impl Chart {
    /// Each file that `path` becomes, in the order to write them in.
    pub fn encode(&self, path: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>, String> {
        let text = match extension(path).as_str() {
            "wkt" => as_wkt(&self.polygons()?),
            "geojson" => as_geojson(
                &self.polygons()?,
                self.earth.ok_or(PlanError::NoGeoreference.to_string())?,
            ),
            _ => {
                let image = path.with_extension("pgm");
                let name = image.file_name().unwrap_or_default().to_string_lossy();
                let (description, pixels) = map_server::encode(&self.grid()?, &name, self.earth);
                return Ok(vec![(image, pixels), (path.into(), description.into())]);
            }
        };
        Ok(vec![(path.into(), (text + "\n").into())])
    }

    /// The water as a grid of about the chart's resolution. A cell is free only if it is all water.
    fn grid(&self) -> Result<Grid, String> {
        let pixels = Scan {
            frame: Frame::new(Point::new(0.0, 0.5), 0.0),
            pitch: 1.0,
            rows: self.image.height() as usize,
        };
        let water = pixels.inside(edges(std::slice::from_ref(&self.water)));
        let (cell, (low, high)) = (self.placement.pixel_size, bounds(self.placement.corners));
        let [width, height] = [0, 1].map(|axis| ((high - low)[axis] / cell - 1e-6).ceil() as usize);
        images::check_size(width as u64, height as u64)?;
        let line = |row: usize| -> Vec<_> {
            let corner = |column| {
                self.placement.to_pixel(low + Point::new(column as f64, row as f64) * cell)
            };
            (0..=width).map(corner).collect()
        };
        let (mut cells, mut below) = (Vec::with_capacity(width * height), line(0));
        for above in (1..=height).map(line) {
            cells.extend(below.windows(2).zip(above.windows(2)).map(|(lower, upper)| {
                let (from, to) = bounds(lower.iter().chain(upper).copied());
                let (from, to) = (from.add_scalar(1e-6), to.add_scalar(-1e-6));
                let is_water =
                    |row| water.row(row).iter().any(|span| span[0] <= from.x && to.x <= span[1]);
                let is_free = from.y >= 0.0
                    && to.y < pixels.rows as f64
                    && (from.y as usize..=to.y as usize).all(is_water);
                if is_free { 0 } else { 100 }
            }));
            below = above;
        }
        Grid::new(width, height, cell, Pose::new(low.x, low.y), cells)
            .map_err(|error| error.to_string())
    }
}

fn as_wkt(polygons: &[Polygon]) -> String {
    let ring = |ring: &Vec<[f64; 2]>| geo::LineString::from(ring.clone());
    let shape = |polygon: &Polygon| {
        geo::Polygon::new(ring(&polygon.outline), polygon.holes.iter().map(ring).collect())
    };
    polygons.iter().map(shape).collect::<geo::MultiPolygon>().wkt_string()
}

fn as_geojson(polygons: &[Polygon], earth: Georeference) -> String {
    let degrees = |ring: &Vec<[f64; 2]>| {
        ring.iter().map(|&point| earth.to_degrees(point)).collect::<Vec<_>>()
    };
    let rings = |polygon: &Polygon| {
        std::iter::once(&polygon.outline).chain(&polygon.holes).map(degrees).collect::<Vec<_>>()
    };
    let coordinates: Vec<_> = polygons.iter().map(rings).collect();
    serde_json::json!({"type": "MultiPolygon", "coordinates": coordinates}).to_string()
}
