//! What has been covered, laid over a map or a plan.

use super::record::Record;
use crate::geometry::{Frame, Point, Scan, Segment, edges, steps};
use crate::vehicle::Footprint;
use crate::{Driven, Grid, Plan, World};

const SEEN: i8 = 100;
const FREE: std::ops::Range<i8> = 0..100;
/// Enough to tell coverage to a few hundredths of a percent.
const SAMPLES: f64 = 10_000.0;

/// The world's grid, if it has one, and for each cell 100 if it is free and its centre was seen.
pub fn covered_cells<'a>(world: &'a World, tracks: &[Driven]) -> Option<(&'a Grid, Vec<i8>)> {
    let map = world.grid()?;
    let (width, cell) = (map.width(), map.resolution());
    let first_centre = map.frame().globalise(Point::repeat(cell / 2.0));
    let scan =
        Scan { frame: Frame::new(first_centre, map.frame().yaw), pitch: cell, rows: map.height() };
    let mut cells = vec![0; map.cells().len()];
    for track in tracks {
        for patch in Footprint::disc(track.sensor_radius).patches(steps(&track.line())) {
            let stadium = patch.on(&scan);
            for row in stadium.rows.clone() {
                let [left, right] = stadium
                    .span_at(row as f64 * cell)
                    .map(|x| ((x / cell).ceil() as usize).min(width));
                cells[row * width..][left..right.max(left)].fill(SEEN);
            }
        }
    }
    for (seen, occupancy) in cells.iter_mut().zip(map.cells()) {
        if !FREE.contains(occupancy) {
            *seen = 0;
        }
    }
    Some((map, cells))
}

/// What a plan set out to cover, in the map's frame.
pub struct Yardstick {
    /// Spread evenly over what is coverable, whether or not it was seen before.
    samples: Vec<Point>,
}

impl Yardstick {
    pub fn of(plan: &Plan) -> Self {
        let layers = &plan.layers;
        let in_view = layers.sight.in_view_of(&layers.scan, &layers.vantage);
        let whole = in_view.intersection(&layers.scan.inside(edges(&layers.target.0)));
        let spacing = layers.scan.area(&whole) / layers.scan.pitch / SAMPLES;
        let mut samples = Vec::new();
        let mut next = spacing / 2.0;
        for strip in layers.scan.segments(&whole).filter(|_| spacing > 0.0) {
            while next < strip.length() {
                samples.push(layers.frame.globalise(strip.at(next / strip.length())));
                next += spacing;
            }
            next -= strip.length();
        }
        Self { samples }
    }

    pub fn covered_percent(&self, record: &Record) -> f64 {
        let seen = self.samples.iter().filter(|&&sample| record.has_seen(sample)).count();
        100.0 * seen as f64 / self.samples.len().max(1) as f64
    }
}

/// What a plan leaves unseen, in its local frame, as strips as wide as its rows are apart.
pub fn planned_gaps(plan: &Plan) -> Vec<Segment> {
    plan.layers.scan.segments(&plan.layers.missed).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Pose, Progress, Request, plan};

    #[test]
    fn a_lane_covers_its_share_of_the_cells_and_of_the_plan() {
        let world =
            World::from_grid(Grid::new(100, 40, 0.1, Pose::new(-5.0, 0.0), vec![0; 4000]).unwrap());
        let lane = vec![Driven::new(vec![[-5.0, 1.0], [5.0, 1.0]], 0.5)];
        let (_, cells) = covered_cells(&world, &lane).unwrap();
        assert_eq!(cells.iter().filter(|&&cell| cell == SEEN).count(), 1000);
        let planned = plan(&world, &Request::default(), &Progress::new()).unwrap();
        let percent = Yardstick::of(&planned).covered_percent(&Record::from_tracks(lane));
        assert!((percent - 25.0).abs() < 0.5, "{percent}");
    }
}
