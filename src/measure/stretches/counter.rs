//! A quick count of what each part of a route alone sees, whatever the sensor.

use crate::geometry::{Point, steps};
use crate::measure::{CoverageGrid, CoverageSamples, Evaluator};
use crate::sensor::Look;

const GRID_ROWS_PER_RADIUS: f64 = 3.0;

/// Each step counts by itself, steady or not. The evaluator has the last word.
pub enum Counter {
    Plain(Box<CoverageGrid>),
    Shaped(Box<CoverageSamples>),
}

impl Counter {
    pub fn new(evaluator: &Evaluator) -> Self {
        match evaluator.sensor.is_plain() {
            true => {
                Self::Plain(CoverageGrid::new(evaluator.site, 0.0, GRID_ROWS_PER_RADIUS).into())
            }
            false => Self::Shaped(CoverageSamples::new(evaluator).into()),
        }
    }

    pub fn add(&mut self, line: &[Point]) {
        match self {
            Self::Plain(grid) => grid.add(line),
            Self::Shaped(coverage) => drop(coverage.add(&looks(line))),
        }
    }

    /// Gives the area that only `line` saw.
    pub fn withdraw(&mut self, line: &[Point]) -> f64 {
        match self {
            Self::Plain(grid) => grid.withdraw(line),
            Self::Shaped(coverage) => coverage.withdraw(&looks(line)),
        }
    }

    pub fn gain(&mut self, line: &[Point]) -> f64 {
        match self {
            Self::Plain(grid) => grid.gain(line),
            Self::Shaped(coverage) => coverage.gain(&looks(line)),
        }
    }
}

fn looks(line: &[Point]) -> Vec<Look> {
    steps(line).map(Look::whole).collect()
}
