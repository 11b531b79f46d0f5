//! Draws a turn's arc: finely for the vehicle, and roughly for counting what it sees.

use crate::geometry::{Point, direction, left_of};
use crate::route::steering::{CHORD_ANGLE, FIRST_CHORD, Steering, Turn};
use std::f64::consts::TAU;
use std::sync::Arc;

/// Radians. Rounding can turn no arc at all into nearly a whole circle.
const ROUNDING: f64 = 1e-5;
/// In turning radii. An arc that begins this near home sets the route's first heading.
const AT_HOME: f64 = 1e-3;
/// In sensor radii: how far a rough chord sags. Its ends lie outside the arc, to share that out.
const ROUGH_SAG: f64 = 0.05;
const FEWEST_ROUGH_CHORDS: f64 = 10.0;
/// In sensor radii, between the points on a long straight; and in those strides, what they are rounded to.
const STRIDE: f64 = 8.0;
const GRAIN: f64 = 1e-7;

/// A heading, as a unit vector and in radians.
#[derive(Clone, Copy, Default)]
pub struct Heading {
    pub way: Point,
    pub angle: f64,
}

impl Heading {
    pub fn along(way: Point) -> Self {
        Self { way, angle: crate::geometry::heading(way) }
    }
}

/// The part of a turn that is driven.
#[derive(Clone, Copy)]
pub struct Bend {
    pub turn: Turn,
    pub arriving: Heading,
    pub leaving: Heading,
    /// Radians.
    pub sweep: f64,
}

impl Bend {
    pub fn new(turn: Turn, arriving: Heading, leaving: Heading) -> Self {
        let sweep = turn.radius.signum() * (leaving.angle - arriving.angle);
        let sweep = if sweep < 0.0 { sweep + TAU } else { sweep };
        let is_an_arc = turn.radius != 0.0 && (1e-9..TAU - ROUNDING).contains(&sweep);
        Self { turn, arriving, leaving, sweep: if is_an_arc { sweep } else { 0.0 } }
    }

    pub fn first(&self) -> Point {
        self.turn.place(self.arriving.way)
    }

    pub fn last(&self) -> Point {
        self.turn.place(if self.sweep > 0.0 { self.leaving.way } else { self.arriving.way })
    }

    /// Adds its chords to `points`, `finer` times shorter than they need be.
    pub fn draw(&self, steering: Steering, finer: f64, points: &mut Vec<Point>) {
        points.push(self.first());
        if self.sweep == 0.0 {
            return;
        }
        let side = self.turn.radius.signum();
        let turned = |way: Point, by: Point| way * by.x + left_of(way) * by.y;
        let (mut way, mut left) = (self.arriving.way, self.sweep);
        let is_first = steering.site.heading.is_some()
            && (self.first() - steering.site.home).norm() < AT_HOME * steering.radius;
        if is_first && left > 2.0 * FIRST_CHORD {
            way = turned(way, direction(side * FIRST_CHORD));
            left -= FIRST_CHORD;
            points.push(self.turn.place(way));
        }
        let chords = (finer * left / CHORD_ANGLE).ceil();
        let by = direction(side * left / chords);
        for _ in 1..chords as usize {
            way = turned(way, by);
            points.push(self.turn.place(way));
        }
        points.push(self.last());
    }
}

/// Rough chords end at fixed headings, so that moving one end of an arc leaves the rest as it was.
#[derive(Clone)]
pub struct Compass {
    headings: Arc<[Point]>,
    /// Metres between the points on a long straight.
    stride: f64,
}

impl Compass {
    pub fn new(steering: Steering) -> Self {
        let site = steering.site;
        let angle = (8.0 * ROUGH_SAG * site.scale / steering.radius).sqrt().max(CHORD_ANGLE);
        let count = (TAU / angle).ceil().max(FEWEST_ROUGH_CHORDS);
        let outward = 1.0 + 0.6 * (1.0 - (TAU / count / 2.0).cos());
        let heading = |index: usize| direction(TAU * index as f64 / count) * outward;
        Self { headings: (0..count as usize).map(heading).collect(), stride: STRIDE * site.scale }
    }

    /// The points between two bends. They are at fixed places on the line, so that moving one end
    /// of a long straight leaves the rest as it was.
    pub fn draw_straight(&self, from: &Bend, to: &Bend, points: &mut Vec<Point>) {
        let (start, way, grain) = (from.last(), from.leaving.way, GRAIN * self.stride);
        let [first, last] = [start, to.first()].map(|end| way.dot(&end) / self.stride);
        if last - first > 1.5 {
            for number in (first + 0.1).ceil() as i64..=(last - 0.1).floor() as i64 {
                let point = start + way * ((number as f64 - first) * self.stride);
                points.push(point.map(|at| (at / grain) as i64 as f64 * grain));
            }
        }
    }

    pub fn draw(&self, bend: &Bend, points: &mut Vec<Point>) {
        points.push(bend.first());
        if bend.sweep == 0.0 {
            return;
        }
        let count = self.headings.len();
        // Two whole turns on, so that no index is negative.
        let index = |angle: f64| (angle / TAU * count as f64 + 2.0 * count as f64) as usize;
        let place = |index: usize| bend.turn.place(self.headings[(index + 1) % count]);
        let from = bend.arriving.angle;
        match bend.turn.radius > 0.0 {
            true => points.extend((index(from)..index(from + bend.sweep)).map(place)),
            false => points.extend((index(from - bend.sweep)..index(from)).rev().map(place)),
        }
        points.push(bend.last());
    }
}
