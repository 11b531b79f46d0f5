//! A lattice of square pixels in the map's frame. Its first row is the southernmost.

use super::packing::Packer;
use crate::geometry::{Frame, Point, Region, Scan};
use serde_json::Value;
use std::ops::Range;

pub struct Pixels {
    /// Through their middles.
    pub scan: Scan,
    pub columns: usize,
}

impl Pixels {
    pub fn over(low: Point, high: Point, pitch: f64) -> Self {
        let counts = ((high - low) / pitch).map(|count| count.ceil().max(1.0) as usize);
        let frame = Frame::new(low.add_scalar(pitch / 2.0), 0.0);
        Self { scan: Scan { frame, pitch, rows: counts.y }, columns: counts.x }
    }

    /// Where its first row begins and ends, and where its last begins.
    pub fn corners(&self, packer: &Packer) -> Value {
        let Scan { frame, pitch, rows } = self.scan;
        let corner = |[columns, rows]: [usize; 2]| {
            packer.place(frame.origin + Point::new(columns as f64 - 0.5, rows as f64 - 0.5) * pitch)
        };
        [[0, 0], [self.columns, 0], [0, rows]].map(corner).to_vec().into()
    }

    /// Those whose middles are in `region`: each row, with some of its columns.
    pub fn within(&self, region: &Region) -> impl Iterator<Item = (usize, Range<usize>)> {
        let column = |along: f64| ((along / self.scan.pitch).ceil() as usize).min(self.columns);
        (0..self.scan.rows).flat_map(move |row| {
            region.row(row).iter().map(move |&[left, right]| (row, column(left)..column(right)))
        })
    }
}
