//! Conversions between messages and the library's types.

use super::refusal::{Answer, code};
use super::transforms::{Transform, isometry};
use crate::geometry::{Point, heading};
use crate::tracking::legs::{Leg, legs};
use crate::tracking::mend::Spacing;
use crate::{Grid, Metrics, Plan, PlanError, Polygon, Pose, Route, Warning, Waypoint};
use r2r::coverage_planner::msg as own;
use r2r::geometry_msgs::msg as geometry;
use r2r::nav_msgs::msg::{OccupancyGrid, Path};
use r2r::std_msgs::msg::Header;

/// A grid that is tilted by more degrees than this does not lie in the map's plane.
const MOST_TILT: f64 = 5.0;

pub fn planar(pose: &Transform) -> Pose {
    let forward = pose.rotation * nalgebra::Vector3::x();
    Pose::new(pose.translation.vector.x, pose.translation.vector.y)
        .facing(forward.y.atan2(forward.x))
}

/// A quaternion that is all zeros, or not a number, means that the heading is not known. A height
/// that is not a number is taken as 0.
pub fn pose(pose: &geometry::Pose, transform: &Transform) -> Pose {
    let geometry::Point { x, y, z } = pose.position;
    let z = if z.is_finite() { z } else { 0.0 };
    let [x_moved, y_moved] = position(&geometry::Point { x, y, z }, transform);
    let turn = &pose.orientation;
    let yaw = planar(&(transform * isometry([0.0; 3], turn))).yaw;
    let is_known = |yaw: &f64| yaw.is_finite() && [turn.x, turn.y, turn.z, turn.w] != [0.0; 4];
    Pose { x: x_moved, y: y_moved, yaw: yaw.filter(is_known) }
}

pub fn position(point: &geometry::Point, transform: &Transform) -> [f64; 2] {
    let moved = transform * nalgebra::Point3::new(point.x, point.y, point.z);
    [moved.coords.x, moved.coords.y]
}

pub fn grid(message: OccupancyGrid, transform: &Transform) -> Result<Grid, PlanError> {
    let info = message.info;
    // Through its shortest decimal, a float32 0.05 becomes 0.05 and not 0.0500000007.
    let resolution = info.resolution.to_string().parse().unwrap_or(f64::NAN);
    let geometry::Point { x, y, z } = info.origin.position;
    let placed = transform * isometry([x, y, z], &info.origin.orientation);
    let (width, height) = (info.width as usize, info.height as usize);
    let up = (placed.rotation * nalgebra::Vector3::z()).z;
    if up.abs() < MOST_TILT.to_radians().cos() {
        let problem = format!(
            "is tilted by {:.0} degrees from the map's plane; give it in a level frame",
            up.abs().acos().to_degrees()
        );
        return Err(PlanError::geometry("a grid", problem));
    }
    if up > 0.0 {
        return Grid::new(width, height, resolution, planar(&placed), message.data);
    }
    // Seen from above, the rows of an upside-down grid run the other way, from its far edge.
    let far_edge = placed * Transform::translation(0.0, height as f64 * resolution, 0.0);
    let cells = message.data.rchunks(width.max(1)).flatten().copied().collect();
    Grid::new(width, height, resolution, planar(&far_edge), cells)
}

/// A mask with no forbidden cell, or no cell at all, clears the keep-outs whatever its frame.
pub fn forbids_anything(mask: &OccupancyGrid) -> bool {
    let is_whole = mask.data.len() == mask.info.width as usize * mask.info.height as usize;
    !is_whole || mask.data.iter().any(|&cell| cell >= crate::world::FORBIDDEN)
}

/// Each pose faces along the path.
pub fn path(points: &[Point], header: &Header) -> Path {
    let pose = |(index, at): (usize, &Point)| {
        let next = (index + 1).min(points.len() - 1);
        let yaw = heading(points[next] - points[next.saturating_sub(1)]);
        geometry::PoseStamped {
            header: header.clone(),
            pose: pose_message(Pose::new(at.x, at.y).facing(yaw)),
        }
    };
    Path { header: header.clone(), poses: points.iter().enumerate().map(pose).collect() }
}

pub fn points(path: &Path) -> Vec<Point> {
    path.poses.iter().map(|at| Point::new(at.pose.position.x, at.pose.position.y)).collect()
}

pub fn polygon(message: &own::Polygon, transform: &Transform) -> Polygon {
    let ring = |points: &[geometry::Point]| {
        points.iter().map(|point| position(point, transform)).collect()
    };
    let holes = message.holes.iter().map(|hole| ring(&hole.points)).collect();
    Polygon { outline: ring(&message.outline), holes }
}

pub fn point(point: Point) -> geometry::Point {
    geometry::Point { x: point.x, y: point.y, z: 0.0 }
}

pub fn pose_message(pose: Pose) -> geometry::Pose {
    let (z, w) = (pose.yaw.unwrap_or(0.0) / 2.0).sin_cos();
    let orientation = geometry::Quaternion { x: 0.0, y: 0.0, z, w };
    geometry::Pose { position: point(Point::new(pose.x, pose.y)), orientation }
}

pub fn answer(plan: &Plan, header: &Header, spacing: Spacing) -> Result<Answer, PlanError> {
    let routes = plan.routes.iter().map(|one| route(one, header, spacing));
    let routes: Vec<_> = routes.collect::<Result<_, _>>()?;
    Ok(Answer {
        error_code: code!(NONE),
        path: routes.first().map(|route| route.path.clone()).unwrap_or_default(),
        routes,
        metrics: metrics(&plan.metrics),
        warnings: plan.warnings.iter().map(Warning::to_string).collect(),
        backend: plan.backend.name().into(),
        cut_short: plan.warnings.contains(&Warning::CutShort),
        detection_times: plan.detection.iter().map(|at| at.time).collect(),
        detection_probabilities: plan.detection.iter().map(|at| at.probability).collect(),
        origin: plan.georeference().map(|earth| point(earth.origin().into())).into_iter().collect(),
        error_msg: String::new(),
    })
}

/// `roster` has the number in the fleet of each of the plan's vehicles.
pub fn schedule(plan: &Plan, roster: &[usize], header: &Header) -> own::Schedule {
    let trip = |route: &Route| own::Trip {
        vehicle: roster[route.vehicle] as u32,
        trip: route.trip as u32,
        launch: route.waypoints[0].time,
        duration: route.metrics.duration,
    };
    let separation = plan.separation.as_ref();
    own::Schedule {
        header: header.clone(),
        routes: plan.routes.iter().map(trip).collect(),
        least_separation: separation.map_or(f64::INFINITY, |separation| separation.least),
        lateness: separation.map_or(f64::INFINITY, |separation| separation.lateness),
    }
}

fn route(route: &Route, header: &Header, spacing: Spacing) -> Result<own::Route, PlanError> {
    let stamped = |pose| geometry::PoseStamped { header: header.clone(), pose: pose_message(pose) };
    let poses = route.poses(spacing.poses)?;
    let places: Vec<_> = poses.iter().map(|at| Point::new(at.x, at.y)).collect();
    let leg = |Leg { first, last }| own::Leg { first_pose: first as u32, last_pose: last as u32 };
    let poses = poses.into_iter().map(stamped).collect();
    let waypoint = |&Waypoint { x, y, yaw, heading, time, speed, .. }| own::Waypoint {
        x,
        y,
        yaw,
        heading,
        time,
        speed,
    };
    Ok(own::Route {
        path: Path { header: header.clone(), poses },
        waypoints: route.waypoints.iter().map(waypoint).collect(),
        legs: legs(&places, spacing.leg_separation).into_iter().map(leg).collect(),
        metrics: metrics(&route.metrics),
    })
}

fn metrics(metrics: &Metrics) -> own::Metrics {
    own::Metrics {
        length: metrics.length,
        duration: metrics.duration,
        turns: metrics.turns,
        missed_percent: metrics.missed_percent,
        uar_percent: metrics.uar_percent,
        alop: metrics.alop,
        covered_area: metrics.covered_area,
        coverable_area: metrics.coverable_area,
        unreachable_area: metrics.unreachable_area,
        least_clearance: metrics.least_clearance,
        detection_probability: metrics.detection_probability,
        planning_time: metrics.planning_time,
    }
}
