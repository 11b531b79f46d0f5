//! A forecast's times.

use super::field::{Field, Role};
use super::values;
use crate::Time;
use crate::formats::netcdf::{damaged, words_of};
use crate::formats::{Remarks, quoted};
use netcdf_reader::cf::time::{CfCalendar, decode_time, parse_time_units};
use netcdf_reader::{NcFile, NcVariable};

/// A step this many times as long as those on both sides of it has times missing.
const GAP: f64 = 1.9;

/// The variable that gives the times along a dimension.
pub fn along<'a>(file: &'a NcFile, dimension: &str) -> Option<&'a NcVariable> {
    let is_a_time = |variable: &&NcVariable| {
        matches!(&variable.dimensions[..], [own] if own.name == dimension)
            && words_of(variable, "units").contains(" since ")
            && words_of(variable, "standard_name") != "forecast_reference_time"
    };
    let times = file.variables().ok()?.iter().filter(is_a_time);
    times.min_by_key(|variable| {
        (variable.name != dimension, words_of(variable, "standard_name") != "time")
    })
}

/// Seconds since 1970, rising. A steady field has one, which means nothing.
pub fn read(
    file: &NcFile,
    field: &Field,
    departure: Option<Time>,
    remarks: &mut Remarks,
) -> Result<Vec<f64>, String> {
    let Some(variable) = field.dimension(Role::Time).and_then(|(name, _)| along(file, name)) else {
        remarks.add("has no times, so its current is taken to be steady");
        return Ok(vec![0.0]);
    };
    let times = decode(
        &values::whole(file, variable)?,
        &words_of(variable, "units"),
        &words_of(variable, "calendar"),
    )?;
    let shown = Time::from_unix_seconds;
    match times[..] {
        [] => return Err(damaged("it has no times yet")),
        [only] => remarks.add(format!(
            "has only one time, {}, so its current is taken to be steady",
            shown(only)
        )),
        _ => {}
    }
    if let Some(pair) = times.windows(2).find(|pair| pair[1] <= pair[0]) {
        return Err(format!(
            "has the time {} after {}; sort its times and drop the repeats, with cdo mergetime",
            shown(pair[1]),
            shown(pair[0])
        ));
    }
    let steps: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let is_a_gap = |&index: &usize| {
        let beside =
            [index.wrapping_sub(1), index + 1].into_iter().filter_map(|other| steps.get(other));
        beside.copied().reduce(f64::max).is_some_and(|usual| steps[index] > GAP * usual)
            && departure.is_none_or(|departure| times[index + 1] > departure.unix_seconds())
    };
    for gap in (0..steps.len()).filter(is_a_gap) {
        let span = format!("{} to {}", shown(times[gap]), shown(times[gap + 1]));
        remarks.about(&span, "times are missing, and the current is taken to change evenly");
    }
    Ok(times)
}

fn decode(numbers: &[f64], units: &str, calendar: &str) -> Result<Vec<f64>, String> {
    if !["", "standard", "gregorian", "proleptic_gregorian"].contains(&calendar) {
        return Err(format!(
            "counts in the calendar {}, which has no real dates; give a forecast in the standard \
             one",
            quoted(calendar)
        ));
    }
    let unreadable = |error: String| {
        format!(
            "has times in {} that cannot be read ({error}); give units such as \"hours since \
             2026-01-01 00:00:00\"",
            quoted(units)
        )
    };
    let (local, offset) = without_zone(units).ok_or_else(|| unreadable("no date".into()))?;
    let reference = parse_time_units(&local, CfCalendar::parse(calendar))
        .map_err(|error| unreadable(error.to_string()))?;
    let seconds = |&number: &f64| {
        let time =
            decode_time(number, &reference).map_err(|error| unreadable(error.to_string()))?;
        Ok((time.timestamp_millis() as f64 / 1e3).round() - offset)
    };
    numbers.iter().map(seconds).collect()
}

/// `units` in the one spelling that the library takes, and the seconds by which its zone is ahead
/// of UTC.
fn without_zone(units: &str) -> Option<(String, f64)> {
    let (unit, epoch) = units.split_once(" since ")?;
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
    Some((format!("{unit} since {date} {clock}"), if zone.contains('-') { -ahead } else { ahead }))
}

#[cfg(test)]
mod tests {
    use super::*;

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
            let time = Time::from_unix_seconds(decode(&[number], units, "").unwrap()[0]);
            assert_eq!(time.to_string(), "2023-03-02T12:00:00Z", "{units}");
        }
        assert!(decode(&[0.0], "hours since analysis", "").is_err());
        assert!(decode(&[f64::NAN], "hours since 2023-03-02", "").is_err());
        assert!(decode(&[0.0], "hours since 2023-03-02", "360_day").is_err());
    }
}
