//! Whether a file's numbers are heights or depths. A wrong guess would take land for water.

use crate::Vertical;
use crate::formats::{Remarks, quoted};

/// What a file says, and where it says so.
#[derive(Clone)]
pub struct Statement {
    vertical: Vertical,
    words: String,
    /// Many a column called depth holds heights. An attribute made for the purpose is believed.
    is_only_a_name: bool,
}

impl Statement {
    /// From CF's `positive` attribute.
    pub fn positive(value: &str) -> Option<Self> {
        let is_it = |vertical: &Vertical| value.trim().eq_ignore_ascii_case(vertical.name());
        let vertical = [Vertical::Up, Vertical::Down].into_iter().find(is_it)?;
        Some(Self {
            vertical,
            words: format!("positive {}", vertical.name()),
            is_only_a_name: false,
        })
    }

    /// From what the numbers, or their datum, are called. "Bathymetry" and "z" go either way.
    pub fn name(name: &str) -> Option<Self> {
        let lower = name.to_lowercase();
        let has_any = |words: &[&str]| words.iter().any(|word| lower.contains(word));
        let vertical = match (has_any(&["elev", "height", "altitude"]), has_any(&["depth"])) {
            (true, false) => Vertical::Up,
            (false, true) => Vertical::Down,
            _ => return None,
        };
        Some(Self { vertical, words: quoted(name), is_only_a_name: true })
    }
}

/// What the numbers of a window look like, by how many lie to either side of the water's surface
/// if they are heights, and if they are depths.
struct Census {
    least: f32,
    most: f32,
    count: usize,
    wet_if_up: usize,
    wet_if_down: usize,
}

/// `Up` or `Down`, for `numbers` in metres, of which at least one is not NaN.
pub fn decide(
    numbers: &[f32],
    statement: Option<&Statement>,
    (asked, water_level): (Vertical, f64),
    remarks: &mut Remarks,
) -> Result<Vertical, String> {
    let known = || numbers.iter().copied().filter(|number| !number.is_nan());
    let census = Census {
        least: known().fold(f32::MAX, f32::min),
        most: known().fold(f32::MIN, f32::max),
        count: known().count(),
        wet_if_up: known().filter(|&height| f64::from(height) < water_level).count(),
        wet_if_down: known().filter(|&depth| f64::from(depth) > -water_level).count(),
    };
    let Census { least, most, .. } = census;
    let ask = |doubt: String| {
        Err(format!(
            "{doubt}, and its numbers here run from {least} to {most}; give --vertical up if water \
             is negative in it, or --vertical down if water is positive"
        ))
    };
    match (statement, asked) {
        (Some(statement), Vertical::Auto) if census.belies(statement) => {
            ask(format!("says {}, which does not fit", statement.words))
        }
        (Some(statement), Vertical::Auto) => Ok(statement.vertical),
        (Some(statement), _) if statement.vertical != asked && !census.belies(statement) => {
            Err(format!(
                "says {}, which is {}, and its numbers agree; leave out --vertical {}, which would take land for water",
                statement.words,
                statement.vertical.name(),
                asked.name()
            ))
        }
        // Land is never all below the datum, though a lake's bed may be all above it.
        (None, Vertical::Auto) if most <= 0.0 && least < 0.0 => {
            remarks.add("does not say which way is up, and has no positive number, so it is read as heights (--vertical up)");
            Ok(Vertical::Up)
        }
        (None, Vertical::Auto) => ask("does not say whether it holds heights or depths".into()),
        _ => Ok(asked),
    }
}

impl Census {
    fn belies(&self, statement: &Statement) -> bool {
        match statement.vertical {
            Vertical::Down if statement.is_only_a_name => 2 * self.wet_if_down < self.count,
            Vertical::Down => self.wet_if_down == 0,
            _ => self.wet_if_up == 0,
        }
    }
}
