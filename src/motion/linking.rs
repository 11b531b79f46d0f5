//! From a set of lanes to a path: their order, the run-in onto each, and the links between them.

use super::Linked;
use crate::PlanError;
use crate::geometry::{Point, Segment, angle_between, direction, steps};
use crate::lanes::Lane;
use crate::order::tour::TourEffort;
use crate::sensor::STEADY_ANGLE;
use crate::task::Task;
use crate::world::Site;
use std::f64::consts::PI;

/// Shares of the run-in that are tried in turn, where there is no room for all of it.
const LEADS: [f64; 4] = [1.0, 0.75, 0.5, 0.25];
/// In turning radii. The end of an arc is near enough to straight to count as run-in.
const STEADY_ARC: f64 = 0.15;
/// In turning radii. A lane that begins with a shorter step may begin on an arc.
const LONGEST_CHORD: f64 = 0.2;

/// A path along `lanes` in the quickest order found, if a radian of turning costs `radian` metres.
pub fn toured<'a>(task: &Task<'a>, lanes: &[Lane], radian: f64, effort: TourEffort) -> Linked<'a> {
    linked(task, in_order(task, lanes, radian, effort)?)
}

/// `lanes` in that order, each the way that it is driven.
pub fn in_order(
    task: &Task,
    lanes: &[Lane],
    radian: f64,
    effort: TourEffort,
) -> Result<Vec<Lane>, PlanError> {
    // Every half turn costs a run-in too.
    let radian = radian + task.site.sensor.run_in() / PI;
    let visits = super::of(task.site).order(task, lanes, radian, effort)?;
    let driven = visits.iter().map(|visit| match visit.is_reversed {
        true => lanes[visit.lane].iter().rev().copied().collect(),
        false => lanes[visit.lane].clone(),
    });
    Ok(driven.collect())
}

/// A path along `lanes` as they are, each with a run-in unless the last leads on to it.
pub fn linked<'a>(task: &Task<'a>, lanes: Vec<Lane>) -> Linked<'a> {
    let (site, model) = (task.site, super::of(task.site));
    let mut led: Vec<Lane> = Vec::with_capacity(lanes.len());
    for mut lane in lanes {
        let Some(first) = steps(&lane).next() else {
            led.push(lane);
            continue;
        };
        let arriving = led.last().and_then(|last| steps(last).last());
        let joint = arriving.map(|step| [step.from, step.to, first.to]);
        if let Some((last, joint)) = led.last_mut().zip(joint)
            && joint[1] == first.from
            && angle_between(joint[1] - joint[0], first.vector()) <= STEADY_ANGLE
            && model.can_follow(site, &joint)
        {
            last.extend(&lane[1..]);
            continue;
        }
        let (place, heading) = match led.last() {
            Some(last) => (last[last.len() - 1], arriving.map(|step| step.vector())),
            None => (site.home, site.heading.map(direction)),
        };
        if !leads_on(place, heading, first) && first.length() > LONGEST_CHORD * site.turn_radius {
            lane[0] = lead_onto(site, first);
        }
        led.push(lane);
    }
    model.link(task, &led)
}

/// Whether a vehicle at `place` need only go on as it is. With no heading it sets out steady.
fn leads_on(place: Point, heading: Option<Point>, line: Segment) -> bool {
    let is_along = |way: Point| angle_between(way, line.vector()) <= STEADY_ANGLE;
    heading.is_none_or(is_along) && (place == line.from || is_along(line.from - place))
}

/// Where to get onto `line`, so that the sensor is steady by its start, or as nearly as there is room.
pub fn lead_onto(site: &Site, line: Segment) -> Point {
    let run_in = site.sensor.run_in() - STEADY_ARC * site.turn_radius;
    let leads = LEADS.map(|share| line.at(-share * run_in / line.length()));
    let has_room = |lead: &Point| super::of(site).can_join(site, Segment::new(*lead, line.from));
    leads.into_iter().filter(|_| run_in > site.slack).find(has_room).unwrap_or(line.from)
}
