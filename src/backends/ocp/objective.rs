//! What the optimiser minimises, in sensor radii of travel at full speed:
//! time + turning + obstacle penalty + price x missed mass.

use super::descent::Vector;
use super::field::{Field, Slopes};
use super::margin::Margin;
use super::profile::Profile;
use crate::geometry::{Point, Segment};
use crate::world::Motion;

/// The penalty begins this far inside the reach, to allow for the distance field's error.
const STANDOFF: f64 = 0.012;
const STIFFNESS: f64 = 150.0;
const PROBES_PER_SEGMENT: usize = 6;
/// These round off the corners of the length and of the turning cost, which have no gradient at 0.
const SHORT_STEP: f64 = 0.08;
const SMALL_TURN: f64 = 0.06;

pub struct Objective<'a> {
    pub field: &'a Field,
    pub margin: &'a Margin,
    pub profile: &'a Profile,
    /// For a square radius of missed mass.
    pub price: f64,
    pub radian: f64,
    pub motion: Motion,
    /// Whether the last knot must stay where it is, as the first must.
    pub fixed_end: bool,
    /// Whether paces may change. Slowing down gains a disc nothing.
    pub free_paces: bool,
    /// The time to aim for. Each percent over it makes time half as dear again.
    pub duration: Option<f64>,
}

/// Each knot's x and y, then for each segment a number z. Its pace is 1 + z², so the speed limit
/// always holds.
pub fn pack(knots: &[Point], paces: &[f64]) -> Vector {
    let roots = paces.iter().map(|pace| (pace - 1.0).max(0.0).sqrt());
    Vector::from_vec(knots.iter().flat_map(|knot| [knot.x, knot.y]).chain(roots).collect())
}

pub fn unpack(x: &Vector) -> (Vec<Point>, Vec<f64>) {
    let (knots, roots) = x.as_slice().split_at(2 * (x.len() + 1) / 3);
    let knots = knots.chunks_exact(2).map(|knot| Point::new(knot[0], knot[1]));
    (knots.collect(), roots.iter().map(|root| 1.0 + root * root).collect())
}

impl Objective<'_> {
    pub fn evaluate(&self, x: &Vector) -> (f64, Vector) {
        let (knots, paces) = unpack(x);
        let coverage = || self.missed(&knots, &paces);
        let travel = || {
            let (mut slopes, mut pace_slopes) =
                (vec![Point::zeros(); knots.len()], vec![0.0; paces.len()]);
            let cost = self.time(&knots, &paces, &mut slopes, &mut pace_slopes)
                + self.turning(&knots, &mut slopes)
                + self.obstacles(&knots, &mut slopes);
            (cost, slopes, pace_slopes)
        };
        let ((cost, mut slopes, pace_slopes), (missed, pulls)) = match knots.len() < 200 {
            true => (travel(), coverage()),
            false => rayon::join(travel, coverage),
        };
        slopes.iter_mut().zip(pulls.knots).for_each(|(slope, pull)| *slope += self.price * pull);
        slopes[0] = Point::zeros();
        if self.fixed_end {
            slopes[knots.len() - 1] = Point::zeros();
        }
        let roots = x.iter().skip(2 * knots.len()).zip(pace_slopes).zip(pulls.paces);
        let roots =
            roots.map(
                |((root, slope), pull)| {
                    if self.free_paces { 2.0 * root * (slope + self.price * pull) } else { 0.0 }
                },
            );
        let gradient = slopes.iter().flat_map(|slope| [slope.x, slope.y]).chain(roots);
        (cost + self.price * missed, Vector::from_vec(gradient.collect()))
    }

    /// Against a current the vehicle lingers, which exposes the cells beside it for longer.
    fn missed(&self, knots: &[Point], paces: &[f64]) -> (f64, Slopes) {
        if self.motion.is_still() || !self.free_paces {
            return self.field.missed(self.profile, knots, paces);
        }
        let lingering = |ends: &[Point]| {
            let (step, squared) = (ends[1] - ends[0], (ends[1] - ends[0]).norm_squared() + 1e-4);
            let (water, slope) = self.motion.water_distance_with_slope(step, 1e-4);
            (water / squared.sqrt(), (slope - step * (water / squared)) / squared.sqrt())
        };
        let lingering: Vec<_> = knots.windows(2).map(lingering).collect();
        let dwell: Vec<_> =
            lingering.iter().zip(paces).map(|(lingering, pace)| lingering.0 * pace).collect();
        let (missed, mut slopes) = self.field.missed(self.profile, knots, &dwell);
        for (index, (factor, slope)) in lingering.into_iter().enumerate() {
            let pull = slope * paces[index] * slopes.paces[index];
            slopes.knots[index] -= pull;
            slopes.knots[index + 1] += pull;
            slopes.paces[index] *= factor;
        }
        (missed, slopes)
    }

    fn time(
        &self,
        knots: &[Point],
        paces: &[f64],
        slopes: &mut [Point],
        pace_slopes: &mut [f64],
    ) -> f64 {
        let lengths: Vec<_> = knots
            .windows(2)
            .map(|ends| self.motion.water_distance_with_slope(ends[1] - ends[0], 1e-4))
            .collect();
        let time: f64 = lengths.iter().zip(paces).map(|(length, pace)| length.0 * pace).sum();
        let (cost, rate) = self.duration.map_or((time, 1.0), |aim| {
            let over = time / aim - 1.0;
            match over > -0.018 {
                true => (time + 25.0 * aim * over * over, 1.0 + 50.0 * over),
                false => (0.1 * time + aim * 0.8919, 0.1),
            }
        });
        for (index, (length, slope)) in lengths.into_iter().enumerate() {
            let slope = slope * (rate * paces[index]);
            slopes[index] -= slope;
            slopes[index + 1] += slope;
            pace_slopes[index] = rate * length;
        }
        cost
    }

    /// The distance between successive headings as unit vectors. Being nearly an absolute value, it
    /// charges a bend as much spread out as in one corner, and so keeps lanes straight.
    fn turning(&self, knots: &[Point], slopes: &mut [Point]) -> f64 {
        let heading = |ends: &[Point]| {
            let length = ((ends[1] - ends[0]).norm_squared() + SHORT_STEP * SHORT_STEP).sqrt();
            ((ends[1] - ends[0]) / length, length)
        };
        let headings: Vec<_> = knots.windows(2).map(heading).collect();
        let mut cost = 0.0;
        for (index, pair) in headings.windows(2).enumerate() {
            let change = pair[1].0 - pair[0].0;
            let turn = (change.norm_squared() + SMALL_TURN * SMALL_TURN).sqrt();
            cost += self.radian * (turn - SMALL_TURN);
            let force = change * (self.radian / turn);
            let [before, after] = [pair[0], pair[1]]
                .map(|(heading, length)| (force - heading * heading.dot(&force)) / length);
            slopes[index] += before;
            slopes[index + 1] -= before + after;
            slopes[index + 2] += after;
        }
        cost
    }

    fn obstacles(&self, knots: &[Point], slopes: &mut [Point]) -> f64 {
        let mut cost = 0.0;
        for (index, ends) in knots.windows(2).enumerate() {
            for probe in 1..=PROBES_PER_SEGMENT {
                let share = probe as f64 / PROBES_PER_SEGMENT as f64;
                if let Some((distance, outward)) =
                    self.margin.at(Segment::new(ends[0], ends[1]).at(share))
                    && distance < STANDOFF
                {
                    let depth = STANDOFF - distance;
                    cost += STIFFNESS * depth * depth;
                    slopes[index] -= outward * (2.0 * STIFFNESS * depth * (1.0 - share));
                    slopes[index + 1] -= outward * (2.0 * STIFFNESS * depth * share);
                }
            }
        }
        cost
    }
}
