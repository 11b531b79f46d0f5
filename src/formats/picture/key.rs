//! The key under a picture. Its entries flow into as many rows as they need.

use super::scene::{CHARACTER_WIDTH, Colour, Item};
use crate::geometry::Point;

/// In pixels.
const TEXT: f64 = 15.0;
const ROW: f64 = 24.0;
const DOT: f64 = 13.0;
const BEFORE_A_LABEL: f64 = 6.0;
const BETWEEN_ENTRIES: f64 = 16.0;

pub struct Key {
    items: Vec<Item>,
    left: f64,
    right: f64,
    /// On the baseline, where the next entry begins.
    at: Point,
}

impl Key {
    pub fn new(top_left: Point, width: f64) -> Self {
        Self {
            items: Vec::new(),
            left: top_left.x,
            right: top_left.x + width,
            at: top_left + Point::y() * ROW,
        }
    }

    /// `sample` is given the middle of its left side, and draws so many pixels from there.
    pub fn add(&mut self, width: f64, sample: impl FnOnce(Point) -> Vec<Item>, label: &str) {
        let indent = if width > 0.0 { width + BEFORE_A_LABEL } else { 0.0 };
        let whole = indent + label.chars().count() as f64 * TEXT * CHARACTER_WIDTH;
        if self.at.x + whole > self.right {
            self.end_row();
        }
        self.items.extend(sample(self.at - Point::y() * TEXT / 3.0));
        self.items.push(Item::text(self.at + Point::x() * indent, TEXT, label));
        self.at.x += whole + BETWEEN_ENTRIES;
    }

    pub fn add_text(&mut self, text: &str) {
        self.add(0.0, |_| Vec::new(), text);
    }

    pub fn add_colour(&mut self, colour: Colour, label: &str) {
        self.add(DOT, |at| vec![Item::dot(at + Point::x() * DOT / 2.0, DOT, colour)], label);
    }

    /// `colour` takes a share from 0 to 1.
    pub fn add_ramp(&mut self, colour: impl Fn(f64) -> Colour, label: &str) {
        const STEPS: u8 = 12;
        const STEP_WIDTH: f64 = 5.0;
        let steps = |at: Point| {
            let step = |step: u8| {
                let corner = at + Point::new(STEP_WIDTH * f64::from(step), -DOT / 2.0);
                let colour = colour(f64::from(step) / f64::from(STEPS - 1));
                Item::rectangle(corner, corner + Point::new(STEP_WIDTH + 0.5, DOT), colour)
            };
            (0..STEPS).map(step).collect()
        };
        self.add(STEP_WIDTH * f64::from(STEPS), steps, label);
    }

    pub fn end_row(&mut self) {
        if self.at.x > self.left {
            self.at = Point::new(self.left, self.at.y + ROW);
        }
    }

    /// With the height at which it ends.
    pub fn finish(mut self) -> (Vec<Item>, f64) {
        self.end_row();
        (self.items, self.at.y - ROW / 2.0)
    }
}
