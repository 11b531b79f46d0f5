//! Small sites for unit tests.

use super::{Site, World};
use crate::progress::Budget;
use crate::{Polygon, Pose, Progress, Request};

pub fn rectangle(left: f64, bottom: f64, right: f64, top: f64) -> Polygon {
    Polygon::new(vec![[left, bottom], [right, bottom], [right, top], [left, top]])
}

pub fn budget() -> Budget {
    Budget::start(&Progress::new(), 1e6)
}

/// A site with a sensor radius of 0.5 m and a closed route.
pub fn site(free: Polygon, [x, y]: [f64; 2], clearance: f64) -> Site {
    let mut request = Request { start: Some(Pose::new(x, y)), ..Request::default() };
    request.settings.clearance = clearance;
    Site::new(&World::from_polygons(&[free]).unwrap(), &request, &budget()).unwrap()
}
