//! Finds columns in a header by their whole names.

pub const EAST: &[&str] = &["x", "east", "easting", "eastings", "e", "tx", "px", "pe"];
pub const NORTH: &[&str] = &["y", "north", "northing", "northings", "n", "ty", "py", "pn"];
pub const LONGITUDE: &[&str] = &["lon", "lng", "long", "longitude", "longtitude"];
pub const LATITUDE: &[&str] = &["lat", "latitude", "lattitude"];
/// With the metres to each.
pub const LENGTHS: &[(&str, f64)] =
    &[("ft", 0.3048), ("feet", 0.3048), ("km", 1e3), ("cm", 0.01), ("mm", 1e-3)];
const OTHER_UNITS: &[&str] = &[
    "m", "meter", "meters", "metre", "metres", "deg", "degree", "degrees", "dd", "decimal", "wgs",
    "in", "field",
];
const HEMISPHERES: &[&str] = &["n", "s", "e", "w", "ns", "ew"];
/// Beside an axis, these say that it is the position.
const POSITION: &[&str] = &[
    "position",
    "pos",
    "pose",
    "translation",
    "point",
    "coord",
    "coords",
    "coordinate",
    "location",
    "gps",
    "gnss",
    "fix",
    "utm",
    "nav",
    "map",
    "local",
    "global",
];
/// And these that it is something else.
const NOT_THE_POSITION: &[&str] = &[
    "vel",
    "velocity",
    "speed",
    "spd",
    "v",
    "acc",
    "accel",
    "acceleration",
    "accuracy",
    "err",
    "error",
    "std",
    "stddev",
    "sd",
    "sigma",
    "dev",
    "var",
    "variance",
    "cov",
    "covariance",
    "rate",
    "dot",
    "offset",
    "delta",
    "diff",
    "target",
    "goal",
    "setpoint",
    "desired",
    "home",
    "origin",
    "ref",
    "wp",
    "wpt",
    "orientation",
    "rotation",
    "angular",
    "linear",
    "twist",
    "gyro",
    "mag",
    "force",
    "wind",
    "dir",
    "hemisphere",
];

/// How surely a name is that of a position. The least is the surest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    Whole,
    Qualified,
    Doubtful,
}

/// A header's cells, each as lower-case words.
pub struct Names(Vec<Vec<String>>);

impl Names {
    /// Words end at anything but a letter, and where a capital follows a small letter.
    pub fn of(cells: &[&str]) -> Self {
        let words = |cell: &&str| {
            let before = std::iter::once(' ').chain(cell.chars());
            let marks = before.zip(cell.chars()).flat_map(|(before, mark)| {
                (before.is_lowercase() && mark.is_uppercase())
                    .then_some(' ')
                    .into_iter()
                    .chain(mark.to_lowercase())
            });
            let spaced: String = marks.collect();
            spaced
                .split(|mark: char| !mark.is_alphabetic())
                .filter(|word| !word.is_empty())
                .map(Into::into)
                .collect()
        };
        Self(cells.iter().map(words).collect())
    }

    pub fn has(&self, column: usize, word: &str) -> bool {
        self.0[column].iter().any(|own| own == word)
    }

    /// The column of that whole name. A longer name may also stand after a topic or a message.
    pub fn called(&self, name: &str) -> Option<usize> {
        const SHORTEST_AT_THE_END: usize = 6;
        let ends_with =
            |words: &Vec<String>| (1..words.len()).any(|first| words[first..].concat() == name);
        let whole = self.0.iter().position(|words| words.concat() == name);
        whole.or_else(|| {
            self.0.iter().position(ends_with).filter(|_| name.len() >= SHORTEST_AT_THE_END)
        })
    }

    pub fn exactly(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.0.iter().position(|words| words.concat() == *name))
    }

    fn axis(&self, axis: &[&str]) -> Option<(Match, usize)> {
        let is_angle = axis == LONGITUDE || axis == LATITUDE;
        let matched = |words: &Vec<String>| {
            let own = words.iter().position(|word| axis.contains(&word.as_str()))?;
            let is_unit = |word: &str| {
                OTHER_UNITS.contains(&word)
                    || LENGTHS.iter().any(|(unit, _)| *unit == word)
                    || is_angle && HEMISPHERES.contains(&word)
            };
            let others = words[..own].iter().chain(&words[own + 1..]).map(String::as_str);
            let others: Vec<_> = others.filter(|word| !is_unit(word)).collect();
            let is_letter = ["e", "n"].contains(&words[own].as_str());
            match () {
                _ if others.is_empty() => Some(Match::Whole),
                _ if others.iter().any(|word| NOT_THE_POSITION.contains(word)) => None,
                _ if others.iter().any(|word| POSITION.contains(word)) => Some(Match::Qualified),
                _ => (is_angle || own == 0 && !is_letter).then_some(Match::Doubtful),
            }
        };
        self.0.iter().zip(0..).filter_map(|(words, column)| Some((matched(words)?, column))).min()
    }

    pub fn pair(&self, first: &[&str], second: &[&str]) -> Option<(Match, [usize; 2])> {
        let ((first_match, x), (second_match, y)) = self.axis(first).zip(self.axis(second))?;
        (x != y).then_some((first_match.max(second_match), [x, y]))
    }
}
