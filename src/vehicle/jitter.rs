//! A log's fixes scatter, which would read as a heading that never settles.

use super::Footprint;
use crate::geometry::{Point, turning};

/// In half-swaths. Fixes are averaged over this much of the way.
const AVERAGED: f64 = 0.4;
/// A log is jittery if averaging takes out this share of its turning, and leaves so many places.
const JITTER: f64 = 0.5;
const FEWEST_MEANS: usize = 8;

impl Footprint {
    /// `line` as it is, unless headings matter to this sensor and most of its turning is scatter.
    pub fn without_jitter(&self, line: Vec<Point>) -> Vec<Point> {
        if self.abeam().is_none() && self.passes.sectors() == 1 || line.len() < FEWEST_MEANS {
            return line;
        }
        let (mut means, mut rest) = (vec![line[0]], &line[1..line.len() - 1]);
        while let Some(first) = rest.first() {
            let is_near = |fix: &&Point| (*fix - first).norm() <= AVERAGED * self.half_width();
            let (near, later) = rest.split_at(rest.iter().take_while(is_near).count().max(1));
            means.push(near.iter().sum::<Point>() / near.len() as f64);
            rest = later;
        }
        means.extend(line.last());
        let is_jittery = means.len() >= FEWEST_MEANS && turning(&means) < JITTER * turning(&line);
        if is_jittery { means } else { line }
    }
}
