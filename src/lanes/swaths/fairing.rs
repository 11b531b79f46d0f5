//! Turns the places where a line would ideally lie into a curve that a boat can steer.
//!
//! Each place may move only sideways. Penalised least squares trades that against bending, as in
//! Whittaker's smoother, with weights that make falling back cheap and leaving a gap dear (Eilers,
//! 2003). The curve is stiffened wherever it bends too much, and held off whatever it would hit.

use crate::geometry::{Point, Segment, left_of, simplified};
use crate::lanes::Lane;
use crate::route::is_gentle;
use crate::sensor::STEADY_ANGLE;
use crate::world::Site;

const MOST_ROUNDS: usize = 16;
/// Beside 1 for falling back: the weights of leaving a gap and of being unsafe, and of a place that
/// only bridges others.
const GAP_WEIGHT: f64 = 60.0;
const UNSAFE_WEIGHT: f64 = 3000.0;
const BRIDGE_WEIGHT: f64 = 1e-3;
const STIFFENING: f64 = 3.0;
/// In half-swaths: the tightest bend, the berth given to the clearance, and how far corners are merged.
const TIGHTEST_BEND: f64 = 2.5;
const BERTH: f64 = 0.06;
const STRAIGHTENING: f64 = 0.012;
/// The share of what steadiness and the turn radius allow that a bend may use.
const BEND_USED: f64 = 0.85;
/// Radians, for a vehicle with a turn radius.
const SHARPEST_CORNER: f64 = 0.15;
/// A line gives way to a shore whose normal is within about 65 degrees of its own, and ends at any other.
const LEAST_GLANCE: f64 = 0.42;

/// Where a line would ideally pass.
#[derive(Clone, Copy)]
pub struct Aim {
    pub place: Point,
    /// The unit vector to its left, away from the swath that it should touch.
    pub outwards: Point,
    /// False where there is no such swath.
    pub matters: bool,
}

struct Knot {
    aim: Aim,
    scale: f64,
    shift: f64,
    /// Between these shifts it is believed to be safe.
    safe: [f64; 2],
    stiffness: f64,
}

impl Knot {
    fn place(&self) -> Point {
        self.aim.place + self.aim.outwards * self.shift
    }

    /// The shift that it is drawn to, and how strongly.
    fn pull(&self) -> (f64, f64) {
        let [least, most] = self.safe;
        let ideal = least.max(0.0).min(most);
        match self.shift {
            shift if shift < least => (least, UNSAFE_WEIGHT),
            shift if shift > most => (most, UNSAFE_WEIGHT),
            _ if !self.aim.matters => (self.shift, BRIDGE_WEIGHT),
            shift if shift > ideal => (ideal, GAP_WEIGHT),
            _ => (ideal, 1.0),
        }
    }

    /// Notes that it must move by `away`, unless that would take it over `tolerance` from its aim.
    fn give_way(&mut self, away: Point, tolerance: f64) -> bool {
        let distance = away.norm();
        let glance = self.aim.outwards.dot(&away) / distance;
        let shift = self.shift + (distance + BERTH * self.scale) / glance;
        if glance.is_nan() || glance.abs() < LEAST_GLANCE || shift.abs() > tolerance {
            return false;
        }
        self.safe = if glance > 0.0 { [shift, f64::INFINITY] } else { [f64::NEG_INFINITY, shift] };
        true
    }
}

pub struct Fairing<'a> {
    pub site: &'a Site,
    /// In half-swaths. Wiggles much shorter than this are smoothed out.
    pub smoothness: f64,
    /// Metres, besides a half-swath, that a line may move to keep off the shore.
    pub tolerance: f64,
}

impl Fairing<'_> {
    /// Fair lines along `aims`. They may still pass through what is blocked.
    pub fn lines(&self, aims: &[Aim]) -> Vec<Lane> {
        let knot = |&aim: &Aim| {
            let scale = self.site.scale_at(aim.place);
            let safe = [f64::NEG_INFINITY, f64::INFINITY];
            Knot { aim, scale, shift: 0.0, safe, stiffness: (self.smoothness * scale).powi(4) }
        };
        let mut knots: Vec<_> = aims.iter().map(knot).collect();
        self.keep_off_the_shore(&mut knots);
        for round in 0..MOST_ROUNDS * usize::from(knots.len() > 2) {
            let moved = settle(&mut knots);
            let is_held = self.keep_off_the_shore(&mut knots);
            let is_stiffened = round > 0 && self.stiffen(&mut knots);
            if !is_held && !is_stiffened && moved < STRAIGHTENING {
                break;
            }
        }
        let narrowest = knots.iter().map(|knot| knot.scale).fold(f64::MAX, f64::min);
        let places: Vec<_> = knots.iter().map(Knot::place).collect();
        self.cut_at_corners(&simplified(&places, STRAIGHTENING * narrowest))
    }

    /// Says whether any knot must move.
    fn keep_off_the_shore(&self, knots: &mut [Knot]) -> bool {
        let site = self.site;
        let (mut must_move, mut was_inside) = (false, false);
        for index in 0..knots.len() {
            let (place, tolerance) = (knots[index].place(), self.tolerance + knots[index].scale);
            let before = index.saturating_sub(1);
            let step = Segment::new(knots[before].place(), place);
            if was_inside && site.is_clear(step.from, step.to) {
                continue;
            }
            let is_inside = site.reachable.contains(place);
            if !is_inside && knots[index].aim.matters {
                let gives_way = knots[index]
                    .give_way(site.reachable.nearest_on_boundary(place) - place, tolerance);
                knots[index].aim.matters = gives_way;
                must_move |= gives_way;
            } else if was_inside
                && is_inside
                && let Some(away) = way_off(site, step)
            {
                must_move |= knots[before].give_way(away, tolerance)
                    | knots[index].give_way(away, tolerance);
            }
            was_inside = is_inside;
        }
        must_move
    }

    /// Says whether any corner was too sharp.
    fn stiffen(&self, knots: &mut [Knot]) -> bool {
        let site = self.site;
        let mut is_sharp = vec![false; knots.len()];
        for (index, corner) in knots.windows(3).enumerate() {
            let (angle, [before, after]) = bend(corner);
            let radius = (TIGHTEST_BEND * corner[1].scale).max(site.turn_radius / BEND_USED);
            let corners_in_a_run_in = (site.sensor.run_in() / before.min(after)).floor() + 1.0;
            let most = ((before + after) / 2.0 / radius)
                .min(BEND_USED * STEADY_ANGLE / corners_in_a_run_in);
            if angle.abs() > if site.turn_radius > 0.0 { most.min(SHARPEST_CORNER) } else { most } {
                is_sharp[index..index + 3].fill(true);
            }
        }
        for (knot, _) in knots.iter_mut().zip(&is_sharp).filter(|(_, is_sharp)| **is_sharp) {
            knot.stiffness *= STIFFENING;
        }
        is_sharp.contains(&true)
    }

    fn cut_at_corners(&self, line: &[Point]) -> Vec<Lane> {
        let radius = self.site.turn_radius;
        let mut lines = vec![line[..line.len().min(2)].to_vec()];
        for corner in line.windows(3) {
            let is_fair = match radius > 0.0 {
                true => is_gentle(corner, radius),
                false => crate::geometry::turning(corner) <= STEADY_ANGLE,
            };
            match lines.last_mut().filter(|_| is_fair) {
                Some(line) => line.push(corner[2]),
                None => lines.push(corner[1..].to_vec()),
            }
        }
        lines.retain(|line| line.len() > 1);
        lines
    }
}

/// How `step` must move to keep the clearance, unless it crosses a wall.
fn way_off(site: &Site, step: Segment) -> Option<Point> {
    let needed = site.clearance + 2.0 * site.slack;
    let place = site.walls.closest_approach(step, needed)?.place;
    let away = place - site.walls.nearest_to(place)?;
    match away.try_normalize(site.slack) {
        Some(unit) => Some(unit * (needed - away.norm())),
        None => {
            // It cuts a corner of the shore, so the way round shows which side is open.
            let way_round = site.path_within(step.from, step.to, 2.0 * step.length())?;
            let aside = left_of(step.vector()).normalize();
            let offsets = way_round.iter().map(|corner| (corner - step.from).dot(&aside));
            offsets.max_by(|a, b| a.abs().total_cmp(&b.abs())).map(|offset| aside * offset)
        }
    }
}

/// The angle to the left at the middle of three knots, and the lengths of the steps beside it.
fn bend(corner: &[Knot]) -> (f64, [f64; 2]) {
    let [first, second] = [0, 1].map(|step| corner[step + 1].place() - corner[step].place());
    let least = 1e-3 * corner[1].scale;
    (
        first.perp(&second).atan2(first.dot(&second)),
        [first, second].map(|step| step.norm().max(least)),
    )
}

/// One Gauss-Newton step. Gives the farthest that a knot has moved, in half-swaths.
fn settle(knots: &mut [Knot]) -> f64 {
    // The normal equations: each row from its diagonal on, and its right side.
    let (mut rows, mut sides) = (vec![[0.0; 3]; knots.len()], vec![0.0; knots.len()]);
    for (index, knot) in knots.iter().enumerate() {
        let (shift, weight) = knot.pull();
        rows[index][0] += weight * knot.scale;
        sides[index] += weight * knot.scale * (shift - knot.shift);
    }
    for (index, corner) in knots.windows(3).enumerate() {
        let (angle, [before, after]) = bend(corner);
        let slopes = [1.0 / before, -1.0 / before - 1.0 / after, 1.0 / after];
        let weight = corner[1].stiffness * 2.0 / (before + after);
        for row in 0..3 {
            sides[index + row] -= weight * slopes[row] * angle;
            for column in row..3 {
                rows[index + row][column - row] += weight * slopes[row] * slopes[column];
            }
        }
    }
    let mut farthest = 0.0_f64;
    for (knot, step) in knots.iter_mut().zip(solve_banded(rows, sides)) {
        let step =
            if step.is_finite() { step.clamp(-2.0 * knot.scale, 2.0 * knot.scale) } else { 0.0 };
        knot.shift += step;
        farthest = farthest.max(step.abs() / knot.scale);
    }
    farthest
}

/// Solves a symmetric, positive definite system that has two diagonals beside its main one.
fn solve_banded(mut rows: Vec<[f64; 3]>, mut sides: Vec<f64>) -> Vec<f64> {
    let count = rows.len();
    for pivot in 0..count {
        let row = rows[pivot];
        for below in 1..3.min(count - pivot) {
            let factor = row[below] / row[0];
            for column in below..3 {
                rows[pivot + below][column - below] -= factor * row[column];
            }
            sides[pivot + below] -= factor * sides[pivot];
        }
    }
    for index in (0..count).rev() {
        let known: f64 =
            (1..3.min(count - index)).map(|by| rows[index][by] * sides[index + by]).sum();
        sides[index] = (sides[index] - known) / rows[index][0];
    }
    sides
}
