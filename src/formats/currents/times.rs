//! A forecast's times.

use super::field::{Field, Role};
use crate::Time;
use crate::formats::DAY;
use crate::formats::Remarks;
use crate::formats::netcdf::values;
use crate::formats::netcdf::{Calendar, damaged, text_of, words_of};
use crate::request::forecast::Times;
use netcdf_reader::{NcFile, NcVariable};
use std::ops::Range;

/// A step this many times as long as those on both sides of it has times missing.
const GAP: f64 = 1.9;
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
    /// Seconds from 1970 to about the year 9999.
    const FARTHEST: f64 = 2.5e11;
    let calendar = Calendar::of(variable)?;
    let seconds = |own| -> Result<Vec<f64>, String> {
        let numbers = values::whole(file, own)?.into_iter();
        let times: Vec<_> = numbers.map(|number| calendar.unix_seconds(number).round()).collect();
        let are_dates = times.iter().all(|time| time.abs() < FARTHEST);
        are_dates.then_some(times).ok_or_else(|| damaged("it has a time that is no date"))
    };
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
