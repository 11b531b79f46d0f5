//! Koopman's sensor models: the rate at which a target is detected at each distance.

use crate::{Sensor, Settings};
use std::f64::consts::{PI, SQRT_2};

/// Beyond this many radii the rate is part of the smooth far field.
pub const NEAR_FIELD: f64 = 3.0;

/// The rate at close range, unless the settings give one.
const DEFAULT_PEAK: f64 = 5.0;

/// A probabilistic sensor. Lengths are in sensor radii, and rates are per radius at full speed.
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    model: Sensor,
    peak: f64,
    sharpness: f64,
}

impl Rate {
    /// `None` for a sensor that is certain of what it sees.
    pub fn of(settings: &Settings) -> Option<Self> {
        let peak = settings
            .detection_rate
            .map_or(DEFAULT_PEAK, |rate| rate * settings.sensor_radius / settings.speed);
        let (model, sharpness) = (settings.sensor, settings.sensor_sharpness);
        matches!(model, Sensor::Arctan | Sensor::Poisson).then_some(Self { model, peak, sharpness })
    }

    /// The same rate a second, for a sensor whose radius is this share of this one's.
    pub fn scaled(self, share: f64) -> Self {
        Self { peak: self.peak * share, ..self }
    }

    pub fn at(&self, squared_distance: f64) -> f64 {
        let beyond = self.sharpness * (squared_distance - 1.0);
        self.peak
            * match self.model {
                // Far out, the series is as exact and much quicker.
                Sensor::Arctan if beyond > 100.0 => 1.0 / (PI * beyond),
                Sensor::Arctan => 0.5 - beyond.atan() / PI,
                _ => libm::erfc(beyond / SQRT_2) / 2.0,
            }
    }

    /// The part of the rate that varies within the near field. It is 0 outside.
    pub fn near(&self, squared_distance: f64) -> f64 {
        self.at(squared_distance) - self.far(squared_distance)
    }

    /// The rest: flat within the near field, and the tail outside.
    pub fn far(&self, squared_distance: f64) -> f64 {
        self.at(squared_distance.max(NEAR_FIELD * NEAR_FIELD))
    }

    /// How far from a straight lane, driven at full speed, the exposure is at least `needed`.
    pub fn half_width(&self, needed: f64) -> f64 {
        const STEP: f64 = 0.02;
        const STEPS_AHEAD: u32 = 400;
        const STEPS_ASIDE: u32 = 100;
        // The lane gives as much behind as ahead.
        let exposure = |aside: f64| {
            let rate_at = |step| self.at(aside.powi(2) + ((f64::from(step) + 0.5) * STEP).powi(2));
            (0..STEPS_AHEAD).map(|step| rate_at(step) * (2.0 * STEP)).sum::<f64>()
        };
        (1..=STEPS_ASIDE)
            .map(|step| f64::from(step) * STEP)
            .take_while(|&aside| exposure(aside) >= needed)
            .last()
            .unwrap_or(0.0)
    }
}
