//! Conversions between messages and the library's types.

use super::refusal::{Answer, code};
use super::transforms::{Transform, isometry};
use crate::geometry::Point;
use crate::tracking::legs::{Leg, legs};
use crate::{Grid, Metrics, Plan, PlanError, Polygon, Pose, Route, Warning, Waypoint};
use r2r::coverage_planner::msg as own;
use r2r::geometry_msgs::msg as geometry;
use r2r::nav_msgs::msg::{OccupancyGrid, Path};
use r2r::std_msgs::msg::Header;

pub fn planar(pose: &Transform) -> Pose {
    let forward = pose.rotation * nalgebra::Vector3::x();
    Pose::new(pose.translation.vector.x, pose.translation.vector.y)
        .facing(forward.y.atan2(forward.x))
}

/// An all-zero quaternion means that the heading is not known.
pub fn pose(pose: &geometry::Pose, transform: &Transform) -> Pose {
    let (geometry::Point { x, y, z }, turn) = (&pose.position, &pose.orientation);
    let moved = planar(&(transform * isometry([*x, *y, *z], turn)));
    Pose { yaw: moved.yaw.filter(|_| [turn.x, turn.y, turn.z, turn.w] != [0.0; 4]), ..moved }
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
    let origin = planar(&(transform * isometry([x, y, z], &info.origin.orientation)));
    Grid::new(info.width as usize, info.height as usize, resolution, origin, message.data)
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

pub fn answer(
    plan: &Plan,
    header: &Header,
    pose_spacing: f64,
    leg_separation: f64,
) -> Result<Answer, PlanError> {
    let routes = plan.routes.iter().map(|one| route(one, header, pose_spacing, leg_separation));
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

fn route(
    route: &Route,
    header: &Header,
    pose_spacing: f64,
    leg_separation: f64,
) -> Result<own::Route, PlanError> {
    let stamped = |pose| geometry::PoseStamped { header: header.clone(), pose: pose_message(pose) };
    let poses = route.poses(pose_spacing)?;
    let places: Vec<_> = poses.iter().map(|at| Point::new(at.x, at.y)).collect();
    let leg = |Leg { first, last }| own::Leg { first_pose: first as u32, last_pose: last as u32 };
    let poses = poses.into_iter().map(stamped).collect();
    let waypoint = |&Waypoint { x, y, yaw, heading, time, speed }| own::Waypoint {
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
        legs: legs(&places, leg_separation).into_iter().map(leg).collect(),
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
