//! A forecast's times.

use super::field::{Field, Role};
use crate::Time;
use crate::formats::netcdf::values;
use crate::formats::netcdf::{damaged, text_of, words_of};
use crate::formats::{Remarks, quoted};
use crate::request::forecast::Times;
use netcdf_reader::cf::time::{CfCalendar, decode_time, parse_time_units};
use netcdf_reader::{NcFile, NcVariable};
use std::ops::Range;

/// A step this many times as long as those on both sides of it has times missing.
const GAP: f64 = 1.9;
const DAY: f64 = 86_400.0;
/// Seconds. A file with one time serves for a departure this near it, and for a job until this long
/// after it, which is about as long as the open sea's eddies keep their places.
const SNAPSHOT_DEPARTURE: f64 = DAY;
const SNAPSHOT_LIFE: f64 = 7.0 * DAY;
/// Seconds. Times that are farther apart cannot follow a tide.
const LONGEST_TIDAL_STEP: f64 = 6.0 * 3600.0;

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

/// The unbroken run of times that `departure` is in, and the number of its first in the file.
pub fn read(
    file: &NcFile,
    field: &Field,
    departure: Option<Time>,
    remarks: &mut Remarks,
) -> Result<(Times, usize), String> {
    let Some(variable) = field.dimension(Role::Time).and_then(|(name, _)| along(file, name)) else {
        remarks.add("has no times, so its current is taken to be steady");
        return Ok((Times { seconds: vec![0.0], holds: [f64::NEG_INFINITY, f64::INFINITY] }, 0));
    };
    let periods = periods(file, variable)?;
    let times: Vec<_> = periods.iter().map(|&[from, to]| from.midpoint(to)).collect();
    let shown = Time::from_unix_seconds;
    if let Some(pair) = times.windows(2).find(|pair| pair[1] <= pair[0]) {
        return Err(format!(
            "has the time {} after {}; sort its times and drop the repeats, with cdo mergetime",
            shown(pair[1]),
            shown(pair[0])
        ));
    }
    let departure = departure.map(Time::unix_seconds);
    let run = match periods[..] {
        [] => return Err(damaged("it has no times yet")),
        [only] => return Ok((snapshot(only, departure, remarks)?, 0)),
        _ => unbroken_run(&times, departure.unwrap_or(times[0]))?,
    };
    if let Some(&resumes) = times.get(run.end) {
        let (ends, resumes) = (shown(times[run.end - 1]), shown(resumes));
        remarks.add(format!("has times missing from {ends} to {resumes}, so it ends at the first"));
    }
    let step = times[run.start + 1] - times[run.start];
    if step > LONGEST_TIDAL_STEP {
        remarks.add(format!(
            "has means or samples that are {:.0} h apart, so it holds no tide; where the tide \
             runs, give an hourly forecast",
            step / 3600.0
        ));
    }
    let holds = [periods[run.start][0], periods[run.end - 1][1]];
    Ok((Times { seconds: times[run.clone()].to_vec(), holds }, run.start))
}

/// What each time stands for: its CF bounds if it is a mean, and otherwise an instant.
fn periods(file: &NcFile, variable: &NcVariable) -> Result<Vec<[f64; 2]>, String> {
    let (units, calendar) = (words_of(variable, "units"), words_of(variable, "calendar"));
    let seconds = |own| decode(&values::whole(file, own)?, &units, &calendar);
    let bounds = text_of(variable, "bounds").and_then(|name| file.variable(&name).ok());
    Ok(match bounds.filter(|bounds| bounds.shape() == [variable.shape()[0], 2]) {
        Some(bounds) => seconds(bounds)?.as_chunks().0.to_vec(),
        None => seconds(variable)?.into_iter().map(|time| [time; 2]).collect(),
    })
}

fn snapshot(
    [from, to]: [f64; 2],
    departure: Option<f64>,
    remarks: &mut Remarks,
) -> Result<Times, String> {
    let time = Time::from_unix_seconds(from.midpoint(to));
    let serves = from - SNAPSHOT_DEPARTURE..=to + SNAPSHOT_DEPARTURE;
    if departure.is_some_and(|departure| !serves.contains(&departure)) {
        return Err(format!(
            "has only one time, {time}, which is over a day from the departure; give a forecast \
             that covers the job"
        ));
    }
    remarks.add(format!("has only one time, {time}, so its current is taken to be steady"));
    Ok(Times { seconds: vec![time.unix_seconds()], holds: [*serves.start(), to + SNAPSHOT_LIFE] })
}

/// At least two of `times`, of which there are at least two.
fn unbroken_run(times: &[f64], departure: f64) -> Result<Range<usize>, String> {
    let steps: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    // By two steps on each side, so that a lone time does not hide the gaps round it.
    let is_a_gap = |&index: &usize| {
        let sides =
            [&steps[index.saturating_sub(2)..index], &steps[index + 1..steps.len().min(index + 3)]];
        let usual = sides.into_iter().filter_map(|side| side.iter().copied().reduce(f64::min));
        usual.reduce(f64::max).is_some_and(|usual| steps[index] > GAP * usual)
    };
    let at = times.partition_point(|&time| time <= departure).clamp(1, steps.len()) - 1;
    if is_a_gap(&at) {
        let [from, to] = [at, at + 1].map(|index| Time::from_unix_seconds(times[index]));
        return Err(format!(
            "has times missing from {from} to {to}, and does not cover the departure; give a \
             forecast that has them"
        ));
    }
    let first = (0..at).rfind(is_a_gap).map_or(0, |gap| gap + 1);
    Ok(first..(at..steps.len()).find(is_a_gap).unwrap_or(steps.len()) + 1)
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
