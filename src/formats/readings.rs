//! Gives each of a detector's counts its place on the map, and the time that it took.

use super::crs::{Claim, Evidence};
use super::ranks::median;
use super::vector::{CountRow, parse_readings};
use super::{FileError, Loaded, Map, Remarks, text};
use crate::geometry::{Point, Segment};
use crate::request::Reading;
use crate::route::Trace;
use std::collections::BTreeMap;
use std::path::Path;

/// A row that comes so many times later than usual may follow a time in which nothing was counted.
const LONGEST_INTERVAL: f64 = 3.0;

impl Map {
    /// A table with times and no places goes by the `driven` track.
    pub fn readings(
        &self,
        path: &Path,
        driven: &[Trace],
    ) -> Result<Loaded<Vec<Reading>>, FileError> {
        let (text, mut remarks) = (text::read(path)?, Remarks::default());
        let mut read = || {
            let (rows, claim) = parse_readings(&text, &mut remarks)?;
            let seconds = durations(&rows)?;
            let places = match claim {
                Some(claim) => self.placed(&rows, &claim, &mut remarks)?,
                None => along(driven, &rows, &seconds)?,
            };
            let mut readings = Vec::new();
            for ((CountRow { line, counts, .. }, place), seconds) in
                rows.into_iter().zip(places).zip(seconds)
            {
                let fate = match (place, seconds) {
                    (Some(place), Some(seconds)) => {
                        readings.push(Reading { place, counts, seconds, line });
                        continue;
                    }
                    (None, _) => "skipped, being from a time that the track does not have",
                    _ => {
                        "skipped, since it is not known how long it counted for; add a column of seconds"
                    }
                };
                remarks.about(&format!("line {line}"), fate);
            }
            Ok(readings)
        };
        let content = read().map_err(|problem: String| FileError::new(path, problem))?;
        Ok(Loaded { content, warnings: remarks.into_warnings(path) })
    }

    fn placed(
        &self,
        rows: &[CountRow],
        claim: &Claim,
        remarks: &mut Remarks,
    ) -> Result<Vec<Option<Point>>, String> {
        let places: Vec<_> = rows.iter().filter_map(|row| row.place).collect();
        let projector =
            self.frame.projector(claim, &Evidence::of([&places[..]].into_iter()), remarks)?;
        let place = |(row, place): (&CountRow, &[f64; 2])| {
            let place =
                projector.point(*place).and_then(|at| projector.check_near(at).map(|()| at));
            place
                .map(|at| Some(at.into()))
                .map_err(|problem| format!("line {} {problem}", row.line))
        };
        rows.iter().zip(&places).map(place).collect()
    }
}

/// Without a column for it, a row has counted since its vehicle's last.
fn durations(rows: &[CountRow]) -> Result<Vec<Option<f64>>, String> {
    let (mut latest, mut intervals) = (BTreeMap::new(), Vec::new());
    for row in rows {
        let time = row.time.filter(|_| row.seconds.is_none());
        let interval = time.and_then(|time| Some(time - latest.insert(&row.vehicle, time)?));
        if interval.is_some_and(|seconds| seconds <= 0.0) {
            return Err(format!(
                "line {} is no later than the one before; sort the rows by time, or add a column of seconds",
                row.line
            ));
        }
        intervals.push(interval);
    }
    let longest = LONGEST_INTERVAL * median(intervals.iter().flatten().copied());
    let known = |(row, interval): (&CountRow, Option<f64>)| {
        row.seconds.or(interval.filter(|&seconds| seconds <= longest))
    };
    Ok(rows.iter().zip(intervals).map(known).collect())
}

/// Where the vehicle was half-way through each row's `seconds`, which end at its time.
fn along(
    driven: &[Trace],
    rows: &[CountRow],
    seconds: &[Option<f64>],
) -> Result<Vec<Option<Point>>, String> {
    let is_usable = |trace: &Trace| trace.vehicle == 0 && trace.logged_times().is_some();
    if driven.is_empty() || !driven.iter().all(is_usable) {
        return Err(
            "has times and no places; add them, or give one vehicle's timed log as --resume".into(),
        );
    }
    let on = |trace: &Trace, time: f64| {
        let times = trace.logged_times().filter(|times| times[0] <= time)?;
        let next = times.partition_point(|&own| own < time).max(1);
        let (begins, ends) = (times[next - 1], *times.get(next)?);
        let share = (time - begins) / (ends - begins).max(f64::MIN_POSITIVE);
        let step = Segment::new(trace.points[next - 1], trace.points[next]);
        trace.states[next - 1].is_known().then(|| step.at(share))
    };
    let place = |(row, seconds): (&CountRow, &Option<f64>)| {
        let time = row.time? - seconds.unwrap_or(0.0) / 2.0;
        driven.iter().find_map(|trace| on(trace, time))
    };
    let places: Vec<_> = rows.iter().zip(seconds).map(place).collect();
    match rows.first().filter(|_| places.iter().all(Option::is_none)) {
        Some(first) => Err(format!(
            "line {} and all after it are from times that the track does not have; give both by one clock",
            first.line
        )),
        None => Ok(places),
    }
}
