//! A plan's figures in words, for the command line and the page.

use crate::measure::Straying;
use crate::{Metrics, Plan, Route, Separation, Time};

/// As a table of plain text.
pub fn lines(plan: &Plan) -> impl Iterator<Item = String> {
    rows(plan).into_iter().map(|(name, value)| format!("{name:<16} {value}"))
}

/// Each with its name.
pub fn rows(plan: &Plan) -> Vec<(String, String)> {
    let mut rows = of_the_whole(plan);
    rows.extend(plan.separation.iter().flat_map(of_the_separation));
    rows.extend(plan.straying().into_iter().flat_map(of_the_straying));
    let named = rows.into_iter().map(|(name, value)| (name.to_owned(), value));
    let routes = plan.routes.iter().filter(|_| plan.routes.len() > 1);
    named.chain(routes.map(|route| (plan.name_of(route), of_a_route(route)))).collect()
}

fn of_the_whole(plan: &Plan) -> Vec<(&'static str, String)> {
    let (metrics, settings) = (&plan.metrics, &plan.layers.settings);
    let waypoints: usize = plan.routes.iter().map(|route| route.waypoints.len()).sum();
    let mut rows = vec![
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
    rows.extend(margins(plan).map(|margins| ("margins", margins)));
    if let Some(departure) = plan.departure {
        let arrival = Time::from_unix_seconds(departure.unix_seconds() + metrics.duration);
        rows.extend([("departure", departure.to_string()), ("arrival", arrival.to_string())]);
    }
    if let Some(need) = plan.layers.currents.most_needed {
        rows.push(("speed needed", format!("{need:.2} of {} m/s", settings.speed)));
    }
    if settings.tracking_error > 0.0 || settings.overlap > 0.0 {
        rows.push(("missed at worst", format!("{:.2} %", metrics.assured_missed_percent)));
    }
    if !plan.regions.is_empty() {
        rows.push(("regions", plan.regions.len().to_string()));
    }
    rows
}

/// Those that the routes were held to, if any.
fn margins(plan: &Plan) -> Option<String> {
    let (settings, defaulted) = (&plan.layers.settings, plan.defaulted);
    let margins = [
        ("clearance", settings.clearance, defaulted.clearance),
        ("separation", settings.separation, defaulted.separation),
        ("min_depth", settings.min_depth, defaulted.min_depth),
    ];
    let in_words = |(name, metres, is_default): (&str, f64, bool)| {
        format!("{name} {} m{}", metres as f32, if is_default { " (default)" } else { "" })
    };
    let used: Vec<_> = margins.into_iter().filter(|margin| margin.1 > 0.0).map(in_words).collect();
    (!used.is_empty()).then(|| used.join(", "))
}

fn of_the_separation(separation: &Separation) -> [(&'static str, String); 2] {
    let Separation { least, vehicles: [first, second], place, time, lateness } = separation;
    let nearest =
        format!("{least:.3} m, vehicles {first} and {second}, at {place} after {time:.0} s");
    let lateness =
        if lateness.is_finite() { format!("{lateness:.1} s") } else { "any time".into() };
    [("least separation", nearest), ("may run late by", lateness)]
}

fn of_the_straying(straying: &Straying) -> [(&'static str, String); 4] {
    let at = |[x, y]: [f64; 2]| format!("at ({x:.3}, {y:.3})");
    let Straying { rms, percentile_95, worst, worst_skipped, .. } = straying;
    [
        ("off the plan", format!("{rms:.3} m RMS, 95 % within {percentile_95:.3} m")),
        ("farthest off", format!("{worst:.3} m {}", at(straying.worst_at))),
        ("farthest short", format!("{worst_skipped:.3} m {}", at(straying.worst_skipped_at))),
        ("tracking error", format!("{:.3} m", straying.tracking_error())),
    ]
}

fn of_a_route(route: &Route) -> String {
    let Metrics { length, duration, turns, .. } = route.metrics;
    let mut figures = format!("{length:.1} m, {duration:.0} s, {turns:.1} turns");
    if let Some(first) = route.waypoints.first().filter(|first| first.time > 0.0) {
        figures += &format!(", launched at {:.0} s", first.time);
    }
    let waits = route.waypoints.iter().filter(|at| at.speed == 0.0).count();
    if waits > 0 {
        figures += &format!(", {waits} wait(s)");
    }
    figures
}
