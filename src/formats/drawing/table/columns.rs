//! What a table's columns are, by their whole names.

use super::numbers::{angle, number};
use crate::formats::drawing::clock::Clock;
use crate::formats::quoted;
use crate::formats::system::Claim;

const EAST: &[&str] = &["x", "east", "easting", "eastings", "e", "tx", "px", "pe"];
const NORTH: &[&str] = &["y", "north", "northing", "northings", "n", "ty", "py", "pn"];
const LONGITUDE: &[&str] = &["lon", "lng", "long", "longitude"];
const LATITUDE: &[&str] = &["lat", "latitude"];
/// With the metres to each.
const LENGTHS: &[(&str, f64)] =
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
/// Whole names without their separators, best first, with the seconds to each unit.
const TIMES: &[(&str, f64)] = &[
    ("headerstamp", 1e-9),
    ("headerstampsec", 1.0),
    ("timeus", 1e-6),
    ("timeusec", 1e-6),
    ("timems", 1e-3),
    ("timebootms", 1e-3),
    ("timens", 1e-9),
    ("timestampus", 1e-6),
    ("timestampms", 1e-3),
    ("timestampns", 1e-9),
    ("timestamp", 1.0),
    ("datetime", 1.0),
    ("time", 1.0),
    ("times", 1.0),
    ("timesec", 1.0),
    ("timestamps", 1.0),
    ("utctime", 1.0),
    ("timeutc", 1.0),
    ("gpstime", 1.0),
    ("utc", 1.0),
    ("stamp", 1.0),
    ("t", 1.0),
    ("ts", 1.0),
    ("seconds", 1.0),
    ("sec", 1.0),
    ("date", 1.0),
];
const VEHICLES: &[&str] =
    &["vehicle", "vehicleid", "vehicleno", "vehiclenumber", "vehiclename", "vehicleindex"];
const RINGS: &[&str] = &[
    "ring",
    "ringid",
    "part",
    "partid",
    "polygon",
    "polygonid",
    "shape",
    "shapeid",
    "feature",
    "area",
    "name",
    "id",
];
/// What a column of fix states says when there is no fix.
const NO_FIX: &[&str] = &["v", "void", "none", "no", "nofix", "false", "invalid"];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Degrees,
    /// With the metres to a unit, if the name gives one.
    Lengths(Option<f64>),
}

#[derive(Clone, Copy)]
pub struct Time {
    column: usize,
    date: Option<usize>,
    /// Seconds.
    unit: f64,
}

pub struct Columns {
    pub x: usize,
    pub y: usize,
    pub kind: Kind,
    /// Columns of E or W, and of N or S.
    hemispheres: [Option<usize>; 2],
    pub time: Option<Time>,
    /// A column of fix states, and the least number in it that is a fix.
    fix: Option<(usize, f64)>,
    pub vehicle: Option<usize>,
    pub receiver: Option<usize>,
    pub ring: Option<usize>,
    /// Only our own plans have one.
    pub version: Option<usize>,
    /// The same. In a log, a trip is a distance.
    pub trip: Option<usize>,
    pub doubt: Option<String>,
}

/// How surely a name is that of a position. The least is the surest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Whole,
    Qualified,
    Doubtful,
}

/// A header's cells, each as lower-case words.
struct Names(Vec<Vec<String>>);

impl Names {
    /// Words end at anything but a letter, and where a capital follows a small letter.
    fn of(cells: &[&str]) -> Self {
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

    fn has(&self, column: usize, word: &str) -> bool {
        self.0[column].iter().any(|own| own == word)
    }

    /// The column of that whole name. A longer name may also stand after a topic or a message.
    fn called(&self, name: &str) -> Option<usize> {
        const SHORTEST_AT_THE_END: usize = 6;
        let ends_with =
            |words: &Vec<String>| (1..words.len()).any(|first| words[first..].concat() == name);
        let whole = self.0.iter().position(|words| words.concat() == name);
        whole.or_else(|| {
            self.0.iter().position(ends_with).filter(|_| name.len() >= SHORTEST_AT_THE_END)
        })
    }

    fn exactly(&self, names: &[&str]) -> Option<usize> {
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

    fn pair(&self, first: &[&str], second: &[&str]) -> Option<(Match, [usize; 2])> {
        let ((first_match, x), (second_match, y)) = self.axis(first).zip(self.axis(second))?;
        (x != y).then_some((first_match.max(second_match), [x, y]))
    }

    fn time(&self, cells: &[&str]) -> Option<Time> {
        let (column, unit) =
            TIMES.iter().find_map(|&(name, unit)| Some((self.called(name)?, unit)))?;
        // rostopic writes nanoseconds under this name.
        let unit = if cells[column] == "%time" { 1e-9 } else { unit };
        Some(Time {
            column,
            unit,
            date: self.exactly(&["date", "utcdate"]).filter(|&date| date != column),
        })
    }

    fn fix(&self) -> Option<(usize, f64)> {
        // ROS counts from -1 for no fix. ArduPilot and MAVLink have 0 for no receiver and 1 for no fix.
        let least_status = if self.called("nsats").is_some() { 2.0 } else { 0.0 };
        let named = [
            ("fixtype", 2.0),
            ("fixquality", 1.0),
            ("fix", 1.0),
            ("valid", 1.0),
            ("status", least_status),
        ];
        named.into_iter().find_map(|(name, least)| Some((self.called(name)?, least)))
    }
}

impl Columns {
    pub const UNNAMED: Self = Self {
        x: 0,
        y: 1,
        kind: Kind::Lengths(None),
        hemispheres: [None; 2],
        time: None,
        fix: None,
        vehicle: None,
        receiver: None,
        ring: None,
        version: None,
        trip: None,
        doubt: None,
    };

    /// `None` if `cells` are no header.
    pub fn named_in(cells: &[&str], prefers_degrees: bool) -> Option<Self> {
        let names = Names::of(cells);
        let lengths = names.pair(EAST, NORTH).map(|(matched, [x, y])| {
            let unit =
                LENGTHS.iter().find(|(unit, _)| names.has(x, unit)).map(|&(_, metres)| metres);
            // In a north-east-down frame x is north.
            let is_turned = names.has(x, "ned") && names.has(x, "x");
            (matched, if is_turned { [y, x] } else { [x, y] }, Kind::Lengths(unit))
        });
        let degrees =
            names.pair(LONGITUDE, LATITUDE).map(|(matched, pair)| (matched, pair, Kind::Degrees));
        let is_sure = |found: &(Match, _, _)| found.0 != Match::Doubtful;
        let (matched, [x, y], kind) = match prefers_degrees {
            true => degrees.filter(is_sure).or(lengths.filter(is_sure)).or(degrees).or(lengths)?,
            false => lengths.or(degrees)?,
        };
        let is_ours = matched == Match::Whole && kind == Kind::Lengths(None);
        let version = names.exactly(&["version"]).filter(|_| is_ours);
        Some(Self {
            x,
            y,
            kind,
            hemispheres: [["ew", "londir", "lonhemisphere"], ["ns", "latdir", "lathemisphere"]].map(|own| names.exactly(&own)),
            time: names.time(cells),
            fix: names.fix(),
            vehicle: names.exactly(VEHICLES),
            receiver: names.called("nsats").and(names.exactly(&["i", "instance"])),
            ring: names.exactly(RINGS),
            version,
            trip: version.and(names.exactly(&["trip"])),
            doubt: (matched == Match::Doubtful).then(|| {
                format!("its columns {} and {} are taken for the position; if they are not, rename them", quoted(cells[x]), quoted(cells[y]))
            }),
        })
    }

    pub fn claim(&self) -> Claim {
        match self.kind {
            Kind::Degrees => Claim::Degrees,
            Kind::Lengths(_) if self.version.is_some() => Claim::MapFrame,
            Kind::Lengths(unit) => Claim::Unnamed(unit),
        }
    }

    /// A row's position, with NaN for a blank. `None` if it has words there.
    pub fn place(&self, cells: &[&str]) -> Option<[f64; 2]> {
        let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
        if self.kind != Kind::Degrees {
            return Some([number(cell(self.x))?, number(cell(self.y))?]);
        }
        let degrees = |column, hemisphere: Option<usize>, letters: [char; 2]| {
            let is_negative =
                hemisphere.is_some_and(|at| cell(at).to_uppercase().starts_with(letters[1]));
            angle(cell(column), letters)
                .map(|degrees| if is_negative { -degrees.abs() } else { degrees })
        };
        Some([
            degrees(self.x, self.hemispheres[0], ['E', 'W'])?,
            degrees(self.y, self.hemispheres[1], ['N', 'S'])?,
        ])
    }

    /// Receivers give 0, 0 until they have a fix.
    pub fn says_no_fix(&self, cells: &[&str], place: [f64; 2]) -> bool {
        let is_bad = |(column, least): (usize, f64)| {
            let state = cells.get(column).copied().unwrap_or_default();
            match number(state) {
                Some(state) => state < least,
                None => NO_FIX.contains(&state.to_lowercase().replace([' ', '_'], "").as_str()),
            }
        };
        self.kind == Kind::Degrees && (place == [0.0; 2] || self.fix.is_some_and(is_bad))
    }
}

impl Time {
    pub fn seconds(self, cells: &[&str], clock: &mut Clock) -> Option<f64> {
        /// Seconds since 1970 stay under this for three thousand years, so more is a finer unit.
        const MOST_SECONDS: f64 = 1e11;
        let time = *cells.get(self.column)?;
        let Some(count) = number(time) else {
            let date =
                self.date.and_then(|date| cells.get(date)).map(|date| format!("{date} {time}"));
            return clock.seconds(date.as_deref().unwrap_or(time));
        };
        let units = [1.0, 1e-3, 1e-6, 1e-9].map(|finer| count * self.unit * finer);
        units.into_iter().find(|seconds| seconds.abs() < MOST_SECONDS)
    }
}
