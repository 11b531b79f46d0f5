//! What a detector counts near a source.

use crate::{PlanError, Settings};

/// In sensor radii, for a standoff that is left at `auto`.
const USUAL_STANDOFF: f64 = 0.25;

#[derive(Clone, Copy)]
pub struct CountRate {
    /// Counts a second, with no source.
    pub background: f64,
    pub standoff: f64,
    /// Infinite if nothing absorbs the signal.
    attenuation: f64,
    /// The slant range at the sensor radius, and what the weakest source adds there.
    reference: (f64, f64),
}

impl CountRate {
    pub fn of(settings: &Settings) -> Result<Self, PlanError> {
        let given = |name, rate: Option<f64>| {
            rate.ok_or_else(|| {
                PlanError::setting(name, "auto", "counts a second, for the readings")
            })
        };
        let standoff = settings.standoff.unwrap_or(USUAL_STANDOFF * settings.sensor_radius);
        Ok(Self {
            background: given("background", settings.background)?,
            attenuation: settings.attenuation.unwrap_or(f64::INFINITY),
            reference: (
                standoff.hypot(settings.sensor_radius),
                given("source_rate", settings.source_rate)?,
            ),
            standoff,
        })
    }

    /// The range to a source that is `distance` away over the ground.
    pub fn slant(&self, distance: f64) -> f64 {
        (distance * distance + self.standoff * self.standoff).sqrt()
    }

    /// What the weakest source of interest adds, in counts a second.
    pub fn added(&self, distance: f64) -> f64 {
        /// So much more signal than at the sensor radius would only overflow.
        const MOST_GAIN: f64 = 40.0;
        let (slant, (range, rate)) = (self.slant(distance), self.reference);
        rate * ((range - slant) / self.attenuation).min(MOST_GAIN).exp() * (range / slant).powi(2)
    }

    /// The least share of any source's signal that is left after a `step` in any direction.
    pub fn least_share_after(&self, step: f64) -> f64 {
        let half = step / self.standoff / 2.0;
        (-step / self.attenuation).exp() / (half + half.hypot(1.0)).powi(2)
    }

    /// The log of how much likelier `counts` are at their own rate than at the background's, if
    /// theirs is the higher.
    pub fn surprise(&self, counts: f64, seconds: f64) -> f64 {
        let expected = self.background * seconds;
        if counts > expected { counts * (counts / expected).ln() - counts + expected } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::settings;
    use super::*;

    #[test]
    fn the_least_share_is_that_of_the_steepest_place() {
        let rate = CountRate::of(&Settings { attenuation: None, ..settings() }).unwrap();
        assert!((rate.added(8.0) - 4.0).abs() < 1e-12);
        for step in [0.5, 2.0, 9.0] {
            let distances = (0..2000).map(|centimetres| f64::from(centimetres) / 100.0);
            let shares = distances.map(|near| rate.added(near + step) / rate.added(near));
            assert!((shares.fold(1.0, f64::min) - rate.least_share_after(step)).abs() < 1e-4);
        }
    }
}
