//! Adds the cross lines to the end of a fleet's sweeps.

use crate::PlanError;
use crate::coverage::Part;
use crate::geometry::{Segment, heading, length, steps};
use crate::lanes::{Lane, cross_lines};
use crate::motion;
use crate::optimise::{Models, without_last_transit};
use crate::order::tour::TourEffort;
use crate::route::Track;
use crate::task::Task;
use crate::world::Site;
use std::f64::consts::PI;

/// `sweeps`, each with its share of any cross lines; and those lines as they are driven.
pub fn with_cross_lines(
    task: &Task,
    vehicles: &[Site],
    mut sweeps: Vec<Track>,
) -> Result<(Vec<Track>, Vec<Segment>), PlanError> {
    let site = task.site;
    let routes: Vec<_> = sweeps.iter().map(|sweep| sweep.points.clone()).collect();
    let mut driven = Vec::new();
    let lines = cross_lines::across(site, &routes, task.settings.cross_lines);
    let lines: Vec<_> =
        lines.into_iter().filter_map(|line| motion::of(site).trimmed(site, line)).collect();
    if lines.is_empty() {
        return Ok((sweeps, driven));
    }
    let mut coverage = Models::of(site).blank(task).copy();
    routes.iter().for_each(|route| coverage.add(Part::alone(route)));
    for (vehicle, lines) in shared(lines, &routes).into_iter().enumerate() {
        let (site, route) = (&vehicles[vehicle], &routes[vehicle]);
        if lines.is_empty() {
            continue;
        }
        coverage.withdraw(Part::alone(route));
        let mut sweep = Track::from(without_last_transit(site, &*coverage, route));
        coverage.add(Part::alone(&sweep.points));
        let arriving = steps(&sweep.points).last().map(|last| heading(last.vector()));
        let rest = site.beginning_at(sweep.last(), arriving.or(site.heading));
        let onward = &task.on(&rest);
        let effort =
            TourEffort { starts: 1, kicks: 50, seed: task.settings.seed, keep_order: false };
        let lines = motion::in_order(onward, &lines, site.turn_cost * site.scale / PI, effort)?;
        if let Some(path) = motion::linked(onward, lines.clone())? {
            let crossing = path.points();
            driven.extend(lines.iter().filter_map(|line| step_along(site, &crossing, line)));
            sweep.extend(crossing);
            sweeps[vehicle] = sweep.leaving_home(site);
        }
    }
    Ok((sweeps, driven))
}

/// Each of `lines` goes to the vehicle with the least to do.
fn shared(lines: Vec<Lane>, routes: &[Lane]) -> Vec<Vec<Lane>> {
    let mut work: Vec<_> = routes.iter().map(|route| (length(route), Vec::new())).collect();
    for line in lines {
        if let Some((metres, own)) = work.iter_mut().min_by(|a, b| a.0.total_cmp(&b.0)) {
            *metres += length(&line);
            own.push(line);
        }
    }
    work.into_iter().map(|(_, own)| own).collect()
}

/// The step of `route` that drives `line`, with its run-in.
fn step_along(site: &Site, route: &[crate::geometry::Point], line: &Lane) -> Option<Segment> {
    let line = Segment::new(line[0], line[line.len() - 1]);
    let is_on =
        |step: &Segment, share: f64| step.squared_distance_to(line.at(share)) < site.slack.powi(2);
    steps(route).find(|step| is_on(step, 0.4) && is_on(step, 0.6))
}
