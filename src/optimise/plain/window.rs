//! Plain lanes for as much of the area as a time limit allows: a block of them beside the start.

use super::Mowing;
use crate::geometry::{Frame, Point, bounds, segments, to_line_string, vertices};
use crate::lanes::boustrophedon::{Cell, Passes, Pattern};
use crate::lanes::direction::lane_angle;
use crate::route::Track;
use crate::task::Task;
use crate::{PlanError, Settings, coverage, motion};
use geo::BooleanOps;

/// In sensor radii. The steps between lanes see the rest, so that no metre sees anything twice.
const TRIM: f64 = 1.0;
/// Another route must see this many times as much to be chosen.
const PLAIN_PREMIUM: f64 = 1.04;
const HALVINGS: usize = 10;
/// In lanes. A block that would begin this near the area's edge begins at it.
const NEAR_THE_EDGE: f64 = 2.0;

/// Plain lanes that take at most `seconds`, unless `other`, which does too, sees clearly more.
pub fn or_sooner(task: &Task, other: Track, seconds: f64) -> Result<Track, PlanError> {
    // The target may allow for stripes between the lanes, but time is better spent without.
    let settings = &Settings { coverage: 100.0, ..task.settings.clone() };
    let sheet = &task.evaluator.whole;
    let gain = |track: &Track| {
        sheet.scan.area(&sheet.coverable.intersection(&sheet.swath(segments(&track.points))))
    };
    let plain = within_time(&Task { settings, ..*task }, seconds)?;
    Ok(plain.filter(|plain| PLAIN_PREMIUM * gain(plain) >= gain(&other)).unwrap_or(other))
}

/// `None` if the ground is too broken for plain lanes, or they are no route as they are drawn.
fn within_time(task: &Task, seconds: f64) -> Result<Option<Track>, PlanError> {
    if coverage::cells(task).is_empty() || !motion::of(task.site).tuning().turns_on_the_spot {
        return Ok(None);
    }
    let site = task.site;
    let frame = Frame::new(Point::zeros(), lane_angle(site, task.settings));
    let (low, high) = bounds(vertices(&site.target.0).map(|corner| frame.localise(corner)));
    let blocks = Blocks { task, frame, low, high };
    let takes_too_long = |track: &Track| track.duration(&site.motion) > seconds;

    // A route that comes back needs its lanes in pairs.
    let step = site.sensor.lane_spacing() * if site.finish.is_some() { 2.0 } else { 1.0 };
    let whole = high - low;
    let (mut too_few, mut enough) = (0, (whole.y / step).ceil() as usize);
    while enough - too_few > 1 {
        let count = (too_few + enough) / 2;
        let track = blocks.mown(Point::new(whole.x, count as f64 * step))?;
        if takes_too_long(&track) { enough = count } else { too_few = count }
    }
    let mut size = Point::new(whole.x, enough as f64 * step);
    let mut best = blocks.mown(size)?;
    if site.finish.is_some() && takes_too_long(&best) {
        let (mut fits, mut too_long) = (0.0, whole.x);
        for _ in 0..HALVINGS {
            size.x = (fits + too_long) / 2.0;
            let track = blocks.mown(size)?;
            if takes_too_long(&track) {
                too_long = size.x;
            } else {
                fits = size.x;
                best = track;
            }
        }
    }
    motion::cut_short(task, best, seconds).map(Some)
}

struct Blocks<'a> {
    task: &'a Task<'a>,
    /// Its x axis lies along the lanes.
    frame: Frame,
    /// The box round the target.
    low: Point,
    high: Point,
}

impl Blocks<'_> {
    /// Lanes over a block of `size`.
    fn mown(&self, size: Point) -> Result<Track, PlanError> {
        let site = self.task.site;
        let [[left, right], [bottom, top]] = [0, 1].map(|axis| self.range(axis, size[axis]));
        let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
        let ring = to_line_string(corners.map(|corner| self.frame.globalise(corner.into())));
        let area = site.target.intersection(&geo::Polygon::new(ring, Vec::new()));
        let cells = Vec::from_iter(Cell::new(self.task, area, Some(self.frame.yaw)));
        let passes = if site.finish.is_some() { Passes::Homeward } else { Passes::None };
        let mowing =
            Mowing::new(self.task, &cells, Pattern { passes, is_even: false, is_banded: false })?;
        Ok(Track::from(mowing.route(TRIM * site.scale)?).leaving_home(site))
    }

    /// A stretch of `length` along `axis` that runs from beside home towards the farther side.
    fn range(&self, axis: usize, length: f64) -> [f64; 2] {
        let site = self.task.site;
        let unseen = (site.clearance - site.sensor.half_width()).max(0.0);
        let (low, high) = (self.low[axis] + unseen, self.high[axis] - unseen);
        let home = self.frame.localise(site.home)[axis];
        let near = NEAR_THE_EDGE * site.sensor.lane_spacing();
        let first = match (home - low, high - home) {
            (behind, ahead) if behind <= ahead && behind < near => low,
            (behind, ahead) if behind <= ahead => home - site.scale,
            (_, ahead) if ahead < near => high - length,
            _ => home + site.scale - length,
        };
        let first = first.min(high - length).max(low);
        [first, first + length]
    }
}
