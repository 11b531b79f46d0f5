//! What the numbers of a CF time variable stand for.

use super::words_of;
use crate::formats::DAY;
use crate::formats::quoted;
use netcdf_reader::NcVariable;
use netcdf_reader::cf::time::{CfCalendar, decode_time, parse_time_units};

/// Each with its spellings, in the singular. Months and years have no one length.
const UNITS: [(f64, &[&str]); 7] = [
    (1e-9, &["nanosecond"]),
    (1e-6, &["microsecond"]),
    (1e-3, &["millisecond"]),
    (1.0, &["second", "sec", ""]),
    (60.0, &["minute", "min"]),
    (3600.0, &["hour", "hr", "h"]),
    (DAY, &["day", "d"]),
];

/// Seconds. The standard calendar is Julian until 1582, so an epoch is found from a date this long
/// after it.
const PAST_1582: f64 = 6e10;

pub struct Calendar {
    /// Seconds since 1970.
    epoch: f64,
    /// Seconds.
    unit: f64,
}

impl Calendar {
    pub fn of(variable: &NcVariable) -> Result<Self, String> {
        Self::new(&words_of(variable, "units"), &words_of(variable, "calendar"))
    }

    fn new(units: &str, calendar: &str) -> Result<Self, String> {
        if !["", "standard", "gregorian", "proleptic_gregorian"].contains(&calendar) {
            return Err(format!(
                "counts in the calendar {}, which has no real dates; give a file in the standard one",
                quoted(calendar)
            ));
        }
        let read = || {
            let (unit, epoch) = units.split_once(" since ")?;
            let unit = unit.trim().trim_end_matches('s');
            let &(unit, _) = UNITS.iter().find(|(_, spellings)| spellings.contains(&unit))?;
            let (local, ahead) = without_zone(epoch)?;
            let reference =
                parse_time_units(&format!("seconds since {local}"), CfCalendar::parse(calendar));
            let later =
                decode_time(PAST_1582, &reference.ok()?).ok()?.timestamp_millis() as f64 / 1e3;
            Some(Self { epoch: later - PAST_1582 - ahead, unit })
        };
        read().ok_or_else(|| {
            format!(
                "has times in {} that cannot be read; give units such as \"hours since \
                 2026-01-01 00:00:00\"",
                quoted(units)
            )
        })
    }

    pub fn unix_seconds(&self, number: f64) -> f64 {
        self.epoch + self.unit * number
    }
}

/// `epoch` in the one spelling that the library takes, and the seconds by which its zone is ahead
/// of UTC.
fn without_zone(epoch: &str) -> Option<(String, f64)> {
    let epoch = epoch.trim().trim_end_matches("utc").trim_end_matches("gmt").trim_end_matches('z');
    let (date, rest) = epoch.split_once(['t', ' ']).unwrap_or((epoch, ""));
    let (clock, zone) =
        rest.trim().split_at(rest.trim().find(['+', '-', ' ']).unwrap_or(rest.trim().len()));
    let clock = match clock {
        "" => "0:0".into(),
        hours if !hours.contains(':') => format!("{hours}:0"),
        clock => clock.to_owned(),
    };
    let digits = zone.trim_matches(['+', '-', ' ']);
    let (hours, minutes) = match digits.split_once(':') {
        Some(both) => both,
        None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
        None => (digits, ""),
    };
    let number = |text: &str| {
        if text.is_empty() { Some(0.0) } else { text.parse::<u8>().ok().map(f64::from) }
    };
    let ahead = 3600.0 * number(hours)? + 60.0 * number(minutes)?;
    Some((format!("{date} {clock}"), if zone.contains('-') { -ahead } else { ahead }))
}

#[cfg(test)]
mod tests {
    use super::Calendar;
    use crate::Time;

    #[test]
    fn epochs_are_read_with_their_zones_and_calendars() {
        let cases = [
            (12.0, "hours since 2023-03-02"),
            (0.5, "days since 2023-3-2 0:0:0.0 utc"),
            (0.0, "seconds since 2023-03-02t12:00:00z"),
            (30.0, "minutes since 2023-03-02 03:30 -8:00"),
            (0.0, "hours since 2023-03-02t17:30:00+0530"),
            (0.0, "hours since 2023-03-02 12:00:00 +00:00"),
            (1.0, "hours since 2023-03-02 11"),
            // The standard calendar is Julian until 1582.
            (738_582.5, "days since 1-1-1 00:00:0.0"),
        ];
        for (number, units) in cases {
            let time =
                Time::from_unix_seconds(Calendar::new(units, "").unwrap().unix_seconds(number));
            assert_eq!(time.to_string(), "2023-03-02T12:00:00Z", "{units}");
        }
        assert!(Calendar::new("hours since analysis", "").is_err());
        assert!(Calendar::new("hours since 2023-03-02", "360_day").is_err());
    }
}
