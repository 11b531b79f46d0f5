//! Small sites for unit tests.

use super::{Site, World};
use crate::progress::Budget;
use crate::{Polygon, Pose, Progress, Request, Settings};

pub fn rectangle(left: f64, bottom: f64, right: f64, top: f64) -> Polygon {
    Polygon::new(vec![[left, bottom], [right, bottom], [right, top], [left, top]])
}

pub fn budget() -> Budget {
    Budget::start(&Progress::new(), 1e6)
}

/// A site with a sensor radius of 0.5 m and a closed route.
pub fn site(free: Polygon, start: [f64; 2], clearance: f64) -> Site {
    site_with(free, start, Settings { clearance, ..Settings::default() })
}

pub fn site_with(free: Polygon, [x, y]: [f64; 2], settings: Settings) -> Site {
    let request = Request { start: Some(Pose::new(x, y)), settings, ..Request::default() };
    let request = request.with_given_margins_only();
    Site::new(&World::from_polygons(&[free]).unwrap(), &request, &budget()).unwrap()
}
