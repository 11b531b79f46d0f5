//! What the command prints.

use crate::formats::{FileError, save_plan};
use crate::measure::Straying;
use crate::{Metrics, Plan, Separation, Time};
use std::io::Write;
use std::path::Path;

pub fn print(plan: &Plan) {
    let metrics = &plan.metrics;
    let waypoints: usize = plan.routes.iter().map(|route| route.waypoints.len()).sum();
    let rows = [
        ("backend", plan.author().to_owned()),
        ("length", format!("{:.1} m, {waypoints} waypoints", metrics.length)),
        ("duration", format!("{:.0} s", metrics.duration)),
        ("turns", format!("{:.1}", metrics.turns)),
        ("missed", format!("{:.2} % of {:.1} m2", metrics.missed_percent, metrics.coverable_area)),
        ("detection", format!("{:.2} %", 100.0 * metrics.detection_probability)),
        ("unreachable", format!("{:.1} m2", metrics.unreachable_area)),
        ("UAR", format!("{:.2} %", metrics.uar_percent)),
        ("ALOP", format!("{:.3}", metrics.alop)),
        ("least clearance", format!("{:.3} m", metrics.least_clearance)),
        ("planning time", format!("{:.3} s", metrics.planning_time)),
    ];
    say_rows(&rows);
    if let Some(departure) = plan.departure {
        let arrival = Time::from_unix_seconds(departure.unix_seconds() + metrics.duration);
        say_rows(&[("departure", departure.to_string()), ("arrival", arrival.to_string())]);
    }
    let settings = &plan.layers.settings;
    if let Some(need) = plan.layers.currents.most_needed {
        say_rows(&[("speed needed", format!("{need:.2} of {} m/s", settings.speed))]);
    }
    if settings.tracking_error > 0.0 || settings.overlap > 0.0 {
        say_rows(&[("missed at worst", format!("{:.2} %", metrics.assured_missed_percent))]);
    }
    if !plan.regions.is_empty() {
        say_rows(&[("regions", plan.regions.len().to_string())]);
    }
    if let Some(separation) = &plan.separation {
        print_separation(separation);
    }
    for route in plan.routes.iter().filter(|_| plan.routes.len() > 1) {
        let Metrics { length, duration, turns, .. } = route.metrics;
        let mut figures = format!("{length:.1} m, {duration:.0} s, {turns:.1} turns");
        if let Some(first) = route.waypoints.first().filter(|first| first.time > 0.0) {
            figures += &format!(", launched at {:.0} s", first.time);
        }
        let waits = route.waypoints.iter().filter(|at| at.speed == 0.0).count();
        if waits > 0 {
            figures += &format!(", {waits} wait(s)");
        }
        say_rows(&[(&plan.name_of(route), figures)]);
    }
    plan.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

fn print_separation(separation: &Separation) {
    let Separation { least, vehicles: [first, second], place, time, lateness } = separation;
    let nearest =
        format!("{least:.3} m, vehicles {first} and {second}, at {place} after {time:.0} s");
    let lateness =
        if lateness.is_finite() { format!("{lateness:.1} s") } else { "any time".into() };
    say_rows(&[("least separation", nearest), ("may run late by", lateness)]);
}

/// `allowed` is the tracking error that was given, or 0.
pub fn print_straying(straying: &Straying, allowed: f64) {
    let at = |[x, y]: [f64; 2]| format!("at ({x:.3}, {y:.3})");
    let Straying { rms, percentile_95, worst, worst_skipped, .. } = straying;
    say_rows(&[
        ("off the plan", format!("{rms:.3} m RMS, 95 % within {percentile_95:.3} m")),
        ("farthest off", format!("{worst:.3} m {}", at(straying.worst_at))),
        ("farthest short", format!("{worst_skipped:.3} m {}", at(straying.worst_skipped_at))),
        ("tracking error", format!("{:.3} m", straying.tracking_error())),
    ]);
    if allowed > 0.0 && straying.tracking_error() > allowed {
        eprintln!(
            "warning: the track strays farther than the {allowed} m allowed for; raise --tracking-error"
        );
    }
}

/// Writes each of `outputs`, even after one has failed, and says what became of those that are not
/// simply one file.
pub fn save(plan: &Plan, outputs: &[&Path]) -> Result<(), FileError> {
    let save = |path: &&Path| {
        let saved = save_plan(plan, path)?;
        for file in saved.files.iter().filter(|file| file != path) {
            say(&format!("wrote {}\n", file.display()));
        }
        super::inputs::warn(&saved.warnings);
        Ok(())
    };
    let mut failures: Vec<_> = outputs.iter().filter_map(|path| save(path).err()).collect();
    let last = failures.pop();
    failures.iter().for_each(|failure| eprintln!("error: {failure}"));
    last.map_or(Ok(()), Err)
}

fn say_rows(rows: &[(&str, String)]) {
    rows.iter().for_each(|(name, value)| say(&format!("{name:<16} {value}\n")));
}

/// Unlike `print!`, carries on when the reader has closed the pipe, so the files are still written.
pub fn say(text: &str) {
    let _ = std::io::stdout().write_all(text.as_bytes());
}
