//! What a route costs in a current that varies: its time, as metres through the water, with
//! surcharges for turns and for stretches that leave the vehicle too little in hand.

use crate::geometry::{Point, Segment, direction, rough_angle_between, steps};
use crate::lanes::direction::lane_angle;
use crate::route::{Track, UNKNOWN_STRAIN};
use crate::task::Penalties;
use crate::task::Task;
use crate::vehicle::{Sea, Stride};
use geo::Area;

/// Of the speed, for each time that strides are longer than the check's. They may miss a peak.
const RESERVE: f64 = 0.004;
/// Time is the cost, and a turn takes none. These shares of the usual penalties keep a route tidy.
const TURN_SHARE: f64 = 0.05;
const CORNER_SHARE: f64 = 0.15;
/// They are for a vehicle with up to so many squares of one swath to cover. A longer route would
/// have more bends than anyone can check, so its shares grow with it, by at most this factor.
const FEW_SQUARES: f64 = 50.0;
const MOST_TIDINESS: f64 = 6.0;
/// With a lane angle given, a metre in any other direction costs so much more.
const OFF_THE_LANES: f64 = 1.0;
/// The sine of the widest angle that is still along the lanes.
const ALONG: f64 = 1e-6;

/// How closely a route is held to what is asked of it.
#[derive(Clone, Copy)]
pub struct Rigour {
    /// How many times as long as the check's its strides are.
    coarseness: f64,
    /// The seconds that it pays for one in which it lacks all of the vehicle's speed.
    strain_penalty: f64,
    /// One that misses its aim is ranked as if it made that good at so many times the usual
    /// penalty.
    pub shortfall_premium: f64,
}

impl Rigour {
    pub const EVOLVING: Self =
        Self { coarseness: 8.0, strain_penalty: 150.0, shortfall_premium: 3.0 };
    pub const FINISHING: Self =
        Self { coarseness: 2.0, strain_penalty: 3000.0, shortfall_premium: 100.0 };
}

pub struct CostFunction {
    sea: Sea,
    usable_speed: f64,
    pub rigour: Rigour,
    pub penalties: Penalties,
    /// The direction that lanes must have, if any.
    lanes: Option<Point>,
    /// At the vehicle's home.
    pub first: Mark,
}

/// How a route has fared up to some place.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    /// Into the plan.
    pub seconds: f64,
    /// Metres, but for those of the turns.
    pub surcharge: f64,
}

pub fn penalties(task: &Task) -> Penalties {
    const LEAST_YIELD: f64 = 0.15;
    let Task { site, settings, .. } = *task;
    let squares = site.target.unsigned_area() / site.sensor.lane_spacing().powi(2);
    let tidiness = (squares / f64::from(settings.vehicles) / FEW_SQUARES).clamp(1.0, MOST_TIDINESS);
    let usual = Penalties::new(site.scale, tidiness * TURN_SHARE * site.turn_cost, LEAST_YIELD);
    Penalties { corner: tidiness * CORNER_SHARE * usual.corner, ..usual }
}

impl CostFunction {
    pub fn new(task: &Task, sea: &Sea, rigour: Rigour) -> Self {
        let Task { site, settings, .. } = *task;
        Self {
            sea: sea.coarsened(rigour.coarseness),
            usable_speed: sea.usable_speed() - RESERVE * (1.0 + rigour.coarseness) * sea.speed,
            rigour,
            penalties: penalties(task),
            lanes: settings.angle.map(|_| direction(lane_angle(site, settings))),
            first: Mark { seconds: Track::time_at_home(site), surcharge: 0.0 },
        }
    }

    pub fn speed(&self) -> f64 {
        self.sea.speed
    }

    pub fn interval(&self) -> f64 {
        self.sea.forecast.interval()
    }

    #[inline]
    pub fn after(&self, mut mark: Mark, step: Segment) -> Mark {
        let (along, speed) = (step.vector().normalize(), self.sea.speed);
        for stride in self.sea.strides(step, mark.seconds, 1.0) {
            let lacking = match stride.flow {
                Some(flow) if stride.begins < self.sea.ends() => {
                    Stride::need(along, flow.velocity) - self.usable_speed
                }
                _ => UNKNOWN_STRAIN * speed,
            };
            mark.seconds += stride.seconds;
            mark.surcharge += self.rigour.strain_penalty * lacking.max(0.0) * stride.seconds;
        }
        if self.lanes.is_some_and(|lanes| lanes.perp(&along).abs() > ALONG) {
            mark.surcharge += OFF_THE_LANES * step.length();
        }
        mark
    }

    pub fn along(&self, mark: Mark, line: &[Point]) -> Mark {
        steps(line).fold(mark, |mark, step| self.after(mark, step))
    }

    pub fn metres(&self, mark: Mark) -> f64 {
        mark.seconds * self.sea.speed + mark.surcharge
    }

    /// The penalty on the corners of `line`.
    pub fn turns(&self, line: impl Iterator<Item = Point>) -> f64 {
        let (mut penalty, mut last, mut heading) = (0.0, None, Point::zeros());
        for point in line {
            let step = last.replace(point).map_or(Point::zeros(), |last| point - last);
            penalty += self.penalties.turn(rough_angle_between(heading, step));
            heading = step;
        }
        penalty
    }
}
