//! Brings a window's nodes, and the directions that its components point in, into the map's frame.

use super::REGRID;
use super::window::Window;
use crate::Georeference;
use crate::formats::ranks::median;
use crate::geometry::{Point, Warp, left_of};
use crate::request::forecast::Nodes;
use nalgebra::Matrix2;
use std::convert::Infallible;

/// The way from metres to nodes is sampled so many times to a cell, within bounds on the whole.
const SAMPLES_PER_CELL: usize = 4;
const FEWEST_SAMPLES: usize = 32;
const MOST_SAMPLES: usize = 256;
const MOST_NEWTON_STEPS: usize = 40;
/// In cells.
const PRECISION: f64 = 1e-6;
/// Degrees. North is found by a step of this much.
const SMALL_STEP: f64 = 1e-4;

pub struct Placed {
    width: usize,
    height: usize,
    /// Each node, row by row, and the direction of north there.
    places: Vec<Point>,
    norths: Vec<Point>,
    spacing: f64,
}

impl Placed {
    pub fn new(degrees: &[[f64; 2]], window: &Window, earth: Georeference) -> Result<Self, String> {
        let north_at = |&[east, north]: &[f64; 2]| {
            let [from, to] = [-SMALL_STEP, SMALL_STEP].map(|step| {
                Point::from(earth.to_metres([east, (north + step).clamp(-90.0, 90.0)]))
            });
            (to - from).normalize()
        };
        let (width, height) = (window.width(), window.height());
        let places: Vec<Point> = degrees.iter().map(|&node| earth.to_metres(node).into()).collect();
        let along_rows =
            places.chunks(width).flat_map(|row| row.windows(2).map(|pair| pair[1] - pair[0]));
        let along_columns = places.iter().zip(&places[width..]).map(|(own, next)| next - own);
        let length = |step: Point| step.norm();
        let spacing = median(along_rows.map(length)).min(median(along_columns.map(length)));
        if !(spacing > 0.0 && places.iter().all(|place| place.sum().is_finite())) {
            return Err(format!(
                "has nodes round the job with no place, or all in one place; {REGRID}"
            ));
        }
        Ok(Self { width, height, places, norths: degrees.iter().map(north_at).collect(), spacing })
    }

    /// At each node, the directions of the two components: those of the grid's x and y, given
    /// their `senses`, and otherwise east and north.
    pub fn axes(&self, senses: Option<[f64; 2]>) -> Vec<Matrix2<f64>> {
        let at = |node: usize| {
            let Some([x_sense, y_sense]) = senses else {
                return Matrix2::from_columns(&[-left_of(self.norths[node]), self.norths[node]]);
            };
            let across = |index: usize, count: usize, stride: usize| {
                let (before, after) = (
                    node - stride * usize::from(index > 0),
                    node + stride * usize::from(index + 1 < count),
                );
                (self.places[after] - self.places[before]).normalize()
            };
            let (x_axis, y_axis) = (
                across(node % self.width, self.width, 1),
                across(node / self.width, self.height, self.width),
            );
            Matrix2::from_columns(&[x_axis * x_sense, y_axis * y_sense])
        };
        (0..self.places.len()).map(at).collect()
    }

    /// For places between `corners`.
    pub fn nodes(&self, (low, high): (Point, Point)) -> Nodes {
        let spare = (high - low) / 100.0;
        let corners = (low - spare, high + spare);
        let steps =
            (SAMPLES_PER_CELL * self.width.max(self.height)).clamp(FEWEST_SAMPLES, MOST_SAMPLES);
        let Ok(from_metres) = Warp::sampled(corners, steps, |place| {
            Ok::<_, Infallible>(self.node_at(place).unwrap_or(Point::repeat(f64::NAN)))
        });
        Nodes {
            width: self.width,
            height: self.height,
            from_metres,
            corners,
            spacing: self.spacing,
        }
    }

    /// The column and row of `place`, by Newton's method. Beyond the window, its edge cells run on.
    fn node_at(&self, place: Point) -> Option<Point> {
        let mut at = Point::new(self.width as f64 - 1.0, self.height as f64 - 1.0) / 2.0;
        for _ in 0..MOST_NEWTON_STEPS {
            let (column, row) =
                ((at.x as usize).min(self.width - 2), (at.y as usize).min(self.height - 2));
            let (first, right, up) =
                (row * self.width + column, at.x - column as f64, at.y - row as f64);
            let [a, b, c, d] =
                [0, 1, self.width, self.width + 1].map(|corner| self.places[first + corner]);
            let (below, above) = (a.lerp(&b, right), c.lerp(&d, right));
            let slopes = Matrix2::from_columns(&[(b - a).lerp(&(d - c), up), above - below]);
            let step = slopes.try_inverse()? * (place - below.lerp(&above, up));
            at += step;
            if step.amax() < PRECISION {
                return Some(at);
            }
        }
        None
    }
}
