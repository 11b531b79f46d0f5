//! Cuts the area into equal strips along the lanes, and plans each on its own.

use super::assignment::{Assigned, assign, by_vehicle};
use super::{LEAST_WORK, Shares};
use crate::PlanError;
use crate::backends::{self, Sweeper};
use crate::geometry::{Point, Scan, Segment, bounds, to_line_string, vertices};
use crate::lanes::direction;
use crate::measure::{Evaluator, coverable};
use crate::motion;
use crate::route::Track;
use crate::task::Task;
use crate::world::Site;
use geo::BooleanOps;
use rayon::prelude::*;

pub fn plan_parts(task: &Task, vehicles: &[Site]) -> Result<Shares, PlanError> {
    let strips = strips(task, vehicles.len());
    let (busy, idle) = vehicles.split_at(strips.len());
    let away = |part: usize, vehicle: &Site| {
        vertices(&strips[part].0)
            .map(|corner| (corner - vehicle.home).norm())
            .fold(f64::MAX, f64::min)
    };
    let chosen = assign(busy, away);
    let sweeper = backends::select(task);
    let plan = |(strip, &vehicle): (geo::MultiPolygon, &usize)| {
        Ok(Assigned { vehicle, sweep: sweep_part(&busy[vehicle], strip, task, sweeper)? })
    };
    let parts = strips.into_par_iter().zip(&chosen).map(plan).collect::<Result<_, PlanError>>()?;
    let mut sweeps = by_vehicle(parts);
    for site in idle {
        sweeps.push(motion::direct(&task.on(site))?);
    }
    Ok(Shares { sweeps, regions: Vec::new(), made_by: sweeper.capabilities() })
}

/// The sweep of `vehicle`, if `part` of the target is all that it has to see.
pub fn sweep_part(
    vehicle: &Site,
    part: geo::MultiPolygon,
    task: &Task,
    sweeper: &dyn Sweeper,
) -> Result<Track, PlanError> {
    let site = vehicle.with_target(part);
    match Evaluator::if_worth_seeing(&site) {
        Some(evaluator) => sweeper.sweep(&Task { site: &site, evaluator: &evaluator, ..*task }),
        None => motion::direct(&task.on(&site)),
    }
}

/// At most `count` strips, each with as much work.
fn strips(task: &Task, count: usize) -> Vec<geo::MultiPolygon> {
    let site = task.site;
    let pitch = (site.scale / 4.0).min(crate::geometry::extent(&site.target.0) / 100.0);
    let scan =
        Scan::over(vertices(&site.target.0), direction::lane_angle(site, task.settings), pitch);
    let region = coverable(site, &scan);
    // Shallow water is more work for a multibeam.
    let work_in = |row: usize| {
        let spans = region.row(row).iter();
        let strips =
            spans.map(|span| Segment::new(scan.place(row, span[0]), scan.place(row, span[1])));
        let longest = if site.sensor.follows_depth() { site.scale } else { f64::INFINITY };
        let parts = strips.flat_map(|strip| strip.parts(longest));
        parts
            .map(|part| part.length() * pitch * site.scale / site.scale_at(part.at(0.5)))
            .sum::<f64>()
    };
    let work: Vec<_> = (0..scan.rows).map(work_in).collect();
    let whole: f64 = work.iter().sum();
    let count = ((whole / (2.0 * LEAST_WORK * site.scale.powi(2))) as usize).clamp(1, count);

    let (low, high) = bounds(vertices(&site.target.0).map(|corner| scan.frame.localise(corner)));
    let (mut cuts, mut passed) = (vec![low.y - pitch], 0.0);
    for (row, work) in work.iter().enumerate() {
        passed += work;
        if cuts.len() < count && passed >= whole * cuts.len() as f64 / count as f64 {
            cuts.push((row as f64 + 0.5) * pitch);
        }
    }
    cuts.push(high.y + pitch);
    let strip = |ends: &[f64]| {
        let corners = [
            [low.x - pitch, ends[0]],
            [high.x + pitch, ends[0]],
            [high.x + pitch, ends[1]],
            [low.x - pitch, ends[1]],
        ];
        let band = to_line_string(corners.map(|corner| scan.frame.globalise(Point::from(corner))));
        site.target.intersection(&geo::Polygon::new(band, Vec::new()))
    };
    cuts.windows(2).map(strip).collect()
}
