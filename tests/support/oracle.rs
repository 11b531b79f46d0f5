//! Slow, plain geometry that shares no code with the planner.

use coverage_planner::Polygon;
use geo::{Contains, Distance, Euclidean, Line, LineString, Point};

pub fn steps(route: &[[f64; 2]]) -> Vec<Line> {
    let lone = (route.len() == 1).then(|| Line::new(route[0], route[0]));
    route.windows(2).map(|pair| Line::new(pair[0], pair[1])).chain(lone).collect()
}

pub fn shape(polygon: &Polygon) -> geo::Polygon {
    let holes = polygon.holes.iter().cloned().map(LineString::from).collect();
    geo::Polygon::new(polygon.outline.clone().into(), holes)
}

pub fn distance_to_route(route: &[Line], point: [f64; 2]) -> f64 {
    route.iter().map(|step| Euclidean.distance(&Point::from(point), step)).fold(f64::MAX, f64::min)
}

/// The least distance from `route` to the outline or a hole of `free`; negative if it is outside.
pub fn clearance(free: &Polygon, route: &[[f64; 2]]) -> f64 {
    let outline = shape(&Polygon::new(free.outline.clone()));
    let holes: Vec<_> = free.holes.iter().map(|hole| shape(&Polygon::new(hole.clone()))).collect();
    let first = Point::from(route[0]);
    if !outline.contains(&first) || holes.iter().any(|hole| hole.contains(&first)) {
        return -1.0;
    }
    let walls: Vec<_> =
        holes.iter().chain([&outline]).flat_map(|ring| ring.exterior().lines()).collect();
    let nearest = |step: Line| {
        walls.iter().map(|wall| Euclidean.distance(&step, wall)).fold(f64::MAX, f64::min)
    };
    steps(route).into_iter().map(nearest).fold(f64::MAX, f64::min)
}

pub fn length(route: &[[f64; 2]]) -> f64 {
    steps(route).iter().map(|step| step.dx().hypot(step.dy())).sum()
}

pub fn turns(route: &[[f64; 2]]) -> f64 {
    let turn = |pair: &[Line]| {
        (pair[1].dy().atan2(pair[1].dx()) - pair[0].dy().atan2(pair[0].dx())).cos().acos()
    };
    steps(route).windows(2).map(turn).sum::<f64>() / std::f64::consts::PI
}

/// The closed form for a straight leg: the current along it, plus what is left of the speed after
/// stemming the current across it.
pub fn seconds(step: Line, speed: f64, [east, north]: [f64; 2]) -> f64 {
    let course = step.dy().atan2(step.dx());
    let (along, across) =
        (east * course.cos() + north * course.sin(), north * course.cos() - east * course.sin());
    step.dx().hypot(step.dy()) / (along + (speed * speed - across * across).sqrt())
}

/// The least radius of the route's arcs; 0 if it has a corner of more than 10 degrees.
pub fn tightest_turn(route: &[[f64; 2]]) -> f64 {
    let radius = |corner: &[[f64; 2]]| match turns(corner) * 180.0 {
        10.0.. => 0.0,
        ..0.01 => f64::MAX,
        degrees => length(corner) / 2.0 / degrees.to_radians(),
    };
    route.windows(3).map(radius).fold(f64::MAX, f64::min)
}
