//! Degrees and minutes run together, as gliders spell them: -7032.0640 is 70° 32.0640' west.

/// A degree has this many of the smallest steps that can be spelt.
const STEPS_PER_DEGREE: f64 = 600_000.0;

/// The angles that can be spelt on either side of `degrees`, the nearer first.
pub fn spellable(degrees: f64) -> [f64; 2] {
    let steps = degrees * STEPS_PER_DEGREE;
    [steps.round(), steps.round() + (steps - steps.round()).signum()]
        .map(|steps| steps / STEPS_PER_DEGREE)
}

pub fn spell(degrees: f64) -> String {
    // Rounding comes first, so that 59.99996 minutes carry into the degrees.
    let steps = (degrees.abs() * STEPS_PER_DEGREE).round() as u64;
    let sign = if degrees < 0.0 && steps > 0 { "-" } else { "" };
    format!("{sign}{}{:02}.{:04}", steps / 600_000, steps / 10_000 % 60, steps % 10_000)
}

/// `None` unless it has under 60 minutes, and at most so many degrees.
fn read(number: f64, most: f64) -> Option<f64> {
    let minutes = number.abs() % 100.0;
    let degrees = (number.abs() / 100.0).floor() + minutes / 60.0;
    (minutes < 60.0 && degrees <= most).then_some(degrees.copysign(number))
}

pub fn in_degrees([longitude, latitude]: [f64; 2]) -> Option<[f64; 2]> {
    Some([read(longitude, 180.0)?, read(latitude, 90.0)?])
}

/// In degrees.
pub fn position(longitude: &str, latitude: &str) -> Option<[f64; 2]> {
    in_degrees([longitude.parse().ok()?, latitude.parse().ok()?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_hemisphere_is_spelt_and_read_back() {
        let cases = [
            ([151.2, 35.5], ["15112.0000", "3530.0000"]),
            ([-70.5344, 41.6351], ["-7032.0640", "4138.1060"]),
            ([18.05, -34.005], ["1803.0000", "-3400.3000"]),
            ([-0.25, -0.1], ["-015.0000", "-006.0000"]),
        ];
        for (degrees, [longitude, latitude]) in cases {
            assert_eq!(degrees.map(spell), [longitude, latitude]);
            let read = position(longitude, latitude).unwrap();
            assert!((read[0] - degrees[0]).hypot(read[1] - degrees[1]) < 1e-9, "{read:?}");
        }
    }

    #[test]
    fn minutes_that_round_to_sixty_carry() {
        assert_eq!([47.999_999_5, -124.999_999_5].map(spell), ["4800.0000", "-12500.0000"]);
        assert_eq!([47.999_998, -1e-9].map(spell), ["4759.9999", "000.0000"]);
    }

    #[test]
    fn what_is_no_angle_is_refused() {
        for [longitude, latitude] in
            [["-70.53", "41.63"], ["100", "12000"], ["nan", "0"], ["0", "N41"]]
        {
            assert_eq!(position(longitude, latitude), None, "{longitude} {latitude}");
        }
    }
}
