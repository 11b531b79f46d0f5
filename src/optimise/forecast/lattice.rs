//! Places a swath apart, for a tour to join in whichever directions the water favours.

use crate::geometry::{Frame, Point, bounds, vertices};
use crate::lanes::direction::fewest_turns_in;
use crate::measure::CoverageGrid;
use crate::task::Task;
use fastrand::Rng;
use std::f64::consts::{FRAC_PI_2, PI};

/// The share of lattices that are square to the area's own shores, and of the rest, that are
/// hexagonal.
const ALIGNED: f64 = 0.8;
const HEXAGONAL: f64 = 0.3;
/// In lanes: how much of a lane's width may be left over at the edges rather than get a lane.
const LEFT_OVER: f64 = 0.6;
/// A place must see this share of what the sensor can.
const LEAST_USE: f64 = 0.3;
/// In sensor radii: the farthest that a place is moved to a safe one.
const FARTHEST_MOVE: f64 = 0.7;
/// And how far inside the shore that is, so that a way between two does not trace its every bend.
const INSET: f64 = 0.2;

/// One at random, in rows to and fro, without the places that `grid` has no use for.
pub fn lattice(task: &Task, grid: &mut CoverageGrid, random: &mut Rng) -> Vec<Point> {
    let site = task.site;
    let is_aligned = random.f64() < ALIGNED;
    let is_hexagonal = !is_aligned && random.f64() < HEXAGONAL;
    let turn = if is_aligned { FRAC_PI_2 * f64::from(random.bool()) } else { PI * random.f64() };
    let frame = Frame::new(Point::zeros(), fewest_turns_in(site) + turn);
    let (low, high) = bounds(vertices(&site.target.0).map(|corner| frame.localise(corner)));
    let width = site.sensor.lane_spacing();
    let mut line = |axis: usize, spacing: f64| match is_aligned {
        true => fitted(low[axis], high[axis], spacing, LEFT_OVER * random.f64()),
        false => shifted(low[axis] - spacing * random.f64(), high[axis] + spacing, spacing),
    };
    let along = if is_hexagonal { width / (PI / 3.0).sin() } else { width };
    let (mut columns, rows) = (line(0, along), line(1, width));

    let mut places = Vec::new();
    for (row, y) in rows.into_iter().enumerate() {
        let stagger = if is_hexagonal && row % 2 == 1 { along / 2.0 } else { 0.0 };
        for ideal in columns.iter().map(|x| frame.globalise(Point::new(x - stagger, y))) {
            let nearest = site.reachable.nearest_to(ideal);
            let inner = nearest
                + (nearest - ideal).try_normalize(0.0).unwrap_or_default() * INSET * site.scale;
            let place = if site.reachable.contains(inner) { inner } else { nearest };
            let is_near = (place - ideal).norm() <= FARTHEST_MOVE * site.scale;
            if is_near && grid.gain(&[ideal; 2]) >= LEAST_USE * PI * site.scale.powi(2) {
                places.push(place);
            }
        }
        columns.reverse();
    }
    places
}

/// Evenly spread, with the outermost half a `spacing` from the ends.
fn fitted(low: f64, high: f64, spacing: f64, left_over: f64) -> Vec<f64> {
    let count = ((high - low) / spacing - left_over).ceil().max(1.0);
    let inset = (spacing / 2.0).max((high - low) / count / 2.0).min((high - low) / 2.0);
    let step = (high - low - 2.0 * inset) / (count - 1.0).max(1.0);
    (0..count as usize).map(|index| low + inset + step * index as f64).collect()
}

fn shifted(first: f64, last: f64, spacing: f64) -> Vec<f64> {
    (0..=((last - first) / spacing) as usize).map(|index| first + spacing * index as f64).collect()
}
