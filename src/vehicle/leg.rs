//! The parts of a step on which one heading to steer and one speed hold.

use super::Stride;
use crate::geometry::{Point, Segment, angle_between, heading};

/// A leg ends once the heading to steer has changed by so many degrees, or the speed over the
/// ground by this factor.
const LEG_DEGREES: f64 = 3.0;
const LEG_SPEED_CHANGE: f64 = 1.06;

/// A step's last stride is what was left over. Under this share of another, it is no leg by itself.
const SHORTEST_LEG: f64 = 0.25;

pub struct Leg {
    pub step: Segment,
    pub seconds: f64,
    /// The direction to point in.
    pub heading: f64,
    /// It is a turn on the spot, to `heading`.
    pub is_pivot: bool,
}

impl Leg {
    /// The water carries the vehicle by `drift` on the way.
    pub fn new(step: Segment, seconds: f64, drift: Point) -> Self {
        Self { step, seconds, heading: heading(step.vector() - drift), is_pivot: false }
    }

    /// For the `strides` of one step.
    pub fn all_of(mut strides: &[Stride]) -> Vec<Self> {
        let mut legs = Vec::new();
        while let Some(first) = strides.first() {
            let alike = 1 + strides[1..].iter().take_while(|other| are_alike(first, other)).count();
            let leaves_a_stub =
                matches!(strides[alike..], [last] if last.seconds < SHORTEST_LEG * first.seconds);
            let (own, later) = strides.split_at(alike + usize::from(leaves_a_stub));
            legs.push(Self::new(
                Segment::new(first.step.from, own[own.len() - 1].step.to),
                own.iter().map(|stride| stride.seconds).sum(),
                own.iter().map(Stride::drift).sum(),
            ));
            strides = later;
        }
        legs
    }
}

fn are_alike(first: &Stride, second: &Stride) -> bool {
    let steering = |stride: &Stride| stride.step.vector() - stride.drift();
    let speed = |stride: &Stride| stride.step.length() / stride.seconds;
    angle_between(steering(first), steering(second)) <= LEG_DEGREES.to_radians()
        && (speed(second) / speed(first)).ln().abs() <= LEG_SPEED_CHANGE.ln()
}
