//! A quick count of what each part of a route alone sees, whatever the sensor.

use crate::geometry::{Point, steps};
use crate::measure::{Gauge, Ledger, Tally};
use crate::vehicle::Look;

const TALLY_ROWS_PER_RADIUS: f64 = 3.0;

/// Each step counts by itself, steady or not. The gauge has the last word.
pub enum Counter {
    Plain(Box<Tally>),
    Shaped(Box<Ledger>),
}

impl Counter {
    pub fn new(gauge: &Gauge) -> Self {
        match gauge.footprint.is_plain() {
            true => Self::Plain(Tally::new(gauge.site, 0.0, TALLY_ROWS_PER_RADIUS).into()),
            false => Self::Shaped(Ledger::new(gauge).into()),
        }
    }

    pub fn add(&mut self, line: &[Point]) {
        match self {
            Self::Plain(tally) => tally.add(line),
            Self::Shaped(ledger) => drop(ledger.add(&looks(line))),
        }
    }

    /// Gives the area that only `line` saw.
    pub fn withdraw(&mut self, line: &[Point]) -> f64 {
        match self {
            Self::Plain(tally) => tally.withdraw(line),
            Self::Shaped(ledger) => ledger.withdraw(&looks(line)),
        }
    }

    pub fn gain(&mut self, line: &[Point]) -> f64 {
        match self {
            Self::Plain(tally) => tally.gain(line),
            Self::Shaped(ledger) => ledger.gain(&looks(line)),
        }
    }
}

fn looks(line: &[Point]) -> Vec<Look> {
    steps(line).map(Look::whole).collect()
}
