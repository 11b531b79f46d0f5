//! A detection rate as a sum of bumps `height * max(0, reach² - d²)`, each of which has a closed
//! integral along a segment. Lengths are in sensor radii.

use crate::sensor::{NEAR_FIELD, Rate};

/// The sum stays within this share of the peak rate of the true near rate.
pub const TOLERANCE: f64 = 0.004;

#[derive(Clone, Copy, Debug)]
pub struct Bump {
    pub reach: f32,
    pub height: f32,
}

/// Widest first.
#[derive(Clone, Debug)]
pub struct Profile(pub Vec<Bump>);

impl Profile {
    /// A disc whose swath fades out over about `edge`. The true disc is the limit of a narrow edge.
    pub fn disc(edge: f64) -> Self {
        // A lane's exposure is 1 at `edge` inside the bump's rim.
        let reach = 1.0 + 1.25 * edge;
        Self(vec![Bump {
            reach: reach as f32,
            height: (0.75 / (2.0 * reach * edge).powf(1.5)) as f32,
        }])
    }

    /// Joins points of the near rate by lines in d², each as long as the tolerance allows.
    pub fn of(rate: &Rate) -> Self {
        const STEPS: usize = 2000;
        let squared = |step: usize| NEAR_FIELD.powi(2) * step as f64 / STEPS as f64;
        let values: Vec<_> = (0..=STEPS).map(|step| rate.near(squared(step))).collect();
        // The tail is faint but wide, so there the error is kept small beside the rate itself.
        let allowed = |value: f64| (TOLERANCE * values[0]).min(0.04 * value + 4e-4 * values[0]);
        let fits = |inner: usize, outer: usize| {
            let line = |step: usize| {
                values[inner]
                    + (values[outer] - values[inner]) * (step - inner) as f64
                        / (outer - inner) as f64
            };
            (inner..outer).all(|step| (line(step) - values[step]).abs() <= allowed(values[step]))
        };
        let mut outer = values.iter().position(|&value| value < 1e-4 * values[0]).unwrap_or(STEPS);
        let (mut bumps, mut slope) = (Vec::new(), 0.0);
        while outer > 0 {
            let inner = (0..outer)
                .rev()
                .take_while(|&inner| fits(inner, outer))
                .last()
                .unwrap_or(outer - 1);
            let steeper = (values[inner] - values[outer]) / (squared(outer) - squared(inner));
            bumps.push(Bump {
                reach: squared(outer).sqrt() as f32,
                height: (steeper - slope) as f32,
            });
            outer = inner;
            slope = steeper;
        }
        Self(bumps)
    }

    pub fn reach(&self) -> f64 {
        self.0.first().map_or(0.0, |bump| bump.reach.into())
    }
}
