//! Puts lines in their quickest order and joins them, and takes a route apart into lines again.

use super::course::{Course, Role};
use super::links::{Endpoint, Linker};
use super::{Line, visits_places};
use crate::PlanError;
use crate::geometry::{Point, Segment, angle_between, joined, steps};
use crate::measure::CoverageSamples;
use crate::optimise::Penalties;
use crate::order::tour::TourEffort;
use crate::order::{End, Ordering};
use crate::route::is_gentle;
use crate::route::steering::{Pose, Steering};
use crate::task::Task;
use crate::vehicle::STEADY_ANGLE;
use crate::world::Site;
use std::f64::consts::PI;

/// In half-swaths. An edit counts every step that it touches again, so none is longer.
const LONGEST_PIECE: f64 = 3.0;
const LONGEST_STRIDE: f64 = 1.5;
/// A step is idle if what it alone sees is worth less than this share of its length.
const IDLE: f64 = 0.3;
/// In turning radii: by how much at a time a line is cut back to where the vehicle can turn.
const CUT_BACK: f64 = 0.25;

/// `line` in pieces that are short enough to edit.
pub fn pieces_of<'a>(site: &'a Site, line: &'a [Point]) -> impl Iterator<Item = Segment> + 'a {
    let longest = if visits_places(site) { LONGEST_STRIDE } else { LONGEST_PIECE };
    // Shorter steps on both sides of a corner would make it too tight.
    let shortest = 0.4 * site.turn_radius;
    steps(line).flat_map(move |step| step.parts((longest * site.scale_at(step.from)).max(shortest)))
}

/// The parts of `routes` that do the seeing, each route's in the order that they are driven.
pub fn working_lines(
    site: &Site,
    blank: &CoverageSamples,
    routes: &[Vec<Point>],
    penalties: Penalties,
) -> Vec<Vec<Line>> {
    let looks_of = |route: &Vec<Point>| {
        let ends = pieces_of(site, route).map(|piece| piece.to);
        site.sensor.looks(&route[..1].iter().copied().chain(ends).collect::<Vec<_>>(), 0)
    };
    let mut looks: Vec<_> = routes.iter().map(looks_of).collect();
    let mut coverage = blank.clone();
    for looks in &looks {
        coverage.add(looks);
    }
    // The idlest go first, so that of two that share their work the busier stays.
    for least in [0.0, IDLE] {
        for looks in &mut looks {
            looks.retain(|look| {
                let alone = penalties.unseen_area * coverage.withdraw(&[*look]);
                let is_busy = alone > least * look.step.length() + site.slack;
                if is_busy {
                    coverage.add(&[*look]);
                }
                is_busy
            });
        }
    }
    let goes_on = |first: &Segment, second: &Segment| {
        let is_drivable = match site.turn_radius > 0.0 {
            true => is_gentle(&[first.from, first.to, second.to], site.turn_radius),
            false => angle_between(first.vector(), second.vector()) <= STEADY_ANGLE,
        };
        first.to == second.from && is_drivable && !visits_places(site)
    };
    let lines_of = |looks: Vec<crate::vehicle::Look>| {
        let steps: Vec<_> =
            looks.iter().map(|look| look.step).filter(|step| step.length() > site.slack).collect();
        steps.chunk_by(goes_on).map(|run| joined(run.iter().copied())).collect()
    };
    looks.into_iter().map(lines_of).collect()
}

/// `line`, less the ends from which a vehicle with a turn radius could not get away.
pub fn with_room_to_turn(site: &Site, mut line: Line) -> Option<Line> {
    let steering = Steering::of(site);
    for _ in 0..2 * usize::from(site.turn_radius > 0.0) {
        loop {
            let [.., before, last] = line[..] else { return None };
            if steering.can_circle(Pose::along(last, last - before)) {
                break;
            }
            line.pop();
            let (step, cut) = (Segment::new(before, last), CUT_BACK * site.turn_radius);
            let is_long = step.length() > 3.0 * cut;
            line.extend(is_long.then(|| step.at(1.0 - cut / step.length())));
        }
        line.reverse();
    }
    Some(line)
}

/// `lines` in the quickest order found from `start` to the finish, each the way that it is driven.
pub fn in_order(
    task: &Task,
    lines: &[Line],
    start: Option<Point>,
    effort: TourEffort,
) -> Result<Vec<Line>, PlanError> {
    let Task { site, budget, .. } = *task;
    let linker = Linker { site, budget, limit: f64::MAX };
    // Every turn costs a run-in too.
    let radian = (site.turn_cost * site.scale + site.sensor.run_in()) / PI;
    let mut ordering = Ordering::new(site, radian);
    if site.turn_radius > 0.0 {
        ordering = ordering.with_curves(&linker);
    }
    if let Some(start) = start {
        ordering = ordering.between(start, site.finish);
    }
    let ends = |line: &Line| {
        let (last, inwards) = (line.len() - 1, usize::from(line.len() > 1));
        let end = |at: usize, inner: usize| End {
            place: Some(line[at]),
            leaving: line[at] - line[inner],
            spare: 0.0,
        };
        [end(0, inwards), end(last, last - inwards)]
    };
    let visits = ordering.order(lines.iter().map(ends), effort, budget)?;
    let driven = visits.iter().map(|visit| match visit.is_reversed {
        true => lines[visit.lane].iter().rev().copied().collect(),
        false => lines[visit.lane].clone(),
    });
    Ok(driven.collect())
}

impl Course<'_> {
    /// Adds `line` to the end of the vehicle's work, unless there is no way onto it. Says if there was.
    pub fn append(&mut self, vehicle: usize, line: &[Point], role: Role) -> bool {
        let site = &self.vehicles[vehicle];
        let mut last = self.last_of(vehicle);
        let mut pieces: Vec<_> = pieces_of(site, line).collect();
        if visits_places(site) {
            let places = line[..1].iter().copied().chain(pieces.iter().map(|piece| piece.to));
            let is_new = |place: &Point| *place != self.nodes[last].piece.to;
            pieces = places.filter(is_new).map(Segment::stay).collect();
        }
        let Some(&first) = pieces.first() else { return false };
        let linker = self.linker(last, f64::INFINITY);
        let Some(mut way) = linker.onto_work(self.leaving(last), Endpoint::both_of(first)[0])
        else {
            return false;
        };
        if !self.is_drivable(last, &way, &[first.from, first.to]) {
            return false;
        }
        for piece in pieces {
            last = self.insert(last, role, piece, std::mem::take(&mut way));
        }
        true
    }

    /// Whether the vehicle can steer from the piece of `node` along `way` and `onto` the next.
    fn is_drivable(&self, node: usize, way: &[Point], onto: &[Point]) -> bool {
        let (piece, radius) = (self.nodes[node].piece, self.site_of(node).turn_radius);
        let mut line = [&[piece.from, piece.to], way, onto].concat();
        line.dedup();
        radius == 0.0 || line.windows(3).all(|corner| is_gentle(corner, radius))
    }

    /// Finds the vehicle's way to its finish, giving up the last of its work until there is one.
    pub fn close(&mut self, vehicle: usize) -> Result<(), PlanError> {
        let (end, mut dropped) = (2 * vehicle + 1, 1);
        loop {
            self.budget.check()?;
            let last = self.nodes[end].previous;
            let way = self.way_onto(end, self.leaving(last), f64::INFINITY);
            let finish: Vec<_> = self.vehicles[vehicle].finish.into_iter().collect();
            if let Some(way) = way.filter(|way| self.is_drivable(last, way, &finish)) {
                self.nodes[end].way = way;
                return Ok(());
            }
            if self.nodes[last].role == Role::Home {
                self.budget.check()?;
                return Err(PlanError::NoRoomToTurn { turn_radius: self.site_of(end).turn_radius });
            }
            for _ in 0..dropped {
                let last = self.nodes[end].previous;
                if self.nodes[last].role != Role::Home {
                    self.remove(last);
                }
            }
            dropped *= 2;
        }
    }
}

/// One vehicle's course along `lines` in the quickest order found, counted on `blank`.
pub fn toured<'a>(
    task: &Task<'a>,
    lines: Vec<Line>,
    blank: &CoverageSamples,
    penalties: Penalties,
    effort: TourEffort,
) -> Result<Course<'a>, PlanError> {
    let lines: Vec<_> =
        lines.into_iter().filter_map(|line| with_room_to_turn(task.site, line)).collect();
    let mut course =
        Course::empty(std::slice::from_ref(task.site), task.budget, blank.clone(), penalties);
    for line in in_order(task, &lines, None, effort)? {
        task.budget.check()?;
        course.append(0, &line, Role::Work);
    }
    course.close(0)?;
    course.count_on(blank.clone());
    Ok(course)
}
