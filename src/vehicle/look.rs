//! The parts of a route on which a sensor works.

use crate::geometry::{Point, Segment};

/// Radians. A line sensor is steady while its heading is within this of every one in its run-in.
pub const STEADY_ANGLE: f64 = 20.005 * std::f64::consts::PI / 180.0;

#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub step: Segment,
    /// The heading, as a unit vector. It is zero for a vehicle that stays where it is.
    pub along: Point,
    /// The heading before the step, if a line sensor sweeps round from that.
    pub before: Option<Point>,
}

impl Look {
    /// For a sensor that looks all round.
    pub fn whole(step: Segment) -> Self {
        Self { step, along: step.vector().try_normalize(0.0).unwrap_or_default(), before: None }
    }

    /// The part of the last of `steps` on which a line sensor is steady. A track begins steady, and
    /// wherever one step does not lead on to the next, a track begins.
    pub fn steady(steps: &[Segment], run_in: f64) -> Option<Self> {
        let (&step, earlier) = steps.split_last()?;
        let along = step.vector().try_normalize(0.0)?;
        let mut look = Self { step, along, before: None };
        let (mut behind, mut joint) = (0.0, step.from);
        for previous in earlier.iter().rev() {
            if previous.to != joint || behind > run_in {
                break;
            }
            let length = previous.length();
            if previous.vector().dot(&along) < STEADY_ANGLE.cos() * length {
                let settling = run_in - behind;
                let steady = Segment::new(step.from + along * settling, step.to);
                return (settling < step.length()).then_some(Self {
                    step: steady,
                    along,
                    before: None,
                });
            }
            look.before = look.before.or(previous.vector().try_normalize(0.0));
            behind += length;
            joint = previous.from;
        }
        Some(look)
    }

    /// Whether a line sensor sees `point`, if it sees there from `gap` to `reach` away.
    #[inline(always)]
    pub fn has_abeam(&self, point: Point, gap: f64, reach: f64) -> bool {
        // With `&` and not `&&`: most of the samples asked about are near an edge, so branches mispredict.
        let offset = point - self.step.from;
        let (ahead, aside) = (self.along.dot(&offset), self.along.perp(&offset).abs());
        let is_abreast = (ahead >= 0.0) & (self.along.dot(&(point - self.step.to)) <= 0.0);
        let is_swept = (ahead < 0.0) != (self.before.unwrap_or(self.along).dot(&offset) < 0.0);
        let squared = offset.norm_squared();
        is_abreast & (aside >= gap) & (aside <= reach)
            | is_swept & (squared >= gap * gap) & (squared <= reach * reach)
    }
}
