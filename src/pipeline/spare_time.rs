//! A time limit with time to spare changes nothing.

use crate::geometry::length;
use crate::measure::{Detector, Evaluator};
use crate::route::SafeRoute;
use crate::world::Site;
use crate::{PlanError, Settings};
use std::f64::consts::PI;

/// Times the longest route's time in still water.
const DEADLINES: [f64; 4] = [1.0, 1.1, 1.25, 1.5];

/// Time limits to try, soonest first, for a job whose `routes` cannot be flown. A search has none,
/// since it would use up any.
pub fn deadlines(site: &Site, routes: &[SafeRoute]) -> impl Iterator<Item = f64> {
    let metres = routes.iter().map(|route| length(&route.track().points)).fold(0.0, f64::max);
    let may_help = site.motion.varies() && !site.is_weighted();
    DEADLINES.map(|times| times * metres / site.motion.speed).into_iter().filter(move |_| may_help)
}

/// Whether the job might be done within its time limit. It cannot if sweeping what it must see,
/// with no overlap, takes longer; and a sensor that is not certain always has a use for more time.
pub fn may_be_left(
    evaluator: &Evaluator,
    settings: &Settings,
    vehicles: usize,
) -> Result<bool, PlanError> {
    let (site, sheet) = (evaluator.site, &evaluator.whole);
    let Some(limit) = settings.time_limit.filter(|_| site.sensor.rate().is_none()) else {
        return Ok(false);
    };
    let allowed = 1.0 - settings.coverage / 100.0;
    let least_area = match site.prior {
        Some(_) => Detector::new(site)?.least_area_holding(1.0 - allowed),
        None => sheet.scan.area(&sheet.coverable) - allowed * sheet.whole_area(),
    };
    if site.sensor.follows_depth() {
        // The widest swaths may see the most of it, so only half of the ideal length is sure.
        let ideal = site.sensor.area_over_reach(&sheet.scan, &sheet.coverable) / 2.0;
        let needed = ideal / 2.0 * (least_area / sheet.whole_area()).powi(2);
        return Ok(needed <= limit * site.motion.top_speed() * vehicles as f64);
    }
    let radius = site.sensor.half_width();
    let most_swept = 2.0 * radius * limit * site.motion.top_speed() + PI * radius.powi(2);
    Ok(least_area <= most_swept * vehicles as f64)
}
