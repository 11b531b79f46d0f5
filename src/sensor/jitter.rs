//! A log's fixes scatter, which would read as a heading that never settles.

use super::SensorModel;
use crate::geometry::{Point, turning};
use std::ops::Range;

/// In half-swaths. Fixes are averaged over this much of the way.
const AVERAGED: f64 = 0.4;
/// A log is jittery if averaging takes out this share of its turning, and leaves so many places.
const JITTER: f64 = 0.5;
const FEWEST_MEANS: usize = 8;

impl SensorModel {
    /// `line` as it is, unless headings matter to this sensor and most of its turning is scatter.
    pub fn without_jitter(&self, line: Vec<Point>) -> Vec<Point> {
        self.fixes_to_average(&line).map(|groups| means(&line, &groups)).unwrap_or(line)
    }

    /// The groups of fixes whose means `without_jitter` gives, if it changes `line`.
    pub fn fixes_to_average(&self, line: &[Point]) -> Option<Vec<Range<usize>>> {
        if self.abeam().is_none() && self.passes.sectors() == 1 || line.len() < FEWEST_MEANS {
            return None;
        }
        let (mut groups, mut first, last) = (Vec::from_iter(Some(0..1)), 1, line.len() - 1);
        while first < last {
            let is_near =
                |fix: &&Point| (*fix - line[first]).norm() <= AVERAGED * self.half_width();
            let end = first + line[first..last].iter().take_while(is_near).count().max(1);
            groups.push(first..end);
            first = end;
        }
        groups.push(last..last + 1);
        let is_jittery =
            groups.len() >= FEWEST_MEANS && turning(&means(line, &groups)) < JITTER * turning(line);
        is_jittery.then_some(groups)
    }
}

pub fn means(line: &[Point], groups: &[Range<usize>]) -> Vec<Point> {
    let mean =
        |group: &Range<usize>| line[group.clone()].iter().sum::<Point>() / group.len() as f64;
    groups.iter().map(mean).collect()
}
